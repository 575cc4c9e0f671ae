//! Set packing, for near-equal times with jobs that do not divide evenly among the machines.
//!
//! Some machines must then take one job more than the others, or under max-min do with one less. Only
//! those are *tight*, and only a few dozen jobs suit each. So a target comes down to disjoint sets for
//! enough tight machines; the others take what is left with ease.
//!
//! | Module | Its part |
//! |---|---|
//! | `contest` | Finds the tight machines of a node, and their cheapest sets |
//! | `tolls` | Refutes a node by a toll on each job, or else chooses a branch |
//! | `negotiation` | Looks for disjoint sets |

mod contest;
mod negotiation;
mod tolls;

use std::collections::BinaryHeap;

use contest::Contest;
use sched_check::{Node, Verifier};
use sched_model::certificate::{Recorder, Step};
use sched_model::{Job, Machine};
use tolls::Tolls;

use super::knapsack::Knapsack;
use super::parameters::PACKING;
use super::processor::NodeProcessor;
use crate::budget::Budget;
use crate::lp::RootDuals;
use crate::problem::Problem;
use crate::random::Random;
use crate::searcher::{LocalIncumbent, Searcher};
use crate::statistics::Method;
use crate::work;

pub(crate) struct Packing<'a> {
    problem: &'a Problem<'a>,
    duals: &'a RootDuals,
    recorder: Option<fn() -> Recorder>,
    random: Random,
    knapsack: Knapsack,
    attempt: Option<Attempt<'a>>,
    /// The attempts that were given up. Each other one then aims high, and all get more work.
    failures: u32,
    /// Those that turned out to be about more than the tight machines.
    misfits: u32,
}

/// The tree for one target.
struct Attempt<'a> {
    target: i64,
    processor: NodeProcessor<'a>,
    visit: Option<Visit>,
    /// Each job's toll at the last node.
    tolls: Vec<f32>,
    work: u64,
}

/// The work on the current node: tolls first, and then negotiation.
struct Visit {
    contest: Contest,
    tolls: Tolls,
    talks: Option<negotiation::Talks>,
}

enum Outcome {
    Open,
    Refuted,
    /// An assignment in which enough tight machines are full. It may lack some jobs.
    Packed(Vec<Option<Machine>>),
    Misfit,
}

impl<'a> Packing<'a> {
    /// `None` unless some tight machines are needed at this level.
    pub fn new(
        problem: &'a Problem,
        duals: &'a RootDuals,
        level: i64,
        recorder: Option<fn() -> Recorder>,
        random: Random,
    ) -> Option<Self> {
        let is_small = problem.instance.pair_count() <= PACKING.max_pairs;
        let is_uneven = !problem.jobs().is_multiple_of(problem.machines());
        (is_small && is_uneven && !problem.side_rows.are_hard && has_near_equal_times(problem))
            .then_some(())?;
        let verifier = Verifier::new(problem.instance, problem.refutation(level)).ok()?;
        if let Some(root) = verifier.node() {
            Contest::at(problem, root)?;
        }
        let (knapsack, attempt, failures, misfits) = (Knapsack::new(), None, 0, 0);
        Some(Self { problem, duals, recorder, random, knapsack, attempt, failures, misfits })
    }

    fn begin(&self, local: &LocalIncumbent, budget: &mut Budget) -> Option<Attempt<'a>> {
        let is_low = (self.failures + self.misfits).is_multiple_of(2);
        let target = if is_low { local.lowest_target() } else { local.highest_target() };
        let mut processor = NodeProcessor::new(self.problem, target, &self.duals.plain, budget)?;
        processor.steps = self.recorder.map(|new| Ok(new()));
        Some(Attempt {
            target,
            processor,
            visit: None,
            tolls: vec![0.0; self.problem.jobs()],
            work: 0,
        })
    }
}

/// Whether the jobs' best times are within a factor of two.
fn has_near_equal_times(problem: &Problem) -> bool {
    let instance = problem.instance;
    let best = |job| instance.times(job).map(|it| problem.size(it.1)).min().unwrap_or(0).abs();
    let (shortest, longest) = instance
        .jobs()
        .map(best)
        .fold((i64::MAX, 0), |all, size| (all.0.min(size), all.1.max(size)));
    longest - shortest <= shortest
}

/// Adds these pairs to the node's. Then the lightest machine takes the free job that suits it best, and so
/// on, which keeps the counts even.
fn draft(
    problem: &Problem,
    node: &Node,
    pairs: impl IntoIterator<Item = (Job, Machine)>,
) -> Vec<Option<Machine>> {
    let mut placed = Vec::from_iter(problem.instance.jobs().map(|job| node.placed(job)));
    pairs.into_iter().for_each(|(job, machine)| placed[job.index()] = Some(machine));
    let mut levels = problem.initial_levels.clone();
    for (job, machine) in placed.iter().enumerate().filter_map(|it| Some((it.0, (*it.1)?))) {
        levels[machine.index()] += problem.size_on(job, machine);
    }
    let mut wishes = Vec::from_iter(node.bins().iter().map(|bin| bin.items().iter()));
    let mut queue = BinaryHeap::from_iter(levels.iter().map(|it| -it.abs()).zip(0..));
    while let Some((lightness, machine)) = queue.pop() {
        if let Some(item) = wishes[machine].find(|item| placed[item.job.index()].is_none()) {
            placed[item.job.index()] = Some(Machine::new(machine));
            queue.push((lightness - item.size.abs(), machine));
        }
    }
    placed
}

impl Attempt<'_> {
    /// Does one round of tolls or of negotiation, and then takes the step that follows from it, if any.
    fn advance(
        &mut self,
        knapsack: &mut Knapsack,
        random: &mut Random,
        budget: &mut Budget,
    ) -> Outcome {
        let problem = self.processor.problem;
        let Some(node) = self.processor.node() else { return Outcome::Refuted };
        let visit = self.visit.take().or_else(|| {
            budget.spend(work::relaxing(0, node.pair_count(), problem.jobs()));
            let contest = Contest::at(problem, node)?;
            Some(Visit { tolls: Tolls::new(&contest, &self.tolls), contest, talks: None })
        });
        let Some(mut visit) = visit else { return Outcome::Packed(draft(problem, node, [])) };
        let Visit { contest, tolls, talks } = &mut visit;
        let step = if tolls.refute() {
            Some(Step::Prices(contest.prices(problem, node, &tolls.best)))
        } else if !tolls.are_settled() {
            tolls.round(contest, knapsack, budget);
            None
        } else {
            let talks = talks.get_or_insert_with(|| negotiation::Talks::new(contest, &tolls.best));
            if talks.round(contest, knapsack, random, budget) {
                return Outcome::Packed(draft(problem, node, talks.pairs(contest)));
            }
            talks.are_over(contest).then(|| tolls.split(problem, node, contest))
        };
        let Some(step) = step else {
            self.visit = Some(visit);
            return Outcome::Open;
        };
        contest
            .jobs
            .iter()
            .zip(&tolls.best)
            .for_each(|(job, &toll)| self.tolls[job.index()] = toll);
        match self.processor.apply(&step, budget) {
            true if self.processor.node().is_none() => Outcome::Refuted,
            true => Outcome::Open,
            false => Outcome::Misfit,
        }
    }
}

impl Searcher for Packing<'_> {
    fn improve(&mut self, local: &mut LocalIncumbent, budget: &mut Budget) {
        budget.enter(Method::Packing);
        while !local.is_met() && !budget.is_exhausted() && !self.is_spent() {
            let open = local.open_targets();
            let attempt = self.attempt.take().filter(|it| open.contains(&it.target));
            let Some(mut attempt) = attempt.or_else(|| self.begin(local, budget)) else {
                return self.misfits += 1;
            };
            let before = budget.spent();
            let outcome = attempt.advance(&mut self.knapsack, &mut self.random, budget);
            attempt.work += budget.spent() - before;
            match outcome {
                Outcome::Open if attempt.work >> (self.failures / 2) > PACKING.patience => {
                    self.failures += 1
                }
                Outcome::Open => self.attempt = Some(attempt),
                Outcome::Packed(partial) => {
                    local.complete(self.problem, &partial, Method::Packing, budget);
                    self.misfits += u32::from(local.value > attempt.target);
                }
                Outcome::Refuted => {
                    let Ok(steps) = attempt.processor.steps.transpose() else {
                        return self.misfits += 1;
                    };
                    let proof =
                        steps.unwrap_or_default().finish(self.problem.refutation(attempt.target));
                    local.proof = Some((attempt.target, proof, Method::Packing));
                    local.bound = attempt.target + 1;
                    if local.lowest_target() < local.bound {
                        return;
                    }
                }
                Outcome::Misfit => self.misfits += 1,
            }
        }
    }

    fn is_spent(&self) -> bool {
        self.misfits > PACKING.max_misfits
    }
}
