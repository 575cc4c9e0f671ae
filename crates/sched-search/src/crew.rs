//! Runs the searchers and the prover on all threads, in rounds.
//!
//! Each task gets a counted amount of work and shares nothing during a round, and news is merged
//! in a fixed order after it. So the result does not depend on how fast any thread is.

use std::io;

use rayon::prelude::*;

use crate::anneal::Annealer;
use crate::lp::Guide;
use crate::meter::Meter;
use crate::pairs::Pairs;
use crate::portfolio::Portfolio;
use crate::problem::Problem;
use crate::random::Random;
use crate::record::Record;
use crate::repartition::Repartition;
use crate::searcher::{Aim, Searcher};
use crate::tree::{Knapsack, Prover, Subtree};
use crate::{Settings, beats};

/// Early rounds are short so that easy instances end soon, later ones long so that waiting for
/// the slowest thread costs little.
const SHORTEST_ROUND: u64 = 100_000;
const LONGEST_ROUND: u64 = 10_000_000;
/// A round has this part of the work done so far, within those limits.
const ROUNDS_PER_DOUBLING: u64 = 16;
/// The searchers' own copies of the problem take at most about this many bytes together, so a very
/// large instance may leave threads idle.
const MOST_SEARCHER_BYTES: usize = 500_000_000;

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
    /// Without `pairs`, the machines are identical.
    pub fn new(
        problem: &'a Problem,
        pairs: Option<&'a Pairs>,
        guide: &'a Guide,
        record: &Record,
        settings: &Settings,
    ) -> Self {
        let searcher = |stream| -> Box<dyn Searcher> {
            let random = Random::new(settings.seed, stream);
            match pairs {
                Some(pairs) => {
                    Box::new(Portfolio::new(problem, pairs, guide, random, stream, record.bound))
                }
                None => Box::new(Repartition::new(problem, record.schedule.assignment(), random)),
            }
        };
        let threads = settings.threads;
        let bytes = pairs.map_or(Repartition::bytes(problem), |it| Annealer::bytes(problem, it));
        let streams = 0..(MOST_SEARCHER_BYTES / bytes).clamp(1, threads);
        let pool = || rayon::ThreadPoolBuilder::new().num_threads(threads).build().ok();
        Self {
            searchers: streams.map(|stream| (searcher(stream), Aim::new(record))).collect(),
            prover: Prover::new(problem, guide, settings.certificate),
            knapsacks: Vec::new(),
            pool: (threads > 1).then(pool).flatten(),
            threads,
            credit: 0.0,
        }
    }

    /// Gives each thread a task for one round, and merges what they found into the record.
    pub fn round(&mut self, record: &mut Record, meter: &mut Meter) -> io::Result<()> {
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
        let run = |task: Task| task.run(meter.part(length));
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
            meter.spend(beats::validation(aim.best.len()));
            record.offer_assignment(aim.best.clone());
        }
    }
}
