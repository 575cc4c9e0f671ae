//! One form for both objectives: make the highest *level* as low as possible.
//!
//! A level is a load in the instance's unit, negated under max-min; a *size* is a time, likewise.

use std::ops::Range;

use sched_model::certificate::Claim;
use sched_model::{Instance, Job, Machine, Objective, Schedule, Ticks};

use crate::random::Random;

/// A job with one time for every machine gets all of them as pairs up to this many pairs in all.
const MOST_EXPANDED_PAIRS: u64 = 4_000_000;
/// Past that it gets at least this many, drawn at random.
const FEWEST_DRAWN_MACHINES: usize = 4;

pub(crate) struct Problem<'a> {
    pub instance: &'a Instance,
    pub objective: Objective,
    /// Each machine's level before any job.
    pub bases: Vec<i64>,
    /// Each machine's least and most jobs.
    pub counts: Vec<(usize, usize)>,
}

impl<'a> Problem<'a> {
    pub fn new(instance: &'a Instance, objective: Objective) -> Self {
        let jobs = instance.job_count();
        let counts = (instance.machines())
            .map(|i| (instance.min_jobs(i), instance.max_jobs(i).unwrap_or(jobs).min(jobs)))
            .collect();
        let mut problem = Self { instance, objective, bases: Vec::new(), counts };
        problem.bases =
            instance.machines().map(|i| problem.size(instance.initial_load(i))).collect();
        problem
    }

    pub fn jobs(&self) -> usize {
        self.instance.job_count()
    }

    pub fn machines(&self) -> usize {
        self.bases.len()
    }

    /// Whether a job raises the level of its machine, as it does for makespan.
    pub fn jobs_raise(&self) -> bool {
        self.objective == Objective::Makespan
    }

    #[inline]
    pub fn size(&self, time: Ticks) -> i64 {
        let unit = self.instance.unit();
        let units = if unit == 1 { time } else { time / unit } as i64;
        if self.jobs_raise() { units } else { -units }
    }

    pub fn size_on(&self, job: usize, machine: Machine) -> i64 {
        self.size(self.instance.time(Job::new(job), machine).expect("an allowed pair"))
    }

    pub fn ticks(&self, level: i64) -> Ticks {
        level.unsigned_abs() * self.instance.unit()
    }

    pub fn level_of(&self, schedule: &Schedule) -> i64 {
        self.size(schedule.value(self.objective))
    }

    pub fn level_of_assignment(&self, assignment: &[Machine]) -> i64 {
        let mut levels = self.bases.clone();
        for (job, &machine) in assignment.iter().enumerate() {
            levels[machine.index()] += self.size_on(job, machine);
        }
        levels.into_iter().max().expect("there is a machine")
    }

    /// What the sizes on a machine may add up to; under max-min, never more than 0.
    pub fn room(&self, machine: usize, target: i64) -> i64 {
        let room = target - self.bases[machine];
        if self.jobs_raise() { room } else { room.min(0) }
    }

    pub fn rooms(&self, target: i64) -> Vec<i64> {
        (0..self.machines()).map(|machine| self.room(machine, target)).collect()
    }

    /// The claim that no schedule reaches `target`.
    pub fn refutation(&self, target: i64) -> Claim {
        Claim::bound(self.instance, self.objective, self.ticks(target + 1))
    }

    /// Whether each job either takes the same time everywhere or has only one machine.
    pub fn has_identical_machines(&self) -> bool {
        let instance = self.instance;
        instance.jobs().all(|j| instance.uniform_time(j).is_some() || instance.times(j).len() == 1)
    }
}

/// A size as it counts towards a room: `None` if too large, and under max-min cut off at the need.
#[inline]
pub(crate) fn fitted(size: i64, room: i64) -> Option<i64> {
    (size <= room.max(0)).then(|| size.max(room.min(0)))
}

/// Pairs in flat arrays, job by job.
#[derive(Clone)]
pub(crate) struct Pairs {
    starts: Vec<u32>,
    pub machines: Vec<u32>,
    pub sizes: Vec<i64>,
}

impl Pairs {
    pub fn empty() -> Self {
        Self { starts: vec![0], machines: Vec::new(), sizes: Vec::new() }
    }

    /// The allowed pairs; only a sample of them if they are far more than the instance stores.
    pub fn of(problem: &Problem) -> Self {
        let (instance, machines) = (problem.instance, problem.machines());
        let uniform = instance.jobs().filter(|&job| instance.uniform_time(job).is_some()).count();
        let drawn = (MOST_EXPANDED_PAIRS as usize / uniform.max(1)).max(FEWEST_DRAWN_MACHINES);
        let mut random = Random::new(0, 0);
        let mut pairs = Self::empty();
        for job in instance.jobs() {
            match instance.uniform_time(job) {
                Some(time) if drawn < machines => (0..drawn).for_each(|part| {
                    let (first, end) = (part * machines / drawn, (part + 1) * machines / drawn);
                    pairs.push(first + random.below(end - first), problem.size(time));
                }),
                _ => instance.times(job).for_each(|(i, t)| pairs.push(i.index(), problem.size(t))),
            }
            pairs.end_job();
        }
        pairs
    }

    #[inline]
    pub fn push(&mut self, machine: usize, size: i64) {
        self.machines.push(machine as u32);
        self.sizes.push(size);
    }

    pub fn end_job(&mut self) {
        self.starts.push(self.sizes.len() as u32);
    }

    pub fn len(&self) -> usize {
        self.sizes.len()
    }

    pub fn jobs(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    pub fn range(&self, job: usize) -> Range<usize> {
        self.starts[job] as usize..self.starts[job + 1] as usize
    }

    /// The job's machines, each with its size.
    #[inline]
    pub fn row(&self, job: usize) -> impl ExactSizeIterator<Item = (usize, i64)> + Clone {
        let range = self.range(job);
        let machines = self.machines[range.clone()].iter().map(|&machine| machine as usize);
        machines.zip(self.sizes[range].iter().copied())
    }
}
