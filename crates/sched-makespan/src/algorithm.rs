//! The algorithms by name, and what they all do before and after their own work.

use std::fmt;

use sched_lp::{LpError, Relaxation, Settings};
use sched_model::{
    Fractional, Guarantee, Infeasibility, Instance, Interrupt, Objective, Outcome, Schedule,
    Solution, Stop, Ticks,
};

use crate::{MakespanError, big, graph};

/// One of this crate's algorithms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Algorithm {
    /// Rounding the assignment LP (Theorems 1 and 7).
    Lst,
    /// Rounding the assignment LP with cuts (Theorem 8).
    LstCuts,
    /// Rounding the projection (2.6) of the configuration LP.
    ConfigLp,
    /// Enumerating the machines that get a big job (Theorem 9).
    BigMachines,
    /// Enumerating where the big jobs go (Theorem 10).
    BigJobs,
    /// Ebenlendr, Krčál and Sgall's rounding for graphs.
    GraphBalancing,
}

/// What an algorithm made of its LP's solution.
pub(crate) struct Rounded {
    pub schedule: Schedule,
    pub guarantee: Guarantee,
    /// The optimum is at least this, if the guarantee's condition holds.
    pub floor: Ticks,
}

impl Algorithm {
    /// All of them.
    pub const ALL: &'static [Self] = &[
        Self::Lst,
        Self::LstCuts,
        Self::ConfigLp,
        Self::BigMachines,
        Self::BigJobs,
        Self::GraphBalancing,
    ];

    /// The name used in results and on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Lst => "lst",
            Self::LstCuts => "lst-cuts",
            Self::ConfigLp => "config-lp",
            Self::BigMachines => "big-machines",
            Self::BigJobs => "big-jobs",
            Self::GraphBalancing => "graph-balancing",
        }
    }

    /// The algorithm with this [`name`](Self::name).
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|algorithm| algorithm.name() == name)
    }

    /// Says, in one pass over the instance, why the algorithm does not apply.
    ///
    /// `big-machines` is judged without hints. `big-jobs` and `config-lp` can pass and still be
    /// refused later, since what is big, and how large a table is, depend on the target.
    pub fn check(self, instance: &Instance) -> Result<(), MakespanError> {
        self.check_counts(instance)?;
        match self {
            Self::BigMachines => big::check_unknown(instance.machine_count())?,
            Self::GraphBalancing => graph::check(instance)?,
            _ => {}
        }
        Ok(self.relaxation().check(instance)?)
    }

    fn check_counts(self, instance: &Instance) -> Result<(), MakespanError> {
        if instance.has_count_limits() { Err(MakespanError::CountLimits(self)) } else { Ok(()) }
    }

    /// The LP that gives the algorithm's bound.
    pub(crate) fn relaxation(self) -> Settings {
        match self {
            Self::Lst => Settings::new(Relaxation::Lst),
            Self::LstCuts => Settings::new(Relaxation::LstCuts),
            Self::ConfigLp => Settings::new(Relaxation::Config),
            Self::BigMachines | Self::BigJobs | Self::GraphBalancing => {
                Settings::new(Relaxation::LstCuts).cover_cuts(false)
            }
        }
    }

    /// Finds the relaxation's least target, and hands it to `round` with its solution.
    ///
    /// After an interrupt, the latest LP solution is rounded plainly, with no guarantee.
    pub(crate) fn run(
        self,
        instance: &Instance,
        relaxation: &Settings,
        interrupt: &Interrupt,
        round: impl FnOnce(&Fractional, Ticks) -> Result<Rounded, MakespanError>,
    ) -> Result<Solution, MakespanError> {
        self.check_counts(instance)?;
        let lp = sched_lp::bound(instance, relaxation, interrupt, &mut |_| {})?;
        let mut solution = Solution::new(Objective::Makespan, self.name(), Outcome::Unknown);
        (solution.bound, solution.stop) = (lp.value(), lp.stop());
        solution.certificate = Some(lp.certificate().clone());
        let Some(bound) = lp.value() else {
            let homeless = instance.jobs().filter(|&job| instance.times(job).len() == 0);
            solution.outcome = Outcome::Infeasible(Infeasibility::NoMachine(homeless.collect()));
            return Ok(solution);
        };
        let rounded = match lp.fractional().map(|fractional| round(fractional, bound)).transpose() {
            Err(MakespanError::Lp(LpError::Stopped(stop))) => {
                solution.stop = stop;
                None
            }
            other => other?,
        };
        if let Some(rounded) = rounded {
            solution.guarantee = rounded.bears_out().then_some(rounded.guarantee);
            solution.outcome = Outcome::Scheduled(rounded.schedule);
        } else if let Some(fractional) = lp.latest_fractional() {
            solution.outcome = Outcome::Scheduled(sched_round::round(instance, fractional)?);
        }
        if solution.is_optimal() {
            solution.stop = Stop::Proved;
        }
        Ok(solution)
    }
}

impl Rounded {
    /// The theorems assume exact LP solutions, so the ratio is confirmed in integers.
    fn bears_out(&self) -> bool {
        let (numerator, denominator) = self.guarantee.ratio();
        let value = u128::from(self.schedule.value(Objective::Makespan));
        value * u128::from(denominator) <= u128::from(self.floor) * u128::from(numerator)
    }
}

impl fmt::Display for Algorithm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
