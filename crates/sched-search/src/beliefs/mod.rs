//! Belief propagation with reinforcement, for unrelated machines.
//!
//! It estimates, for each pair, the part of all schedules within a target that use it. Machines and jobs
//! exchange messages, which would be exact if the pairs formed a tree:
//!
//! ```text
//! machine i to job j   u_ij = ln P(the jobs fit i | j is on i) − ln P(they fit | j is not)
//! job j to machine i   h_ij = r_ij − ln Σ_{k ≠ i} exp(u_kj + r_kj)
//! ```
//!
//! The *reinforcement* r is a growing part of each belief u + r, so the beliefs harden into one schedule.
//! That follows Braunstein and Zecchina, "Learning by message passing in networks of discrete synapses"
//! (Physical Review Letters 96, 2006). Here the messages start from the assignment LP's duals, and the
//! part grows more slowly while the entropy falls fast. It finds schedules in which nearly every machine is
//! too full for a local search to move anything.

mod graph;
mod machine;
mod parameters;
#[cfg(test)]
mod tests;

use graph::Graph;
use parameters::BELIEFS;

use crate::budget::Budget;
use crate::lp::{Costs, RootDuals};
use crate::pairs::Pairs;
use crate::problem::Problem;
use crate::random::Random;
use crate::searcher::{LocalIncumbent, Searcher};
use crate::statistics::{Counter, Method};
use crate::work;

/// About the memory for a candidate.
const BYTES_PER_CANDIDATE: usize = 60;

pub(crate) struct Beliefs<'a> {
    problem: &'a Problem<'a>,
    pairs: &'a Pairs,
    duals: &'a RootDuals,
    random: Random,
    run: Option<Run>,
    /// The next target closes 2^−halvings of the gap.
    halvings: u32,
    /// The part by which the entropy should fall in a sweep.
    pace: f32,
}

/// One attempt at a target.
struct Run {
    graph: Graph,
    /// The machine to update next.
    next: usize,
    sweeps: usize,
    /// The part of each belief that reinforces it.
    part: f32,
    entropy: f32,
    /// The least total excess over the target, and its sweep.
    nearest: (i64, usize),
}

impl<'a> Beliefs<'a> {
    pub fn new(
        problem: &'a Problem,
        pairs: &'a Pairs,
        duals: &'a RootDuals,
        random: Random,
    ) -> Self {
        Self { problem, pairs, duals, random, run: None, halvings: 1, pace: BELIEFS.first_pace }
    }

    pub fn suits(problem: &Problem) -> bool {
        problem.is_plain() && problem.jobs() <= BELIEFS.max_jobs
    }

    /// About the most memory that one needs.
    pub fn bytes(pairs: &Pairs) -> usize {
        BYTES_PER_CANDIDATE * pairs.len().min(BELIEFS.max_candidates * pairs.jobs())
    }

    /// The work that other searchers should get first.
    pub fn wait(pairs: &Pairs) -> u64 {
        BELIEFS.wait_per_pair * pairs.len() as u64
    }

    fn begin(&mut self, local: &LocalIncumbent, budget: &mut Budget) -> Option<Run> {
        let Self { problem, pairs, duals, halvings, .. } = *self;
        let setup = 2 * work::listing_candidates(pairs.len(), pairs.jobs());
        budget.has_time_for(setup).then(|| budget.spend(setup))?;
        let job = local.bound.abs() as f64 * problem.machines() as f64 / problem.jobs() as f64;
        let most = (BELIEFS.max_slack * f64::from(halvings) * job) as i64;
        let target = local.target_at(halvings).min(local.lowest_target().saturating_add(most));
        // The LP's optimum is up to a unit below its bound, and a whole load leaves half a unit anyway.
        let slack = (target - duals.bound).max(0) as f64 + 1.0;
        let costs = Costs::new(problem, pairs, &duals.counted, target);
        // A long job may leave no room for one that the LP sees on no other machine.
        let fewest = if self.pace < BELIEFS.first_pace { BELIEFS.later_candidates } else { 1 };
        let graph = Graph::new(&costs, (target, slack), fewest, &mut self.random);
        Some(Run { graph, next: 0, sweeps: 0, part: 0.0, entropy: 0.0, nearest: (i64::MAX, 0) })
    }

    /// Gives the run back if the budget is exhausted before it ends.
    fn advance(
        &mut self,
        mut run: Run,
        local: &mut LocalIncumbent,
        budget: &mut Budget,
    ) -> Option<Run> {
        while !budget.is_exhausted() {
            budget.spend(run.graph.update(run.next));
            run.next = (run.next + 1) % self.problem.machines();
            if run.next > 0 {
                continue;
            }
            run.end_sweep(self.pace, budget);
            let Graph { levels, assignment, target, .. } = &run.graph;
            if levels.iter().all(|&level| level < local.value) {
                local.improve(levels, assignment.clone(), Method::Beliefs);
            }
            if local.value <= *target {
                self.halvings = (self.halvings - 1).max(1);
            } else if !run.is_stuck(self.pace) {
                continue;
            } else if self.halvings < BELIEFS.max_halvings && *target < local.highest_target() {
                self.halvings += 1;
            } else {
                self.pace = (self.pace * BELIEFS.slowing).max(BELIEFS.min_pace);
            }
            return None;
        }
        Some(run)
    }
}

impl Searcher for Beliefs<'_> {
    fn improve(&mut self, local: &mut LocalIncumbent, budget: &mut Budget) {
        budget.enter(Method::Beliefs);
        while !local.is_met() && !budget.is_exhausted() {
            let open = local.open_targets();
            let run = self.run.take().filter(|run| open.contains(&run.graph.target));
            let run = run.or_else(|| self.begin(local, budget));
            self.run = run.and_then(|run| self.advance(run, local, budget));
        }
    }
}

impl Run {
    fn end_sweep(&mut self, pace: f32, budget: &mut Budget) {
        let (before, entropy) = (self.entropy, self.graph.entropy());
        (self.entropy, self.sweeps) = (entropy, self.sweeps + 1);
        self.graph.adapt_step(
            self.sweeps > BELIEFS.settling_sweeps / 2 && entropy > BELIEFS.oscillation * before,
        );
        if self.sweeps > BELIEFS.settling_sweeps {
            let warmth = entropy / BELIEFS.warm_entropy;
            let haste = (1.0 + warmth * warmth).min(BELIEFS.max_haste);
            let rise = BELIEFS.rise * pace * haste * (1.0 - self.part).max(BELIEFS.min_distance);
            let overshoot = (1.0 - pace - entropy / before).max(0.0);
            self.part = (self.part + rise - BELIEFS.brake * overshoot).clamp(0.0, BELIEFS.max_part);
        }
        budget.count(Counter::Sweeps, 1);
        budget.spend(self.graph.reinforce(self.part));
        if entropy < BELIEFS.blaming_entropy {
            self.graph.blame();
        }
        let excesses = self.graph.levels.iter().map(|level| (level - self.graph.target).max(0));
        self.nearest = self.nearest.min((excesses.fold(0, i64::saturating_add), self.sweeps));
    }

    fn is_stuck(&self, pace: f32) -> bool {
        (self.entropy < BELIEFS.cold_entropy || self.sweeps as f32 * pace > BELIEFS.old_age)
            && self.sweeps > self.nearest.1 + BELIEFS.idle_sweeps
    }
}
