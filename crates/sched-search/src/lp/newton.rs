//! Maximises the smoothed dual by damped Newton steps.
//!
//! At each temperature it repeats: solve (−Hessian + damping) · d = gradient, backtrack along d until
//! the value gains, and adapt the damping. The load weights stay positive, with a mean of 1.

use super::direction::{self, Gradient, dot};
use super::duals::Multipliers;
use super::parameters::NEWTON;
use super::rows::Rows;
use super::smooth::Smooth;
use super::sweep::Sweep;
use crate::budget::Budget;
use crate::statistics::Counter;
use crate::work;

const MIN_TEMPERATURE: f64 = 1e-9;
/// A weight this small that wants to fall further is left alone.
const NEGLIGIBLE_WEIGHT: f64 = 1e-7;
const MIN_MEAN_SCALE: f64 = 1e-3;

pub(super) struct Newton<'a> {
    sweep: &'a Sweep<'a>,
    /// Each job's temperature, relative to the others, part by part: small jobs need a sharper minimum.
    scales: Vec<Vec<f32>>,
    mean_scale: f64,
    damping: f64,
    pub multipliers: Vec<[f64; 2]>,
    pub here: Smooth,
    trial: Smooth,
}

impl<'a> Newton<'a> {
    pub fn new(sweep: &'a Sweep, multipliers: Vec<[f64; 2]>) -> Self {
        let (here, trial) = Default::default();
        Self { sweep, scales: Vec::new(), mean_scale: 1.0, damping: 1.0, multipliers, here, trial }
    }

    /// Cools from `temperature` until smoothing costs at most `tolerance` in the target, or until
    /// the dual shows that the target is too low by more than `enough`.
    pub fn solve(
        &mut self,
        rows: &Rows,
        mut temperature: f64,
        (tolerance, enough): (f64, f64),
        budget: &mut Budget,
    ) {
        self.set_scales(rows, budget);
        self.damping = 1.0;
        let machines = self.multipliers.len() as f64;
        loop {
            self.here.evaluate((self.sweep, rows, &self.scales), &self.multipliers, temperature);
            budget.spend_on(self.sweep.part_count(), self.evaluation_work());
            if !self.here.exact.is_finite() {
                return;
            }
            for _ in 0..NEWTON.max_steps {
                let blur = (self.here.exact - self.here.value).max(tolerance * machines);
                if budget.is_exhausted()
                    || !budget.has_time_for(
                        2 * self.evaluation_work() / Budget::at_once(self.sweep.part_count()),
                    )
                    || self.step(rows, temperature, budget) < NEWTON.converged * blur
                {
                    break;
                }
            }
            let blur = (self.here.exact - self.here.value) / machines;
            let is_sharp = blur <= tolerance && temperature <= NEWTON.max_end_temperature;
            if is_sharp
                || temperature < MIN_TEMPERATURE
                || self.here.exact > enough * machines
                || budget.is_exhausted()
            {
                return;
            }
            temperature *= NEWTON.cooling;
        }
    }

    fn set_scales(&mut self, rows: &Rows, budget: &mut Budget) {
        let pairs = self.sweep.pairs;
        budget.spend_on(self.sweep.part_count(), work::pricing_pass(pairs.len()));
        let scale = |cost: f64, machine: usize| {
            if cost.is_finite() { (cost - self.multipliers[machine][1]).abs() as f32 } else { 0.0 }
        };
        self.scales = rows.charges(&self.multipliers).cheapest(self.sweep, scale);
        let total: f64 = self.scales.iter().flatten().copied().map(f64::from).sum();
        self.mean_scale = (total / pairs.jobs() as f64).max(MIN_MEAN_SCALE);
        let floor = (NEWTON.scale_floor * self.mean_scale) as f32;
        self.scales.iter_mut().flatten().for_each(|scale| *scale += floor);
    }

    fn evaluation_work(&self) -> usize {
        let (pairs, machines) = (self.sweep.pairs, self.multipliers.len());
        work::smoothing_pass(pairs.len(), pairs.jobs(), self.here.share_count(), machines)
    }

    /// Tries one step, and gives what it was expected to gain.
    fn step(&mut self, rows: &Rows, temperature: f64, budget: &mut Budget) -> f64 {
        budget.count(Counter::NewtonSteps, 1);
        let gradient = self.gradient(rows);
        let direction = self.direction(&gradient, budget);
        let expected = dot(&direction, &gradient.slopes) / 2.0;
        let mut length = 1.0;
        for attempt in 0..NEWTON.max_tries {
            let moved = self.moved(&direction, &gradient, length);
            self.trial.evaluate((self.sweep, rows, &self.scales), &moved, temperature);
            budget.spend_on(self.sweep.part_count(), self.evaluation_work());
            if self.trial.value > self.here.value {
                let factor =
                    if attempt == 0 { NEWTON.after_full_step } else { NEWTON.after_short_step };
                self.damping = (self.damping * factor).max(NEWTON.min_damping);
                self.multipliers = moved;
                std::mem::swap(&mut self.here, &mut self.trial);
                return expected;
            }
            if budget.is_exhausted() {
                break;
            }
            length *= NEWTON.backtracking;
        }
        self.damping *= NEWTON.after_failure;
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

    fn direction(&self, gradient: &Gradient, budget: &mut Budget) -> Vec<[f64; 2]> {
        // Damping by the slope over the weight keeps each change to about the weight's own size.
        let damping: Vec<_> = (self.multipliers.iter().zip(&gradient.slopes))
            .map(|([weight, _], [slope, count_slope])| {
                let load = slope.abs() * (1.0 + self.damping) + self.damping * self.mean_scale;
                let count = count_slope.abs() * (1.0 + self.damping) + self.damping;
                let least = if *slope > 0.0 { NEWTON.min_rising_weight } else { NEGLIGIBLE_WEIGHT };
                [load / weight.max(least), count / self.mean_scale]
            })
            .collect();
        direction::find((&self.here, self.sweep), &damping, gradient, budget)
    }

    fn moved(&self, direction: &Multipliers, gradient: &Gradient, length: f64) -> Vec<[f64; 2]> {
        let mut moved = self.multipliers.clone();
        for (([weight, count], step), (_, side)) in
            moved.iter_mut().zip(direction).zip(&gradient.freedom)
        {
            *weight = (*weight + length * step[0]).max(*weight * NEWTON.steepest_fall);
            *count = side * (side * (*count + length * step[1])).max(0.0);
        }
        let mean = moved.iter().map(|[weight, _]| weight).sum::<f64>() / moved.len() as f64;
        moved.iter_mut().flatten().for_each(|multiplier| *multiplier /= mean);
        moved
    }
}
