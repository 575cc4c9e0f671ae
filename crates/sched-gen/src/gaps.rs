//! Two families on identical machines which show that Theorem 1's factor of 2 cannot be lowered.

use std::iter::{once, repeat_n};

use sched_model::{Instance, Machine, Objective};

use crate::error::{at_least, within_limits};
use crate::{GenerateError, Generated, Parameter};

/// Two of the m + 1 jobs of time m must share a machine. The job of time 1 keeps the unit at 1.
pub(crate) fn lst_gap(machines: u64) -> Result<Generated, GenerateError> {
    at_least(Parameter::Machines, machines, 2)?;
    within_limits(machines, machines.saturating_add(2), 1)?;
    dealt(machines, repeat_n(machines, machines as usize + 1).chain(once(1)), |job| job % machines)
}

/// The shares spread the long job evenly and put m − 1 short ones on each machine, so whichever
/// machine the rounding picks for it ends at 2m − 1.
pub(crate) fn tight_rounding(machines: u64) -> Result<Generated, GenerateError> {
    at_least(Parameter::Machines, machines, 2)?;
    let short_jobs = machines.saturating_mul(machines - 1);
    within_limits(machines, short_jobs.saturating_add(1), 1)?;
    let times = once(machines).chain(repeat_n(1, short_jobs as usize));
    let generated = dealt(machines, times, |job| job.div_ceil(machines))?;
    let spread = generated.instance().machines().map(|machine| (machine, 1.0 / machines as f64));
    let mut fractional = sched_model::Fractional::from_iter([spread]);
    for job in 0..short_jobs {
        fractional.push_job([(Machine::new((job % machines) as usize), 1.0)]);
    }
    Ok(generated.with_fractional(Some(fractional)))
}

/// Jobs on identical machines, with the machine that an optimal schedule deals each one to.
fn dealt(
    machines: u64,
    times: impl Iterator<Item = u64>,
    home: impl Fn(u64) -> u64,
) -> Result<Generated, GenerateError> {
    let mut builder = Instance::builder();
    builder.machines(machines as usize)?;
    for time in times {
        builder.uniform_job("", time)?;
    }
    let homes = (0..builder.job_count() as u64).map(|job| Machine::new(home(job) as usize));
    Generated::planted(builder, Objective::Makespan, homes.collect())
}
