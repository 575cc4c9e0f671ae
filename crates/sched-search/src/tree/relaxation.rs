//! A node's Lagrangian relaxation: a price z_j for each job, and a pricing subproblem, which is a
//! knapsack, for each machine.
//!
//! ```text
//! slack(z) = Σ_i max { Σ_{j in S} z_j : S fits machine i } − Σ_j z_j
//! ```
//!
//! At the best prices the slack is below 0 exactly when the configuration LP is infeasible. To keep
//! the numbers small, each knapsack also has its load relaxed, with the base duals' weight.

use std::ops::Range;

use sched_check::{Bin, Node};
use sched_model::certificate::{Case, Prices};

use super::base_duals::BaseDuals;
use super::knapsack::{Hint, Items, Knapsack};
use super::parameters::KNAPSACK;
use crate::budget::Budget;
use crate::work;

/// Machines that are equal at this node, and so share one knapsack.
pub(super) struct Subproblem {
    /// Their places in the relaxation's `order`, and the first of them.
    pub machines: Range<usize>,
    pub leader: usize,
    /// Its places in the relaxation's arrays, in the order of the bin's items.
    pub items: Range<usize>,
    pub least: usize,
    pub most: usize,
    /// The count multiplier that its variable is added to.
    pub count: f64,
    /// Its part of the items chosen at the last evaluation.
    chosen: Range<usize>,
    pub hint: Hint,
    pub shift: i64,
    pub scale: i64,
    room: i64,
    tolerance: f32,
}

pub(super) struct Relaxation {
    pub subproblems: Vec<Subproblem>,
    order: Vec<usize>,
    /// The jobs that are not fixed. Variables are their prices, then each subproblem's count multiplier.
    pub free: Vec<u32>,
    /// For each item: its job's place in `free`, its cost above the job's base price, and its size.
    pub places: Vec<u32>,
    pub costs: Vec<f32>,
    sizes: Vec<i32>,
    /// The weighted rooms less the base prices of the free jobs.
    pub constant: f64,
    /// Whether sizes are exact that would otherwise have been scaled.
    pub is_finer: bool,
    jobs_raise: bool,
    /// The items that the knapsacks chose at the last evaluation.
    chosen: Vec<u32>,
    gains: Vec<f32>,
}

impl Relaxation {
    /// With `is_exact`, sizes are scaled only as far as their type needs it.
    pub fn new(node: &Node, base: &BaseDuals, is_exact: bool) -> Self {
        let jobs_raise = base.jobs_raise;
        let jobs = 0..base.prices.len();
        let free: Vec<u32> = jobs
            .filter(|&job| node.placed(sched_model::Job::new(job)).is_none())
            .map(|job| job as u32)
            .collect();
        let mut place_of = vec![0; base.prices.len()];
        free.iter().zip(0..).for_each(|(&job, place)| place_of[job as usize] = place);
        let constant = -free.iter().map(|&job| base.prices[job as usize]).sum::<f64>();
        let (subproblems, is_finer, order, places, costs, sizes, chosen, gains) =
            Default::default();
        let mut relaxation = Self {
            subproblems,
            is_finer,
            order,
            free,
            places,
            costs,
            sizes,
            constant,
            jobs_raise,
            chosen,
            gains,
        };

        let bins = node.bins();
        let machines = node.by_likeness();
        let key = |i: usize| (base.weights[i], base.counts[i], &bins[i]);
        let mut runs: Vec<_> = machines.chunk_by(|&a, &b| key(a) == key(b)).collect();
        runs.sort_unstable_by_key(|run| run[0]);
        let items: usize = runs.iter().map(|run| bins[run[0]].items().len()).sum();
        let width = (KNAPSACK.cells_per_round / items.max(1) as i64)
            .clamp(KNAPSACK.narrow_table, KNAPSACK.wide_table);
        let listed = if base.are_related { 0 } else { KNAPSACK.listed_cells / items.max(1) as i64 };
        let widths = [width, (width / KNAPSACK.coarsening).max(listed.min(KNAPSACK.listed_table))];
        for run in runs {
            relaxation.add_subproblem(run, &bins[run[0]], (widths, is_exact), base, &place_of);
        }
        relaxation
    }

    /// Sizes that span more than the first width are scaled to the second.
    fn add_subproblem(
        &mut self,
        members: &[usize],
        bin: &Bin,
        ([width, scaled], is_exact): ([i64; 2], bool),
        base: &BaseDuals,
        place_of: &[u32],
    ) {
        let (leader, machines) = (members[0], self.order.len()..self.order.len() + members.len());
        self.order.extend(members);
        let (weight, count) = (base.weights[leader], base.counts[leader]);
        let (least, most) = bin.counts().into_inner();
        let shift = shift(bin, self.jobs_raise);
        let room = bin.room() - shift * least as i64;
        let longest = bin.items().iter().map(|item| (item.size - shift).abs()).max().unwrap_or(0);
        let span = room
            .abs()
            .max(if self.jobs_raise { 0 } else { longest })
            .min(longest.saturating_mul(KNAPSACK.jobs_per_span));
        let scale = if span <= width { 1 } else { span / scaled + 1 };
        let is_finer = is_exact && scale > 1;
        self.is_finer |= is_finer;
        let scale = if is_exact { scale.min(longest / i64::from(i32::MAX) + 1) } else { scale };
        let job = base.job_scale / weight.max(1.0) / scale as f64;
        let tolerance = if is_finer { (KNAPSACK.tolerance * job) as f32 } else { 0.0 };
        let start = self.places.len();
        for item in bin.items() {
            let size =
                if scale == 1 { item.size - shift } else { (item.size - shift).div_euclid(scale) };
            self.places.push(place_of[item.job.index()]);
            self.costs
                .push((weight * item.size as f64 + count - base.prices[item.job.index()]) as f32);
            self.sizes.push(size as i32);
        }
        self.constant += machines.len() as f64 * weight * bin.room() as f64;
        let (items, room) = (start..self.places.len(), room.div_euclid(scale));
        self.subproblems.push(Subproblem {
            machines,
            leader,
            items,
            least,
            most,
            count,
            chosen: 0..0,
            hint: Hint::default(),
            shift,
            scale,
            room,
            tolerance,
        });
    }

    /// In increasing order.
    pub fn machines(&self, subproblem: &Subproblem) -> &[usize] {
        &self.order[subproblem.machines.clone()]
    }

    pub fn chosen(&self, subproblem: usize) -> &[u32] {
        &self.chosen[self.subproblems[subproblem].chosen.clone()]
    }

    pub fn fits(&self, subproblem: &Subproblem, items: &[u32]) -> bool {
        items.iter().map(|&item| i64::from(self.sizes[item as usize])).sum::<i64>()
            <= subproblem.room
    }

    /// The slack at `point`; `None` if the knapsacks are too hard.
    pub fn evaluate(
        &mut self,
        point: &[f32],
        knapsack: &mut Knapsack,
        budget: &mut Budget,
    ) -> Option<f64> {
        let (prices, counts) = point.split_at(self.free.len());
        self.chosen.clear();
        let mut slack = self.constant - prices.iter().map(|&price| f64::from(price)).sum::<f64>();
        let allowance =
            if self.is_finer { KNAPSACK.max_finer_work } else { KNAPSACK.max_work_per_round }
                + KNAPSACK.extra_work_per_item * self.places.len();
        let give_up = budget.spent() + allowance as u64;
        for (index, &count) in counts.iter().enumerate() {
            let first = self.chosen.len();
            budget.spend(self.choose(index, prices, count, knapsack));
            if budget.spent() > give_up {
                return None;
            }
            self.subproblems[index].chosen = first..self.chosen.len();
            let subproblem = &self.subproblems[index];
            let gains = self
                .chosen(index)
                .iter()
                .map(|&item| self.gains[item as usize - subproblem.items.start]);
            let multiplier = self.count_multiplier(index, count);
            let limit = if multiplier > 0.0 { subproblem.most } else { subproblem.least };
            slack += subproblem.machines.len() as f64
                * (gains.chain([knapsack.miss()]).map(f64::from).sum::<f64>()
                    + multiplier * limit as f64);
        }
        let (items, chosen) = (self.places.len(), self.chosen.len());
        budget.spend(work::bundle_round(items, chosen, point.len(), counts.len()));
        Some(slack)
    }

    /// About how many table cells the checker needs to fix pairs at `point` with this slack.
    pub fn fixing_cells(&self, point: &[f32], slack: f64) -> u64 {
        let (prices, counts) = point.split_at(self.free.len());
        let cells = |(subproblem, count): (&Subproblem, &f32)| {
            let in_doubt = |&item: &usize| {
                let gain = prices[self.places[item] as usize] - self.costs[item] - count;
                let surplus = gain - subproblem.hint.rate * self.sizes[item] as f32;
                (gain > 0.0) == self.jobs_raise
                    && surplus.abs() <= slack as f32 + subproblem.hint.width
            };
            let sizes = subproblem
                .items
                .clone()
                .filter(in_doubt)
                .map(|item| u64::from(self.sizes[item].unsigned_abs()));
            let (rows, total) = sizes.fold((0, 0), |(rows, total), size| (rows + 1, total + size));
            rows * subproblem.room.unsigned_abs().min(total / 2)
        };
        self.subproblems.iter().zip(counts).map(cells).sum()
    }

    fn count_multiplier(&self, subproblem: usize, variable: f32) -> f64 {
        let start = self.subproblems[subproblem].count;
        if variable == -start as f32 { 0.0 } else { start + f64::from(variable) }
    }

    /// Adds the subproblem's best set to `chosen`, and gives the work done.
    #[inline]
    fn choose(
        &mut self,
        subproblem: usize,
        prices: &[f32],
        count: f32,
        knapsack: &mut Knapsack,
    ) -> usize {
        let Subproblem { items, room, hint, tolerance, .. } = &mut self.subproblems[subproblem];
        let pairs = self.places[items.clone()].iter().zip(&self.costs[items.clone()]);
        self.gains.clear();
        self.gains.extend(pairs.map(|(&place, cost)| prices[place as usize] - cost - count));
        let (sizes, first) = (&self.sizes[items.clone()], self.chosen.len());
        let work = knapsack.solve(
            Items { gains: &self.gains, sizes, room: *room, tolerance: *tolerance },
            hint,
            &mut self.chosen,
        );
        self.chosen[first..].iter_mut().for_each(|item| *item += items.start as u32);
        work
    }

    /// The point in integers, for the checker.
    pub fn prices(&self, point: &[f32], base: &BaseDuals) -> Prices {
        let mut jobs = vec![0; base.prices.len()];
        for (&job, &price) in self.free.iter().zip(point) {
            jobs[job as usize] = base.whole_price(base.prices[job as usize] + f64::from(price));
        }
        let mut cases = vec![Case::default(); base.weights.len()];
        for (index, (subproblem, &variable)) in
            self.subproblems.iter().zip(&point[self.free.len()..]).enumerate()
        {
            let mut case = Case::default();
            case.weight = BaseDuals::whole_weight(base.weights[subproblem.leader]);
            case.count = base.whole_price(self.count_multiplier(index, variable));
            (case.shift, case.scale) = (subproblem.shift, subproblem.scale as u64);
            self.machines(subproblem).iter().for_each(|&machine| cases[machine] = case);
        }
        let mut prices = Prices::new(jobs, cases);
        prices.weight_bits = base.dropped_bits;
        prices
    }
}

/// What to take off every size when the number of jobs is known, so that the knapsack is about the
/// differences between near-equal sizes. If the table stays small, enough of each size is left
/// that no set with another count gains from it.
fn shift(bin: &Bin, jobs_raise: bool) -> i64 {
    let (least, most) = bin.counts().into_inner();
    let shortest = bin.items().iter().map(|item| item.size.abs()).min().unwrap_or(0);
    if least != most || most == 0 {
        return 0;
    }
    let Some(spare) = shortest.checked_mul(most as i64).map(|least| bin.room().abs() - least)
    else {
        return 0;
    };
    if spare < 0 {
        return 0;
    }
    let is_small = spare.saturating_mul(most as i64) <= KNAPSACK.small_table;
    let kept = if is_small && jobs_raise { spare + 1 } else { 0 };
    let shift = (shortest - kept).max(0);
    if !is_small && spare > shortest * most as i64 / 2 {
        0
    } else if jobs_raise {
        shift
    } else {
        -shift
    }
}
