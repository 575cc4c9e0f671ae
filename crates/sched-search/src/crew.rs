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
    Search(&'t mut (Box<dyn Searcher + 'a>, Aim)),
    Prove(&'t mut Subtree<'a>, &'t mut Knapsack),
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

    pub fn round(
        &mut self,
        record: &mut Record,
        interrupt: &Interrupt,
        meter: &mut Meter,
    ) -> io::Result<()> {
        let threads = self.threads as u64;
        let length =
            (meter.spent() / threads / ROUNDS_PER_DOUBLING).clamp(SHORTEST_ROUND, LONGEST_ROUND);
        let length = length.min(meter.left().div_ceil(threads));

        self.credit =
            (self.credit + self.prover.deserved_share() * threads as f64).min(threads as f64);
        let subtrees = self.prover.subtrees(self.credit as usize, record, meter);
        self.credit = (self.credit - subtrees.len() as f64).min(1.0);
        let searching = self.threads - subtrees.len();
        self.knapsacks.resize_with(self.knapsacks.len().max(subtrees.len()), Knapsack::new);

        let mut tasks: Vec<_> =
            subtrees.into_iter().zip(&mut self.knapsacks).map(|(s, k)| Task::Prove(s, k)).collect();
        for searcher in self.searchers.iter_mut().take(searching) {
            searcher.1.follow(record);
            tasks.push(Task::Search(searcher));
        }
        let run = |task: Task| {
            let mut meter = Meter::new(length, interrupt);
            let proof = match task {
                Task::Search((searcher, aim)) => {
                    searcher.improve(aim, &mut meter);
                    None
                }
                Task::Prove(subtree, knapsack) => {
                    subtree.explore(knapsack, &mut meter);
                    Some(())
                }
            };
            (meter, proof)
        };
        let done: Vec<_> = match &self.pool {
            Some(pool) => pool.install(|| tasks.into_par_iter().with_max_len(1).map(run).collect()),
            None => tasks.into_iter().map(run).collect(),
        };

        let mut proving = 0;
        for (part, proof) in done {
            meter.absorb(&part);
            proving += proof.map_or(0, |()| part.spent());
        }
        if let Some((_, aim)) = self
            .searchers
            .iter()
            .min_by_key(|(_, aim)| aim.value)
            .filter(|(_, aim)| aim.value < record.value)
        {
            meter.spend(10 * aim.best.len());
            record.offer_assignment(aim.best.clone());
        }

        self.prover.review(proving, record)
    }
}
