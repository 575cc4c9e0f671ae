//! From multipliers in floats to a bound that the checker accepts.

use sched_model::certificate::{Step, Weights};

use super::Multipliers;
use super::rows::Rows;
use crate::beats;
use crate::meter::Meter;
use crate::pairs::Pairs;
use crate::record::Record;

/// The checker's limits on a load weight and on a count multiplier.
const LARGEST_WEIGHT: f64 = (1u64 << 40) as f64;
const LARGEST_COUNT: f64 = (1u64 << 61) as f64;
/// Weights of that size cannot tell targets apart that differ by less than one part in this many.
const RESOLUTION: i64 = 1 << 40;
/// Guesses that go by the slack alone, before they take turns with halving.
const FREE_GUESSES: usize = 3;
/// A target that fails in integers is lowered by one part in this many, then by growing steps.
const FIRST_RETREAT: i64 = 1 << 36;
const RETREAT_GROWTH: i64 = 8;
const MOST_RETREATS: usize = 8;

/// Proves the highest target that the multipliers refute.
pub(super) fn raise(
    pairs: &Pairs,
    multipliers: &Multipliers,
    rows_at: impl Fn(i64) -> Rows,
    record: &mut Record,
    meter: &mut Meter,
) {
    let mut target = highest_refuted(pairs, multipliers, rows_at, record, meter);
    let (step, mut retreat) = (integral(multipliers), 1 + target.abs() / FIRST_RETREAT);
    for _ in 0..MOST_RETREATS {
        if target < record.bound {
            break;
        }
        meter.spend(beats::weights_check(pairs.len()));
        if record.try_refute(target, &step) {
            break;
        }
        (target, retreat) = (target - retreat, retreat.saturating_mul(RETREAT_GROWTH));
    }
}

/// As far as floats can tell. The slack is linear in the target unless a row changes.
fn highest_refuted(
    pairs: &Pairs,
    multipliers: &Multipliers,
    rows_at: impl Fn(i64) -> Rows,
    record: &Record,
    meter: &mut Meter,
) -> i64 {
    let (pass, check) = (beats::pricing_pass(pairs.len()), beats::weights_check(pairs.len()));
    let (mut refuted, mut stands) = (record.bound - 1, record.value);
    let mut target = record.bound;
    for guess in 0.. {
        if stands - refuted <= 1 + refuted.abs() / RESOLUTION || !meter.has_time_for(pass + check) {
            break;
        }
        meter.spend(pass);
        let slack = rows_at(target).slack(pairs, multipliers);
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
    let factor = (LARGEST_WEIGHT / largest(0)).min(LARGEST_COUNT / largest(1));
    let column = |side: usize| multipliers.iter().map(|m| (m[side] * factor) as i64).collect();
    let mut weights = Weights::new(column(0));
    if largest(1) > 0.0 {
        weights.count = column(1);
    }
    Step::Weights(weights)
}
