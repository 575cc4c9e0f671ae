//! Maximises the smoothed dual by damped Newton steps, at falling temperatures.
//!
//! The load weights keep a mean of 1.

use super::Multipliers;
use super::direction::{self, Gradient, dot};
use super::rows::Rows;
use super::smooth::Smooth;
use crate::beats;
use crate::meter::Meter;
use crate::pairs::Pairs;

/// The factor from one temperature to the next.
const COOLING: f64 = 0.3;
/// Cooling goes at least this far, and at most that far.
const WARMEST_END: f64 = 0.01;
const COLDEST: f64 = 1e-9;
/// A temperature is done once a step promises less than this part of what smoothing costs.
const CONVERGED: f64 = 0.02;
const MOST_STEPS_PER_TEMPERATURE: usize = 12;
/// A weight falls to no less than this part of itself in one step, so it stays above 0.
const STEEPEST_FALL: f64 = 0.1;
/// A weight this small that wants to fall further is left alone.
const NEGLIGIBLE_WEIGHT: f64 = 1e-7;
/// One that wants to rise is damped as if it were at least this large, so that it can recover.
const LEAST_RISING_WEIGHT: f64 = 0.01;
/// A step that loses is shortened by this factor, and tried this many times in all.
const SHORTENING: f64 = 0.3;
const MOST_TRIES: usize = 6;
/// The factors on the damping after a step that gained at once, only when shortened, or never.
const AFTER_FULL_STEP: f64 = 0.25;
const AFTER_SHORT_STEP: f64 = 2.0;
const AFTER_FAILURE: f64 = 100.0;
const LEAST_DAMPING: f64 = 1e-4;
/// Every job's scale grows by this part of the mean, which is at least that, so that none is 0.
const SCALE_FLOOR: f64 = 0.1;
const LEAST_MEAN_SCALE: f64 = 1e-3;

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
        meter.spend(beats::pricing_pass(self.pairs.len()));
        let charges = rows.charges(&self.multipliers);
        let of_cheapest = |job| {
            let (cost, machine) = charges.cheapest(self.pairs, job);
            if cost.is_finite() { (cost - self.multipliers[machine][1]).abs() } else { 0.0 }
        };
        let scales: Vec<f64> = (0..self.pairs.jobs()).map(of_cheapest).collect();
        self.mean_scale = (scales.iter().sum::<f64>() / scales.len() as f64).max(LEAST_MEAN_SCALE);
        let floor = SCALE_FLOOR * self.mean_scale;
        self.scales = scales.iter().map(|scale| (scale + floor) as f32).collect();
    }

    fn evaluation_beats(&self) -> usize {
        let (pairs, machines) = (self.pairs, self.multipliers.len());
        beats::smoothing_pass(pairs.len(), pairs.jobs(), self.here.share_count(), machines)
    }

    /// Tries one step, and gives what it was expected to gain.
    fn step(&mut self, rows: &Rows, temperature: f64, meter: &mut Meter) -> f64 {
        let gradient = self.gradient(rows);
        let direction = self.direction(&gradient, meter);
        let expected = dot(&direction, &gradient.slopes) / 2.0;
        let mut length = 1.0;
        for attempt in 0..MOST_TRIES {
            let moved = self.moved(&direction, &gradient, length);
            self.trial.evaluate((self.pairs, rows, &self.scales), &moved, temperature);
            meter.spend(self.evaluation_beats());
            if self.trial.value > self.here.value {
                let factor = if attempt == 0 { AFTER_FULL_STEP } else { AFTER_SHORT_STEP };
                self.damping = (self.damping * factor).max(LEAST_DAMPING);
                self.multipliers = moved;
                std::mem::swap(&mut self.here, &mut self.trial);
                return expected;
            }
            if meter.is_up() {
                break;
            }
            length *= SHORTENING;
        }
        self.damping *= AFTER_FAILURE;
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

    fn direction(&self, gradient: &Gradient, meter: &mut Meter) -> Vec<[f64; 2]> {
        // Damping by the slope over the weight keeps each change to about the weight's own size.
        let damping: Vec<_> = (self.multipliers.iter().zip(&gradient.slopes))
            .map(|([weight, _], [slope, count_slope])| {
                let load = slope.abs() * (1.0 + self.damping) + self.damping * self.mean_scale;
                let count = count_slope.abs() * (1.0 + self.damping) + self.damping;
                let least = if *slope > 0.0 { LEAST_RISING_WEIGHT } else { NEGLIGIBLE_WEIGHT };
                [load / weight.max(least), count / self.mean_scale]
            })
            .collect();
        direction::find(&self.here, &damping, gradient, meter)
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
