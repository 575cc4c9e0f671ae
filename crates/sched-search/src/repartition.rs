//! The search for schedules on identical machines: deal the jobs of two machines anew, exactly.
//!
//! It needs no table of pairs. Each deal takes a sample of both machines' jobs, and finds the best
//! of all their subsets by meeting in the middle.

use sched_model::{Job, Machine};

use crate::beats;
use crate::meter::Meter;
use crate::problem::Problem;
use crate::random::Random;
use crate::searcher::{Aim, Searcher};

/// The fewest and most jobs in a deal, which has 2 to this power outcomes.
const SMALLEST_DEAL: usize = 8;
const LARGEST_DEAL: usize = 24;
/// Deals between two reviews of the target, for each machine.
const DEALS_PER_REVIEW: usize = 50;
/// A roomy machine is the lowest of 1, 2, 4, … random ones, with this many such choices.
const DRAW_SIZES: usize = 5;
/// About the memory for a job or a machine.
const BYTES_EACH: usize = 40;

pub(crate) struct Repartition<'a> {
    problem: &'a Problem<'a>,
    random: Random,
    /// Each machine's jobs that may move, with their sizes.
    hands: Vec<Vec<(i64, u32)>>,
    levels: Vec<i64>,
    /// Each machine's number of pinned jobs.
    pinned: Vec<usize>,
    assignment: Vec<Machine>,
    /// Includes every machine above the target.
    above: Vec<usize>,
    deals_to_review: usize,
    halves: [Vec<(i64, u32)>; 2],
    merged: Vec<(i64, u32)>,
    pool: Vec<(i64, u32)>,
}

impl<'a> Repartition<'a> {
    pub fn new(problem: &'a Problem, assignment: &[Machine], random: Random) -> Self {
        let machines = problem.machines();
        let (mut hands, mut pinned) = (vec![Vec::new(); machines], vec![0; machines]);
        let mut levels = problem.bases.clone();
        for (job, &machine) in assignment.iter().enumerate() {
            let size = problem.size_on(job, machine);
            levels[machine.index()] += size;
            match problem.instance.uniform_time(Job::new(job)) {
                Some(_) => hands[machine.index()].push((size, job as u32)),
                None => pinned[machine.index()] += 1,
            }
        }
        let (above, halves, merged, pool) = Default::default();
        let assignment = assignment.to_vec();
        Self {
            problem,
            random,
            hands,
            levels,
            pinned,
            assignment,
            above,
            deals_to_review: 0,
            halves,
            merged,
            pool,
        }
    }

    /// About the memory that one needs.
    pub fn bytes(problem: &Problem) -> usize {
        BYTES_EACH * (problem.jobs() + problem.machines())
    }

    /// Deals until no machine is above the target, which gives true, or a review is due.
    fn pursue(&mut self, target: i64, meter: &mut Meter) -> bool {
        let machines = self.levels.len();
        self.above = (0..machines).filter(|&machine| self.levels[machine] > target).collect();
        meter.spend(beats::aiming(machines));
        while !self.above.is_empty() && self.deals_to_review > 0 && !meter.is_up() {
            let place = self.random.below(self.above.len());
            if self.levels[self.above[place]] <= target {
                self.above.swap_remove(place);
                continue;
            }
            let is_focused = self.random.below(2) == 0;
            let first = if is_focused { self.above[place] } else { self.roomy_machine() };
            let second = if self.random.below(2) == 0 {
                self.roomy_machine()
            } else {
                self.random.below(machines)
            };
            if first != second {
                let was_above = [first, second].map(|machine| self.levels[machine] > target);
                self.deal([first, second], target, meter);
                let both = [first, second].into_iter().zip(was_above);
                let risen = both.filter(|&(machine, was)| !was && self.levels[machine] > target);
                self.above.extend(risen.map(|(machine, _)| machine));
            }
            self.deals_to_review -= 1;
            meter.spend(beats::DRAW);
        }
        self.above.is_empty()
    }

    /// The lowest of a few random machines.
    fn roomy_machine(&mut self) -> usize {
        let (machines, draws) = (self.levels.len(), 1 << self.random.below(DRAW_SIZES));
        let drawn = (0..draws).map(|_| self.random.below(machines));
        drawn.min_by_key(|&machine| self.levels[machine]).expect("at least one draw")
    }

    fn deal(&mut self, machines: [usize; 2], target: i64, meter: &mut Meter) {
        let current = self.gather(machines);
        let kept_levels = machines.map(|machine| self.levels[machine]);
        let total: i64 = self.pool.iter().map(|job| job.0).sum();
        // The first machine's share of the pool should fill one of the two to the target exactly,
        // or, with too little room for both, leave all the excess on one.
        let [highest, lowest] = [target - kept_levels[0], total - (target - kept_levels[1])];
        let excess = |sum: i64| (sum - highest).max(0) + (lowest - sum).max(0);
        let (low, high) = (lowest.min(highest), lowest.max(highest));
        let goal = match self.random.below(3) {
            0 => low,
            1 => high,
            _ => low + ((high - low) as f64 * self.random.unit()) as i64,
        };
        let chosen =
            self.best_subset(machines, |sum| (excess(sum), (sum - goal).abs()), goal, meter);
        let sum_of = |subset: u32| -> i64 {
            self.pool
                .iter()
                .enumerate()
                .filter(|(bit, _)| subset >> bit & 1 == 1)
                .map(|(_, job)| job.0)
                .sum()
        };
        let subset = chosen
            .filter(|&subset| excess(sum_of(subset)) <= excess(sum_of(current)))
            .unwrap_or(current);
        for (bit, &(size, job)) in self.pool.iter().enumerate() {
            let machine = machines[usize::from(subset >> bit & 1 == 0)];
            self.hands[machine].push((size, job));
            self.levels[machine] += size;
            self.assignment[job as usize] = Machine::new(machine);
        }
    }

    /// Moves some jobs of both machines to the pool, and gives the subset that the first had.
    fn gather(&mut self, machines: [usize; 2]) -> u32 {
        // Each further two jobs double the cost of a deal, so they are half as likely.
        let tosses = self.random.below(1 << LARGEST_DEAL).trailing_zeros() as usize;
        let size = (SMALLEST_DEAL + 2 * tosses).min(LARGEST_DEAL);
        let mut subset = 0;
        self.pool.clear();
        while self.pool.len() < size {
            let [first, second] = machines.map(|machine| self.hands[machine].len());
            if first + second == 0 {
                break;
            }
            let from_first = second == 0 || (first > 0 && self.random.below(2) == 0);
            let machine = machines[usize::from(!from_first)];
            let place = self.random.below(self.hands[machine].len());
            let job = self.hands[machine].swap_remove(place);
            self.levels[machine] -= job.0;
            subset |= u32::from(from_first) << self.pool.len();
            self.pool.push(job);
        }
        subset
    }

    /// Among the subsets with sums next to `goal` that keep the count limits, the least by `rank`.
    fn best_subset(
        &mut self,
        machines: [usize; 2],
        rank: impl Fn(i64) -> (i64, i64),
        goal: i64,
        meter: &mut Meter,
    ) -> Option<u32> {
        let middle = self.pool.len() / 2;
        for (half, bits) in self.halves.iter_mut().zip([0..middle, middle..self.pool.len()]) {
            sorted_sums(half, &mut self.merged, bits.map(|bit| (self.pool[bit].0, 1 << bit)));
        }
        let [left, right] = &self.halves;
        meter.spend(beats::deal(left.len() + right.len()));
        let allows = |machine: usize, dealt: usize| {
            let (least, most) = self.problem.counts[machine];
            (least..=most).contains(&(self.hands[machine].len() + self.pinned[machine] + dealt))
        };
        let (mut best, mut end) = (None, right.len());
        for &(left_sum, left_subset) in left {
            while end > 0 && left_sum + right[end - 1].0 > goal {
                end -= 1;
            }
            for &(right_sum, right_subset) in
                &right[end.saturating_sub(1)..right.len().min(end + 1)]
            {
                let (key, subset) = (rank(left_sum + right_sum), left_subset | right_subset);
                let dealt = subset.count_ones() as usize;
                if best.is_none_or(|(least, _)| key < least)
                    && allows(machines[0], dealt)
                    && allows(machines[1], self.pool.len() - dealt)
                {
                    best = Some((key, subset));
                }
            }
        }
        best.map(|(_, subset)| subset)
    }
}

/// All subsets of the items, each a size and a bit, in ascending order of their sums.
fn sorted_sums(
    sums: &mut Vec<(i64, u32)>,
    merged: &mut Vec<(i64, u32)>,
    items: impl Iterator<Item = (i64, u32)>,
) {
    sums.clear();
    sums.push((0, 0));
    for (size, bit) in items {
        let with = sums.iter().map(|&(sum, subset)| (sum + size, subset | bit));
        merged.clear();
        merged.extend(itertools::merge(sums.iter().copied(), with));
        std::mem::swap(sums, merged);
    }
}

impl Searcher for Repartition<'_> {
    fn improve(&mut self, aim: &mut Aim, meter: &mut Meter) {
        while !aim.is_met() && !meter.is_up() {
            if self.deals_to_review == 0 {
                aim.review();
                self.deals_to_review = DEALS_PER_REVIEW * self.levels.len();
            }
            if self.pursue(aim.target(), meter) {
                let value = self.levels.iter().copied().max().expect("there is a machine");
                meter.spend(beats::assignment_copy(self.assignment.len()));
                aim.reach(value, self.assignment.clone());
            }
        }
    }
}
