use crate::Algorithm;

/// Why an algorithm did not run.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum MaxMinError {
    /// The instance limits the number of jobs on a machine.
    #[error("{0} does not cover limits on the number of jobs; use auto")]
    CountLimits(Algorithm),
    /// The crate was built with neither `bundled-cbc` nor `system-cbc`.
    #[error("{0} needs an LP solver, which this build does not have; use balancing or auto")]
    NeedsLp(Algorithm),
    /// A job has more machines than balancing allows.
    #[error(
        "balancing needs at most two machines for each job, but job \"{}\" has {machines}; \
         use half-integral or auto",
        job.escape_debug()
    )]
    #[non_exhaustive]
    NotAGraph {
        /// The job's name.
        job: String,
        /// Its number of machines.
        machines: usize,
    },
    /// Too many machines are said to be neither big nor small.
    #[error(
        "big-machines would try 2^{unknown} cases for the {unknown} machines that are neither big \
         nor small, above the limit of {limit}; name more of them, or use auto"
    )]
    #[non_exhaustive]
    TooManyUnknown {
        /// The number of such machines.
        unknown: usize,
        /// The most cases that are tried.
        limit: u64,
    },
    /// The big jobs can be placed in too many ways.
    #[error(
        "big-jobs would try {} placements of {jobs} big jobs, above the limit of {limit}; \
         use half-integral or auto",
        cases.map_or("more than 2^64".into(), |cases| cases.to_string())
    )]
    #[non_exhaustive]
    TooManyBigJobs {
        /// The number of big jobs that have a choice.
        jobs: usize,
        /// The number of placements, if it fits 64 bits.
        cases: Option<u64>,
        /// The most that are tried.
        limit: u64,
    },
    /// A hint names a machine that the instance does not have.
    #[error("a hint names machine index {0}, which does not exist")]
    UnknownMachine(usize),
    /// The machine of this name is said to be both big and small.
    #[error("machine \"{}\" cannot be both big and small", .0.escape_debug())]
    BigAndSmall(String),
    /// No schedule agrees with the hints.
    #[error("the big and small machines given fit no target; correct them, or leave some out")]
    HintsFitNoTarget,
    /// An LP was too large, or its solver failed.
    #[cfg(feature = "lp")]
    #[error(transparent)]
    Lp(#[from] sched_lp::LpError),
    /// An LP's solution could not be rounded.
    #[cfg(feature = "lp")]
    #[error(transparent)]
    Round(#[from] sched_round::RoundError),
    /// The checker did not accept the proof of the bound.
    #[error("the bound could not be certified: {0}")]
    Uncertified(#[from] sched_check::VerifyError),
}
