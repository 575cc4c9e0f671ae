//! Runs the searchers and the prover on all threads, in rounds.
//!
//! Each task gets a counted amount of work and shares nothing during a round, and news is merged
//! in a fixed order after it. So the result does not depend on how fast any thread is.

use std::io;

use rayon::prelude::*;
use sched_model::Interrupt;

use crate::meter::Meter;
use crate::record::Record;
use crate::searcher::{Aim, Searcher};
use crate::tree::{Knapsack, Prover, Subtree};

/// Early rounds are short so that easy instances end soon, later ones long so that waiting for
/// the slowest thread costs little.
const SHORTEST_ROUND: u64 = 100_000;
const LONGEST_ROUND: u64 = 10_000_000;
/// A round has this part of the work done so far, within those limits.
const ROUNDS_PER_DOUBLING: u64 = 16;

pub(crate) struct Crew<'a> {
    searchers: Vec<(Box<dyn Searcher + 'a>, Aim)>,
    prover: Prover<'a>,
    knapsacks: Vec<Knapsack>,
    /// `None` for a single thread, or if the system would not start more.
    pool: Option<rayon::ThreadPool>,
    threads: usize,
    /// Turns that the prover is owed.
    credit: f64,
}

enum Task<'t, 'a> {
    Search(&'t mut (dyn Searcher + 'a), &'t mut Aim),
    Prove(&'t mut Subtree<'a>, &'t mut Knapsack),
}

impl Task<'_, '_> {
    fn run(self, mut meter: Meter) -> Meter {
        match self {
            Self::Search(searcher, aim) => searcher.improve(aim, &mut meter),
            Self::Prove(subtree, knapsack) => subtree.explore(knapsack, &mut meter),
        }
        meter
    }
}

impl<'a> Crew<'a> {
    pub fn new(
        searchers: Vec<Box<dyn Searcher + 'a>>,
        prover: Prover<'a>,
        threads: usize,
        record: &Record,
    ) -> Self {
        let pool = || rayon::ThreadPoolBuilder::new().num_threads(threads).build().ok();
        Self {
            searchers: searchers.into_iter().map(|searcher| (searcher, Aim::new(record))).collect(),
            prover,
            knapsacks: Vec::new(),
            pool: (threads > 1).then(pool).flatten(),
            threads,
            credit: 0.0,
        }
    }

    /// Gives each thread a task for one round, and merges what they found into the record.
    pub fn round(
        &mut self,
        record: &mut Record,
        interrupt: &Interrupt,
        meter: &mut Meter,
    ) -> io::Result<()> {
        let length = self.round_length(meter);
        let threads = self.threads as f64;
        self.credit = (self.credit + self.prover.deserved_share() * threads).min(threads);
        let subtrees = self.prover.subtrees(self.credit as usize, record, meter);
        let provers = subtrees.len();
        self.credit = (self.credit - provers as f64).min(1.0);
        self.knapsacks.resize_with(self.knapsacks.len().max(provers), Knapsack::new);

        let proofs = subtrees.into_iter().zip(&mut self.knapsacks).map(|(s, k)| Task::Prove(s, k));
        let searches = self.searchers.iter_mut().map(|(searcher, aim)| {
            aim.follow(record);
            Task::Search(searcher.as_mut(), aim)
        });
        let tasks: Vec<_> = proofs.chain(searches).take(self.threads).collect();
        let run = |task: Task| task.run(Meter::new(length, interrupt));
        let parts: Vec<_> = match &self.pool {
            Some(pool) => pool.install(|| tasks.into_par_iter().with_max_len(1).map(run).collect()),
            None => tasks.into_iter().map(run).collect(),
        };

        parts.iter().for_each(|part| meter.absorb(part));
        self.offer_best_schedule(record, meter);
        self.prover.review(parts[..provers].iter().map(Meter::spent).sum(), record)
    }

    fn round_length(&self, meter: &Meter) -> u64 {
        let threads = self.threads as u64;
        let length = meter.spent() / threads / ROUNDS_PER_DOUBLING;
        length.clamp(SHORTEST_ROUND, LONGEST_ROUND).min(meter.left().div_ceil(threads))
    }

    fn offer_best_schedule(&self, record: &mut Record, meter: &mut Meter) {
        let best = self.searchers.iter().map(|(_, aim)| aim).min_by_key(|aim| aim.value);
        if let Some(aim) = best.filter(|aim| aim.value < record.value) {
            meter.spend(10 * aim.best.len());
            record.offer_assignment(aim.best.clone());
        }
    }
}
