//! For a few machines that differ at most in speed, with times of many digits: fills one machine after
//! another to a target, by meeting in the middle.
//!
//! Two machines have too few subsets to hit such a sum, but all the jobs that are left have enough.
//! Each machine draws on the longest of them and wastes little, so that the last ones have many short
//! jobs to divide, and room to spare. The search goes depth first through a few sets for each machine.

use itertools::Itertools;
use sched_model::{Job, Machine, limits};

use crate::budget::Budget;
use crate::problem::Problem;
use crate::random::Random;
use crate::searcher::{LocalIncumbent, Searcher};
use crate::statistics::Method;
use crate::subset_sums::SubsetSums;
use crate::work;

parameters! {
    /// Set by trial.
    PEELING: PeelingParameters {
        /// With more machines or jobs than these, a pass takes too long.
        max_machines: usize = 64,
        /// See `max_machines`.
        max_jobs: usize = 4000,
        /// With fewer jobs on a machine, the last machines have too few subsets anyway.
        min_jobs_each: usize = 6,
        /// With shorter jobs than this, repartition does as well.
        min_job: i64 = 100_000,
        /// The subsets in each half, at first. Each failure doubles them.
        first_subsets: usize = 1 << 10,
        /// The most.
        max_subsets: usize = 1 << 18,
        /// Longest first, jobs go to the machine until it has room for only so many.
        open_jobs: i64 = 10,
        /// The part of the room that one half may fill. Less puts more sums near the goal.
        half: f64 = 0.58,
        /// A job's rank varies by this part of its size, so that tries differ.
        rank_noise: f64 = 0.2,
        /// A machine may waste this many times its even part of the spare room.
        waste: f64 = 1.5,
        /// The sets that are kept for each machine; those of the fewest jobs.
        kept_sets: usize = 8,
        /// Once they are used up, the chance to draw new ones rather than go back.
        redraw: f64 = 0.6,
        /// On the searchers' threads, repartition first gets this much work.
        wait: u64 = 100_000_000,
        /// The most of those that peel, at up to 32 MB each.
        max_streams: usize = 8,
        /// The target closes 2 to minus this power of the gap.
        halvings: u32 = 2,
    }
}

/// A job's size and index.
type SizedJob = (i64, usize);

/// A machine that is being filled.
struct Layer {
    /// The jobs that were left for it. The first `taken` go to it in any case.
    jobs: Vec<SizedJob>,
    taken: usize,
    /// The sets of further jobs that are still to be tried, best last, as the bits of both halves.
    sets: Vec<[u64; 2]>,
    /// Whether another order of the jobs would give the same sets.
    is_complete: bool,
}

pub(crate) struct Peeling<'a> {
    problem: &'a Problem<'a>,
    random: Random,
    /// What each machine multiplies the sizes by.
    factors: Vec<i64>,
    jobs: Vec<SizedJob>,
    target: i64,
    layers: Vec<Layer>,
    assignment: Vec<Machine>,
    subsets: usize,
    halves: [SubsetSums; 2],
}

impl<'a> Peeling<'a> {
    /// `None` if the instance does not suit it.
    pub fn new(problem: &'a Problem, random: Random) -> Option<Self> {
        let (instance, machines) = (problem.instance, problem.machines());
        let is_small =
            (PEELING.min_jobs_each * machines..=PEELING.max_jobs).contains(&problem.jobs());
        (is_small && (2..=PEELING.max_machines).contains(&machines) && problem.is_plain())
            .then_some(())?;
        let (common, factors) = problem.reduced_factors();
        let size = |job: Job| Some((problem.size(instance.size(job)? * common).abs(), job.index()));
        let jobs: Vec<_> = instance.jobs().map(size).collect::<Option<_>>()?;
        let is_fine =
            jobs.iter().map(|job| job.0).sum::<i64>() / jobs.len() as i64 >= PEELING.min_job;
        let (assignment, subsets) = (vec![Machine::new(0); jobs.len()], PEELING.first_subsets);
        let (target, (layers, halves)) = (i64::MAX, Default::default());
        is_fine.then_some(Self {
            problem,
            random,
            factors,
            jobs,
            target,
            layers,
            assignment,
            subsets,
            halves,
        })
    }

    /// The work that the searcher of this stream does first; `None` if it does not peel.
    pub fn wait(stream: usize) -> Option<u64> {
        (stream < PEELING.max_streams).then_some(PEELING.wait)
    }

    /// The most that a machine's sizes may add up to; under max-min, minus the least.
    fn room(&self, machine: usize) -> i64 {
        self.problem.room(machine, self.target).div_euclid(self.factors[machine])
    }

    /// The least and the most that this machine should get of so much.
    fn window(&self, machine: usize, total: i64) -> [i64; 2] {
        let (later, sign) =
            (machine..self.factors.len(), if self.problem.jobs_raise() { 1 } else { -1 });
        let spare = later.clone().map(|it| i128::from(self.room(it))).sum::<i128>()
            - i128::from(sign * total);
        let allowed = if later.len() > 2 {
            (spare as f64 * PEELING.waste / later.len() as f64) as i128
        } else {
            spare
        };
        let (room, waste) =
            (self.room(machine), allowed.min(spare).clamp(-1, limits::TOTAL.into()) as i64);
        if sign > 0 { [room - waste, room] } else { [-room, waste - room] }
    }

    /// Finds sets of these jobs for the next machine.
    fn push_layer(&mut self, mut jobs: Vec<SizedJob>, budget: &mut Budget) {
        let mut noise = || 1.0 + PEELING.rank_noise * self.random.unit();
        jobs.sort_by_cached_key(|job| (-job.0 as f64 * noise()) as i64);
        budget.spend(work::ordering(jobs.len()));
        let [mut least, mut most] =
            self.window(self.layers.len(), jobs.iter().map(|job| job.0).sum());
        let (few, mut taken) = (2 * self.subsets.ilog2() as usize, 0);
        while jobs.len() - taken > few && most / PEELING.open_jobs > jobs[taken].0 {
            (least, most, taken) = (least - jobs[taken].0, most - jobs[taken].0, taken + 1);
        }
        let (open, is_complete) = (&jobs[taken..], jobs.len() <= few);
        let half = if open.len() > few { (most as f64 * PEELING.half) as i64 } else { most };
        for (side, sums) in self.halves.iter_mut().enumerate() {
            sums.reset();
            for (job, bit) in open.iter().skip(side).step_by(2).zip(0..u64::BITS as usize) {
                if sums.subsets.len() < self.subsets {
                    sums.add(job.0, bit, half);
                    budget.spend(work::merging(sums.subsets.len()));
                }
            }
        }
        let ([low, high], mut sets) = (&self.halves, Vec::new());
        low.meet(high, least + (most - least) / 2, |sum, halves| {
            if (least..=most).contains(&sum) {
                sets.push(halves);
            }
        });
        let count = |halves: &[u64; 2]| halves[0].count_ones() + halves[1].count_ones();
        let fewest = sets.iter().map(count).min().unwrap_or(0);
        sets.retain(|set| is_complete || count(set) == fewest);
        let sets = sets.into_iter().k_smallest_by_key(PEELING.kept_sets, count).rev().collect();
        self.layers.push(Layer { jobs, taken, sets, is_complete });
    }

    /// After a target that has failed, one that is nearer to the incumbent.
    fn next_target(&self, local: &LocalIncumbent) -> i64 {
        let open = local.open_targets();
        match open.contains(&self.target) {
            true => self.target + (open.end() + 1 - self.target) / 2,
            false => local.target_at(PEELING.halvings),
        }
    }

    /// Gives the last layer's machine its next set, and gives the jobs that are left.
    fn next_rest(&mut self) -> Option<Vec<SizedJob>> {
        let (machine, layer) = (self.layers.len().checked_sub(1)?, self.layers.last_mut()?);
        let set = layer.sets.pop()?;
        let is_left = |place: u32| set[place as usize % 2].unbounded_shr(place / 2) & 1 == 0;
        let open = layer.jobs[layer.taken..].iter().zip(0..);
        let rest = Vec::from_iter(open.filter(|it| is_left(it.1)).map(|it| *it.0));
        layer.jobs.iter().for_each(|job| self.assignment[job.1] = Machine::new(machine));
        rest.iter().for_each(|job| self.assignment[job.1] = Machine::new(machine + 1));
        Some(rest)
    }
}

impl Searcher for Peeling<'_> {
    fn improve(&mut self, local: &mut LocalIncumbent, budget: &mut Budget) {
        budget.enter(Method::Peeling);
        while !local.is_met() && !budget.is_exhausted() {
            if !local.open_targets().contains(&self.target) {
                self.layers.clear();
            }
            if let Some(rest) = self.next_rest() {
                if self.layers.len() + 1 < self.factors.len() {
                    self.push_layer(rest, budget);
                } else {
                    let levels = self.problem.levels(&self.assignment);
                    local.improve(&levels, self.assignment.clone(), Method::Peeling);
                }
            } else if let Some(layer) = self.layers.pop() {
                self.subsets = (2 * self.subsets).min(PEELING.max_subsets);
                if !layer.is_complete && self.random.unit() < PEELING.redraw {
                    self.push_layer(layer.jobs, budget);
                }
            } else {
                self.target = self.next_target(local);
                self.push_layer(self.jobs.clone(), budget);
            }
        }
    }
}
