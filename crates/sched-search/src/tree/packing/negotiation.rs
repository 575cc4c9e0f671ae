//! Looks for disjoint sets: machines in conflict choose again, while the contested jobs get dearer.
//!
//! This is the negotiated congestion of McMurchie and Ebeling, "PathFinder: a negotiation-based
//! performance-driven router for FPGAs" (ACM Symposium on FPGAs, 1995). Here the costs start from the
//! tolls, and a machine may give its place to one that is not full.

use sched_model::{Job, Machine};

use super::contest::Contest;
use crate::budget::Budget;
use crate::random::Random;
use crate::statistics::Counter;
use crate::tree::knapsack::Knapsack;
use crate::tree::parameters::PACKING;

pub(super) struct Talks {
    /// Each tight machine's set; empty unless it is to be full.
    sets: Vec<Vec<u32>>,
    users: Vec<u32>,
    history: Vec<f32>,
    rounds: usize,
}

impl Talks {
    pub fn new(contest: &Contest, tolls: &[f32]) -> Self {
        let (sets, users) = (vec![Vec::new(); contest.machines.len()], vec![0; tolls.len()]);
        Self { sets, users, history: tolls.to_vec(), rounds: 0 }
    }

    pub fn are_over(&self, contest: &Contest) -> bool {
        self.rounds >= PACKING.talks_each * contest.needed()
    }

    pub fn pairs(&self, contest: &Contest) -> impl Iterator<Item = (Job, Machine)> {
        self.sets.iter().zip(&contest.machines).flat_map(|(set, tight)| {
            set.iter().map(|&place| (contest.jobs[place as usize], Machine::new(tight.machine)))
        })
    }

    /// Fills one more machine, or one in conflict anew. True if nothing is left to do.
    pub fn round(
        &mut self,
        contest: &mut Contest,
        knapsack: &mut Knapsack,
        random: &mut Random,
        budget: &mut Budget,
    ) -> bool {
        let (full, mut idle): (Vec<_>, Vec<_>) =
            (0..self.sets.len()).partition(|&it| !self.sets[it].is_empty());
        let is_short = |&index: &usize| self.sets[index].len() < contest.machines[index].count;
        let is_forced = |&index: &usize| contest.machines[index].is_forced;
        let mut bidders = Vec::from_iter(idle.iter().copied().find(is_forced));
        if bidders.is_empty() && full.len() < contest.needed() {
            bidders = idle;
        } else if bidders.is_empty() {
            let shares = |it: &usize| self.sets[*it].iter().any(|&at| self.users[at as usize] > 1);
            let troubled = Vec::from_iter(full.into_iter().filter(|it| shares(it) || is_short(it)));
            if troubled.is_empty() {
                return true;
            }
            bidders.push(troubled[random.below(troubled.len())]);
            if !is_forced(&bidders[0]) && !idle.is_empty() {
                bidders.push(idle.swap_remove(random.below(idle.len())));
            }
            for place in std::mem::take(&mut self.sets[bidders[0]]) {
                self.users[place as usize] -= 1;
            }
        }
        let mut bid = |index: usize| {
            let cost_of = |place: usize| {
                let (own, noise) = (self.history[place], PACKING.noise * random.unit() as f32);
                own + noise + PACKING.congestion * self.users[place] as f32
            };
            let mut set = Vec::new();
            (contest.machines[index].cheapest(cost_of, &mut set, knapsack, budget), index, set)
        };
        let bids = bidders.into_iter().map(&mut bid);
        let (_, index, set) = bids.min_by(|a, b| a.0.total_cmp(&b.0)).expect("there is a bidder");
        for place in set.iter().map(|&place| place as usize) {
            self.history[place] += PACKING.grudge * self.users[place] as f32;
            self.users[place] += 1;
        }
        (self.sets[index], self.rounds) = (set, self.rounds + 1);
        budget.count(Counter::MovesTried, 1);
        false
    }
}
