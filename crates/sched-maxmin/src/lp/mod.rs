//! The algorithms that round an LP. All take their bound from the assignment LP.

mod big_jobs;
mod big_machines;
mod cases;
mod halves;

pub use big_jobs::big_jobs;
pub use big_machines::big_machines;
pub use halves::{half_integral, half_integral_sparse};
use sched_lp::{Relaxation, Settings};
use sched_model::{
    Fractional, Guarantee, Instance, Interrupt, Objective, Outcome, Solution, Stop, Ticks,
};

use crate::algorithm::vouch;
use crate::{Algorithm, MaxMinError};

fn relaxation() -> Settings {
    Settings::new(Relaxation::Lst).objective(Objective::MaxMin)
}

pub(crate) fn check(algorithm: Algorithm, instance: &Instance) -> Result<(), MaxMinError> {
    relaxation().check(instance)?;
    match algorithm {
        Algorithm::BigMachines => big_machines::check(instance.machine_count()),
        Algorithm::BigJobs => big_jobs::check(instance),
        _ => Ok(()),
    }
}

/// What an algorithm made of the LP's solution.
struct Rounded {
    outcome: Outcome,
    guarantee: Guarantee,
    /// The optimum is at most this, if the guarantee's condition holds.
    ceiling: Ticks,
    stop: Stop,
}

impl Rounded {
    fn finished(outcome: Outcome, guarantee: Guarantee, ceiling: Ticks) -> Self {
        Self { outcome, guarantee, ceiling, stop: Stop::Finished }
    }
}

/// Finds the highest target of the assignment LP, and hands it to `round` with its solution.
///
/// After an interrupt, the latest LP solution is rounded plainly, with no guarantee.
fn from_lp(
    algorithm: Algorithm,
    instance: &Instance,
    interrupt: &Interrupt,
    round: impl FnOnce(&Fractional, Ticks) -> Result<Rounded, MaxMinError>,
) -> Result<Solution, MaxMinError> {
    algorithm.check_counts(instance)?;
    if let Some(solution) = algorithm.infeasible(instance)? {
        return Ok(solution);
    }
    let lp = sched_lp::bound(instance, &relaxation(), interrupt, &mut |_| {})?;
    let bound = lp.value().expect("every job has a machine, and no count is limited");
    let proved = (bound, lp.certificate().clone());
    let Some(fractional) = lp.fractional() else {
        let rounded = lp.latest_fractional().map(|latest| sched_round::round(instance, latest));
        let outcome = rounded.transpose()?.map_or(Outcome::Unknown, Outcome::Scheduled);
        return Ok(algorithm.solution(outcome, proved, lp.stop()));
    };
    let Rounded { outcome, guarantee, ceiling, stop } = round(fractional, bound)?;
    Ok(vouch(algorithm.solution(outcome, proved, stop), guarantee, ceiling))
}

/// Rounds the assignment LP at its highest target T, with times cut off at T (§5.2).
///
/// Each load is above T less the machine's largest split job. The guarantee is the ratio that
/// follows on this instance, which has no constant limit.
pub fn lst(instance: &Instance, interrupt: &Interrupt) -> Result<Solution, MaxMinError> {
    from_lp(Algorithm::Lst, instance, interrupt, |fractional, target| {
        let split = instance.jobs().filter(|&job| fractional.shares(job).len() > 1);
        let times = split.flat_map(|job| {
            fractional.shares(job).iter().filter_map(move |share| instance.time(job, share.0))
        });
        let loss = times.max().unwrap_or(0).min(target).saturating_sub(instance.unit());
        let guarantee = Guarantee::new(target.max(1), (target - loss).max(1));
        let schedule = sched_round::round(instance, fractional)?;
        Ok(Rounded::finished(Outcome::Scheduled(schedule), guarantee, target))
    })
}
