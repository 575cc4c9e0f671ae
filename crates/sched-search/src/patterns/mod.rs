//! The configuration LP on kinds of jobs and machines, solved exactly, for machines with twins.
//!
//! This is the LP of Gilmore and Gomory, "A linear programming approach to the cutting-stock problem"
//! (Operations Research 9, 1961). With few jobs on each machine its bound is nearly always the optimum,
//! but only at prices that are right to many digits, which the tree's bundle method does not reach. The
//! target rises until the LP is feasible, and then dives look for a schedule.
//!
//! | Module | Its part |
//! |---|---|
//! | `kinds` | Counts equal jobs and machines |
//! | `master`, `simplex` | Solve the LP |
//! | `pricing` | Finds patterns |
//! | `dive` | Turns the LP's patterns into a schedule |
//! | `tree` | Branches, in case there is none |
//! | `proof` | Hands prices to the checker |

mod dive;
mod kinds;
mod master;
mod pricing;
mod proof;
mod simplex;
mod tree;

use dive::{Dive, Outcome};
pub(crate) use kinds::Kinds;
use kinds::Pattern;
use master::{Master, Verdict};
use pricing::Pricing;
use sched_check::Verifier;
use sched_model::certificate::Recorder;
use sched_model::{Certificate, Machine, Schedule};
use tree::Tree;

use crate::budget::Budget;
use crate::lp::Multipliers;
use crate::random::Random;
use crate::searcher::{LocalIncumbent, Searcher};
use crate::statistics::Method;
use crate::work;

parameters! {
    /// Set by trial on identical machines and fleets.
    PATTERNS: PatternParameters {
        /// With more kinds of machines than this, the tables take too long.
        max_machine_kinds: usize = 16,
        /// With more kinds in all, the dense inverse does.
        max_kinds: usize = 1300,
        /// With no more than this, it beats the bundle method even on unrelated machines.
        few_kinds: usize = 40,
        /// The most cells in the tables for one set of prices.
        max_cells: usize = 40_000_000,
        /// With more pairs than this, the checker takes too long over the proof.
        max_pairs: u64 = 5_000_000,
        /// With more jobs than this on a machine, other searches fill it sooner.
        max_jobs_each: usize = 25,
        /// The part of the best prices in the blend. More takes more tables, and no fewer pivots.
        smoothing: f64 = 0.5,
        /// A pattern's rank grows by up to this part at random.
        rank_noise: f64 = 0.3,
        /// A dive is stuck once the LP has refused more patterns than this.
        max_refusals: usize = 4,
        /// An LP is made anew without its empty rows once those are half, unless it is this small.
        min_rows: usize = 16,
        /// The fewest patterns that are freed for the next dive.
        min_freed: f64 = 8.0,
        /// That is divided by this power of a random part, so twice as many are three times as rare.
        freed_tail: f64 = 0.6,
        /// The part of the dives that aim above the lowest target, in case that has no schedule.
        higher_dives: f64 = 0.3,
        /// Where jobs must be merged, so many kinds of the shortest and of the longest are kept.
        kept_ends: usize = 64,
        /// The others become so many.
        merged_kinds: usize = 8,
        /// It is spent after more dives than this on those, which gave no better schedule.
        max_misses: usize = 4,
        /// The tree gets this part of the work after the root.
        tree_share: f64 = 0.4,
    }
}

pub(crate) struct Patterns<'a> {
    kinds: Kinds<'a>,
    pricing: Pricing,
    random: Random,
    /// The LP of the whole instance, until it is feasible.
    root: Option<Master>,
    /// The highest target that it has refuted and the checker has not seen, with the prices.
    refuted: Option<(i64, Vec<f64>)>,
    work_since_proof: u64,
    /// Prices and patterns to start an LP from.
    prices: Vec<f64>,
    known: Vec<Pattern>,
    /// The lowest target that may be feasible, and the patterns that the dives there have fixed.
    lowest: i64,
    fixed: Vec<Pattern>,
    dive: Option<Dive>,
    /// The dives on merged kinds that have led to no better schedule.
    misses: usize,
    /// The tree for the lowest target, and the work that it is owed; `None` once it is stuck.
    tree: Option<Tree<'a>>,
    tree_credit: Option<f64>,
    recorder: Option<fn() -> Recorder>,
}

impl<'a> Patterns<'a> {
    /// Starts at this bound.
    pub fn new(
        kinds: Kinds<'a>,
        weights: &Multipliers,
        bound: i64,
        recorder: Option<fn() -> Recorder>,
        mut random: Random,
    ) -> Self {
        let problem = kinds.problem;
        let mut prices = vec![f64::INFINITY; kinds.members.len()];
        for (shelf, machines) in kinds.shelves.iter().zip(&kinds.members) {
            let weight = weights[machines[0]][0] * if problem.jobs_raise() { 1.0 } else { -1.0 };
            for &(kind, size) in &shelf.sizes {
                let cost = weight * size as f64 * shelf.grain as f64;
                prices[kind as usize] = prices[kind as usize].min(cost);
            }
        }
        prices[..kinds.machine_kinds()].fill(0.0);
        let root = Master::new(&kinds, (kinds.numbers(), bound), &prices, [].iter(), &mut random);
        let (pricing, refuted, work_since_proof, known, fixed, dive) = Default::default();
        let tree_credit = (kinds.merged == 0).then_some(0.0);
        Self {
            kinds,
            pricing,
            random,
            root: Some(root),
            refuted,
            work_since_proof,
            prices,
            known,
            lowest: bound,
            fixed,
            dive,
            misses: 0,
            tree: None,
            tree_credit,
            recorder,
        }
    }

    /// Raises the target until the LP is feasible, or no schedule is better than the incumbent.
    fn ascend(&mut self, mut root: Master, local: &LocalIncumbent, budget: &mut Budget) {
        let Self { kinds, pricing, random, .. } = self;
        let highest = local.highest_target();
        while self.lowest <= highest {
            if self.lowest > root.target {
                root.raise_target(self.lowest);
            }
            match root.solve(kinds, pricing, random, budget) {
                Verdict::Paused => return self.root = Some(root),
                Verdict::Feasible => break,
                Verdict::Refuted => {
                    let (mut target, mut stride) = (root.target, 1);
                    while target + stride <= highest
                        && root.refutes(kinds, target + stride, pricing, budget)
                    {
                        (target, stride) = (target + stride, 2 * stride);
                    }
                    (self.refuted, self.lowest) = (Some((target, root.prices.clone())), target + 1);
                }
            }
        }
        (self.prices, self.known) = (root.prices.clone(), root.solution().map(|it| it.0).collect());
        self.dive = Some(Dive::at(root));
    }

    /// The checker's proof that these prices refute the target.
    fn proof(&self, target: i64, prices: &[f64]) -> Option<Certificate> {
        let (claim, mut steps) = (self.kinds.problem.refutation(target), Recorder::new());
        let mut verifier = Verifier::new(self.kinds.problem.instance, claim).ok()?;
        // Settling alone may refute the target, and then no step may follow.
        if let Some(step) = verifier.node().map(|node| proof::step(&self.kinds, prices, node)) {
            verifier.apply(&step).ok()?;
            steps.push(&step).ok()?;
        }
        verifier.node().is_none().then(|| steps.finish(claim))
    }

    /// Takes the assignment, unless it breaks a limit on counts that the patterns do not know.
    fn offer(&self, assignment: Vec<Machine>, local: &mut LocalIncumbent) {
        let problem = self.kinds.problem;
        if problem.is_plain() || Schedule::new(problem.instance, assignment.clone()).is_ok() {
            local.improve(&problem.levels(&assignment), assignment, Method::Patterns);
        }
    }

    /// Keeps the patterns whose sizes are true, and places the other jobs greedily.
    fn complete(&mut self, patterns: &[Pattern], local: &mut LocalIncumbent, budget: &mut Budget) {
        let partial = self.kinds.exact_part(patterns);
        let is_better = local.complete(self.kinds.problem, &partial, Method::Patterns, budget);
        self.misses += usize::from(!is_better);
    }

    fn dive(&mut self, local: &mut LocalIncumbent, budget: &mut Budget) {
        let open = self.lowest..=local.highest_target();
        let dive = self.dive.take().filter(|dive| open.contains(&dive.master.target));
        let mut dive = dive.unwrap_or_else(|| self.next_dive(local, budget));
        match dive.advance(&self.kinds, &mut self.pricing, &mut self.random, budget) {
            Outcome::Paused => self.dive = Some(dive),
            Outcome::Done if self.kinds.merged > 0 => self.complete(&dive.fixed, local, budget),
            Outcome::Stuck if self.kinds.merged > 0 => self.misses += 1,
            Outcome::Done => self.offer(self.kinds.assignment(dive.fixed.iter()), local),
            Outcome::Stuck if dive.master.target == self.lowest => self.fixed = dive.fixed,
            Outcome::Stuck => {}
        }
    }

    fn branch(&mut self, local: &mut LocalIncumbent, budget: &mut Budget) {
        let open = self.lowest..=local.highest_target();
        let tree = self.tree.take().filter(|tree| open.contains(&tree.target)).or_else(|| {
            let setup = work::root_node(self.kinds.problem.instance.pair_count() as usize);
            budget.has_time_for(setup).then(|| budget.spend(setup))?;
            let target = self.kinds.last_like(self.lowest).min(*open.end());
            let mut tree = Tree::new(&self.kinds, target, &self.prices, &self.known)?;
            tree.steps = self.recorder.map(|new| new());
            Some(tree)
        });
        let Some(mut tree) = tree else { return self.tree_credit = None };
        match tree.explore(&mut self.pricing, &mut self.random, budget) {
            tree::Outcome::Paused => self.tree = Some(tree),
            tree::Outcome::Solved(assignment) => self.offer(assignment, local),
            tree::Outcome::Refuted(proof) => {
                local.proof = Some((tree.target, proof, Method::Patterns));
                self.lowest = tree.target + 1;
            }
            tree::Outcome::Stuck => self.tree_credit = None,
        }
    }

    /// Frees some of the fixed patterns, and starts a dive from the others.
    fn next_dive(&mut self, local: &LocalIncumbent, budget: &mut Budget) -> Dive {
        let (random, machines) = (&mut self.random, self.kinds.problem.machines());
        let above = (local.highest_target() - self.lowest) as f64 * random.unit();
        let target = self.lowest
            + if random.unit() < PATTERNS.higher_dives { above.ceil() as i64 } else { 0 };
        let count = (PATTERNS.min_freed / libm::pow(random.unit(), PATTERNS.freed_tail))
            .min(machines as f64) as usize;
        let mut kept = self.fixed.clone();
        let mut freed = Vec::new();
        while freed.len() < count && !kept.is_empty() {
            freed.push(kept.swap_remove(random.below(kept.len())));
        }
        let dive = Dive::new(
            &self.kinds,
            (kept, target),
            &self.prices,
            freed.iter().chain(&self.known),
            random,
        );
        budget.spend(work::starting_a_dive(machines + self.known.len(), dive.master.rows()));
        dive
    }
}

impl Searcher for Patterns<'_> {
    fn improve(&mut self, local: &mut LocalIncumbent, budget: &mut Budget) {
        budget.enter(Method::Patterns);
        self.lowest = self.lowest.max(local.lowest_target());
        if let Some(root) = self.root.take() {
            let before = budget.spent();
            self.ascend(root, local, budget);
            self.work_since_proof += budget.spent() - before;
        }
        let check = work::root_node(self.kinds.problem.instance.pair_count() as usize)
            + self.kinds.cells(self.lowest);
        let is_due = self.root.is_none() || self.work_since_proof > 10 * check as u64;
        if let Some((target, prices)) =
            self.refuted.take_if(|_| is_due && budget.has_time_for(check))
        {
            budget.spend(check);
            local.proof =
                self.proof(target, &prices).map(|proof| (target, proof, Method::Patterns));
            self.work_since_proof = 0;
        }
        // A turn is never split, so that neither is interrupted often.
        let (is_trees_turn, before) = (self.tree_credit > Some(0.0), budget.spent());
        while self.root.is_none()
            && self.lowest <= local.highest_target()
            && !local.is_met()
            && !budget.is_exhausted()
            && !self.is_spent()
        {
            match is_trees_turn && self.tree_credit.is_some() {
                true => self.branch(local, budget),
                false => self.dive(local, budget),
            }
        }
        let earned =
            (PATTERNS.tree_share - f64::from(is_trees_turn)) * (budget.spent() - before) as f64;
        self.tree_credit = self.tree_credit.map(|credit| credit + earned);
    }

    fn is_spent(&self) -> bool {
        self.misses > PATTERNS.max_misses && self.refuted.is_none()
    }
}
