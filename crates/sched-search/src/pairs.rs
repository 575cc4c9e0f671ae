//! The allowed pairs, in a form that passes over all of them are quick on.

use std::ops::Range;

use sched_model::{Job, Machine};

use crate::problem::{Problem, by_factor};
use crate::random::Random;

/// Jobs that store one time for many machines get all of them as pairs, up to this many in all.
const MAX_EXPANDED_PAIRS: usize = 4_000_000;
/// Past that each gets at least this many, drawn at random, and one from each class of machines.
const MIN_DRAWN_MACHINES: usize = 4;
/// Among more speeds than this, a job does not get a machine of each.
const MAX_DRAWN_SPEEDS: usize = 16;

/// Pairs in flat arrays, job by job.
#[derive(Clone)]
pub(crate) struct Pairs {
    starts: Vec<u32>,
    pub machines: Vec<u32>,
    pub sizes: Vec<i64>,
    /// Whether each job has a pair in every class of machines that it may go to.
    pub covers_classes: bool,
    /// Whether a sample goes by speed, and not by machine.
    is_by_speed: bool,
}

impl Pairs {
    pub fn empty() -> Self {
        let (machines, sizes, is_by_speed) = Default::default();
        Self { starts: vec![0], machines, sizes, covers_classes: true, is_by_speed }
    }

    /// The allowed pairs; only a sample of them if they are far more than the instance stores.
    pub fn of(problem: &Problem) -> Self {
        let (instance, machines, has_copies) =
            (problem.instance, problem.machines(), problem.has_copies());
        let is_expanded = |&job: &Job| {
            instance.size(job).is_some()
                || (has_copies && instance.runs(job).count() < instance.times(job).len())
        };
        let expanded = instance.jobs().filter(is_expanded).count();
        let drawn = (MAX_EXPANDED_PAIRS / expanded.max(1)).max(MIN_DRAWN_MACHINES);
        let mut speeds = by_factor(instance);
        let mut pairs = Self {
            covers_classes: drawn >= machines || speeds.len() <= MAX_DRAWN_SPEEDS,
            is_by_speed: drawn < machines && speeds.len() > 1,
            ..Self::empty()
        };
        if !pairs.covers_classes {
            speeds = vec![speeds.concat()];
        }
        let count =
            |job| instance.times(job).len().min(if is_expanded(&job) { drawn } else { usize::MAX });
        let total = instance.jobs().map(count).sum();
        pairs.machines.reserve_exact(total);
        pairs.sizes.reserve_exact(total);
        let mut random = Random::new(0, 0);
        for job in instance.jobs() {
            let allowed = instance.times(job).len();
            // One place from each of some equal parts of a class with this many machines.
            let mut draw = |class: usize, add: &mut dyn FnMut(usize)| {
                let parts = (drawn * class / allowed).max(1);
                for (first, end) in
                    (0..parts).map(|part| (part * class / parts, (part + 1) * class / parts))
                {
                    add(first + random.below(end - first));
                }
            };
            match instance.size(job) {
                _ if drawn >= allowed || !is_expanded(&job) => {
                    instance.times(job).for_each(|(i, t)| pairs.push(i.index(), problem.size(t)))
                }
                Some(size) => speeds.iter().for_each(|class| {
                    let time = |machine| size * instance.factor(Machine::new(machine));
                    draw(class.len(), &mut |k| pairs.push(class[k], problem.size(time(class[k]))));
                }),
                None => instance.runs(job).for_each(|(copies, time)| {
                    draw(copies.len(), &mut |k| pairs.push(copies.start + k, problem.size(time)));
                }),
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

    /// About how many there would be, for jobs that all have sizes.
    pub fn expanded(problem: &Problem) -> usize {
        let drawn = MAX_EXPANDED_PAIRS.max(MIN_DRAWN_MACHINES * problem.jobs());
        drawn.min(problem.jobs().saturating_mul(problem.machines()))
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

    /// The first job whose pairs start at this place or later.
    pub fn first_job_from(&self, pair: usize) -> usize {
        self.starts.partition_point(|&start| (start as usize) < pair)
    }

    /// Whether the job has a pair on each of so many machines, in their order.
    #[inline]
    pub fn is_full(&self, job: usize, machines: usize) -> bool {
        self.range(job).len() == machines && !self.is_by_speed
    }

    /// The job's machines, each with its size.
    #[inline]
    pub fn row(&self, job: usize) -> impl ExactSizeIterator<Item = (usize, i64)> + Clone {
        let range = self.range(job);
        let machines = self.machines[range.clone()].iter().map(|&machine| machine as usize);
        machines.zip(self.sizes[range].iter().copied())
    }
}
