//! Theorem 15: half the optimum, if it is known for all but a few machines whether they get a big job.
//!
//! A big machine needs only one whole job worth T/2, and the rounding fills that slot. A small
//! machine needs T with times cut off at T/2, so the rounding costs it at most T/2.

use sched_lp::{AssignmentLp, LpError};
use sched_model::{Guarantee, Instance, Interrupt, Machine, Solution, Ticks};

use super::cases::{Cases, MOST_CASES, is_big, require_load, search};
use super::from_lp;
use crate::{Algorithm, MaxMinError};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Big,
    Small,
}

/// The options for a machine without a hint.
const KINDS: [Kind; 2] = [Kind::Small, Kind::Big];

/// A schedule worth at least half the optimum, given which machines get a big job (Theorem 15).
///
/// In some optimal schedule, each machine in `big` must have a job worth at least half the optimum,
/// and none in `small` may. Both kinds are tried for up to 16 other machines. With any hint the
/// guarantee is conditional on it; the bound never is.
pub fn big_machines(
    instance: &Instance,
    big: &[Machine],
    small: &[Machine],
    interrupt: &Interrupt,
) -> Result<Solution, MaxMinError> {
    let mut hints = vec![None; instance.machine_count()];
    for (machines, kind) in [(big, Kind::Big), (small, Kind::Small)] {
        for &machine in machines {
            let hint = hints.get_mut(machine.index());
            if *hint.ok_or(MaxMinError::UnknownMachine(machine.index()))?.get_or_insert(kind)
                != kind
            {
                return Err(MaxMinError::BigAndSmall(instance.machine_name(machine).into()));
            }
        }
    }
    let unknown = hints.iter().filter(|hint| hint.is_none()).count();
    check(unknown)?;
    let ratio = Guarantee::new(2, 1);
    let guarantee = if unknown < hints.len() { ratio.conditional() } else { ratio };
    from_lp(Algorithm::BigMachines, instance, interrupt, |plain, bound| {
        let cases = |target| Ok(Kinds { instance, hints: &hints, target });
        search(instance, (plain, bound), guarantee, interrupt, cases)
    })
}

pub(super) fn check(unknown: usize) -> Result<(), MaxMinError> {
    let few = unknown <= MOST_CASES.ilog2() as usize;
    few.then_some(()).ok_or(MaxMinError::TooManyUnknown { unknown, limit: MOST_CASES })
}

struct Kinds<'a> {
    instance: &'a Instance,
    hints: &'a [Option<Kind>],
    target: Ticks,
}

impl Cases for Kinds<'_> {
    fn options(&self) -> Vec<usize> {
        self.hints.iter().filter(|hint| hint.is_none()).map(|_| KINDS.len()).collect()
    }

    fn lp(&self, chosen: &[usize]) -> Result<AssignmentLp, LpError> {
        let Self { instance, hints, target } = *self;
        let mut lp = AssignmentLp::new(instance, |_, _, _| true)?;
        let mut chosen = chosen.iter().map(|&option| KINDS[option]);
        for (machine, hint) in instance.machines().zip(hints) {
            match hint.or_else(|| chosen.next()) {
                Some(Kind::Big) => lp.at_least(machine, 1, |_, time| is_big(time, target).into()),
                Some(Kind::Small) => {
                    let need = target.saturating_sub(instance.initial_load(machine));
                    lp.at_least(machine, 2 * need, |_, time| (2 * time).min(target));
                }
                None => require_load(&mut lp, instance, machine, target),
            }
        }
        Ok(lp)
    }
}
