//! The algorithms by name, and what they all do before and after their own work.

use std::fmt;

use sched_model::certificate::{Claim, Step, Weights};
use sched_model::{
    Certificate, Guarantee, Infeasibility, Instance, Objective, Outcome, Solution, Stop, Ticks,
};

use crate::MaxMinError;

/// One of this crate's algorithms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Algorithm {
    /// Rounding the assignment LP (§5.2).
    Lst,
    /// Preassignment and 2-colouring (Theorem 12).
    Balancing,
    /// Rounding to half jobs (Theorem 13).
    HalfIntegral,
    /// Rounding to few half jobs (Theorem 14).
    HalfIntegralSparse,
    /// Enumerating the machines that get a big job (Theorem 15).
    BigMachines,
    /// Enumerating where the big jobs go (Theorem 16).
    BigJobs,
}

impl Algorithm {
    /// All of them, also those that need CBC.
    pub const ALL: &'static [Self] = &[
        Self::Lst,
        Self::Balancing,
        Self::HalfIntegral,
        Self::HalfIntegralSparse,
        Self::BigMachines,
        Self::BigJobs,
    ];

    /// The name used in results and on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Lst => "lst",
            Self::Balancing => "balancing",
            Self::HalfIntegral => "half-integral",
            Self::HalfIntegralSparse => "half-integral-sparse",
            Self::BigMachines => "big-machines",
            Self::BigJobs => "big-jobs",
        }
    }

    /// The algorithm with this [`name`](Self::name).
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|algorithm| algorithm.name() == name)
    }

    /// Says, in one pass over the instance, why the algorithm does not apply.
    ///
    /// `big-machines` is judged without hints. `big-jobs` can pass and still be refused later, since
    /// what is big depends on the optimum.
    pub fn check(self, instance: &Instance) -> Result<(), MaxMinError> {
        self.check_counts(instance)?;
        match self {
            Self::Balancing => crate::balancing::check(instance),
            #[cfg(feature = "lp")]
            _ => crate::lp::check(self, instance),
            #[cfg(not(feature = "lp"))]
            _ => Err(MaxMinError::NeedsLp(self)),
        }
    }

    pub(crate) fn check_counts(self, instance: &Instance) -> Result<(), MaxMinError> {
        if instance.has_count_limits() { Err(MaxMinError::CountLimits(self)) } else { Ok(()) }
    }

    /// The answer for an instance in which some job may go nowhere.
    pub(crate) fn infeasible(self, instance: &Instance) -> Result<Option<Solution>, MaxMinError> {
        let jobs: Vec<_> = instance.jobs().filter(|&job| instance.times(job).len() == 0).collect();
        if jobs.is_empty() {
            return Ok(None);
        }
        let claim = Claim::infeasible(instance, Objective::MaxMin);
        let step = Step::Weights(Weights::new(vec![0; instance.machine_count()]));
        let outcome = Outcome::Infeasible(Infeasibility::NoMachine(jobs));
        let mut solution = Solution::new(Objective::MaxMin, self.name(), outcome);
        solution.certificate = Some(sched_check::certify(instance, claim, &[step])?);
        solution.stop = Stop::Proved;
        Ok(Some(solution))
    }

    pub(crate) fn solution(
        self,
        outcome: Outcome,
        (bound, certificate): (Ticks, Certificate),
        stop: Stop,
    ) -> Solution {
        let mut solution = Solution::new(Objective::MaxMin, self.name(), outcome);
        (solution.bound, solution.certificate) = (Some(bound), Some(certificate));
        solution.stop = if solution.is_optimal() { Stop::Proved } else { stop };
        solution
    }
}

impl fmt::Display for Algorithm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// Adds the guarantee only if the value bears it out against `ceiling`, which the optimum does not
/// pass. So neither an interrupt nor a solver's noise can lead to a false one.
pub(crate) fn vouch(mut solution: Solution, guarantee: Guarantee, ceiling: Ticks) -> Solution {
    let doubled_value = match &solution.outcome {
        Outcome::Scheduled(schedule) => 2 * schedule.value(Objective::MaxMin),
        Outcome::Halved(halved) => halved.doubled_value(Objective::MaxMin),
        _ => return solution,
    };
    let (numerator, denominator) = guarantee.ratio();
    let reach = u128::from(doubled_value) * u128::from(numerator);
    let holds = reach >= 2 * u128::from(ceiling) * u128::from(denominator);
    solution.guarantee = holds.then_some(guarantee);
    solution
}
