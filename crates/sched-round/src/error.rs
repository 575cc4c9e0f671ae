use sched_model::{Instance, Job, Machine, ScheduleError};

/// Why a fractional assignment was not rounded.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum RoundError {
    /// There is not one row of shares for each job.
    #[error("there are shares for {found} jobs, but the instance has {expected}")]
    #[non_exhaustive]
    WrongLength {
        /// The number of rows.
        found: usize,
        /// The number of jobs.
        expected: usize,
    },
    /// A share is negative or not finite, or is on a machine that the job may not go to.
    #[error("job \"{}\" cannot have a share of {share} on machine index {}", job.escape_debug(), machine.index())]
    #[non_exhaustive]
    BadShare {
        /// The job's name.
        job: String,
        /// The machine.
        machine: Machine,
        /// The share.
        share: f64,
    },
    /// A job's shares do not add up to 1.
    #[error("the shares of job \"{}\" add up to {total}, not to 1", job.escape_debug())]
    #[non_exhaustive]
    BadTotal {
        /// The job's name.
        job: String,
        /// Their sum.
        total: f64,
    },
    /// The shares break a limit on a machine's number of jobs, and so does their rounding.
    #[error(transparent)]
    Schedule(#[from] ScheduleError),
    /// The result failed its own check, which is a bug in this crate.
    #[error("the rounding broke its promise; this is a bug")]
    BrokenPromise,
}

impl RoundError {
    pub(crate) fn bad_share(instance: &Instance, job: Job, machine: Machine, share: f64) -> Self {
        Self::BadShare { job: instance.job_name(job).into(), machine, share }
    }
}
