//! Theorems 1, 7 and 8: Shmoys and Tardos's rounding of an LP at its least target T.
//!
//! Each load stays below T plus the machine's longest split job, and is a multiple of the unit g.
//! No split job is longer than T or than the longest time M, which gives the ratio 2 − g/M.
//!
//! The rounding also keeps cuts on the number of long jobs. If all times lie in [γ, 3γ], then
//! either T ≥ 3.6γ and M ≤ 5T/6, or a machine gets at most three jobs, of at most T, T/2 and T/3.
//! Both give 11/6.

use sched_approx::Algorithm;
use sched_approx::frame::{Relaxed, Rounded, Run};
use sched_model::{Guarantee, Instance, Solution};

use crate::{ApproximateError, Settings, task};

/// A guarantee that involves epsilon counts it in this many parts, rounded up.
const EPSILON_PARTS: u64 = 1_000_000;

/// A schedule within 2 − gcd / longest time of the optimum (Theorems 1 and 7).
///
/// Each load is below the bound plus the machine's longest split job. Equal times are solved
/// exactly.
pub fn lst(instance: &Instance, settings: &Settings) -> Result<Solution, ApproximateError> {
    task(Algorithm::Lst, instance, settings).run(round)
}

/// Like [`lst`], with cuts. If all times lie in [γ, 3γ], the ratio is at most 11/6 (Theorem 8).
pub fn lst_cuts(instance: &Instance, settings: &Settings) -> Result<Solution, ApproximateError> {
    task(Algorithm::LstCuts, instance, settings).run(round)
}

/// Rounds the projection (2.6) of the configuration LP, with the ratios of [`lst_cuts`].
///
/// With [`Settings::epsilon`], which long times need, the ratio is at most 1 + epsilon times as high.
pub fn config_lp(instance: &Instance, settings: &Settings) -> Result<Solution, ApproximateError> {
    task(Algorithm::ConfigLp, instance, settings).run(round)
}

fn round(run: &Run) -> Result<Solution, ApproximateError> {
    run.round_relaxation(|Relaxed { target, schedule, .. }| {
        let exact = exact_ratio(run.instance(), run.algorithm() != Algorithm::Lst);
        let guarantee = run.epsilon().map_or(exact, |epsilon| stretch(exact, epsilon));
        Ok(Rounded::whole(schedule.clone(), guarantee, target))
    })
}

/// The better of Theorem 7's ratio and, where it applies, Theorem 8's. Times of 0 play no part.
fn exact_ratio(instance: &Instance, has_cuts: bool) -> Guarantee {
    let times = instance.jobs().flat_map(|job| instance.times(job)).map(|(_, time)| time);
    let widen = |(low, high), time| (u64::min(low, time), u64::max(high, time));
    let (shortest, longest) = times.filter(|&time| time > 0).fold((u64::MAX, 0), widen);
    let units = (longest / instance.unit()).max(1);
    if has_cuts && units > 6 && longest.div_ceil(3) <= shortest {
        Guarantee::new(11, 6)
    } else {
        Guarantee::new(2 * units - 1, units)
    }
}

/// The ratio times 1 + epsilon, rounded up.
fn stretch(exact: Guarantee, epsilon: f64) -> Guarantee {
    let (numerator, denominator) = exact.ratio();
    let parts = EPSILON_PARTS + (epsilon * EPSILON_PARTS as f64).ceil() as u64;
    let stretched = (u128::from(numerator) * u128::from(parts)).div_ceil(denominator.into());
    Guarantee::new(stretched as u64, EPSILON_PARTS)
}
