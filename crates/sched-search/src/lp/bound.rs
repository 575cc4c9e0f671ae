//! From multipliers in floats to a bound that the checker accepts.

use sched_check::MAX_LOAD_WEIGHT;
use sched_model::certificate::{Step, Weights};

use super::duals::Multipliers;
use super::rows::Rows;
use super::sweep::Sweep;
use crate::budget::Budget;
use crate::incumbent::Incumbent;
use crate::statistics::Method;
use crate::work;

/// The checker's limit on a load weight, and a count multiplier that surely fits 64 bits.
const MAX_WEIGHT: f64 = MAX_LOAD_WEIGHT as f64;
const MAX_COUNT: f64 = (1u64 << 61) as f64;
/// Weights of that size cannot tell targets apart that differ by less than one part in this many.
const RESOLUTION: i64 = MAX_LOAD_WEIGHT;
/// Guesses that go by the slack alone, before they take turns with halving.
const FREE_GUESSES: usize = 3;
/// A target that fails in integers is lowered by one part in this many, then by growing steps.
const FIRST_RETREAT: i64 = 1 << 36;
const RETREAT_GROWTH: i64 = 8;
const MAX_RETREATS: usize = 8;

/// Proves the highest target that the multipliers refute.
pub(super) fn raise(
    sweep: &Sweep,
    multipliers: &Multipliers,
    rows_at: impl Fn(i64) -> Rows,
    incumbent: &mut Incumbent,
    budget: &mut Budget,
) {
    let mut target = highest_refuted(sweep, multipliers, rows_at, incumbent, budget);
    let (step, mut retreat) = (integral(multipliers), 1 + target.abs() / FIRST_RETREAT);
    for _ in 0..MAX_RETREATS {
        if target < incumbent.bound {
            break;
        }
        budget.spend(work::weights_check(sweep.pairs.len()));
        if incumbent.try_refute(target, &step, Method::AssignmentLp) {
            break;
        }
        (target, retreat) = (target - retreat, retreat.saturating_mul(RETREAT_GROWTH));
    }
}

/// As far as floats can tell. The slack is linear in the target unless a row changes.
fn highest_refuted(
    sweep: &Sweep,
    multipliers: &Multipliers,
    rows_at: impl Fn(i64) -> Rows,
    incumbent: &Incumbent,
    budget: &mut Budget,
) -> i64 {
    let pairs = sweep.pairs.len();
    let (pass, check) = (work::pricing_pass(pairs), work::weights_check(pairs));
    let (mut refuted, mut stands) = (incumbent.bound - 1, incumbent.value);
    let mut target = incumbent.bound;
    for guess in 0.. {
        if stands - refuted <= 1 + refuted.abs() / RESOLUTION || !budget.has_time_for(pass + check)
        {
            break;
        }
        budget.spend_on(sweep.part_count(), pass);
        let slack = rows_at(target).slack(sweep, multipliers);
        *(if slack < 0.0 { &mut refuted } else { &mut stands }) = target;
        let zero = target.saturating_sub((slack / multipliers.len() as f64).floor() as i64 + 1);
        let halve = (guess >= FREE_GUESSES && guess % 2 == 1) || !slack.is_finite();
        target = if halve { refuted + (stands - refuted) / 2 } else { zero };
        target = target.min(stands - 1).max(refuted + 1);
    }
    refuted
}

/// The multipliers as integers that are as large as the checker allows.
pub(super) fn integral(multipliers: &Multipliers) -> Step {
    let largest = |side: usize| multipliers.iter().map(|m| m[side].abs()).fold(0.0, f64::max);
    let factor = (MAX_WEIGHT / largest(0)).min(MAX_COUNT / largest(1));
    let column = |side: usize| multipliers.iter().map(|m| (m[side] * factor) as i64).collect();
    let mut weights = Weights::new(column(0));
    if largest(1) > 0.0 {
        weights.count = column(1);
    }
    Step::Weights(weights)
}
