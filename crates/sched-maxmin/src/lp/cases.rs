//! The search that Theorems 15 and 16 share.
//!
//! At a target T, a few choices settle where big jobs go. Once all are made, rounding the LP leaves
//! every machine at least T/2. If T is at most the optimum, the choices of an optimal schedule give
//! a feasible LP. So a target that works, next to one for which no choices do, shows the ratio 2.

use sched_lp::{AssignmentLp, LpError, Verdict};
use sched_model::{
    Fractional, Guarantee, Instance, Interrupt, Machine, Objective, Outcome, Schedule, Stop, Ticks,
};

use super::Rounded;
use crate::MaxMinError;

/// The most combinations of choices that are tried for one target.
pub(super) const MOST_CASES: u64 = 1 << 16;

/// The choices at one target.
pub(super) trait Cases {
    /// The number of options for each choice.
    fn options(&self) -> Vec<usize>;

    /// The LP once the first choices are made. It must admit every schedule that reaches the
    /// target and agrees with them.
    fn lp(&self, chosen: &[usize]) -> Result<AssignmentLp, LpError>;
}

pub(super) fn is_big(time: Ticks, target: Ticks) -> bool {
    2 * time >= target
}

/// Adds the assignment LP's own row: the machine's jobs, cut off at its need, meet that need.
pub(super) fn require_load(
    lp: &mut AssignmentLp,
    instance: &Instance,
    machine: Machine,
    target: Ticks,
) {
    let need = target.saturating_sub(instance.initial_load(machine));
    lp.at_least(machine, need, |_, time| time.min(need));
}

/// Bisects below the assignment LP's `bound`. `cases` may refuse a target as too low to enumerate,
/// which fails the search only if no higher target works.
pub(super) fn search<C: Cases>(
    instance: &Instance,
    (plain, bound): (&Fractional, Ticks),
    guarantee: Guarantee,
    interrupt: &Interrupt,
    cases: impl Fn(Ticks) -> Result<C, MaxMinError>,
) -> Result<Rounded, MaxMinError> {
    let (unit, value) = (instance.unit(), |schedule: &Schedule| schedule.value(Objective::MaxMin));
    let (mut reached, mut highest) = (0, bound / unit);
    let (mut best, mut stop) = (None::<Schedule>, Stop::Finished);
    // With a bound above 0 the optimum is too, so right hints fit at least the lowest target.
    let mut refusal = MaxMinError::HintsFitNoTarget;
    let mut target = highest;
    while reached < highest {
        match cases(target * unit).map(|cases| first_feasible(&cases, interrupt)) {
            Err(too_many) => (reached, refusal) = (target, too_many),
            Ok(Ok(None)) => highest = target - 1,
            Ok(Ok(Some(fractional))) => {
                let schedule = sched_round::round(instance, &fractional)?;
                (reached, best) = (target, best.into_iter().chain([schedule]).max_by_key(value));
            }
            Ok(Err(LpError::Stopped(reason))) => {
                stop = reason;
                break;
            }
            Ok(Err(error)) => return Err(error.into()),
        }
        target = highest - (highest - reached) / 2;
    }
    let schedule = match best {
        Some(schedule) => schedule,
        None if bound == 0 || stop != Stop::Finished => sched_round::round(instance, plain)?,
        None => return Err(refusal),
    };
    Ok(Rounded { outcome: Outcome::Scheduled(schedule), guarantee, ceiling: highest * unit, stop })
}

/// The solution of the first case whose LP is feasible. An infeasible LP rules out all cases that
/// begin with its choices.
fn first_feasible(
    cases: &impl Cases,
    interrupt: &Interrupt,
) -> Result<Option<Fractional>, LpError> {
    let (options, mut chosen) = (cases.options(), Vec::new());
    loop {
        match cases.lp(&chosen)?.solve(interrupt)? {
            Verdict::Feasible(shares) if chosen.len() == options.len() => return Ok(Some(shares)),
            Verdict::Feasible(_) => chosen.push(0),
            _ => loop {
                let Some(last) = chosen.pop() else { return Ok(None) };
                if last + 1 < options[chosen.len()] {
                    chosen.push(last + 1);
                    break;
                }
            },
        }
    }
}
