//! The base duals, to which a tree's prices are relative: the assignment LP's, and their form in
//! integers.

use sched_check::Node;

use super::parameters::BUNDLE;
use crate::lp::Multipliers;
use crate::problem::Problem;

/// Weights are whole multiples of 2 to minus this power, so that they pass to the checker exactly.
const WEIGHT_BITS: u32 = 14;
/// Prices are scaled to stay below 2 to this power.
const PRICE_BITS: u32 = 32;
/// The search may raise them by 2 to this power more.
const HEADROOM_BITS: u32 = 14;
/// The scale of jobs that take no time.
const MIN_JOB_SCALE: f64 = 0.1;

pub(super) struct BaseDuals {
    /// For each machine, the multiplier on its load.
    pub weights: Vec<f64>,
    /// For each machine, where the multiplier on its job count starts.
    pub counts: Vec<f64>,
    /// Each job's cheapest pair. Prices are kept relative to it, so that single floats suffice.
    pub prices: Vec<f64>,
    /// The mean weighted size of a job.
    pub job_scale: f64,
    /// The low bits that prices lose on their way to the checker.
    pub dropped_bits: u32,
    pub jobs_raise: bool,
    /// Whether the machines differ at most in speed, which makes each knapsack subset sum.
    pub are_related: bool,
}

impl BaseDuals {
    pub fn new(problem: &Problem, root: Option<&Node>, multipliers: &Multipliers) -> Self {
        let grain = f64::from(1 << WEIGHT_BITS);
        let weights: Vec<_> = multipliers.iter().map(|m| (m[0] * grain).round() / grain).collect();
        let counts: Vec<_> = multipliers.iter().map(|m| m[1]).collect();
        let mut cheapest = vec![(f64::INFINITY, 0.0); problem.jobs()];
        for ((bin, weight), count) in
            root.map_or(&[][..], Node::bins).iter().zip(&weights).zip(&counts)
        {
            for item in bin.items() {
                let (weighted, least) =
                    (weight * item.size as f64, &mut cheapest[item.job.index()]);
                if weighted + count < least.0 {
                    *least = (weighted + count, weighted.abs());
                }
            }
        }
        let prices: Vec<_> =
            cheapest.iter().map(|c| if c.0.is_finite() { c.0 } else { 0.0 }).collect();
        let free = cheapest.iter().filter(|cheapest| cheapest.0.is_finite()).count().max(1);
        let job_scale = (cheapest.iter().map(|cheapest| cheapest.1).sum::<f64>() / free as f64)
            .max(MIN_JOB_SCALE);
        let largest = prices.iter().fold(job_scale, |largest, base| largest.max(base.abs()));
        let dropped_bits = (((largest * grain) as u128).max(1).ilog2()).saturating_sub(PRICE_BITS);
        let (jobs_raise, are_related) = (problem.jobs_raise(), problem.has_related_machines());
        Self { weights, counts, prices, job_scale, dropped_bits, jobs_raise, are_related }
    }

    /// The size of the differences between jobs' prices that matter.
    pub fn price_scale(&self) -> f64 {
        self.job_scale.min(BUNDLE.long_job).max(BUNDLE.min_difference * self.job_scale)
    }

    pub fn whole_weight(weight: f64) -> i64 {
        (weight * f64::from(1 << WEIGHT_BITS)) as i64
    }

    pub fn whole_price(&self, price: f64) -> i64 {
        let limit = (1u64 << (PRICE_BITS + HEADROOM_BITS)) as f64;
        let scaled = price * f64::from(1 << WEIGHT_BITS) / (1u128 << self.dropped_bits) as f64;
        scaled.round().clamp(-limit, limit) as i64
    }
}
