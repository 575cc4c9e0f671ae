//! Lowers a relaxation's slack by subgradient steps along a running mean of the slopes.
//!
//! The same mean of the knapsacks' choices estimates the LP's solution, as in the volume algorithm.

use super::knapsack::Knapsack;
use super::relaxation::Relaxation;
use crate::meter::Meter;
use crate::tune;

pub(super) struct Descent {
    pub relaxation: Relaxation,
    point: Vec<f32>,
    slopes: Vec<f32>,
    direction: Vec<f32>,
    mobility: Vec<f32>,
    pub best: Vec<f32>,
    pub slack: f64,
    /// How often each item was chosen, with later choices weighing more, out of `total_weight`.
    tallies: Vec<f32>,
    weight: f32,
    total_weight: f32,
    /// How far below 0 the steps aim.
    margin: f64,
    pub boldness: f64,
    pub steps: usize,
    stalled: usize,
    pub patience: usize,
    memory: f32,
}

impl Descent {
    pub fn new(
        relaxation: Relaxation,
        point: Vec<f32>,
        margin: f64,
        boldness: f64,
        patience: usize,
        memory: f64,
    ) -> Self {
        let mut mobility = vec![1.0; relaxation.free.len()];
        mobility.extend(relaxation.sacks.iter().map(|sack| relaxation.mobility(sack)));
        Self {
            slopes: vec![0.0; point.len()],
            direction: vec![0.0; point.len()],
            best: point.clone(),
            slack: f64::INFINITY,
            tallies: vec![0.0; relaxation.places.len()],
            weight: 1.0,
            total_weight: 0.0,
            steps: 0,
            stalled: 0,
            memory: memory as f32,
            relaxation,
            point,
            mobility,
            margin,
            boldness,
            patience,
        }
    }

    /// The estimated share of an item on each machine of its sack.
    pub fn share(&self, item: usize) -> f32 {
        self.tallies[item] / self.total_weight
    }

    /// Whether the knapsacks' last choices give each job exactly one machine within all limits.
    pub fn step(&mut self, knapsack: &mut Knapsack, meter: &mut Meter) {
        let (slack, beats) = self.relaxation.evaluate(&self.point, &mut self.slopes, knapsack);
        meter.spend(beats + 2 * self.point.len());
        self.tally();
        if slack < self.slack {
            let real = slack < self.slack - tune!("real", 0.002) * self.slack.abs().min(1e300);
            self.slack = slack;
            self.best.copy_from_slice(&self.point);
            if real {
                self.stalled = 0;
                self.boldness *= tune!("grow", 1.05);
            }
        } else {
            self.stalled += 1;
        }
        if self.stalled >= self.patience {
            self.stalled = 0;
            self.boldness *= tune!("shrink", 0.6);
        }
        self.steps += 1;
        let fresh = (1.0 - self.memory).max(1.0 / self.steps as f32);
        let (mut norm, mut raw) = (0.0, 0.0);
        for ((direction, &slope), &mobility) in
            self.direction.iter_mut().zip(&self.slopes).zip(&self.mobility)
        {
            *direction += fresh * (slope - *direction);
            norm += *direction * *direction * mobility;
            raw += slope * slope * mobility;
        }
        let from_best = tune!("frombest", 0.0) > 0.0;
        let norm = if from_best { norm } else { norm + tune!("rawmix", 0.0) as f32 * raw };
        let length = (self.boldness * (self.slack.max(0.0) + self.margin)
            / f64::from(norm.max(1e-3))) as f32;
        if from_best {
            self.point.copy_from_slice(&self.best);
        }
        let mix = tune!("nesterov", 0.0) as f32;
        for (((next, &from), direction), mobility) in
            self.slopes.iter_mut().zip(&self.point).zip(&self.direction).zip(&self.mobility)
        {
            *next = from - length * mobility * (direction + mix * *next);
        }
        self.relaxation.stop_at_kinks(&self.point, &mut self.slopes);
        std::mem::swap(&mut self.point, &mut self.slopes);
    }

    fn tally(&mut self) {
        self.relaxation.chosen.iter().for_each(|&item| self.tallies[item as usize] += self.weight);
        self.total_weight += self.weight;
        self.weight *= tune!("tally", 1.04) as f32;
        if self.weight > 1e20 {
            let all = self.tallies.iter_mut().chain([&mut self.weight, &mut self.total_weight]);
            all.for_each(|tally| *tally = (*tally * 1e-20).max(1e-20));
        }
    }
}
