//! Lowers a node's slack by a proximal bundle method, with a bundle for each sack.

use super::knapsack::Knapsack;
use super::legacy::Legacy;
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
/// Passes over the master for each round of knapsacks; the two then take about as long.
const SWEEPS: usize = 6;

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
    /// Starts from the legacy's prices, all multiplied by `lift`.
    pub fn new(
        mut relaxation: Relaxation,
        legacy: &Legacy,
        lift: f64,
        tariff: &Tariff,
        meter: &mut Meter,
    ) -> Self {
        let point = legacy.point(&mut relaxation, lift, tariff);
        let longest_reach = (LONGEST_REACH * tariff.job_scale) as f32;
        let reach = longest_reach.min(legacy.reach * lift as f32);
        let mut master = Master::new(&relaxation, &point, reach);
        legacy.hand_over_columns(&relaxation, &mut master, meter);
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
        Legacy::of(&self.relaxation, &self.master, &self.best, jobs)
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
        meter.spend(self.master.refresh(&self.relaxation));
        (0..SWEEPS).for_each(|_| meter.spend(self.master.sweep()));
        self.master.write_point(&mut self.point);
        self.expected = self.master.modelled_slack(&self.relaxation);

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
