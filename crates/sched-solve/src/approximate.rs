//! The algorithms with a proven ratio, each handed to the crate that has it.

use sched_model::{Instance, Interrupt, Objective, Solution};

use crate::{Algorithm, Settings, SolveError};

pub(crate) fn run(
    instance: &Instance,
    settings: &Settings,
    interrupt: &Interrupt,
) -> Result<Solution, SolveError> {
    match settings.objective {
        Objective::Makespan => Err(SolveError::NeedsLp(settings.algorithm)),
        Objective::MaxMin => maxmin(instance, settings, interrupt),
    }
}

pub(crate) fn applies(instance: &Instance, settings: &Settings) -> Result<(), SolveError> {
    let name = settings.algorithm.name();
    match settings.objective {
        Objective::Makespan => Err(SolveError::NeedsLp(settings.algorithm)),
        Objective::MaxMin => sched_maxmin::Algorithm::from_name(name)
            .expect("the settings are validated")
            .check(instance)
            .map_err(SolveError::from_algorithm),
    }
}

fn maxmin(
    instance: &Instance,
    settings: &Settings,
    interrupt: &Interrupt,
) -> Result<Solution, SolveError> {
    match settings.algorithm {
        Algorithm::Balancing => sched_maxmin::balancing(instance, interrupt),
        #[cfg(feature = "lp")]
        Algorithm::Lst => sched_maxmin::lst(instance, interrupt),
        #[cfg(feature = "lp")]
        Algorithm::HalfIntegral => sched_maxmin::half_integral(instance, interrupt),
        #[cfg(feature = "lp")]
        Algorithm::HalfIntegralSparse => sched_maxmin::half_integral_sparse(instance, interrupt),
        #[cfg(feature = "lp")]
        Algorithm::BigJobs => sched_maxmin::big_jobs(instance, interrupt),
        #[cfg(feature = "lp")]
        Algorithm::BigMachines => {
            sched_maxmin::big_machines(instance, &settings.big, &settings.small, interrupt)
        }
        other => return Err(SolveError::NeedsLp(other)),
    }
    .map_err(SolveError::from_algorithm)
}
