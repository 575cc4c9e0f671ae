//! Annealing on reduced costs plus a penalty for each machine above the target.
//!
//! A proposal is a chain: a random move, then the best move that relieves the machine which the
//! last one burdened, and so on. Shifts, swaps and cycles are all such chains.

use sched_model::Machine;

use super::graph::{Graph, Move};
use crate::meter::Meter;
use crate::problem::Problem;
use crate::random::Random;

const LONGEST_CHAIN: usize = 6;
/// Proposals between two changes of the penalties.
const PROPOSALS_PER_ROUND: usize = 32;
/// One proposal in this many starts at a machine above the target.
const FOCUS: usize = 3;
/// A chain goes on while it is within this many temperatures of being accepted.
const PATIENCE: f32 = 2.0;
/// A penalty settles at its usual value on a machine that is above the target this often.
const USUAL_TIME_ABOVE: f32 = 0.1;
/// The least penalty, relative to the usual one.
const LEAST_PENALTY: f32 = 0.1;
/// The most machines whose penalties rise, and drift, in one round.
const SLICE: usize = 64;
/// If no more machines than this are above the target, they are what holds the search up.
const MOST_STUCK: usize = 2;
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

/// How a walk prices what it must avoid.
pub(super) struct Penalties {
    /// For each machine, the price of a unit of excess that its penalty drifts towards.
    pub usual: Vec<f32>,
    /// The part by which a penalty rises in each round above the target.
    pub rise: f32,
    /// The price, within a scan, of ending a chain where it would break a count limit.
    pub toll: f32,
}

/// Where a walk has ended.
pub(super) struct Ending {
    pub assignment: Vec<Machine>,
    /// Each machine's penalty, relative to its usual one.
    pub habits: Vec<f32>,
    /// The machines above the target, if they are few.
    pub stuck: Vec<u32>,
}

pub(super) struct Walk<'a> {
    problem: &'a Problem<'a>,
    pub graph: Graph,
    target: i64,
    gauges: Vec<Gauge>,
    penalties: Penalties,
    /// The machines above the target, and each machine's place in that list.
    above: Vec<u32>,
    places: Vec<u32>,
    temperature: f32,
    /// Exponentially distributed, with a mean of 1.
    noise: Vec<f32>,
    rounds: usize,
}

const NOT_ABOVE: u32 = u32::MAX;

impl<'a> Walk<'a> {
    pub fn new(
        problem: &'a Problem,
        graph: Graph,
        penalties: Penalties,
        habits: Option<Vec<f32>>,
        random: &mut Random,
    ) -> Self {
        let habits = habits.unwrap_or_else(|| vec![1.0; problem.machines()]);
        let gauge = |(usual, habit)| Gauge { penalty: usual * habit, ..Gauge::default() };
        let noise = (0..NOISE_TABLE + LONGEST_SCAN).map(|_| -libm::logf(random.unit() as f32));
        Self {
            problem,
            graph,
            target: 0,
            gauges: penalties.usual.iter().zip(habits).map(gauge).collect(),
            penalties,
            above: Vec::new(),
            places: vec![NOT_ABOVE; problem.machines()],
            temperature: 0.0,
            noise: noise.collect(),
            rounds: 0,
        }
    }

    pub fn finish(self) -> Ending {
        let penalties = self.gauges.iter().zip(&self.penalties.usual);
        Ending {
            assignment: self.graph.assignment(),
            habits: penalties.map(|(gauge, usual)| gauge.penalty / usual).collect(),
            stuck: if self.above.len() <= MOST_STUCK { self.above } else { Vec::new() },
        }
    }

    pub fn aim(&mut self, target: i64, temperature: f64) {
        (self.target, self.temperature) = (target, temperature as f32);
        (0..self.gauges.len()).for_each(|machine| self.refresh(machine));
    }

    /// Walks until every level is within the target, which gives true, or until the meter has
    /// counted up to `until`.
    pub fn run(&mut self, until: u64, random: &mut Random, meter: &mut Meter) -> bool {
        while meter.spent() < until && !meter.is_up() {
            for proposal in 0..PROPOSALS_PER_ROUND {
                if self.above.is_empty() {
                    return true;
                }
                let origin = if proposal % FOCUS == 0 {
                    self.above[random.below(self.above.len())] as usize
                } else {
                    random.below(self.gauges.len())
                };
                self.propose(origin, random, meter);
            }
            self.adapt_penalties(meter);
        }
        self.above.is_empty()
    }

    #[inline]
    fn propose(&mut self, origin: usize, random: &mut Random, meter: &mut Meter) {
        meter.spend(22);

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
        self.gauges[origin].toll = if must_close { -self.penalties.toll } else { 0.0 };
        let is_accepted = loop {
            let last = chain[length - 1];
            let (head, gauge) = (last.burdened as usize, self.gauges[last.burdened as usize]);
            let may_end = head == origin || (!must_close && gauge.toll == 0.0);
            if may_end && change + gauge.change(last.burden) <= threshold {
                break true;
            }
            if head == origin
                || length == LONGEST_CHAIN
                || change - gauge.penalty * positive(gauge.excess)
                    > threshold + PATIENCE * self.temperature
            {
                break false;
            }
            let Some(next) = self.best_relief(head, last.burden, random, meter) else {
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
                - self.temperature * noise;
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
        self.gauges[machine].toll = if can_be_burdened { 0.0 } else { self.penalties.toll };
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
        let Penalties { usual, rise, .. } = &self.penalties;
        let rising = self.above.len().min(SLICE);
        for offset in 0..rising {
            let machine = self.above[(self.rounds * SLICE + offset) % self.above.len()];
            self.gauges[machine as usize].penalty *= 1.0 + rise;
        }
        let slices = usual.len().div_ceil(SLICE);
        let drift = (USUAL_TIME_ABOVE * rise * slices as f32).min(0.5);
        let first = self.rounds % slices * SLICE;
        for (gauge, usual) in self.gauges[first..].iter_mut().zip(&usual[first..]).take(SLICE) {
            let drifted = gauge.penalty / (1.0 + drift * gauge.penalty / usual);
            gauge.penalty = drifted.max(LEAST_PENALTY * usual);
        }
        self.rounds += 1;
        meter.spend(20 + 3 * rising + usual.len().min(SLICE));
    }
}
