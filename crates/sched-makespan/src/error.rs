use crate::Algorithm;

/// Why an algorithm did not run.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum MakespanError {
    /// The instance limits the number of jobs on a machine.
    #[error("{0} does not cover limits on the number of jobs; use auto")]
    CountLimits(Algorithm),
    /// A job has more machines than graph balancing allows.
    #[error(
        "graph-balancing needs at most two machines for each job, but job \"{}\" has {machines}; \
         use lst or auto",
        job.escape_debug()
    )]
    #[non_exhaustive]
    NotAGraph {
        /// The job's name.
        job: String,
        /// Its number of machines.
        machines: usize,
    },
    /// The job of this name takes different times on its two machines.
    #[error(
        "graph-balancing needs one time for each job, but job \"{}\" has two; use lst or auto",
        .0.escape_debug()
    )]
    TwoTimes(String),
    /// Too many machines are said to be neither big nor small.
    #[error(
        "big-machines would try 2^{unknown} cases for the {unknown} machines that are neither big \
         nor small, above the limit of {limit}; name more of them, or use lst or auto"
    )]
    #[non_exhaustive]
    TooManyUnknown {
        /// The number of such machines.
        unknown: usize,
        /// The most cases that are tried.
        limit: u64,
    },
    /// The big jobs can be placed in too many ways, at a target that may be the optimum.
    #[error(
        "big-jobs would try {} placements of {jobs} big jobs, above the limit of {limit}; \
         use lst or auto",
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
    #[error(transparent)]
    Lp(#[from] sched_lp::LpError),
    /// An LP's solution could not be rounded.
    #[error(transparent)]
    Round(#[from] sched_round::RoundError),
}
