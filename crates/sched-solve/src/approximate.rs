//! The algorithms with a proven ratio, each handed to the crate that has it.

use sched_model::{Instance, Interrupt, Objective, Solution};

use crate::{Algorithm, Settings, SolveError};

pub(crate) fn run(
    instance: &Instance,
    settings: &Settings,
    interrupt: &Interrupt,
) -> Result<Solution, SolveError> {
    match settings.objective {
        Objective::Makespan => makespan(instance, settings, interrupt),
        Objective::MaxMin => maxmin(instance, settings, interrupt),
    }
}

pub(crate) fn applies(instance: &Instance, settings: &Settings) -> Result<(), SolveError> {
    let name = settings.algorithm.name();
    match settings.objective {
        #[cfg(not(feature = "lp"))]
        Objective::Makespan => Err(SolveError::NeedsLp(settings.algorithm)),
        #[cfg(feature = "lp")]
        Objective::Makespan => sched_makespan::Algorithm::from_name(name)
            .expect("the settings are validated")
            .check(instance)
            .map_err(SolveError::from_algorithm),
        Objective::MaxMin => sched_maxmin::Algorithm::from_name(name)
            .expect("the settings are validated")
            .check(instance)
            .map_err(SolveError::from_algorithm),
    }
}

#[cfg(not(feature = "lp"))]
fn makespan(_: &Instance, settings: &Settings, _: &Interrupt) -> Result<Solution, SolveError> {
    Err(SolveError::NeedsLp(settings.algorithm))
}

#[cfg(feature = "lp")]
fn makespan(
    instance: &Instance,
    settings: &Settings,
    interrupt: &Interrupt,
) -> Result<Solution, SolveError> {
    match settings.algorithm {
        Algorithm::Lst => sched_makespan::lst(instance, interrupt),
        Algorithm::LstCuts => sched_makespan::lst_cuts(instance, interrupt),
        Algorithm::ConfigLp => sched_makespan::config_lp(instance, settings.epsilon, interrupt),
        Algorithm::GraphBalancing => sched_makespan::graph_balancing(instance, interrupt),
        Algorithm::BigJobs => sched_makespan::big_jobs(instance, interrupt),
        Algorithm::BigMachines => {
            sched_makespan::big_machines(instance, &settings.big, &settings.small, interrupt)
        }
        other => unreachable!("{other} is not an approximation for makespan"),
    }
    .map_err(SolveError::from_algorithm)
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
