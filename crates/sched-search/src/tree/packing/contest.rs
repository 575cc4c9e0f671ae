//! The tight machines of a node, and the jobs that they compete for.
//!
//! A machine is *full* at the end of its range of counts that its room sets: the most jobs, or under
//! max-min the fewest. Those counts add up to the free jobs but for some *excuses*, and each machine that
//! is not full uses one up.

use sched_check::{Bin, Node};
use sched_model::Job;
use sched_model::certificate::{Case, Prices};

use crate::budget::Budget;
use crate::problem::Problem;
use crate::tree::knapsack::{Hint, Items, Knapsack};
use crate::tree::parameters::PACKING;

/// An excuse, in the checker's prices.
const WHOLE_EXCUSE: f32 = (1 << 30) as f32;

pub(super) struct Contest {
    pub machines: Vec<Tight>,
    pub jobs: Vec<Job>,
    pub excuses: usize,
}

pub(super) struct Tight {
    pub machine: usize,
    /// Its free jobs when it is full, and whether it has to be.
    pub count: usize,
    pub is_forced: bool,
    /// Its jobs' places in the contest, and their sizes less the shift, at which no more than `count` fit.
    pub places: Vec<u32>,
    sizes: Vec<i32>,
    shift: i64,
    room: i64,
    hint: Hint,
    gains: Vec<f32>,
}

fn full_count(problem: &Problem, bin: &Bin) -> usize {
    if problem.jobs_raise() { *bin.counts().end() } else { *bin.counts().start() }
}

impl Tight {
    /// `None` if the machine is full with much room to spare.
    fn new(problem: &Problem, machine: usize, bin: &Bin) -> Option<Self> {
        let (count, items) = (full_count(problem, bin), bin.items());
        let (least, last) = (items.first()?.size, items[count.checked_sub(1)?].size);
        let spare = bin.room() - items[..count].iter().map(|item| item.size).sum::<i64>();
        let width = bin.room().saturating_sub(least.saturating_mul(count as i64));
        let room = width.saturating_add(1).saturating_mul(count as i64 + 1) - 1;
        (spare < last.abs() / 2 && room <= PACKING.max_room).then_some(())?;
        let (shift, suited) =
            (least - width - 1, items.iter().filter(|it| it.size - last <= spare));
        let (places, sizes) =
            suited.map(|it| (it.job.index() as u32, (it.size - shift) as i32)).unzip();
        let (is_forced, hint, gains) = (bin.counts().count() == 1, Hint::default(), Vec::new());
        Some(Self { machine, count, is_forced, places, sizes, shift, room, hint, gains })
    }

    /// Puts the places of its cheapest set in `set`, and gives the cost. A job too few costs much.
    pub fn cheapest(
        &mut self,
        mut cost_of: impl FnMut(usize) -> f32,
        set: &mut Vec<u32>,
        knapsack: &mut Knapsack,
        budget: &mut Budget,
    ) -> f32 {
        let Self { places, sizes, room, hint, gains, .. } = self;
        gains.clear();
        gains.extend(places.iter().map(|&place| PACKING.missing_job - cost_of(place as usize)));
        set.clear();
        let work = knapsack.solve(Items { gains, sizes, room: *room, tolerance: 0.0 }, hint, set);
        budget.spend(work + crate::work::finding_the_core(places.len(), set.len()));
        let missing = self.count.saturating_sub(set.len()) as f32 * PACKING.missing_job;
        let cost = set.iter().map(|&item| PACKING.missing_job - gains[item as usize]).sum::<f32>();
        set.iter_mut().for_each(|item| *item = places[*item as usize]);
        cost + missing
    }
}

impl Contest {
    /// `None` if there are excuses for all tight machines, or their tables are too large.
    pub fn at(problem: &Problem, node: &Node) -> Option<Self> {
        let bins = node.bins().iter().enumerate();
        let mut machines: Vec<_> =
            bins.filter_map(|(i, bin)| Tight::new(problem, i, bin)).collect();
        let free = problem.instance.jobs().filter(|&job| node.placed(job).is_none()).count();
        let excuses = free.abs_diff(node.bins().iter().map(|bin| full_count(problem, bin)).sum());
        let mut jobs = Vec::from_iter(machines.iter().flat_map(|it| &it.places).copied());
        jobs.sort_unstable();
        jobs.dedup();
        for place in machines.iter_mut().flat_map(|it| &mut it.places) {
            *place = jobs.partition_point(|job| job < place) as u32;
        }
        let jobs = jobs.into_iter().map(|job| Job::new(job as usize)).collect();
        let cells: i64 = machines.iter().map(|it| it.room * it.places.len() as i64).sum();
        let contest = Self { machines, jobs, excuses };
        (contest.needed() > 0 && cells <= PACKING.max_cells).then_some(contest)
    }

    /// How many of its machines must be full.
    pub fn needed(&self) -> usize {
        let forced = self.machines.iter().filter(|it| it.is_forced).count();
        self.machines.len().saturating_sub(self.excuses).max(forced)
    }

    /// Each job is worth an excuse less its toll. Only a tight machine that is full gets a table.
    pub fn prices(&self, problem: &Problem, node: &Node, tolls: &[f32]) -> Prices {
        let whole = |excuses: f32| (excuses * WHOLE_EXCUSE) as i64;
        let worth = whole(if problem.jobs_raise() { 1.0 } else { -1.0 });
        let mut prices = vec![worth; problem.jobs()];
        self.jobs.iter().zip(tolls).for_each(|(job, &toll)| prices[job.index()] -= whole(toll));
        let mut loose = Case::default();
        (loose.count, loose.scale) = (worth, 0);
        let mut cases = vec![vec![loose]; node.bins().len()];
        for tight in &self.machines {
            let (mut full, mut other) = (Case::default(), loose);
            (full.count, full.shift) = (worth - whole(PACKING.missing_job), tight.shift);
            cases[tight.machine] = if problem.jobs_raise() {
                other.up_to = Some(tight.count - 1);
                vec![other, full]
            } else {
                full.up_to = Some(tight.count);
                vec![full, other]
            };
        }
        Prices::new(prices, cases.concat())
    }
}
