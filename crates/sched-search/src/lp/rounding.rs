//! A schedule near the smoothed LP's solution, by error diffusion: each machine keeps an account of
//! the load that the LP gave it and it did not get.

use sched_model::{Machine, Schedule};

use super::newton::Newton;
use super::parameters::LP;
use super::rows::Rows;
use super::smooth::Share;
use super::sweep::Sweep;
use crate::budget::Budget;
use crate::problem::Problem;
use crate::start;

/// Gives each job its cheapest machine; each spread job, largest first, goes to the machine that
/// has so far had least of what the LP gave it. Under side rows, mending that may fail.
pub(super) fn round(
    problem: &Problem,
    sweep: &Sweep,
    rows: &Rows,
    lp: &Newton,
    budget: &Budget,
) -> Option<Schedule> {
    let charges = rows.charges(&lp.multipliers);
    let mut assignment = charges.cheapest(sweep, |_, machine| Machine::new(machine)).concat();
    let mut spread: Vec<_> = lp.here.spread_jobs().collect();
    spread.sort_by(|a, b| a.2.total_cmp(&b.2));
    let mut owed = vec![0.0; problem.machines()];
    for (job, shares, _) in spread {
        shares.iter().for_each(|s| owed[s.machine as usize] += s.share * s.size.abs());
        let claim = |s: &Share| owed[s.machine as usize] / s.size.abs().max(1.0) + s.share;
        let serious = shares.iter().filter(|s| s.share * shares.len() as f32 >= LP.min_share);
        if let Some(chosen) = serious.max_by(|a, b| claim(a).total_cmp(&claim(b))) {
            owed[chosen.machine as usize] -= chosen.size.abs();
            assignment[job] = Machine::new(chosen.machine as usize);
        }
    }
    Schedule::new(problem.instance, assignment.clone()).ok().or_else(|| {
        problem.side_rows.sides.limited_moves().is_none().then_some(())?;
        let partial: Vec<_> = assignment.into_iter().map(Some).collect();
        start::first_schedule(problem, &partial, 0, &mut budget.part(0)).ok()
    })
}
