//! How far each machine is above the target, and the penalty that it pays for that.

use super::graph::Graph;
use crate::beats;
use crate::kernels::positive;
use crate::meter::Meter;
use crate::problem::Problem;

/// A penalty settles at its usual value on a machine that is above the target this often.
const USUAL_TIME_ABOVE: f32 = 0.1;
/// Among many machines it must be rarer, this many at a time, or all are never within it at once.
const USUAL_MACHINES_ABOVE: f32 = 5.0;
/// The least penalty, relative to the usual one.
const LEAST_PENALTY: f32 = 0.1;
/// The most penalties that rise in one round. A round has too few proposals to help more machines,
/// and penalties that outrun the proposals jam the walk on dear pairs.
const MOST_RISING: usize = 2;
/// Penalties drift in turns, this many in a round, and by at most this part at a time.
const SLICE: usize = 64;
const STRONGEST_DRIFT: f32 = 0.5;

const NOT_ABOVE: u32 = u32::MAX;

/// A machine as a chain sees it.
#[derive(Clone, Copy, Default)]
pub(super) struct Gauge {
    /// Its level less the target.
    pub excess: f32,
    /// The price of each unit of excess.
    pub penalty: f32,
    /// Whether its count limits keep a chain from ending here.
    pub is_full: bool,
}

impl Gauge {
    /// What it costs to shift the level by this much.
    #[inline]
    pub fn change(&self, shift: f32) -> f32 {
        self.penalty * (positive(self.excess + shift) - positive(self.excess))
    }

    /// Its room and penalty for a scan. A full machine shows less than no room, to steer chains away.
    #[inline]
    fn offer(&self, toll: f32) -> [f32; 2] {
        [if self.is_full { -toll / self.penalty } else { positive(-self.excess) }, self.penalty]
    }
}

/// How a walk prices what it must avoid.
pub(super) struct Penalties {
    /// For each machine, the price of a unit of excess that its penalty drifts towards.
    pub usual: Vec<f32>,
    /// The part by which a penalty rises in each round above the target.
    pub rise: f32,
    /// The price, within a scan, of ending a chain where it would break a count limit.
    pub toll: f32,
}

pub(super) struct Gauges {
    pub each: Vec<Gauge>,
    /// Each gauge's offer, packed for the scans to gather.
    pub offers: Vec<[f32; 2]>,
    pub penalties: Penalties,
    /// The machines above the target, and each machine's place in that list.
    pub above: Vec<u32>,
    places: Vec<u32>,
    rounds: usize,
}

impl Gauges {
    /// Each penalty starts at its usual value times the machine's habit.
    pub fn new(penalties: Penalties, habits: Option<Vec<f32>>) -> Self {
        let machines = penalties.usual.len();
        let habits = habits.unwrap_or_else(|| vec![1.0; machines]);
        let gauge = |(usual, habit)| Gauge { penalty: usual * habit, ..Gauge::default() };
        Self {
            each: penalties.usual.iter().zip(habits).map(gauge).collect(),
            offers: vec![[0.0; 2]; machines],
            penalties,
            above: Vec::new(),
            places: vec![NOT_ABOVE; machines],
            rounds: 0,
        }
    }

    /// Each machine's penalty, relative to its usual one.
    pub fn habits(&self) -> Vec<f32> {
        let both = self.each.iter().zip(&self.penalties.usual);
        both.map(|(gauge, usual)| gauge.penalty / usual).collect()
    }

    /// Multiplies every penalty, and its usual value.
    pub fn press(&mut self, factor: f32) {
        self.penalties.usual.iter_mut().for_each(|usual| *usual *= factor);
        for (gauge, offer) in self.each.iter_mut().zip(&mut self.offers) {
            gauge.penalty *= factor;
            *offer = gauge.offer(self.penalties.toll);
        }
    }

    /// Reads a machine's level and count again.
    pub fn refresh(&mut self, machine: usize, problem: &Problem, graph: &Graph, target: i64) {
        let ((least, most), count) = (problem.counts[machine], graph.counts[machine]);
        let (gauge, excess) = (&mut self.each[machine], graph.levels[machine] - target);
        gauge.excess = excess as f32;
        gauge.is_full = if problem.jobs_raise() { count >= most } else { count <= least };
        self.offers[machine] = gauge.offer(self.penalties.toll);
        let place = self.places[machine];
        if excess > 0 && place == NOT_ABOVE {
            self.places[machine] = self.above.len() as u32;
            self.above.push(machine as u32);
        } else if excess <= 0 && place != NOT_ABOVE {
            self.places[self.above[self.above.len() - 1] as usize] = place;
            self.above.swap_remove(place as usize);
            self.places[machine] = NOT_ABOVE;
        }
    }

    /// Penalties rise while a machine is above the target, and all drift back to their usual value.
    pub fn adapt(&mut self, meter: &mut Meter) {
        let Penalties { usual, rise, .. } = &self.penalties;
        let rising = self.above.len().min(MOST_RISING);
        for offset in 0..rising {
            let machine = self.above[(self.rounds * rising + offset) % self.above.len()];
            self.each[machine as usize].penalty *= 1.0 + rise;
            self.offers[machine as usize][1] *= 1.0 + rise;
        }
        let slices = usual.len().div_ceil(SLICE);
        let time_above = USUAL_TIME_ABOVE.min(USUAL_MACHINES_ABOVE / usual.len() as f32);
        let drift = (time_above * rise * slices as f32).min(STRONGEST_DRIFT);
        let first = self.rounds % slices * SLICE;
        for (machine, usual) in usual.iter().enumerate().skip(first).take(SLICE) {
            let penalty = &mut self.each[machine].penalty;
            *penalty = (*penalty / (1.0 + drift * *penalty / usual)).max(LEAST_PENALTY * usual);
            self.offers[machine][1] = *penalty;
        }
        self.rounds += 1;
        meter.spend(beats::adapting_penalties(usual.len().min(SLICE)));
    }
}
