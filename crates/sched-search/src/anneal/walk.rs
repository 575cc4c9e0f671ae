//! Annealing on reduced costs plus a penalty for each machine above the target.
//!
//! A proposal is a chain: a random move, then the best move that relieves the machine which the
//! last one burdened, and so on. Shifts, swaps and cycles are all such chains.

use super::graph::{Graph, Move};
use crate::meter::Meter;
use crate::problem::Problem;
use crate::random::Random;
use crate::tune;

const LONGEST_CHAIN: usize = 8;
/// The most moves that one link of a chain looks at.
const LONGEST_SCAN: usize = 256;
const NOISE_TABLE: usize = 1024;

/// What a scan needs to know of a machine.
#[derive(Clone, Copy, Default)]
struct Gauge {
    /// Its level less the target.
    excess: f32,
    /// The price of each unit of excess.
    penalty: f32,
    /// What a chain pays for ending here while that would break a limit on the job count.
    toll: f32,
}

impl Gauge {
    #[inline]
    fn change(&self, shift: f32) -> f32 {
        self.penalty * (positive(self.excess + shift) - positive(self.excess))
    }
}

#[inline]
fn positive(x: f32) -> f32 {
    if x > 0.0 { x } else { 0.0 }
}

pub(super) struct Walk<'a> {
    problem: &'a Problem<'a>,
    pub graph: Graph,
    target: i64,
    gauges: Vec<Gauge>,
    /// The penalty that each machine's drifts towards.
    usual: Vec<f32>,
    /// The machines above the target, and each machine's place in that list.
    above: Vec<u32>,
    places: Vec<u32>,
    toll: f32,
    /// The part by which a penalty rises in each round above the target.
    rise: f32,
    temperature: f32,
    /// Exponentially distributed, with a mean of 1.
    noise: Vec<f32>,
    rounds: usize,
    pub accepted: u64,
    pub proposed: u64,
}

const NOT_ABOVE: u32 = u32::MAX;

impl<'a> Walk<'a> {
    pub fn new(
        problem: &'a Problem,
        graph: Graph,
        usual: Vec<f32>,
        toll: f32,
        rise: f32,
        random: &mut Random,
    ) -> Self {
        let gauge =
            |&floor: &f32| Gauge { penalty: floor * tune!("pen0", 1.0) as f32, ..Gauge::default() };
        Self {
            problem,
            graph,
            target: 0,
            gauges: usual.iter().map(gauge).collect(),
            above: Vec::new(),
            places: vec![NOT_ABOVE; usual.len()],
            usual,
            toll,
            rise,
            temperature: 0.0,
            noise: (0..NOISE_TABLE + LONGEST_SCAN)
                .map(|_| -libm::logf(random.unit() as f32))
                .collect(),
            rounds: 0,
            accepted: 0,
            proposed: 0,
        }
    }

    /// Goes on with the penalties that another walk has learnt.
    pub fn inherit(&mut self, other: &Self) {
        for (machine, gauge) in self.gauges.iter_mut().enumerate() {
            gauge.penalty *= other.gauges[machine].penalty / other.usual[machine];
        }
    }

    pub fn aim(&mut self, target: i64, temperature: f64) {
        (self.target, self.temperature) = (target, temperature as f32);
        (0..self.gauges.len()).for_each(|machine| self.refresh(machine));
    }

    /// Whether this machine is one of the last few above the target.
    pub fn is_stuck_on(&self, machine: usize) -> bool {
        self.above.len() <= 2 && self.places[machine] != NOT_ABOVE
    }

    pub fn above(&self) -> usize {
        self.above.len()
    }
    pub fn mean_penalty(&self) -> f32 {
        self.gauges.iter().map(|g| g.penalty).sum::<f32>() / self.gauges.len() as f32
    }

    /// Walks until every level is within the target, which gives true, or until the meter has
    /// counted up to `until`.
    pub fn run(&mut self, until: u64, random: &mut Random, meter: &mut Meter) -> bool {
        let proposals = tune!("props", 32.0) as usize;
        let focus = tune!("focus", 3.0) as usize;
        let depth = (tune!("depth", 6.0) as usize).min(LONGEST_CHAIN);
        let jitter = tune!("jitter", 1.0) as f32 * self.temperature;
        let patience = tune!("patience", 2.0) as f32 * self.temperature;
        while meter.spent() < until && !meter.is_up() {
            for proposal in 0..proposals {
                if self.above.is_empty() {
                    return true;
                }
                let origin = if proposal % focus == 0 {
                    self.above[random.below(self.above.len())] as usize
                } else {
                    random.below(self.gauges.len())
                };
                self.propose(origin, depth, jitter, patience, random, meter);
            }
            self.adapt_penalties(meter);
        }
        self.above.is_empty()
    }

    #[inline]
    fn propose(
        &mut self,
        origin: usize,
        depth: usize,
        jitter: f32,
        patience: f32,
        random: &mut Random,
        meter: &mut Meter,
    ) {
        meter.spend(22);
        self.proposed += 1;
        let moves = &self.graph.moves[origin];
        let Some(&first) = moves.get(random.below(moves.len())) else { return };
        let threshold = self.temperature * self.noise[random.below(NOISE_TABLE)];
        let saved = self.gauges[origin];
        // The change in energy, without the machine at the chain's head.
        let mut change = first.cost + saved.change(-first.relief);
        let must_close = !self.can_be_relieved(origin);
        let mut chain = [first; LONGEST_CHAIN];
        let mut length = 1;
        self.gauges[origin].excess -= first.relief;
        self.gauges[origin].toll = if must_close { -self.toll } else { 0.0 };
        let is_accepted = loop {
            let last = chain[length - 1];
            let (head, gauge) = (last.burdened as usize, self.gauges[last.burdened as usize]);
            let may_end = head == origin || (!must_close && gauge.toll == 0.0);
            if may_end && change + gauge.change(last.burden) <= threshold {
                break true;
            }
            if head == origin
                || length == depth
                || change - gauge.penalty * positive(gauge.excess) > threshold + patience
            {
                break false;
            }
            let Some(next) = self.best_relief(head, last.burden, jitter, random, meter) else {
                break false;
            };
            let job = self.graph.job_of(&next);
            if chain[..length]
                .iter()
                .any(|link| link.burdened == next.burdened || self.graph.job_of(link) == job)
            {
                break false;
            }
            change += next.cost + gauge.change(last.burden - next.relief);
            chain[length] = next;
            length += 1;
        };
        self.gauges[origin] = saved;
        if is_accepted {
            self.accepted += 1;
            for link in &chain[..length] {
                meter.spend(25 + 8 * self.graph.apply(link));
            }
            self.refresh(origin);
            chain[..length].iter().for_each(|link| self.refresh(link.burdened as usize));
        }
    }

    /// The best move off a machine that has just taken a burden.
    #[inline]
    fn best_relief(
        &self,
        machine: usize,
        burden: f32,
        jitter: f32,
        random: &mut Random,
        meter: &mut Meter,
    ) -> Option<Move> {
        let mut moves = &self.graph.moves[machine][..];
        if moves.len() > LONGEST_SCAN {
            moves = &moves[random.below(moves.len() - LONGEST_SCAN + 1)..][..LONGEST_SCAN];
        }
        meter.spend(30 + 5 * moves.len() / 2);
        let Gauge { excess, penalty, .. } = self.gauges[machine];
        let excess = excess + burden;
        let noise = &self.noise[random.below(NOISE_TABLE)..];
        // Scores compare as integers, with the move's index in the lowest bits, so no branch is needed.
        let keys = moves.iter().zip(noise).enumerate().map(|(index, (step, noise))| {
            let there = &self.gauges[step.burdened as usize];
            let score = step.cost
                + penalty * positive(excess - step.relief)
                + there.change(step.burden)
                + there.toll
                - jitter * noise;
            let bits = score.to_bits() as i32;
            (bits ^ ((bits >> 31) & i32::MAX)) & !(LONGEST_SCAN as i32 - 1) | index as i32
        });
        keys.min().map(|key| moves[key as usize % LONGEST_SCAN])
    }

    #[inline]
    fn can_be_relieved(&self, machine: usize) -> bool {
        let ((least, most), count) = (self.problem.counts[machine], self.graph.counts[machine]);
        if self.problem.jobs_raise() { count > least } else { count < most }
    }

    fn refresh(&mut self, machine: usize) {
        let ((least, most), count) = (self.problem.counts[machine], self.graph.counts[machine]);
        let can_be_burdened = if self.problem.jobs_raise() { count < most } else { count > least };
        let excess = self.graph.levels[machine] - self.target;
        self.gauges[machine].excess = excess as f32;
        self.gauges[machine].toll = if can_be_burdened { 0.0 } else { self.toll };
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
    fn adapt_penalties(&mut self, meter: &mut Meter) {
        let rise = self.rise;
        let machines = self.gauges.len();
        let share = self.above.len().min(64);
        for offset in 0..share {
            let machine = self.above[(self.rounds * 64 + offset) % self.above.len()] as usize;
            self.gauges[machine].penalty *= 1.0 + rise;
        }
        // A slice of the machines drifts in each round, so that a round's cost does not grow.
        let slices = machines.div_ceil(64);
        let drift = (tune!("fade", 0.1) as f32 * rise * slices as f32).min(0.02);
        let first = self.rounds % slices * 64;
        let (floor, power) = (tune!("floor", 0.1) as f32, tune!("power", 1.0));
        for (gauge, usual) in self.gauges.iter_mut().zip(&self.usual).skip(first).take(64) {
            let ratio = gauge.penalty / usual;
            let pull = if power == 1.0 {
                ratio
            } else if power == 0.5 {
                ratio.sqrt()
            } else {
                ratio.sqrt().sqrt()
            };
            gauge.penalty = (gauge.penalty / (1.0 + drift * pull)).max(floor * usual);
        }
        self.rounds += 1;
        meter.spend(20 + 3 * share + machines.min(64));
    }
}
