//! Graph balancing: jobs are edges with one weight, and each is oriented towards one of its ends.

use sched_model::{Guarantee, Instance, Interrupt, Schedule, Solution};
use sched_round::RoundError;

use crate::algorithm::Rounded;
use crate::orient::orient;
use crate::{Algorithm, MakespanError};

/// A schedule within 7/4 of the optimum, if each job has one time and at most two machines.
///
/// This is the algorithm of Ebenlendr, Krčál and Sgall, "Graph balancing: a special case of
/// scheduling unrelated parallel machines".
pub fn graph_balancing(
    instance: &Instance,
    interrupt: &Interrupt,
) -> Result<Solution, MakespanError> {
    let algorithm = Algorithm::GraphBalancing;
    algorithm.check(instance)?;
    algorithm.run(instance, &algorithm.relaxation(), interrupt, |fractional, target| {
        let assignment = orient(instance, fractional, target, interrupt)?;
        let schedule = Schedule::new(instance, assignment).map_err(RoundError::from)?;
        Ok(Rounded { schedule, guarantee: Guarantee::new(7, 4), floor: target })
    })
}

pub(crate) fn check(instance: &Instance) -> Result<(), MakespanError> {
    instance.jobs().try_for_each(|job| {
        let (mut times, name) = (instance.times(job), || instance.job_name(job).into());
        match (times.len(), times.next(), times.next()) {
            (machines @ 3.., ..) => Err(MakespanError::NotAGraph { job: name(), machines }),
            (_, Some(first), Some(second)) if first.1 != second.1 => {
                Err(MakespanError::TwoTimes(name()))
            }
            _ => Ok(()),
        }
    })
}
