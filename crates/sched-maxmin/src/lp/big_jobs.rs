//! Theorem 16: half the optimum, if few jobs are big on any machine.
//!
//! Each such job is either put whole on a machine where it is big, or kept off all of those. The LP
//! then splits only jobs worth less than T/2, which is all that the rounding can cost.

use sched_lp::{AssignmentLp, LpError};
use sched_model::{Guarantee, Instance, Interrupt, Job, Machine, Objective, Solution, Ticks};

use super::cases::{Cases, MOST_CASES, is_big, require_load, search};
use super::from_lp;
use crate::balancing::totals;
use crate::{Algorithm, MaxMinError};

/// A schedule worth at least half the optimum, if few jobs are worth that much (Theorem 16).
///
/// It refuses the instance if, at the target that the ratio would rest on, the big jobs have more
/// than 65,536 placements.
pub fn big_jobs(instance: &Instance, interrupt: &Interrupt) -> Result<Solution, MaxMinError> {
    from_lp(Algorithm::BigJobs, instance, interrupt, |plain, bound| {
        let cases = |target| Placements::new(instance, target);
        search(instance, (plain, bound), Guarantee::new(2, 1), interrupt, cases)
    })
}

/// Refuses an instance that has too many big jobs even at a target that no schedule passes.
pub(super) fn check(instance: &Instance) -> Result<(), MaxMinError> {
    let best = |job| instance.times(job).map(|(_, time)| time).max().unwrap_or(0);
    let initial = instance.machines().map(|machine| instance.initial_load(machine));
    let all: u128 = instance.jobs().map(best).chain(initial).map(u128::from).sum();
    let mean = (all / instance.machine_count() as u128) as Ticks;
    match mean.min(Objective::MaxMin.value(&totals(instance))) {
        ceiling if ceiling < instance.unit() => Ok(()),
        ceiling => Placements::new(instance, ceiling).map(drop),
    }
}

struct Placements<'a> {
    instance: &'a Instance,
    target: Ticks,
    /// The big jobs that have a choice, in order, with their [`places`].
    choices: Vec<(Job, Vec<Option<Machine>>)>,
}

/// The machines on which the job is big, then `None` for all its others.
fn places(instance: &Instance, job: Job, target: Ticks) -> impl Iterator<Item = Option<Machine>> {
    let big = instance.times(job).filter(move |&(_, time)| is_big(time, target));
    let small = instance.times(job).find(|&(_, time)| !is_big(time, target));
    big.map(|(machine, _)| Some(machine)).chain(small.map(|_| None))
}

impl<'a> Placements<'a> {
    fn new(instance: &'a Instance, target: Ticks) -> Result<Self, MaxMinError> {
        let count = |job| places(instance, job, target).count() as u64;
        let jobs: Vec<_> = instance.jobs().filter(|&job| count(job) > 1).collect();
        let cases = jobs.iter().try_fold(1, |cases, &job| count(job).checked_mul(cases));
        if cases.is_none_or(|cases| cases > MOST_CASES) {
            return Err(MaxMinError::TooManyBigJobs { jobs: jobs.len(), cases, limit: MOST_CASES });
        }
        let choices = jobs.into_iter().map(|job| (job, places(instance, job, target).collect()));
        Ok(Self { instance, target, choices: choices.collect() })
    }
}

impl Cases for Placements<'_> {
    fn options(&self) -> Vec<usize> {
        self.choices.iter().map(|(_, places)| places.len()).collect()
    }

    fn lp(&self, chosen: &[usize]) -> Result<AssignmentLp, LpError> {
        let decided = &self.choices[..chosen.len()];
        let mut lp = AssignmentLp::new(self.instance, |job, machine, time| {
            let Ok(choice) = decided.binary_search_by_key(&job, |choice| choice.0) else {
                return true;
            };
            decided[choice].1[chosen[choice]] == is_big(time, self.target).then_some(machine)
        })?;
        for machine in self.instance.machines() {
            require_load(&mut lp, self.instance, machine, self.target);
        }
        Ok(lp)
    }
}
