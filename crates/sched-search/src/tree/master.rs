//! The bundle method's quadratic master problem, solved in its dual.
//!
//! Each subproblem has a convex combination of the columns that its knapsack has found, and
//!
//! ```text
//! price_j = centre_j + proximal parameter · (1 − weight of the columns that hold j)
//! ```
//!
//! A *sweep* shifts weight from columns of low profit to columns of high profit, each shift by an
//! exact line search.

use std::ops::Range;

use super::parameters::BUNDLE;
use super::relaxation::{Relaxation, Subproblem};
use crate::kernels::in_order;
use crate::work;

/// A combination that weighs less than this is as good as empty.
const MIN_TOTAL_WEIGHT: f32 = 1e-3;

/// A set of jobs that fits a subproblem.
#[derive(Clone)]
pub(super) struct Column {
    members: Range<u32>,
    cost: f32,
    pub weight: f32,
    idle: u32,
}

/// A subproblem's convex combination of columns, scaled to its number of machines.
pub(super) struct Combination {
    pub columns: Vec<Column>,
    /// The weighted number of jobs in its columns.
    count: f32,
    /// The count multiplier at the centre, and how far it moves for each job too many.
    centre: f32,
    mobility: f32,
    limits: (f32, f32),
    /// The value of the variable at which the multiplier is 0.
    zero: f32,
}

impl Combination {
    fn multiplier(&self, proximal: f32) -> f32 {
        let pushed = |limit: f32| self.centre + proximal * self.mobility * (self.count - limit);
        self.zero.max(pushed(self.limits.1)).min(pushed(self.limits.0))
    }
}

pub(super) struct Master {
    pub combinations: Vec<Combination>,
    /// The jobs of all columns, as places among the free jobs.
    members: Vec<u32>,
    dead_members: usize,
    centre: Vec<f32>,
    prices: Vec<f32>,
    /// How far a price falls for each unit of over-use.
    pub proximal: f32,
    marks: Vec<u32>,
    mark: u32,
    ranking: Vec<(f32, u32)>,
    order: Vec<i64>,
}

impl Master {
    pub fn new(relaxation: &Relaxation, point: &[f32], proximal: f32) -> Self {
        let (prices, counts) = point.split_at(relaxation.free.len());
        let combination = |(subproblem, &centre): (&Subproblem, &f32)| {
            let copies = subproblem.machines.len() as f32;
            Combination {
                columns: Vec::new(),
                count: 0.0,
                centre,
                mobility: 1.0 / (copies * (subproblem.most.max(1) as f32).sqrt()),
                limits: (copies * subproblem.least as f32, copies * subproblem.most as f32),
                zero: -subproblem.count as f32,
            }
        };
        Self {
            combinations: relaxation.subproblems.iter().zip(counts).map(combination).collect(),
            members: Vec::new(),
            dead_members: 0,
            centre: prices.to_vec(),
            prices: prices.to_vec(),
            proximal,
            marks: vec![0; prices.len()],
            mark: 0,
            ranking: Vec::new(),
            order: Vec::new(),
        }
    }

    pub fn members(&self, column: &Column) -> &[u32] {
        &self.members[column.members.start as usize..column.members.end as usize]
    }

    /// Adds the set of these items to a subproblem's combination, unless it is there already.
    pub fn add(&mut self, relaxation: &Relaxation, subproblem: usize, items: &[u32], weight: f32) {
        let start = self.members.len();
        self.members.extend(items.iter().map(|&item| relaxation.places[item as usize]));
        let cost = items.iter().map(|&item| relaxation.costs[item as usize]).sum();
        let is_same =
            |column: &Column| column.cost == cost && self.members(column) == &self.members[start..];
        if let Some(known) = self.combinations[subproblem].columns.iter().position(is_same) {
            let column = &mut self.combinations[subproblem].columns[known];
            (column.weight, column.idle) = (column.weight + weight, 0);
            self.members.truncate(start);
        } else {
            let members = start as u32..self.members.len() as u32;
            self.combinations[subproblem].columns.push(Column { members, cost, weight, idle: 0 });
        }
    }

    pub fn move_centre(&mut self, point: &[f32]) {
        let (prices, counts) = point.split_at(self.centre.len());
        self.centre.copy_from_slice(prices);
        self.combinations
            .iter_mut()
            .zip(counts)
            .for_each(|(combination, &count)| combination.centre = count);
    }

    /// Drops idle columns, makes each combination add up to its number of machines, and computes the
    /// prices afresh. Gives the work done.
    pub fn refresh(&mut self, relaxation: &Relaxation) -> usize {
        self.prices
            .iter_mut()
            .zip(&self.centre)
            .for_each(|(price, centre)| *price = centre + self.proximal);
        for (combination, subproblem) in self.combinations.iter_mut().zip(&relaxation.subproblems) {
            let mut total: f32 = combination.columns.iter().map(|column| column.weight).sum();
            if let Some(newest) =
                combination.columns.last_mut().filter(|_| total < MIN_TOTAL_WEIGHT)
            {
                (newest.weight, total) = (newest.weight + 1.0, total + 1.0);
            }
            let factor = subproblem.machines.len() as f32 / total;
            combination.count = 0.0;
            combination.columns.retain_mut(|column| {
                column.weight *= factor;
                column.idle = if column.weight > 0.0 { 0 } else { column.idle + 1 };
                let members =
                    &self.members[column.members.start as usize..column.members.end as usize];
                if column.idle == 0 {
                    let fall = self.proximal * column.weight;
                    members.iter().for_each(|&place| self.prices[place as usize] -= fall);
                    combination.count += column.weight * members.len() as f32;
                }
                let is_kept = column.idle <= BUNDLE.max_idle;
                self.dead_members += if is_kept { 0 } else { members.len() };
                is_kept
            });
        }
        if 2 * self.dead_members > self.members.len() {
            self.compact();
        }
        let members = self.members.len() - self.dead_members;
        work::refreshing_the_master(members, self.prices.len(), self.combinations.len())
    }

    fn compact(&mut self) {
        let old = std::mem::take(&mut self.members);
        for column in self.combinations.iter_mut().flat_map(|combination| &mut combination.columns)
        {
            let start = self.members.len() as u32;
            self.members.extend(&old[column.members.start as usize..column.members.end as usize]);
            column.members = start..self.members.len() as u32;
        }
        self.dead_members = 0;
    }

    #[inline]
    fn profit(&self, column: &Column, multiplier: f32) -> f32 {
        let members = self.members(column);
        let prices: f32 = members.iter().map(|&place| self.prices[place as usize]).sum();
        prices - column.cost - multiplier * members.len() as f32
    }

    /// Improves every subproblem's combination once, and gives the work done.
    pub fn sweep(&mut self) -> usize {
        let mut work = 0;
        let mut ranking = std::mem::take(&mut self.ranking);
        for subproblem in 0..self.combinations.len() {
            let combination = &self.combinations[subproblem];
            if combination.columns.len() < 2 {
                continue;
            }
            let multiplier = combination.multiplier(self.proximal);
            ranking.clear();
            ranking.extend(
                combination
                    .columns
                    .iter()
                    .zip(0..)
                    .map(|(c, index)| (self.profit(c, multiplier), index)),
            );
            work += work::ranking_columns(
                combination.columns.len(),
                combination.columns[0].members.len(),
            );
            if ranking.len() <= BUNDLE.few_columns {
                let (mut best, mut worst) = (ranking[0], (f32::INFINITY, 0));
                for (&entry, column) in ranking.iter().zip(&combination.columns) {
                    best = if entry.0 > best.0 { entry } else { best };
                    worst = if entry.0 < worst.0 && column.weight > 0.0 { entry } else { worst };
                }
                work += self.shift(subproblem, worst.1 as usize, best.1 as usize, best.0 - worst.0);
                continue;
            }
            work += self.pair_off(subproblem, &ranking);
        }
        self.ranking = ranking;
        work
    }

    /// Shifts weight from the columns of least profit to those of most.
    fn pair_off(&mut self, subproblem: usize, ranking: &[(f32, u32)]) -> usize {
        self.order.clear();
        self.order
            .extend(ranking.iter().map(|it| i64::from(in_order(it.0)) << 32 | i64::from(it.1)));
        self.order.sort_unstable();
        let mut shifts = 0;
        let (mut low, mut high) = (0, ranking.len() - 1);
        while low < high {
            let (from, to) = (self.order[low] as u32 as usize, self.order[high] as u32 as usize);
            let combination = &self.combinations[subproblem];
            if combination.columns[from].weight > 0.0 {
                let profit = |column| {
                    self.profit(&combination.columns[column], combination.multiplier(self.proximal))
                };
                shifts += self.shift(subproblem, from, to, profit(to) - profit(from));
                high -= usize::from(self.combinations[subproblem].columns[from].weight > 0.0);
            }
            low += 1;
        }
        work::pairing_off(ranking.len(), shifts)
    }

    /// Shifts weight between two columns until their profits are equal, or one has none left.
    #[inline]
    fn shift(&mut self, subproblem: usize, from: usize, to: usize, gain: f32) -> usize {
        if gain <= 0.0 {
            return work::IDLE_SHIFT;
        }
        let combination = &mut self.combinations[subproblem];
        let [leaving, joining] = [from, to].map(|index| {
            let members = &combination.columns[index].members;
            &self.members[members.start as usize..members.end as usize]
        });
        self.mark = self.mark.wrapping_add(1);
        leaving.iter().for_each(|&place| self.marks[place as usize] = self.mark);
        let shared =
            joining.iter().filter(|&&place| self.marks[place as usize] == self.mark).count();
        let more = joining.len() as f32 - leaving.len() as f32;
        let is_counted = combination.multiplier(self.proximal) != combination.zero;
        let curvature = (leaving.len() + joining.len() - 2 * shared) as f32
            + if is_counted { combination.mobility * more * more } else { 0.0 };
        let weight = (gain / (self.proximal * curvature)).min(combination.columns[from].weight);
        combination.columns[from].weight -= weight;
        combination.columns[to].weight += weight;
        combination.count += weight * more;
        let change = self.proximal * weight;
        leaving.iter().for_each(|&place| self.prices[place as usize] += change);
        joining.iter().for_each(|&place| self.prices[place as usize] -= change);
        work::shift(leaving.len() + joining.len())
    }

    /// The prices and count multipliers of the current combinations.
    pub fn write_point(&self, point: &mut [f32]) {
        let (prices, counts) = point.split_at_mut(self.prices.len());
        prices.copy_from_slice(&self.prices);
        counts
            .iter_mut()
            .zip(&self.combinations)
            .for_each(|(count, combination)| *count = combination.multiplier(self.proximal));
    }

    /// The slack at the current point if the combinations were the best that the subproblems can do.
    pub fn modelled_slack(&self, relaxation: &Relaxation) -> f64 {
        let mut slack = relaxation.constant;
        for (price, centre) in self.prices.iter().zip(&self.centre) {
            slack += f64::from(price * (centre - price) / self.proximal);
        }
        for combination in &self.combinations {
            let variable = combination.multiplier(self.proximal);
            let limit = if variable > combination.zero {
                combination.limits.1
            } else {
                combination.limits.0
            };
            slack += (f64::from(variable) - f64::from(combination.zero)) * f64::from(limit)
                - f64::from(variable * combination.count);
            slack -= combination
                .columns
                .iter()
                .map(|column| f64::from(column.weight * column.cost))
                .sum::<f64>();
        }
        slack
    }
}

#[cfg(debug_assertions)]
impl Master {
    /// The weights are convex, and the prices are those of the formula above, up to rounding.
    pub fn check_invariants(&self, relaxation: &Relaxation) {
        let mut uses = vec![0.0; self.prices.len()];
        for (combination, subproblem) in self.combinations.iter().zip(&relaxation.subproblems) {
            let total: f32 = combination.columns.iter().map(|column| column.weight).sum();
            assert!((total / subproblem.machines.len() as f32 - 1.0).abs() < 1e-2, "{total}");
            for column in &combination.columns {
                assert!(column.weight >= 0.0);
                self.members(column)
                    .iter()
                    .for_each(|&place| uses[place as usize] += column.weight);
            }
        }
        for ((price, centre), used) in self.prices.iter().zip(&self.centre).zip(uses) {
            let error = price - (centre + self.proximal * (1.0 - used));
            let magnitude =
                centre.abs() + self.proximal * (relaxation.subproblems.len() as f32 + used);
            assert!(error.abs() <= 1e-2 * magnitude, "{price} is off by {error}");
        }
    }
}
