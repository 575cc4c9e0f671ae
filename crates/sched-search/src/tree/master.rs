//! The master problem of a proximal bundle method.
//!
//! Each sack mixes the sets that its knapsack has found so far. A job's price is its price at the
//! centre, lowered in proportion to how far the mixes over-use it. The best mix is approached by
//! shifting weight from sets that collect little to sets that collect much.

use std::ops::Range;

use super::relaxation::{Relaxation, Sack};
use crate::beats;

/// A set without weight is forgotten after this many rounds.
const LONGEST_IDLE: u32 = 4;
/// With no more columns than this, a sweep makes one shift; with more, it pairs them all off.
const FEW_COLUMNS: usize = 16;
/// A mix that weighs less than this is as good as empty.
const LIGHTEST_MIX: f32 = 1e-3;

/// A set of jobs that fits a sack.
#[derive(Clone)]
pub(super) struct Column {
    members: Range<u32>,
    cost: f32,
    pub weight: f32,
    idle: u32,
}

pub(super) struct Mix {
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

impl Mix {
    fn multiplier(&self, reach: f32) -> f32 {
        let pushed = |limit: f32| self.centre + reach * self.mobility * (self.count - limit);
        self.zero.max(pushed(self.limits.1)).min(pushed(self.limits.0))
    }
}

pub(super) struct Master {
    pub mixes: Vec<Mix>,
    /// The jobs of all columns, as places among the free jobs.
    members: Vec<u32>,
    dead_members: usize,
    centre: Vec<f32>,
    prices: Vec<f32>,
    /// How far a price falls for each unit of over-use.
    pub reach: f32,
    marks: Vec<u32>,
    mark: u32,
    ranking: Vec<(f32, u32)>,
}

impl Master {
    pub fn new(relaxation: &Relaxation, point: &[f32], reach: f32) -> Self {
        let (prices, counts) = point.split_at(relaxation.free.len());
        let mix = |(sack, &centre): (&Sack, &f32)| {
            let copies = sack.machines.len() as f32;
            Mix {
                columns: Vec::new(),
                count: 0.0,
                centre,
                mobility: 1.0 / (copies * (sack.most.max(1) as f32).sqrt()),
                limits: (copies * sack.least as f32, copies * sack.most as f32),
                zero: -sack.count as f32,
            }
        };
        Self {
            mixes: relaxation.sacks.iter().zip(counts).map(mix).collect(),
            members: Vec::new(),
            dead_members: 0,
            centre: prices.to_vec(),
            prices: prices.to_vec(),
            reach,
            marks: vec![0; prices.len()],
            mark: 0,
            ranking: Vec::new(),
        }
    }

    pub fn members(&self, column: &Column) -> &[u32] {
        &self.members[column.members.start as usize..column.members.end as usize]
    }

    /// Adds the set of these items to a sack's mix, unless it is there already.
    pub fn add(&mut self, relaxation: &Relaxation, sack: usize, items: &[u32], weight: f32) {
        let start = self.members.len();
        self.members.extend(items.iter().map(|&item| relaxation.places[item as usize]));
        let cost = items.iter().map(|&item| relaxation.costs[item as usize]).sum();
        let is_same =
            |column: &Column| column.cost == cost && self.members(column) == &self.members[start..];
        if let Some(known) = self.mixes[sack].columns.iter().position(is_same) {
            let column = &mut self.mixes[sack].columns[known];
            (column.weight, column.idle) = (column.weight + weight, 0);
            self.members.truncate(start);
        } else {
            let members = start as u32..self.members.len() as u32;
            self.mixes[sack].columns.push(Column { members, cost, weight, idle: 0 });
        }
    }

    pub fn move_centre(&mut self, point: &[f32]) {
        let (prices, counts) = point.split_at(self.centre.len());
        self.centre.copy_from_slice(prices);
        self.mixes.iter_mut().zip(counts).for_each(|(mix, &count)| mix.centre = count);
    }

    /// Drops idle columns, makes each mix add up to its number of machines, and computes the
    /// prices afresh. Gives the work done.
    pub fn refresh(&mut self, relaxation: &Relaxation) -> usize {
        self.prices
            .iter_mut()
            .zip(&self.centre)
            .for_each(|(price, centre)| *price = centre + self.reach);
        for (mix, sack) in self.mixes.iter_mut().zip(&relaxation.sacks) {
            let mut total: f32 = mix.columns.iter().map(|column| column.weight).sum();
            if let Some(newest) = mix.columns.last_mut().filter(|_| total < LIGHTEST_MIX) {
                (newest.weight, total) = (newest.weight + 1.0, total + 1.0);
            }
            let factor = sack.machines.len() as f32 / total;
            mix.count = 0.0;
            mix.columns.retain_mut(|column| {
                column.weight *= factor;
                column.idle = if column.weight > 0.0 { 0 } else { column.idle + 1 };
                let members =
                    &self.members[column.members.start as usize..column.members.end as usize];
                if column.idle == 0 {
                    let fall = self.reach * column.weight;
                    members.iter().for_each(|&place| self.prices[place as usize] -= fall);
                    mix.count += column.weight * members.len() as f32;
                }
                let is_kept = column.idle <= LONGEST_IDLE;
                self.dead_members += if is_kept { 0 } else { members.len() };
                is_kept
            });
        }
        if 2 * self.dead_members > self.members.len() {
            self.compact();
        }
        let members = self.members.len() - self.dead_members;
        beats::refreshing_the_master(members, self.prices.len(), self.mixes.len())
    }

    fn compact(&mut self) {
        let old = std::mem::take(&mut self.members);
        for column in self.mixes.iter_mut().flat_map(|mix| &mut mix.columns) {
            let start = self.members.len() as u32;
            self.members.extend(&old[column.members.start as usize..column.members.end as usize]);
            column.members = start..self.members.len() as u32;
        }
        self.dead_members = 0;
    }

    #[inline]
    fn collects(&self, column: &Column, multiplier: f32) -> f32 {
        let members = self.members(column);
        let prices: f32 = members.iter().map(|&place| self.prices[place as usize]).sum();
        prices - column.cost - multiplier * members.len() as f32
    }

    /// Improves every sack's mix once, and gives the work done.
    pub fn sweep(&mut self) -> usize {
        let mut work = 0;
        let mut ranking = std::mem::take(&mut self.ranking);
        for sack in 0..self.mixes.len() {
            let mix = &self.mixes[sack];
            if mix.columns.len() < 2 {
                continue;
            }
            let multiplier = mix.multiplier(self.reach);
            ranking.clear();
            ranking.extend(
                mix.columns.iter().zip(0..).map(|(c, index)| (self.collects(c, multiplier), index)),
            );
            work += beats::ranking_columns(mix.columns.len(), mix.columns[0].members.len());
            if ranking.len() <= FEW_COLUMNS {
                let (mut best, mut worst) = (ranking[0], (f32::INFINITY, 0));
                for (&entry, column) in ranking.iter().zip(&mix.columns) {
                    best = if entry.0 > best.0 { entry } else { best };
                    worst = if entry.0 < worst.0 && column.weight > 0.0 { entry } else { worst };
                }
                work += self.shift(sack, worst.1 as usize, best.1 as usize, best.0 - worst.0);
                continue;
            }
            work += self.pair_off(sack, &mut ranking);
        }
        self.ranking = ranking;
        work
    }

    /// Shifts weight from the columns that collect least to those that collect most.
    fn pair_off(&mut self, sack: usize, ranking: &mut [(f32, u32)]) -> usize {
        ranking.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        let mut shifts = 0;
        let (mut low, mut high) = (0, ranking.len() - 1);
        while low < high {
            let (from, to) = (ranking[low].1 as usize, ranking[high].1 as usize);
            let mix = &self.mixes[sack];
            if mix.columns[from].weight > 0.0 {
                let collects =
                    |column| self.collects(&mix.columns[column], mix.multiplier(self.reach));
                shifts += self.shift(sack, from, to, collects(to) - collects(from));
                high -= usize::from(self.mixes[sack].columns[from].weight > 0.0);
            }
            low += 1;
        }
        beats::pairing_off(ranking.len(), shifts)
    }

    /// Shifts weight between two columns until they collect the same, or one has none left.
    #[inline]
    fn shift(&mut self, sack: usize, from: usize, to: usize, gain: f32) -> usize {
        if gain <= 0.0 {
            return beats::IDLE_SHIFT;
        }
        let mix = &mut self.mixes[sack];
        let [leaving, joining] = [from, to].map(|index| {
            let members = &mix.columns[index].members;
            &self.members[members.start as usize..members.end as usize]
        });
        self.mark = self.mark.wrapping_add(1);
        leaving.iter().for_each(|&place| self.marks[place as usize] = self.mark);
        let shared =
            joining.iter().filter(|&&place| self.marks[place as usize] == self.mark).count();
        let more = joining.len() as f32 - leaving.len() as f32;
        let is_counted = mix.multiplier(self.reach) != mix.zero;
        let curvature = (leaving.len() + joining.len() - 2 * shared) as f32
            + if is_counted { mix.mobility * more * more } else { 0.0 };
        let weight = (gain / (self.reach * curvature)).min(mix.columns[from].weight);
        mix.columns[from].weight -= weight;
        mix.columns[to].weight += weight;
        mix.count += weight * more;
        let change = self.reach * weight;
        leaving.iter().for_each(|&place| self.prices[place as usize] += change);
        joining.iter().for_each(|&place| self.prices[place as usize] -= change);
        beats::shift(leaving.len() + joining.len())
    }

    /// The prices and count multipliers of the current mixes.
    pub fn write_point(&self, point: &mut [f32]) {
        let (prices, counts) = point.split_at_mut(self.prices.len());
        prices.copy_from_slice(&self.prices);
        counts
            .iter_mut()
            .zip(&self.mixes)
            .for_each(|(count, mix)| *count = mix.multiplier(self.reach));
    }

    /// The slack at the current point if the mixes were the best that the sacks can do.
    pub fn modelled_slack(&self, relaxation: &Relaxation) -> f64 {
        let mut slack = relaxation.constant;
        for (price, centre) in self.prices.iter().zip(&self.centre) {
            slack += f64::from(price * (centre - price) / self.reach);
        }
        for mix in &self.mixes {
            let variable = mix.multiplier(self.reach);
            let limit = if variable > mix.zero { mix.limits.1 } else { mix.limits.0 };
            slack += (f64::from(variable) - f64::from(mix.zero)) * f64::from(limit)
                - f64::from(variable * mix.count);
            slack -= mix
                .columns
                .iter()
                .map(|column| f64::from(column.weight * column.cost))
                .sum::<f64>();
        }
        slack
    }
}
