use std::fmt;

use crate::Ticks;

/// What makes one schedule better than another.
///
/// There will never be a third, so a `match` needs no catch-all arm that could hide a wrong bound.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Objective {
    /// Minimise the largest load.
    #[default]
    Makespan,
    /// Maximise the smallest load.
    MaxMin,
}

impl Objective {
    /// The name used in files and on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Makespan => "makespan",
            Self::MaxMin => "maxmin",
        }
    }

    /// The objective with this [`name`](Self::name).
    pub fn from_name(name: &str) -> Option<Self> {
        [Self::Makespan, Self::MaxMin].into_iter().find(|objective| objective.name() == name)
    }

    /// The largest load for makespan, the smallest for max-min.
    pub fn value(self, loads: &[Ticks]) -> Ticks {
        let worst = match self {
            Self::Makespan => loads.iter().max(),
            Self::MaxMin => loads.iter().min(),
        };
        worst.copied().unwrap_or(0)
    }

    /// Whether `value` is strictly better than `other`.
    pub fn is_better<T: Ord>(self, value: T, other: T) -> bool {
        match self {
            Self::Makespan => value < other,
            Self::MaxMin => value > other,
        }
    }
}

impl fmt::Display for Objective {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
