//! Maximises the smoothed dual by damped Newton steps, at falling temperatures.
//!
//! The load weights keep a mean of 1. Each step is found by conjugate gradients, so nothing has
//! the size of machines².

use super::Multipliers;
use super::rows::Rows;
use super::smooth::Smooth;
use crate::meter::Meter;
use crate::problem::Pairs;

/// The factor from one temperature to the next.
const COOLING: f64 = 0.3;
/// Cooling goes at least this far, and at most that far.
const WARMEST_END: f64 = 0.01;
const COLDEST: f64 = 1e-9;
/// A temperature is done once a step promises less than this part of what smoothing costs.
const CONVERGED: f64 = 0.02;
const MOST_STEPS_PER_TEMPERATURE: usize = 12;
const MOST_CONJUGATE_STEPS: usize = 40;
/// The conjugate gradients stop once the squared residual has shrunk by this factor.
const RESIDUAL_SHRINK: f64 = 1e-3;
/// A weight falls to no less than this part of itself in one step, so it stays above 0.
const STEEPEST_FALL: f64 = 0.1;
/// A weight this small that wants to fall further is left alone.
const NEGLIGIBLE_WEIGHT: f64 = 1e-7;

pub(super) struct Newton<'a> {
    pairs: &'a Pairs,
    /// Each job's temperature, relative to the others: small jobs need a sharper minimum.
    scales: Vec<f32>,
    mean_scale: f64,
    damping: f64,
    pub multipliers: Vec<[f64; 2]>,
    pub here: Smooth,
    trial: Smooth,
}

impl<'a> Newton<'a> {
    pub fn new(pairs: &'a Pairs, multipliers: Vec<[f64; 2]>) -> Self {
        let (here, trial) = Default::default();
        Self { pairs, scales: Vec::new(), mean_scale: 1.0, damping: 1.0, multipliers, here, trial }
    }

    /// Cools from `temperature` until smoothing costs at most `tolerance` in the target, or until
    /// the dual shows that the target is too low by more than `enough`.
    pub fn solve(
        &mut self,
        rows: &Rows,
        mut temperature: f64,
        (tolerance, enough): (f64, f64),
        meter: &mut Meter,
    ) {
        self.set_scales(rows, meter);
        self.damping = 1.0;
        let machines = self.multipliers.len() as f64;
        loop {
            self.here.evaluate((self.pairs, rows, &self.scales), &self.multipliers, temperature);
            meter.spend(self.evaluation_beats());
            if !self.here.exact.is_finite() {
                return;
            }
            for _ in 0..MOST_STEPS_PER_TEMPERATURE {
                let blur = (self.here.exact - self.here.value).max(tolerance * machines);
                if meter.is_up()
                    || !meter.has_time_for(2 * self.evaluation_beats())
                    || self.step(rows, temperature, meter) < CONVERGED * blur
                {
                    break;
                }
            }
            let blur = (self.here.exact - self.here.value) / machines;
            let is_sharp = blur <= tolerance && temperature <= WARMEST_END;
            if is_sharp
                || temperature < COLDEST
                || self.here.exact > enough * machines
                || meter.is_up()
            {
                return;
            }
            temperature *= COOLING;
        }
    }

    fn set_scales(&mut self, rows: &Rows, meter: &mut Meter) {
        meter.spend(3 * self.pairs.len());
        let charges = rows.charges(&self.multipliers);
        let of_cheapest = |job| {
            let (cost, machine) = charges.cheapest(self.pairs, job);
            if cost.is_finite() { (cost - self.multipliers[machine][1]).abs() } else { 0.0 }
        };
        let scales: Vec<f64> = (0..self.pairs.jobs()).map(of_cheapest).collect();
        self.mean_scale = (scales.iter().sum::<f64>() / scales.len() as f64).max(1e-3);
        self.scales = scales.iter().map(|scale| (scale + 0.1 * self.mean_scale) as f32).collect();
    }

    fn evaluation_beats(&self) -> usize {
        3 * self.pairs.len()
            + 30 * self.pairs.jobs()
            + 12 * self.here.share_count()
            + 20 * self.multipliers.len()
    }

    /// Tries one step, and gives what it was expected to gain.
    fn step(&mut self, rows: &Rows, temperature: f64, meter: &mut Meter) -> f64 {
        let gradient = self.gradient(rows);
        let direction = self.direction(&gradient, meter);
        let expected = dot(&direction, &gradient.slopes) / 2.0;
        let mut length = 1.0;
        for attempt in 0..6 {
            let moved = self.moved(&direction, &gradient, length);
            self.trial.evaluate((self.pairs, rows, &self.scales), &moved, temperature);
            meter.spend(self.evaluation_beats());
            if self.trial.value > self.here.value {
                self.damping = (self.damping * if attempt == 0 { 0.25 } else { 2.0 }).max(1e-4);
                self.multipliers = moved;
                std::mem::swap(&mut self.here, &mut self.trial);
                return expected;
            }
            if meter.is_up() {
                break;
            }
            length *= 0.3;
        }
        self.damping *= 100.0;
        expected * length
    }

    fn gradient(&self, rows: &Rows) -> Gradient {
        let excess = |i: usize| self.here.usage[i][0] - rows.rooms[i] as f64;
        let machines = 0..self.multipliers.len();
        let mean = machines.clone().map(|i| self.multipliers[i][0] * excess(i)).sum::<f64>()
            / machines.len() as f64;
        let slope = |i: usize| {
            let ([weight, count], jobs) = (self.multipliers[i], self.here.usage[i][1]);
            let (least, most) = (rows.counts[i].0 as f64, rows.counts[i].1 as f64);
            let side = match count {
                0.0 => f64::from(jobs > most) - f64::from(jobs < least),
                _ => count.signum(),
            };
            let count_slope = side.abs() * (jobs - if side > 0.0 { most } else { least });
            let weight_moves = weight > NEGLIGIBLE_WEIGHT || excess(i) > mean;
            let weight_slope = if weight_moves { excess(i) - mean } else { 0.0 };
            ([weight_slope, count_slope], (weight_moves, side))
        };
        let (slopes, freedom) = machines.map(slope).unzip();
        Gradient { slopes, freedom }
    }

    /// Solves (curvature + damping) · direction = slopes, with the weights' sum held fixed.
    fn direction(&self, gradient: &Gradient, meter: &mut Meter) -> Vec<[f64; 2]> {
        // Damping by the slope over the weight keeps each change to about the weight's own size.
        let damping: Vec<_> = (self.multipliers.iter().zip(&gradient.slopes))
            .map(|([weight, _], [slope, count_slope])| {
                let load = slope.abs() * (1.0 + self.damping) + self.damping * self.mean_scale;
                let count = count_slope.abs() * (1.0 + self.damping) + self.damping;
                [
                    load / weight.max(if *slope > 0.0 { 0.01 } else { NEGLIGIBLE_WEIGHT }),
                    count / self.mean_scale,
                ]
            })
            .collect();
        let inverse = Inverse::new(&self.here.curvature_blocks(), &damping, gradient);
        let mut direction = vec![[0.0; 2]; damping.len()];
        let mut residual = gradient.slopes.clone();
        let mut search = inverse.apply(&residual);
        let mut norm = dot(&residual, &search);
        let goal = norm * RESIDUAL_SHRINK;
        for _ in 0..MOST_CONJUGATE_STEPS {
            let mut product: Vec<_> =
                search.iter().zip(&damping).map(|(s, d)| [s[0] * d[0], s[1] * d[1]]).collect();
            self.here.add_curvature(&search, &mut product);
            meter.spend(5 * self.here.share_count() + 20 * damping.len());
            let length = norm / dot(&search, &product);
            if !(length.is_finite() && length > 0.0) {
                break;
            }
            add(&mut direction, length, &search);
            add(&mut residual, -length, &product);
            let mut next = inverse.apply(&residual);
            let next_norm = dot(&residual, &next);
            if next_norm <= goal || meter.is_up() {
                break;
            }
            add(&mut next, next_norm / norm, &search);
            (search, norm) = (next, next_norm);
        }
        direction
    }

    fn moved(&self, direction: &Multipliers, gradient: &Gradient, length: f64) -> Vec<[f64; 2]> {
        let mut moved = self.multipliers.clone();
        for (([weight, count], step), (_, side)) in
            moved.iter_mut().zip(direction).zip(&gradient.freedom)
        {
            *weight = (*weight + length * step[0]).max(*weight * STEEPEST_FALL);
            *count = side * (side * (*count + length * step[1])).max(0.0);
        }
        let mean = moved.iter().map(|[weight, _]| weight).sum::<f64>() / moved.len() as f64;
        moved.iter_mut().flatten().for_each(|multiplier| *multiplier /= mean);
        moved
    }
}

struct Gradient {
    slopes: Vec<[f64; 2]>,
    /// For each machine: whether its weight may move, and the sign that its count multiplier may
    /// take, 0 if it stays at 0.
    freedom: Vec<(bool, f64)>,
}

/// The preconditioner: the inverse of each machine's own block, and then the nearest direction
/// that keeps the sum of the weights.
struct Inverse {
    blocks: Vec<[f64; 3]>,
    total: f64,
}

impl Inverse {
    fn new(curvature: &[[f64; 3]], damping: &Multipliers, gradient: &Gradient) -> Self {
        let invert = |i: usize| {
            let (block, damping, freedom) = (curvature[i], damping[i], gradient.freedom[i]);
            let (a, b, c) = (block[0] + damping[0], block[1], block[2] + damping[1]);
            match (freedom.0, freedom.1 != 0.0) {
                (true, true) => [c, -b, a].map(|entry| entry / (a * c - b * b).max(1e-12 * a * c)),
                (true, false) => [1.0 / a, 0.0, 0.0],
                (false, true) => [0.0, 0.0, 1.0 / c],
                (false, false) => [0.0; 3],
            }
        };
        let blocks: Vec<_> = (0..curvature.len()).map(invert).collect();
        Self { total: blocks.iter().map(|block| block[0]).sum(), blocks }
    }

    fn apply(&self, vector: &Multipliers) -> Vec<[f64; 2]> {
        let pairs = self.blocks.iter().zip(vector);
        let shift = pairs.clone().map(|(b, v)| b[0] * v[0] + b[1] * v[1]).sum::<f64>() / self.total;
        let solve = |(b, v): (&[f64; 3], &[f64; 2])| {
            [b[0] * (v[0] - shift) + b[1] * v[1], b[1] * (v[0] - shift) + b[2] * v[1]]
        };
        pairs.map(solve).collect()
    }
}

fn dot(a: &Multipliers, b: &Multipliers) -> f64 {
    a.iter().zip(b).map(|(a, b)| a[0] * b[0] + a[1] * b[1]).sum()
}

fn add(sum: &mut Multipliers, factor: f64, term: &Multipliers) {
    sum.as_flattened_mut().iter_mut().zip(term.as_flattened()).for_each(|(s, t)| *s += factor * t);
}
