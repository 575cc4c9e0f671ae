#![doc = include_str!("../README.md")]

mod algorithm;
mod approximate;
mod auto;
mod error;
mod settings;

pub use algorithm::Algorithm;
pub use error::SolveError;
use sched_model::{Instance, Outcome, Solution, Ticks};
pub use settings::{DEFAULT_TIME_LIMIT, Settings};

/// How far a run has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The value of the best schedule so far.
    pub value: Option<Ticks>,
    /// The best bound so far.
    pub bound: Option<Ticks>,
    /// The counted steps so far.
    pub work: u64,
}

/// Finds a schedule with a bound and its proof, or proves that there is no schedule.
///
/// ```
/// use sched_model::{Instance, Objective};
/// use sched_solve::{Settings, solve};
///
/// // What three goods are worth to each of two people.
/// let instance = Instance::from_rows(&[[6, 2], [3, 3], [1, 5]])?;
/// let solution = solve(&instance, &Settings::new().objective(Objective::MaxMin))?;
/// assert_eq!(solution.value(), Some(6));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn solve(instance: &Instance, settings: &Settings) -> Result<Solution, SolveError> {
    solve_observed(instance, settings, &mut |_| {})
}

/// Like [`solve`]; `auto` also tells the observer of its progress, on the calling thread.
pub fn solve_observed(
    instance: &Instance,
    settings: &Settings,
    observer: &mut dyn FnMut(Progress),
) -> Result<Solution, SolveError> {
    settings.validate()?;
    let interrupt = settings.armed_interrupt();
    let mut solution = if settings.algorithm == Algorithm::Auto {
        // The engine begins with the greedy schedule itself.
        auto::run(instance, settings, interrupt, observer)?
    } else {
        let first = sched_search::greedy(instance, settings.objective);
        if matches!(first.outcome, Outcome::Infeasible(_)) {
            first
        } else if settings.algorithm == Algorithm::Greedy {
            auto::with_first_bound(instance, first)?
        } else {
            approximate::run(instance, settings, &interrupt)?
        }
    };
    solution.algorithm = settings.algorithm.name();
    if settings.drop_certificate {
        solution.certificate = None;
    }
    Ok(solution)
}

/// Says quickly, without solving, why the algorithm of these settings does not suit the instance.
///
/// An algorithm that enumerates may pass here, and still find too many cases when it runs.
pub fn applies(instance: &Instance, settings: &Settings) -> Result<(), SolveError> {
    settings.validate()?;
    match settings.algorithm {
        Algorithm::Auto | Algorithm::Greedy => Ok(()),
        _ => approximate::applies(instance, settings),
    }
}
