//! Graph balancing: jobs are edges with one weight, and each is oriented towards one of its ends.

mod orient;

use sched_approx::Algorithm;
use sched_approx::frame::{Relaxed, Rounded};
use sched_model::{Guarantee, Instance, Schedule, Solution};

use self::orient::orient;
use crate::{ApproximateError, Settings, task};

/// A schedule within 7/4 of the optimum, if each job has one time and at most two machines.
///
/// This is the algorithm of Ebenlendr, Krčál and Sgall, "Graph balancing: a special case of
/// scheduling unrelated parallel machines".
pub fn graph_balancing(
    instance: &Instance,
    settings: &Settings,
) -> Result<Solution, ApproximateError> {
    task(Algorithm::GraphBalancing, instance, settings).run(|run| {
        run.round_relaxation(|Relaxed { target, fractional, .. }| {
            let assignment = orient(run.instance(), fractional, target, run.interrupt())?;
            let schedule = Schedule::new(run.instance(), assignment);
            let schedule = schedule.expect("every edge is at one of its ends");
            Ok(Rounded::whole(schedule, Guarantee::new(7, 4), target))
        })
    })
}
