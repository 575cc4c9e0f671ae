//! The start and the end of every algorithm that rounds an LP.

use sched_lp::{RelaxError, Relaxation};
use sched_model::{Fractional, Guarantee, Objective, Outcome, Schedule, Solution, Stop, Ticks};

use super::{Run, Task, vouch};
use crate::{Algorithm, ApproximateError};

/// A relaxation at its best target.
pub struct Relaxed<'a> {
    pub target: Ticks,
    pub fractional: &'a Fractional,
    /// The rounding of Theorem 1.
    pub schedule: &'a Schedule,
}

/// What an algorithm made of that.
pub struct Rounded {
    pub outcome: Outcome,
    pub guarantee: Guarantee,
    /// The optimum is no better than this, if the guarantee's condition holds.
    pub limit: Ticks,
}

impl Rounded {
    pub fn whole(schedule: Schedule, guarantee: Guarantee, limit: Ticks) -> Self {
        Self { outcome: Outcome::Scheduled(schedule), guarantee, limit }
    }
}

impl Task<'_> {
    /// The LP that gives the algorithm's bound.
    pub(super) fn relaxation(self) -> sched_lp::Settings {
        let lp = sched_lp::Settings::new()
            .objective(self.objective)
            .interrupt(self.settings.interrupt.clone());
        match (self.objective, self.algorithm) {
            (Objective::MaxMin, _) | (_, Algorithm::Lst) => lp.relaxation(Relaxation::Lst),
            (_, Algorithm::LstCuts) => lp.relaxation(Relaxation::LstCuts),
            (_, Algorithm::ConfigLp) => (self.settings.epsilon.into_iter())
                .fold(lp.relaxation(Relaxation::Config), sched_lp::Settings::epsilon),
            _ => lp.relaxation(Relaxation::LstCuts).cover_cuts(false),
        }
    }
}

impl Run<'_> {
    /// The factor beyond 1 to which the LP is solved, unless it is solved exactly.
    pub fn epsilon(&self) -> Option<f64> {
        self.task.settings.epsilon.filter(|_| self.algorithm() == Algorithm::ConfigLp)
    }

    /// Finds the relaxation's best target, and hands it to `round`.
    ///
    /// After an interrupt, the latest LP solution is rounded plainly, with no guarantee.
    pub fn round_relaxation(
        &self,
        round: impl FnOnce(Relaxed) -> Result<Rounded, ApproximateError>,
    ) -> Result<Solution, ApproximateError> {
        let lp = sched_lp::bound(self.instance(), &self.task.relaxation())?;
        let target = lp.ticks().expect("every job has a machine, and no count is limited");
        let solution =
            |outcome, stop| self.solution(outcome, (target, lp.certificate().clone()), stop);
        let bare = solution(Outcome::Unknown, lp.stop());
        let Some(fractional) = lp.fractional() else { return Ok(bare) };
        (self.keep)(bare);

        let schedule = &sched_round::round(self.instance(), fractional)?;
        let plain = |stop| solution(Outcome::Scheduled(schedule.clone()), stop);
        if !lp.finished() {
            return Ok(plain(lp.stop()));
        }
        (self.keep)(plain(Stop::Finished));

        match round(Relaxed { target, fractional, schedule }) {
            Ok(Rounded { outcome, guarantee, limit }) => {
                Ok(vouch(solution(outcome, Stop::Finished), guarantee, limit))
            }
            Err(ApproximateError::Relax(RelaxError::Stopped(stop))) => Ok(plain(stop)),
            Err(error) => Err(error),
        }
    }
}
