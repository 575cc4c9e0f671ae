//! Annealing on reduced costs plus a penalty for each machine above the target.
//!
//! A proposal is a chain: a random move, then the best move that relieves the machine which the
//! last one burdened, and so on. Shifts, swaps and cycles are all such chains.

use sched_model::Machine;

use super::graph::Graph;
use super::moves::Move;
use crate::kernels::{LANES, MOST_BLOCKS, Scan, best_move, positive};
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
/// Among many machines it must be rarer, this many at a time, or all are never within it at once.
const USUAL_MACHINES_ABOVE: f32 = 5.0;
/// The least penalty, relative to the usual one.
const LEAST_PENALTY: f32 = 0.1;
/// The most machines whose penalties rise, and drift, in one round.
const SLICE: usize = 64;
/// If no more machines than this are above the target, they are what holds the search up.
const MOST_STUCK: usize = 2;
const NOISE_TABLE: usize = 1024;

/// A machine as a chain sees it.
#[derive(Clone, Copy, Default)]
struct Gauge {
    /// Its level less the target.
    excess: f32,
    /// The price of each unit of excess.
    penalty: f32,
    /// Whether its count limits keep a chain from ending here.
    is_full: bool,
}

impl Gauge {
    #[inline]
    fn change(&self, shift: f32) -> f32 {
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
    /// Each gauge's offer, and room to line them up with the moves of a scan.
    offers: Vec<[f32; 2]>,
    lined_up: Vec<[[f32; 2]; LANES]>,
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
        let noise =
            (0..NOISE_TABLE + MOST_BLOCKS * LANES).map(|_| -libm::logf(random.unit() as f32));
        Self {
            problem,
            graph,
            target: 0,
            gauges: penalties.usual.iter().zip(habits).map(gauge).collect(),
            offers: vec![[0.0; 2]; problem.machines()],
            lined_up: vec![[[0.0; 2]; LANES]; MOST_BLOCKS],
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
        let Some(first) = moves.get(random.below(moves.len())) else { return };
        let threshold = self.temperature * self.noise[random.below(NOISE_TABLE)];
        let (saved, offer) = (self.gauges[origin], self.offers[origin]);
        // The change in energy, without the machine at the chain's head.
        let mut change = first.cost + saved.change(-first.relief);
        let must_close = !self.can_be_relieved(origin);
        let mut chain = [first; LONGEST_CHAIN];
        let mut length = 1;
        self.gauges[origin].excess -= first.relief;
        self.offers[origin][0] = positive(-self.gauges[origin].excess);
        let is_accepted = loop {
            let last = chain[length - 1];
            let (head, gauge) = (last.burdened as usize, self.gauges[last.burdened as usize]);
            let may_end = head == origin || (!must_close && !gauge.is_full);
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
            let Some(next) =
                self.best_relief(head, last.burden, must_close.then_some(origin), random, meter)
            else {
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
        (self.gauges[origin], self.offers[origin]) = (saved, offer);
        if is_accepted {
            for link in &chain[..length] {
                meter.spend(25 + 8 * self.graph.apply(link));
            }
            self.refresh(origin);
            chain[..length].iter().for_each(|link| self.refresh(link.burdened as usize));
        }
    }

    /// The best move off a machine that has just taken a burden. If the chain has to end at
    /// `home`, every other machine looks full.
    #[inline]
    fn best_relief(
        &mut self,
        machine: usize,
        burden: f32,
        home: Option<usize>,
        random: &mut Random,
        meter: &mut Meter,
    ) -> Option<Move> {
        let moves = &self.graph.moves[machine];
        let count = moves.blocks().len().min(MOST_BLOCKS);
        let first = random.below(moves.blocks().len() - count + 1);
        let blocks = &moves.blocks()[first..][..count];
        meter.spend(40 + 16 * count);
        for (block, there) in blocks.iter().zip(&mut self.lined_up) {
            for (there, &burdened) in there.iter_mut().zip(&block.burdened) {
                *there = self.offers[burdened as usize];
            }
            if let Some(home) = home {
                let away =
                    there.iter_mut().zip(&block.burdened).filter(|(_, to)| **to as usize != home);
                away.for_each(|([room, penalty], _)| *room = -self.penalties.toll / *penalty);
            }
        }
        let Gauge { excess, penalty, .. } = self.gauges[machine];
        let noise = self.noise[random.below(NOISE_TABLE)..].as_chunks().0;
        let (there, temperature, excess) = (&self.lined_up[..], self.temperature, excess + burden);
        moves.get(
            first * LANES + best_move(&Scan { blocks, there, noise, temperature, excess, penalty }),
        )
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
        self.gauges[machine].is_full = !can_be_burdened;
        self.offers[machine] = self.gauges[machine].offer(self.penalties.toll);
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
            self.offers[machine as usize][1] *= 1.0 + rise;
        }
        let slices = usual.len().div_ceil(SLICE);
        let time_above = USUAL_TIME_ABOVE.min(USUAL_MACHINES_ABOVE / usual.len() as f32);
        let drift = (time_above * rise * slices as f32).min(0.5);
        let first = self.rounds % slices * SLICE;
        for (machine, usual) in usual.iter().enumerate().skip(first).take(SLICE) {
            let penalty = &mut self.gauges[machine].penalty;
            *penalty = (*penalty / (1.0 + drift * *penalty / usual)).max(LEAST_PENALTY * usual);
            self.offers[machine][1] = *penalty;
        }
        self.rounds += 1;
        meter.spend(20 + 3 * rising + usual.len().min(SLICE));
    }
}
