//! Which relaxation to solve.

use std::fmt;

use sched_model::{Instance, Objective};

use crate::cuts::Family;
use crate::{LpError, MAX_PAIRS};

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
#[derive(Clone, Debug, PartialEq)]
pub struct Settings {
    pub(crate) relaxation: Relaxation,
    pub(crate) objective: Objective,
    epsilon: Option<f64>,
    cover_cuts: bool,
}

impl Settings {
    /// The exact relaxation, for makespan.
    pub fn new(relaxation: Relaxation) -> Self {
        Self { relaxation, objective: Objective::Makespan, epsilon: None, cover_cuts: true }
    }

    /// Sets the objective. Max-min has [`Relaxation::Lst`] and [`Relaxation::Config`] only.
    #[must_use]
    pub fn objective(self, objective: Objective) -> Self {
        Self { objective, ..self }
    }

    /// Lets the configuration LP's sets miss the bound by a factor of 1 + `epsilon`.
    ///
    /// The bound is still proved, and lies within that factor of the exact one. The knapsack
    /// tables then no longer grow with the times.
    #[must_use]
    pub fn epsilon(self, epsilon: f64) -> Self {
        Self { epsilon: Some(epsilon), ..self }
    }

    /// Whether [`Relaxation::LstCuts`] includes the cover cuts; by default it does.
    ///
    /// They take most of its time, and no rounding theorem needs them.
    #[must_use]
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

    /// Says, without solving anything, why these settings do not apply to the instance.
    pub fn check(&self, instance: &Instance) -> Result<(), LpError> {
        let relaxation = self.relaxation;
        let mirrors = matches!(relaxation, Relaxation::Lst | Relaxation::Config);
        if self.objective == Objective::MaxMin && !mirrors {
            return Err(LpError::MakespanOnly(relaxation));
        }
        if let Some(epsilon) = self.epsilon {
            if relaxation != Relaxation::Config {
                return Err(LpError::EpsilonUnused(relaxation));
            }
            if !(epsilon > 0.0 && epsilon <= 1.0) {
                return Err(LpError::Epsilon(epsilon));
            }
        }
        if relaxation == Relaxation::Config && instance.has_count_limits() {
            return Err(LpError::CountLimits(relaxation));
        }
        check_size(instance)
    }
}

pub(crate) fn check_size(instance: &Instance) -> Result<(), LpError> {
    let pairs = instance.pair_count();
    if pairs > MAX_PAIRS { Err(LpError::TooManyPairs(pairs)) } else { Ok(()) }
}
