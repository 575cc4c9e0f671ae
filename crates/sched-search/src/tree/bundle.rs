//! Lowers a node's slack by a proximal bundle method, with a bundle for each sack.

use super::knapsack::{Hint, Knapsack};
use super::master::Master;
use super::relaxation::Relaxation;
use super::tariff::Tariff;
use crate::meter::Meter;

/// A step that gains this part of what the master promised lets the next reach further.
const GOOD_STEP: f64 = 0.5;
const GROWTH: f32 = 1.5;
/// A repeated miss that loses this many times the promise shortens the reach.
const BAD_STEP: f64 = 3.0;
const SHRINKAGE: f32 = 0.8;
/// The longest reach, in mean job sizes.
const LONGEST_REACH: f64 = 5.0;
/// Prices of more mean job sizes than this are not lifted again. Where the slack does not depend on
/// their scale, they would double at every level of a deep tree until they overflowed.
const HIGHEST_PRICES: f64 = 1e15;
/// Passes over the master for each round of knapsacks; the two then take about as long.
const SWEEPS: usize = 6;

/// What a node passes on to the next one, by job and machine rather than by place and sack.
#[derive(Clone)]
pub(super) struct Legacy {
    prices: Vec<f32>,
    machines: Vec<Heir>,
    /// Each column's weight, and the end of its jobs.
    columns: Vec<(f32, usize)>,
    jobs: Vec<u32>,
    reach: f32,
}

/// What a machine inherits from the sack that it was part of.
#[derive(Clone, Default)]
struct Heir {
    count: f32,
    shift: i64,
    /// For sizes that are not scaled.
    hint: Hint,
    columns: std::ops::Range<usize>,
}

impl Legacy {
    pub fn fresh(jobs: usize, machines: usize, reach: f32) -> Self {
        let (prices, machines) = (vec![0.0; jobs], vec![Heir::default(); machines]);
        Self { prices, machines, columns: Vec::new(), jobs: Vec::new(), reach }
    }

    fn column(&self, index: usize) -> (f32, &[u32]) {
        let start = index.checked_sub(1).map_or(0, |before| self.columns[before].1);
        (self.columns[index].0, &self.jobs[start..self.columns[index].1])
    }
}

pub(super) struct Bundle {
    pub relaxation: Relaxation,
    pub master: Master,
    point: Vec<f32>,
    pub best: Vec<f32>,
    pub slack: f64,
    /// What the master expects the slack to be at `point`.
    expected: f64,
    pub rounds: usize,
    misses: usize,
    /// Past this, single floats lose the prices' differences.
    longest_reach: f32,
    /// The slack after each round.
    history: Vec<f64>,
}

impl Bundle {
    /// Starts from the legacy's prices, all multiplied by 1 + `lift`.
    pub fn new(
        mut relaxation: Relaxation,
        legacy: &Legacy,
        lift: f64,
        tariff: &Tariff,
        meter: &mut Meter,
    ) -> Self {
        let mean_offset = relaxation
            .free
            .iter()
            .map(|&job| f64::from(legacy.prices[job as usize].abs()))
            .sum::<f64>()
            / relaxation.free.len() as f64;
        let lift = if mean_offset <= HIGHEST_PRICES * tariff.job_scale { lift } else { 0.0 };
        let lifted =
            |offset: f32, base: f64| (f64::from(offset) + lift * (base + f64::from(offset))) as f32;
        let prices = relaxation.free.iter().map(|&job| job as usize);
        let mut point: Vec<_> =
            prices.map(|job| lifted(legacy.prices[job], tariff.bases[job])).collect();
        for sack in &mut relaxation.sacks {
            let (heir, weight) =
                (&legacy.machines[sack.machines.start], tariff.weights[sack.machines.start]);
            let rate = lifted(heir.hint.rate, weight);
            // What the shift takes off each size, the count multiplier must charge instead.
            let charge = f64::from(rate) * sack.shift as f64
                - (1.0 + lift) * f64::from(heir.hint.rate) * heir.shift as f64;
            point.push(lifted(heir.count, sack.count) + charge as f32);
            sack.hint =
                Hint { rate: rate * sack.scale as f32, width: lifted(heir.hint.width, 0.0) };
        }
        let longest_reach = (LONGEST_REACH * tariff.job_scale) as f32;
        let mut master =
            Master::new(&relaxation, &point, longest_reach.min(legacy.reach * (1.0 + lift as f32)));
        let mut item_of = vec![0; legacy.prices.len()];
        let mut items = Vec::new();
        for (index, sack) in relaxation.sacks.iter().enumerate() {
            for item in sack.items.clone() {
                item_of[relaxation.free[relaxation.places[item] as usize] as usize] =
                    item as u32 + 1;
            }
            for (weight, jobs) in
                legacy.machines[sack.machines.start].columns.clone().map(|c| legacy.column(c))
            {
                items.clear();
                let known = jobs.iter().map(|&job| item_of[job as usize]);
                items.extend(
                    known.filter(|&item| item as usize > sack.items.start).map(|item| item - 1),
                );
                meter.spend(30 + 5 * jobs.len());
                if relaxation.fits(sack, &items) {
                    master.add(&relaxation, index, &items, weight);
                }
            }
        }
        let (slack, expected) = (f64::INFINITY, f64::NEG_INFINITY);
        Self {
            relaxation,
            master,
            best: point.clone(),
            point,
            slack,
            expected,
            rounds: 0,
            misses: 0,
            longest_reach,
            history: Vec::new(),
        }
    }

    pub fn legacy(&self, jobs: usize) -> Legacy {
        let relaxation = &self.relaxation;
        let mut legacy = Legacy::fresh(jobs, 0, self.master.reach);
        let mut best = self.best.iter();
        relaxation
            .free
            .iter()
            .zip(&mut best)
            .for_each(|(&job, &price)| legacy.prices[job as usize] = price);
        for ((sack, mix), &count) in relaxation.sacks.iter().zip(&self.master.mixes).zip(best) {
            let first = legacy.columns.len();
            for column in &mix.columns {
                legacy.jobs.extend(
                    self.master
                        .members(column)
                        .iter()
                        .map(|&place| relaxation.free[place as usize]),
                );
                legacy.columns.push((column.weight, legacy.jobs.len()));
            }
            let hint = Hint { rate: sack.hint.rate / sack.scale as f32, ..sack.hint };
            let columns = first..legacy.columns.len();
            legacy
                .machines
                .resize(sack.machines.end, Heir { count, shift: sack.shift, hint, columns });
        }
        legacy
    }

    /// Solves the knapsacks at the current point, and moves on to the master's next one.
    /// False if they are too hard.
    pub fn round(&mut self, knapsack: &mut Knapsack, meter: &mut Meter) -> bool {
        let Some(slack) = self.relaxation.evaluate(&self.point, knapsack, meter) else {
            return false;
        };
        for sack in 0..self.relaxation.sacks.len() {
            self.master.add(&self.relaxation, sack, self.relaxation.chosen(sack), 0.0);
        }
        let (gain, promise) = (self.slack - slack, self.slack - self.expected);
        if gain > 0.0 {
            if self.rounds > 0 && gain > GOOD_STEP * promise {
                self.master.reach = (self.master.reach * GROWTH).min(self.longest_reach);
            }
            (self.slack, self.misses) = (slack, 0);
            self.best.copy_from_slice(&self.point);
            self.master.move_centre(&self.point);
        } else {
            self.misses += 1;
            if -gain > BAD_STEP * promise.abs() && self.misses >= 2 {
                self.master.reach *= SHRINKAGE;
            }
        }
        self.rounds += 1;
        self.history.push(self.slack);
        let mut beats = self.master.refresh(&self.relaxation);
        for _ in 0..SWEEPS {
            beats += self.master.sweep();
        }
        self.master.write_point(&mut self.point);
        self.expected = self.master.modelled_slack(&self.relaxation);
        meter.spend(beats + 4 * self.point.len());
        true
    }

    /// Whether the last `window` rounds, `horizon` times over, would not bring the slack to 0.
    pub fn is_slow(&self, window: usize, horizon: f64) -> bool {
        self.rounds > window && {
            let gain = self.history[self.rounds - 1 - window] - self.slack;
            gain.max(self.slack - self.expected) * horizon < self.slack
        }
    }

    /// For each item, its share on each machine of its sack.
    pub fn shares(&self) -> Vec<f32> {
        let relaxation = &self.relaxation;
        let mut by_place = vec![0.0; relaxation.free.len()];
        let mut shares = Vec::with_capacity(relaxation.places.len());
        for (sack, mix) in relaxation.sacks.iter().zip(&self.master.mixes) {
            for column in &mix.columns {
                let share = column.weight / sack.machines.len() as f32;
                self.master
                    .members(column)
                    .iter()
                    .for_each(|&place| by_place[place as usize] += share);
            }
            let places = relaxation.places[sack.items.clone()].iter();
            shares.extend(places.map(|&place| std::mem::take(&mut by_place[place as usize])));
        }
        shares
    }
}
