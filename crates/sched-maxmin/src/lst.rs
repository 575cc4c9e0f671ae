//! §5.2: the rounding of Theorem 1 fills every full slot, so it also bounds loads from below.

use sched_approx::Algorithm;
use sched_approx::frame::{Relaxed, Rounded};
use sched_model::{Guarantee, Instance, Solution};

use crate::{ApproximateError, Settings, task};

/// Rounds the assignment LP at its highest target T, with times cut off at T (§5.2).
///
/// Each load is above T less the machine's largest split job. The guarantee is the ratio that
/// follows on this instance, which has no constant limit.
pub fn lst(instance: &Instance, settings: &Settings) -> Result<Solution, ApproximateError> {
    task(Algorithm::Lst, instance, settings).run(|run| {
        let instance = run.instance();
        run.round_relaxation(|Relaxed { target, fractional, schedule }| {
            let split = instance.jobs().filter(|&job| fractional.shares(job).len() > 1);
            let times = split.flat_map(|job| {
                fractional.shares(job).iter().filter_map(move |share| instance.time(job, share.0))
            });
            let loss = times.max().unwrap_or(0).min(target).saturating_sub(instance.unit());
            let guarantee = Guarantee::new(target.max(1), (target - loss).max(1));
            Ok(Rounded::whole(schedule.clone(), guarantee, target))
        })
    })
}
