//! Which relaxation to solve.

use std::fmt;

use sched_model::{Instance, Interrupt, Objective};

use crate::RelaxError;
use crate::cuts::Family;

/// The most allowed pairs of job and machine that an LP may have.
const MOST_PAIRS: u64 = 20_000_000;

/// A linear relaxation. Each is at least as strong as those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Relaxation {
    /// Lawler and Labetoulle's LP: loads and each job's total time are at most the target.
    Preemptive,
    /// The assignment LP of Lenstra, Shmoys and Tardos. For makespan it drops the pairs that are
    /// longer than the target; for max-min it cuts times off at the target.
    Lst,
    /// The assignment LP with "at most k − 1 jobs longer than T/k" and all cover cuts.
    LstCuts,
    /// The configuration LP: each machine mixes whole sets of jobs that meet the target.
    Config,
}

impl Relaxation {
    /// All of them, weakest first.
    pub const ALL: &'static [Self] = &[Self::Preemptive, Self::Lst, Self::LstCuts, Self::Config];

    /// The name used in files and on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Preemptive => "preemptive",
            Self::Lst => "lst",
            Self::LstCuts => "lst-cuts",
            Self::Config => "config",
        }
    }

    /// The relaxation with this [`name`](Self::name).
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|relaxation| relaxation.name() == name)
    }
}

impl fmt::Display for Relaxation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// A relaxation with its options.
#[derive(Clone, Debug)]
#[must_use]
pub struct Settings {
    pub(crate) relaxation: Relaxation,
    pub(crate) objective: Objective,
    pub(crate) interrupt: Interrupt,
    epsilon: Option<f64>,
    cover_cuts: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self::new()
    }
}

impl Settings {
    /// The defaults.
    pub fn new() -> Self {
        Self {
            relaxation: Relaxation::Lst,
            objective: Objective::Makespan,
            interrupt: Interrupt::new(),
            epsilon: None,
            cover_cuts: true,
        }
    }

    /// Default: [`Relaxation::Lst`].
    pub fn relaxation(self, relaxation: Relaxation) -> Self {
        Self { relaxation, ..self }
    }

    /// Default: makespan. Max-min has [`Relaxation::Lst`] and [`Relaxation::Config`] only.
    pub fn objective(self, objective: Objective) -> Self {
        Self { objective, ..self }
    }

    /// The deadline, and the means to stop early. Default: none.
    pub fn interrupt(self, interrupt: Interrupt) -> Self {
        Self { interrupt, ..self }
    }

    /// Lets the configuration LP's sets miss the bound by a factor of 1 + `epsilon`.
    ///
    /// The bound is still proved, and lies within that factor of the exact one. The knapsack
    /// tables then no longer grow with the times.
    pub fn epsilon(self, epsilon: f64) -> Self {
        Self { epsilon: Some(epsilon), ..self }
    }

    /// Whether [`Relaxation::LstCuts`] includes the cover cuts; by default it does.
    ///
    /// They take most of its time, and no rounding theorem needs them.
    pub fn cover_cuts(self, cover_cuts: bool) -> Self {
        Self { cover_cuts, ..self }
    }

    /// The families of cuts in the assignment LP.
    pub(crate) fn cuts(&self) -> &'static [Family] {
        match (self.relaxation, self.cover_cuts) {
            (Relaxation::LstCuts, true) => &[Family::Count, Family::Cover],
            (Relaxation::LstCuts, false) => &[Family::Count],
            _ => &[],
        }
    }

    /// Epsilon is spent twice, on coarse sizes and on a coarse search. A third each keeps the
    /// product within 1 + epsilon under both objectives.
    pub(crate) fn tolerance(&self) -> f64 {
        self.epsilon.unwrap_or(0.0) / 3.0
    }
}

/// Says quickly, without solving, why these settings do not suit the instance.
pub fn applies(instance: &Instance, settings: &Settings) -> Result<(), RelaxError> {
    let Settings { relaxation, objective, epsilon, .. } = *settings;
    let mirrors = matches!(relaxation, Relaxation::Lst | Relaxation::Config);
    if objective == Objective::MaxMin && !mirrors {
        return Err(RelaxError::MakespanOnly(relaxation));
    }
    if let Some(epsilon) = epsilon {
        if relaxation != Relaxation::Config {
            return Err(RelaxError::EpsilonUnused(relaxation));
        }
        if !(epsilon > 0.0 && epsilon <= 1.0) {
            return Err(RelaxError::Epsilon(epsilon));
        }
    }
    if relaxation == Relaxation::Config && instance.has_count_limits() {
        return Err(RelaxError::CountLimits(relaxation));
    }
    check_size(instance)
}

pub(crate) fn check_size(instance: &Instance) -> Result<(), RelaxError> {
    let pairs = instance.pair_count();
    if pairs > MOST_PAIRS {
        Err(RelaxError::TooManyPairs { pairs, limit: MOST_PAIRS })
    } else {
        Ok(())
    }
}
