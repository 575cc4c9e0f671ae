//! Runs the searchers and the prover on all threads, in rounds.
//!
//! Each task gets a counted amount of work and shares nothing during a round, and news is merged
//! in a fixed order after it. So the result does not depend on how fast any thread is.

use std::io;

use sched_model::Machine;

use crate::anneal::Annealer;
use crate::beliefs::Beliefs;
use crate::budget::Budget;
use crate::incumbent::Incumbent;
use crate::lp::RootDuals;
use crate::pairs::Pairs;
use crate::peeling::Peeling;
use crate::portfolio::{Alternation, Portfolio};
use crate::problem::Problem;
use crate::random::Random;
use crate::repartition::Repartition;
use crate::searcher::{LocalIncumbent, Searcher};
use crate::settings::Settings;
use crate::sides::{Dimensions, Exchange, Prices};
use crate::specialist::Specialist;
use crate::statistics::Method;
use crate::threads::Threads;
use crate::tree::{Knapsack, Prover, Subtree};
use crate::work;

parameters! {
    /// Set by trial.
    SCHEDULER: SchedulerParameters {
        /// The work of an early round, which is short so that easy instances end soon.
        min_round: u64 = 100_000,
        /// That of a late one, which is long so that waiting for the slowest thread costs little.
        max_round: u64 = 10_000_000,
        /// Between those, a round has one part in this many of the work done so far.
        rounds_per_doubling: u64 = 16,
        /// One thread does the first so much work alone, since starting others takes about as long.
        solo_work: u64 = 1_000_000,
        /// Where machines are alike, the prover waits for this much work for each pair.
        wait_per_pair: u64 = 500,
        /// The most.
        max_wait: u64 = 20_000_000,
        /// A specialist waits for this many times the work of setting up, so easy instances need none.
        head_start: u64 = 10,
        /// The searchers have stalled once all work is this many times that at the last better schedule.
        stall: u64 = 6,
        /// Up to this many pairs, the prover then gets more, since a tree's end is hard to foresee.
        few_pairs: u64 = 4000,
        /// That is at least this part of all threads.
        stalled_share: f64 = 0.42,
        /// The memory of all searchers together, so a very large instance may leave threads idle.
        max_searcher_bytes: usize = 500_000_000,
    }
}

/// What the search under side constraints starts from.
pub(crate) struct SideStart<'a> {
    pub dimensions: &'a Dimensions,
    pub prices: &'a Prices,
    /// An assignment near the current placement, if moves are limited.
    pub rebalanced: Option<Vec<Machine>>,
}

pub(crate) struct Scheduler<'a> {
    sides: Option<SideStart<'a>>,
    problem: &'a Problem<'a>,
    pairs: Option<&'a Pairs>,
    duals: &'a RootDuals,
    settings: &'a Settings,
    searchers: Vec<(Box<dyn Searcher + 'a>, LocalIncumbent)>,
    prover: Prover<'a>,
    knapsacks: Vec<Knapsack>,
    pool: &'a Threads,
    /// The threads in use so far.
    threads: usize,
    /// Turns that the prover is owed.
    credit: f64,
    /// The best value, and the work after which it was found.
    record: (i64, u64),
    specialist: Option<Specialist<'a>>,
    /// The work after which one is looked for, until then.
    specialist_due: Option<u64>,
}

enum Task<'t, 'a> {
    Search(&'t mut (dyn Searcher + 'a), &'t mut LocalIncumbent),
    Prove(&'t mut Subtree<'a>, &'t mut Knapsack),
}

impl Task<'_, '_> {
    fn run(self, mut budget: Budget) -> Budget {
        match self {
            Self::Search(searcher, local) => searcher.improve(local, &mut budget),
            Self::Prove(subtree, knapsack) => subtree.explore(knapsack, &mut budget),
        }
        budget
    }
}

impl<'a> Scheduler<'a> {
    /// Without `pairs`, the machines differ at most in speed.
    pub fn new(
        problem: &'a Problem,
        pairs: Option<&'a Pairs>,
        duals: &'a RootDuals,
        sides: Option<SideStart<'a>>,
        (settings, pool): (&'a Settings, &'a Threads),
        setup_work: usize,
    ) -> Self {
        let prover = Prover::new(problem, duals, settings.recorder);
        let (searchers, knapsacks, threads, credit) = Default::default();
        let head_start = SCHEDULER.head_start * setup_work as u64;
        Self {
            sides,
            problem,
            pairs,
            duals,
            settings,
            searchers,
            prover,
            knapsacks,
            pool,
            threads,
            credit,
            record: (i64::MAX, 0),
            specialist: None,
            specialist_due: Some(SCHEDULER.solo_work + head_start),
        }
    }

    fn start_threads(&mut self, threads: usize, incumbent: &Incumbent) {
        let Self { problem, pairs, .. } = *self;
        let bytes = pairs.map_or(Repartition::bytes(problem), |it| Annealer::bytes(problem, it))
            + pairs.filter(|_| self.has_beliefs()).map_or(0, Beliefs::bytes)
            + self.sides.as_ref().map_or(0, |_| Exchange::bytes(problem));
        for stream in self.searchers.len()..(SCHEDULER.max_searcher_bytes / bytes).clamp(1, threads)
        {
            self.searchers.push((self.searcher(stream, incumbent), LocalIncumbent::new(incumbent)));
        }
        self.threads = threads;
    }

    /// Among twins, which get the exchange search, the beliefs of whole kinds of machines oscillate.
    fn has_beliefs(&self) -> bool {
        Beliefs::suits(self.problem) && self.sides.is_none()
    }

    fn searcher(&self, stream: usize, incumbent: &Incumbent) -> Box<dyn Searcher + 'a> {
        let Self { problem, pairs, duals, settings, .. } = *self;
        let (random, best) =
            (|| Random::new(settings.seed, stream), incumbent.schedule.assignment());
        let mut searchers: Vec<(Box<dyn Searcher>, u64)> = Vec::new();
        let current = problem.side_rows.sides.limited_moves();
        if let Some(SideStart { dimensions, prices, rebalanced }) = &self.sides {
            let start = rebalanced.as_deref().filter(|_| stream == 0).unwrap_or(best).to_vec();
            let exchange = Exchange::new(problem, dimensions, prices, current, start, random());
            searchers.push((Box::new(exchange), 0));
        }
        match pairs {
            // The other searchers judge one machine at a time, so they cannot keep a limit on moves.
            _ if current.is_some() => {}
            None => {
                searchers.push((Box::new(Repartition::new(problem, best, random())), 0));
                if let Some((peeling, wait)) =
                    Peeling::new(problem, random()).zip(Peeling::wait(stream))
                {
                    searchers.push((Box::new(peeling), wait));
                }
            }
            Some(pairs) => {
                let level = incumbent.bound;
                let portfolio = Portfolio::new(problem, pairs, duals, random(), stream, level);
                searchers.push((Box::new(portfolio), 0));
                if self.has_beliefs() {
                    let beliefs = Beliefs::new(problem, pairs, duals, random());
                    searchers.push((Box::new(beliefs), Beliefs::wait(pairs)));
                }
            }
        }
        Box::new(Alternation::new(searchers))
    }

    /// Gives each thread a task for one round, and merges what they found into the incumbent.
    ///
    /// After an error in storing a proof, later rounds only look for schedules.
    pub fn round(&mut self, incumbent: &mut Incumbent, budget: &mut Budget) -> io::Result<()> {
        let threads = if budget.spent() < SCHEDULER.solo_work { 1 } else { self.settings.threads };
        if threads > self.threads {
            self.start_threads(threads, incumbent);
        }
        let length = self.round_length(budget);
        if self.specialist_due.take_if(|due| budget.spent() >= *due).is_some() {
            self.specialist = Specialist::new(self.problem, self.duals, incumbent, self.settings);
        }
        let share =
            if self.is_searching_alone(budget) { 0.0 } else { self.prover.deserved_share() };
        self.record = self.record.min((incumbent.value, budget.spent()));
        let is_stalled = budget.spent() > SCHEDULER.stall * self.record.1.max(SCHEDULER.max_round)
            && self.problem.instance.pair_count() <= SCHEDULER.few_pairs;
        let least = if is_stalled { SCHEDULER.stalled_share * self.threads as f64 } else { 0.0 };
        let specialist = (self.specialist.as_mut()).and_then(|it| {
            it.takes_turn(self.threads).then_some((&mut it.searcher, &mut it.local))
        });
        let threads = self.threads - specialist.iter().len();
        self.credit = (self.credit + least.max(share * threads as f64)).min(self.threads as f64);
        budget.enter(Method::BranchAndBound);
        let subtrees = self.prover.subtrees(threads.min(self.credit as usize), incumbent, budget);
        let provers = subtrees.len();
        self.credit = (self.credit - provers as f64).min(1.0);
        self.knapsacks.resize_with(self.knapsacks.len().max(provers), Knapsack::new);

        let proofs = subtrees.into_iter().zip(&mut self.knapsacks).map(|(s, k)| Task::Prove(s, k));
        let searchers = self.searchers.iter_mut().map(|(searcher, local)| (searcher, local));
        let searches = specialist.into_iter().chain(searchers).map(|(searcher, local)| {
            local.follow(incumbent);
            Task::Search(searcher.as_mut(), local)
        });
        let tasks: Vec<_> = proofs.chain(searches).take(self.threads).collect();
        let parts = self.pool.map(tasks, |task| task.run(budget.part(length)));

        budget.absorb_all(&parts);
        self.offer_findings(incumbent, budget);
        self.prover
            .review(parts[..provers].iter().map(Budget::spent).sum(), incumbent)
            .inspect_err(|_| self.prover.give_up())
    }

    /// Where machines are alike the simple bounds are mostly tight, so at first the prover waits.
    fn is_searching_alone(&self, budget: &Budget) -> bool {
        let pairs = self.problem.instance.pair_count();
        self.pairs.is_none()
            && budget.spent() < (SCHEDULER.wait_per_pair * pairs).min(SCHEDULER.max_wait)
    }

    fn round_length(&self, budget: &Budget) -> u64 {
        let threads = self.threads as u64;
        let length = budget.spent() / threads / SCHEDULER.rounds_per_doubling;
        length.clamp(SCHEDULER.min_round, SCHEDULER.max_round).min(budget.left().div_ceil(threads))
    }

    fn offer_findings(&mut self, incumbent: &mut Incumbent, budget: &mut Budget) {
        if let Some((target, proof, by)) =
            self.specialist.as_mut().and_then(|it| it.local.proof.take())
        {
            incumbent.accept(target, proof, by);
        }
        let locals =
            self.searchers.iter().map(|it| &it.1).chain(self.specialist.iter().map(|it| &it.local));
        let best = locals.min_by_key(|local| local.value);
        if let Some(local) = best.filter(|local| local.value < incumbent.value) {
            budget.enter(local.value_by);
            budget.spend(work::validation(local.best.len()));
            incumbent.offer_assignment(local.best.clone(), local.value_by);
        }
    }
}
