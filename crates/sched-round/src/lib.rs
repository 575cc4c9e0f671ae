#![doc = include_str!("../README.md")]

mod error;
mod matching;
mod shares;
mod slots;

pub use error::RoundError;
use sched_model::{Fractional, HalfSchedule, Instance, Machine, Schedule};
use shares::Shares;
use slots::Slots;

/// Gives each job to one of the machines that have a share of it (Theorem 1).
///
/// A job that is whole stays where it is. On each machine:
///
/// - the load differs from the fractional load by less than the longest split job, in either
///   direction, and this remains true if times are cut off at any threshold;
/// - the number of jobs longer than any threshold is their total share, rounded down or up. So
///   cuts on such counts, and limits on the number of jobs, survive the rounding.
pub fn round(instance: &Instance, fractional: &Fractional) -> Result<Schedule, RoundError> {
    let machines = place_parts::<1>(instance, fractional)?;
    Ok(Schedule::new(instance, machines.into_flattened())?)
}

/// Gives each half of each job to a machine that has a share of the job (Theorem 13).
///
/// The promises are those of [`round`], for half jobs: each load moves by less than half of the
/// machine's longest split job.
pub fn round_halves(
    instance: &Instance,
    fractional: &Fractional,
) -> Result<HalfSchedule, RoundError> {
    Ok(HalfSchedule::new(instance, place_parts::<2>(instance, fractional)?)?)
}

/// Cuts each job into `PARTS` equal parts, and finds a machine for each part.
fn place_parts<const PARTS: usize>(
    instance: &Instance,
    fractional: &Fractional,
) -> Result<Vec<[Machine; PARTS]>, RoundError> {
    let shares = Shares::<PARTS>::new(instance, fractional)?;
    let loose = Slots::fill(shares.pieces()).assign(shares.loose());
    let placed = shares.complete(loose.ok_or(RoundError::BrokenPromise)?);
    shares.check_promise(&placed)?;
    Ok(placed)
}
