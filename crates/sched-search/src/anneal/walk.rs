//! Annealing on reduced costs plus a penalty for each machine above the target.
//!
//! A proposal is a chain: a random move, then the best move that relieves the machine which the
//! last one burdened, and so on. Shifts, swaps and cycles are all such chains.

use sched_model::Machine;

use super::gauges::{Gauge, Gauges};
use super::graph::Graph;
use super::moves::Move;
use crate::beats;
use crate::kernels::{LANES, MOST_BLOCKS, Scan, best_move, positive};
use crate::meter::Meter;
use crate::problem::Problem;
use crate::random::Random;

/// The most moves in one proposal.
const LONGEST_CHAIN: usize = 6;
/// Proposals between two changes of the penalties.
const PROPOSALS_PER_ROUND: usize = 32;
/// One proposal in this many starts at a machine above the target.
const FOCUS: usize = 3;
/// A chain goes on while it is within this many temperatures of being accepted.
const PATIENCE: f32 = 2.0;
/// If no more machines than this are above the target, they are what holds the search up.
const MOST_STUCK: usize = 2;
/// Noise comes from a random place among this many, as logarithms are too slow.
const NOISE_TABLE: usize = 1024;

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
    pub gauges: Gauges,
    /// Room to line up the gauges' offers with the moves of a scan.
    lined_up: Vec<[[f32; 2]; LANES]>,
    temperature: f32,
    /// Exponentially distributed, with a mean of 1.
    noise: Vec<f32>,
}

impl<'a> Walk<'a> {
    pub fn new(
        problem: &'a Problem,
        graph: Graph,
        gauges: Gauges,
        temperature: f32,
        random: &mut Random,
    ) -> Self {
        let places = 0..NOISE_TABLE + MOST_BLOCKS * LANES;
        let noise = places.map(|_| -libm::logf(random.unit() as f32)).collect();
        let lined_up = vec![[[0.0; 2]; LANES]; MOST_BLOCKS];
        Self { problem, graph, target: 0, gauges, lined_up, temperature, noise }
    }

    pub fn finish(self) -> Ending {
        let (habits, above) = (self.gauges.habits(), self.gauges.above);
        let stuck = if above.len() <= MOST_STUCK { above } else { Vec::new() };
        Ending { assignment: self.graph.assignment(), habits, stuck }
    }

    pub fn aim(&mut self, target: i64) {
        self.target = target;
        (0..self.problem.machines()).for_each(|machine| self.refresh(machine));
    }

    /// Walks until every level is within the target, which gives true, or until the meter has
    /// counted up to `until`.
    pub fn run(&mut self, until: u64, random: &mut Random, meter: &mut Meter) -> bool {
        while meter.spent() < until && !meter.is_up() {
            for proposal in 0..PROPOSALS_PER_ROUND {
                let above = &self.gauges.above;
                if above.is_empty() {
                    return true;
                }
                let origin = if proposal % FOCUS == 0 {
                    above[random.below(above.len())] as usize
                } else {
                    random.below(self.problem.machines())
                };
                self.propose(origin, random, meter);
            }
            self.gauges.adapt(meter);
        }
        self.gauges.above.is_empty()
    }

    /// Starts a chain with a random move off `origin`, and makes its moves if it is accepted.
    #[inline]
    fn propose(&mut self, origin: usize, random: &mut Random, meter: &mut Meter) {
        meter.spend(beats::PROPOSAL);
        let moves = &self.graph.moves[origin];
        let Some(first) = moves.get(random.below(moves.len())) else { return };
        let mut chain = [first; LONGEST_CHAIN];
        let saved = (self.gauges.each[origin], self.gauges.offers[origin]);
        let length = self.extend(&mut chain, origin, random, meter);
        (self.gauges.each[origin], self.gauges.offers[origin]) = saved;
        let Some(chain) = length.map(|length| &chain[..length]) else { return };
        chain.iter().for_each(|link| meter.spend(beats::moving_a_job(self.graph.apply(link))));
        self.refresh(origin);
        chain.iter().for_each(|link| self.refresh(link.burdened as usize));
    }

    /// Adds to the chain's first move until it is accepted, which gives its length, or hopeless.
    /// Leaves the origin's gauge as if that move had been made.
    #[inline]
    fn extend(
        &mut self,
        chain: &mut [Move; LONGEST_CHAIN],
        origin: usize,
        random: &mut Random,
        meter: &mut Meter,
    ) -> Option<usize> {
        let threshold = self.temperature * self.noise[random.below(NOISE_TABLE)];
        let home = (!self.can_be_relieved(origin)).then_some(origin);
        let start = &mut self.gauges.each[origin];
        // The change in energy, without the machine at the chain's head.
        let mut change = chain[0].cost + start.change(-chain[0].relief);
        start.excess -= chain[0].relief;
        self.gauges.offers[origin][0] = positive(-start.excess);
        let mut length = 1;
        loop {
            let (head, burden) = (chain[length - 1].burdened as usize, chain[length - 1].burden);
            let gauge = self.gauges.each[head];
            let may_end = head == origin || (home.is_none() && !gauge.is_full);
            if may_end && change + gauge.change(burden) <= threshold {
                return Some(length);
            }
            let at_best = change - gauge.penalty * positive(gauge.excess);
            let is_hopeless = at_best > threshold + PATIENCE * self.temperature;
            if head == origin || length == LONGEST_CHAIN || is_hopeless {
                return None;
            }
            let next = self.best_relief(head, burden, home, random, meter)?;
            let job = self.graph.job_of(&next);
            let clashes =
                |link: &Move| link.burdened == next.burdened || self.graph.job_of(link) == job;
            if chain[..length].iter().any(clashes) {
                return None;
            }
            change += next.cost + gauge.change(burden - next.relief);
            chain[length] = next;
            length += 1;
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
        meter.spend(beats::scan(count));
        for (block, there) in blocks.iter().zip(&mut self.lined_up) {
            for (there, &burdened) in there.iter_mut().zip(&block.burdened) {
                *there = self.gauges.offers[burdened as usize];
            }
            if let Some(home) = home {
                let away =
                    there.iter_mut().zip(&block.burdened).filter(|(_, to)| **to as usize != home);
                away.for_each(|([room, penalty], _)| {
                    *room = -self.gauges.penalties.toll / *penalty
                });
            }
        }
        let Gauge { excess, penalty, .. } = self.gauges.each[machine];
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
        self.gauges.refresh(machine, self.problem, &self.graph, self.target);
    }
}
