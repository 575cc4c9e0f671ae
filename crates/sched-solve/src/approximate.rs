//! The algorithms with a proven ratio, each handed to the crate that has it.

use sched_approx::frame::Task;
use sched_model::{Instance, Interrupt, Objective, Solution};

use crate::{Algorithm, ApproximateError, Settings, SolveError};

type Function = fn(&Instance, &sched_approx::Settings) -> Result<Solution, ApproximateError>;

pub(crate) fn run(
    instance: &Instance,
    settings: &Settings,
    interrupt: Interrupt,
) -> Result<Solution, SolveError> {
    Ok(function(settings)?(instance, &own_settings(settings).interrupt(interrupt))?)
}

pub(crate) fn applies(instance: &Instance, settings: &Settings) -> Result<(), SolveError> {
    function(settings)?;
    let Settings { algorithm, objective, .. } = *settings;
    Ok(Task { algorithm, objective, instance, settings: &own_settings(settings) }.applies()?)
}

fn own_settings(settings: &Settings) -> sched_approx::Settings {
    let hinted = sched_approx::Settings::new()
        .big_machines(settings.big_machines.clone())
        .small_machines(settings.small_machines.clone());
    settings.epsilon.into_iter().fold(hinted, sched_approx::Settings::epsilon)
}

fn function(settings: &Settings) -> Result<Function, SolveError> {
    match (settings.objective, settings.algorithm) {
        (Objective::MaxMin, Algorithm::Balancing) => Ok(sched_maxmin::balancing),
        (objective, algorithm) => {
            with_lp(objective, algorithm).ok_or(SolveError::NeedsLp(algorithm))
        }
    }
}

#[cfg(feature = "lp")]
fn with_lp(objective: Objective, algorithm: Algorithm) -> Option<Function> {
    use Objective::{Makespan, MaxMin};
    Some(match (objective, algorithm) {
        (Makespan, Algorithm::Lst) => sched_makespan::lst,
        (Makespan, Algorithm::LstCuts) => sched_makespan::lst_cuts,
        (Makespan, Algorithm::ConfigLp) => sched_makespan::config_lp,
        (Makespan, Algorithm::BigMachines) => sched_makespan::big_machines,
        (Makespan, Algorithm::BigJobs) => sched_makespan::big_jobs,
        (Makespan, Algorithm::GraphBalancing) => sched_makespan::graph_balancing,
        (MaxMin, Algorithm::Lst) => sched_maxmin::lst,
        (MaxMin, Algorithm::HalfIntegral) => sched_maxmin::half_integral,
        (MaxMin, Algorithm::HalfIntegralSparse) => sched_maxmin::half_integral_sparse,
        (MaxMin, Algorithm::BigMachines) => sched_maxmin::big_machines,
        (MaxMin, Algorithm::BigJobs) => sched_maxmin::big_jobs,
        _ => return None,
    })
}

#[cfg(not(feature = "lp"))]
fn with_lp(_: Objective, _: Algorithm) -> Option<Function> {
    None
}
