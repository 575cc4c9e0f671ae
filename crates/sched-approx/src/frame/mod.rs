//! What every algorithm does before and after its own work. Not part of the public API.

mod big;
#[cfg(feature = "lp")]
mod cases;
mod class;
mod punctual;
#[cfg(feature = "lp")]
mod relaxed;

use std::time::Duration;

pub use big::{Choice, Threshold};
#[cfg(feature = "lp")]
pub use cases::Decision;
pub use class::totals;
#[cfg(feature = "lp")]
pub use relaxed::{Relaxed, Rounded};
use sched_model::certificate::{Claim, Step, Weights};
use sched_model::{
    Certificate, Guarantee, Infeasibility, Instance, Interrupt, Objective, Outcome, Solution, Stop,
    Ticks,
};

use crate::{Algorithm, ApproximateError, Settings};

/// Up to this many pairs and machines, all but the LPs takes a few milliseconds, and those stop
/// by themselves. So no thread is needed to end on time.
const QUICK_SIZE: u64 = 20_000;
/// Copying a pair for the thread takes up to this long, and cannot be interrupted. No algorithm is
/// faster, so with less time left none starts.
const COPY_NANOS: u64 = 20;

/// An algorithm's own work, on an instance of its class that has a schedule.
pub type Work = fn(&Run) -> Result<Solution, ApproximateError>;

/// An algorithm with its input.
#[derive(Clone, Copy)]
pub struct Task<'a> {
    pub algorithm: Algorithm,
    pub objective: Objective,
    pub instance: &'a Instance,
    pub settings: &'a Settings,
}

/// A task under way.
pub struct Run<'a> {
    task: Task<'a>,
    /// Takes what to answer if the work does not end in time.
    #[cfg_attr(not(feature = "lp"), expect(dead_code))]
    keep: &'a dyn Fn(Solution),
}

impl Task<'_> {
    /// Refuses the instance, proves it infeasible, or does the work and ends on time.
    pub fn run(self, work: Work) -> Result<Solution, ApproximateError> {
        let Self { algorithm, objective, instance, settings } = self;
        self.check_class()?;
        if let Some(solution) = self.infeasible()? {
            return Ok(solution);
        }
        if instance.pair_count() + instance.machine_count() as u64 <= QUICK_SIZE {
            return work(&Run { task: self, keep: &drop });
        }
        let mut nothing = Solution::new(objective, algorithm.name(), Outcome::Unknown);
        let needed = Duration::from_nanos(COPY_NANOS * instance.pair_count());
        let is_late = settings.interrupt.remaining().is_some_and(|left| left < needed);
        if let Some(stop) = settings.interrupt.fired().or(is_late.then_some(Stop::TimeLimit)) {
            nothing.stop = stop;
            return Ok(nothing);
        }
        let (instance, copy) = (instance.clone(), settings.clone());
        let work = move |keep: &dyn Fn(Solution)| {
            let task = Task { algorithm, objective, instance: &instance, settings: &copy };
            work(&Run { task, keep })
        };
        punctual::run(&settings.interrupt, nothing, work)
    }

    /// The answer for an instance in which some job may go nowhere.
    fn infeasible(self) -> Result<Option<Solution>, ApproximateError> {
        let Self { algorithm, objective, instance, .. } = self;
        let jobs: Vec<_> = instance.jobs().filter(|&job| instance.times(job).len() == 0).collect();
        if jobs.is_empty() {
            return Ok(None);
        }
        let claim = Claim::infeasible(instance, objective);
        let step = Step::Weights(Weights::new(vec![0; instance.machine_count()]));
        let outcome = Outcome::Infeasible(Infeasibility::NoMachine(jobs));
        let mut solution = Solution::new(objective, algorithm.name(), outcome);
        solution.certificate = Some(sched_check::certify(instance, claim, &[step])?);
        solution.stop = Stop::Proved;
        Ok(Some(solution))
    }
}

impl<'a> Run<'a> {
    pub fn instance(&self) -> &'a Instance {
        self.task.instance
    }

    pub fn algorithm(&self) -> Algorithm {
        self.task.algorithm
    }

    pub fn interrupt(&self) -> &Interrupt {
        &self.task.settings.interrupt
    }

    /// A solution without a guarantee.
    pub fn solution(
        &self,
        outcome: Outcome,
        (bound, certificate): (Ticks, Certificate),
        stop: Stop,
    ) -> Solution {
        let mut solution = Solution::new(self.task.objective, self.algorithm().name(), outcome);
        (solution.bound, solution.certificate) = (Some(bound), Some(certificate));
        solution.stop = if solution.is_optimal() { Stop::Proved } else { stop };
        solution
    }
}

/// Adds the guarantee only if the value bears it out against `limit`, which the optimum does not
/// beat. So neither an interrupt nor a solver's noise can lead to a false one.
pub fn vouch(mut solution: Solution, guarantee: Guarantee, limit: Ticks) -> Solution {
    let doubled_value = match &solution.outcome {
        Outcome::Scheduled(schedule) => 2 * schedule.value(solution.objective),
        Outcome::Halved(halved) => halved.doubled_value(solution.objective),
        _ => return solution,
    };
    let (larger, smaller) = match solution.objective {
        Objective::Makespan => (doubled_value, 2 * limit),
        Objective::MaxMin => (2 * limit, doubled_value),
    };
    let (numerator, denominator) = guarantee.ratio();
    let holds =
        u128::from(larger) * u128::from(denominator) <= u128::from(smaller) * u128::from(numerator);
    solution.guarantee = holds.then_some(guarantee);
    solution
}

#[cfg(test)]
mod tests {
    use sched_model::{Machine, Schedule};

    use super::*;

    #[test]
    fn a_guarantee_that_the_value_misses_is_withheld() {
        let instance = Instance::identical(2, &[4, 10]).unwrap();
        let schedule = Schedule::new(&instance, [0, 1].map(Machine::new).into()).unwrap();
        let is_given = |objective, limit| {
            let solution = Solution::new(objective, "", Outcome::Scheduled(schedule.clone()));
            vouch(solution, Guarantee::new(2, 1), limit).guarantee.is_some()
        };
        assert!(is_given(Objective::Makespan, 5) && !is_given(Objective::Makespan, 4));
        assert!(is_given(Objective::MaxMin, 8) && !is_given(Objective::MaxMin, 9));
    }
}
