//! Diving: fixes a column of the configuration LP, solves the LP again, and repeats.
//!
//! It finds the last units, where every machine must be filled exactly. See Sadykov, Vanderbeck,
//! Pessoa, Tahiri and Uchoa, "Primal heuristics for branch and price: the assets of diving methods"
//! (INFORMS Journal on Computing 31, 2019). In place of their limited discrepancy search, an
//! infeasible node backtracks a random number of nodes, and columns that were tried lose weight.

use sched_model::certificate::{Branch, Step};
use sched_model::{Job, Machine};

use super::bundle::Bundle;
use super::knapsack::Knapsack;
use super::parameters::{DIVING, KNAPSACK};
use super::processor::{NodeProcessor, Priced};
use crate::budget::Budget;
use crate::lp::RootDuals;
use crate::problem::Problem;
use crate::random::Random;
use crate::searcher::{LocalIncumbent, Searcher};
use crate::statistics::Method;
use crate::twins;

/// A set of jobs that the LP puts on a machine, to this extent.
struct Filling {
    machine: usize,
    jobs: Vec<Job>,
    weight: f32,
}

/// A node that has been priced, and the sets still to try there.
struct PathNode<'a> {
    processor: NodeProcessor<'a>,
    fillings: Vec<Filling>,
}

pub(crate) struct Diver<'a> {
    problem: &'a Problem<'a>,
    duals: &'a RootDuals,
    random: Random,
    knapsack: Knapsack,
    target: i64,
    path: Vec<PathNode<'a>>,
    /// The node being priced.
    processor: Option<NodeProcessor<'a>>,
    is_hopeless: bool,
}

impl<'a> Diver<'a> {
    pub fn new(problem: &'a Problem, duals: &'a RootDuals, random: Random) -> Self {
        Self {
            problem,
            duals,
            random,
            knapsack: Knapsack::new(),
            target: i64::MAX,
            path: Vec::new(),
            processor: None,
            is_hopeless: false,
        }
    }

    /// Whether it is the best search, as it is among twins while the knapsacks are exact.
    pub fn leads(problem: &Problem, level: i64) -> bool {
        Self::suits(problem, level)
            && level.abs() <= KNAPSACK.narrow_table
            && problem.is_plain()
            && twins::is_fleet(problem)
    }

    /// Whether a dive can get anywhere in a reasonable time, at this level.
    pub fn suits(problem: &Problem, level: i64) -> bool {
        let job = level.unsigned_abs() / (problem.jobs() / problem.machines()).max(1) as u64;
        let pairs = problem.instance.pair_count();
        pairs <= DIVING.max_pairs
            && pairs * problem.machines() as u64 <= DIVING.max_kept_pairs
            && job <= DIVING.max_job
    }

    /// Dives until the budget is exhausted; false if the target turns out to be infeasible.
    pub fn dive(&mut self, local: &mut LocalIncumbent, budget: &mut Budget) -> bool {
        self.dive_for(LocalIncumbent::target, local, budget)
    }

    fn dive_for(
        &mut self,
        target: impl Fn(&LocalIncumbent) -> i64,
        local: &mut LocalIncumbent,
        budget: &mut Budget,
    ) -> bool {
        budget.enter(Method::Diving);
        while !local.is_met() && !budget.is_exhausted() {
            let has_run_dry = self.path.is_empty() && self.processor.is_none();
            if !self.is_hopeless
                && (has_run_dry || !(local.bound..local.value).contains(&self.target))
            {
                self.start_over(target(local), budget);
            }
            if self.is_hopeless {
                return false;
            }
            let Some(mut processor) = self.processor.take().or_else(|| self.descend(budget)) else {
                continue;
            };
            match processor.price(&mut self.knapsack, budget) {
                Priced::Paused => self.processor = Some(processor),
                Priced::Refuted if self.path.is_empty() => return false,
                Priced::Refuted => self.backtrack(),
                Priced::TooExpensive | Priced::TooFine => {
                    self.is_hopeless = true;
                    self.path.clear();
                }
                Priced::Solved(assignment) => {
                    local.improve(&self.problem.levels(&assignment), assignment, Method::Diving);
                    break;
                }
                Priced::Standing(bundle) => {
                    let fillings = fillings(&processor, &bundle);
                    self.path.push(PathNode { processor: processor.scratch(), fillings });
                }
            }
        }
        true
    }

    fn start_over(&mut self, target: i64, budget: &mut Budget) {
        (self.target, self.path) = (target, Vec::new());
        self.processor = NodeProcessor::new(self.problem, target, &self.duals.counted, budget);
        self.processor.iter_mut().for_each(|processor| processor.reprices = false);
        self.is_hopeless = self.processor.is_none();
    }

    /// Backtracks to a node with a set left to try, and fills its machine with it.
    fn descend(&mut self, budget: &mut Budget) -> Option<NodeProcessor<'a>> {
        loop {
            let node = self.path.last_mut()?;
            let blurred = |filling: &Filling| {
                filling.weight * (1.0 + DIVING.rank_noise * self.random.unit() as f32)
            };
            let scores: Vec<_> = node.fillings.iter().map(blurred).collect();
            let Some(best) = (0..scores.len()).max_by(|&a, &b| scores[a].total_cmp(&scores[b]))
            else {
                self.path.pop();
                continue;
            };
            let filling = &mut node.fillings[best];
            let mut processor = node.processor.scratch();
            let is_filled =
                filling.jobs.iter().all(|&job| place(&mut processor, job, filling.machine, budget));
            filling.weight *= DIVING.tried;
            if is_filled {
                return Some(processor.scratch());
            }
            self.backtrack();
            if budget.is_exhausted() {
                return None;
            }
        }
    }

    fn backtrack(&mut self) {
        if self.random.unit() < DIVING.leap {
            self.path.truncate(1 + self.random.below(self.path.len().max(1)));
        }
        while self.path.len() > 1 && self.random.unit() >= DIVING.stay {
            self.path.pop();
        }
    }
}

/// By itself, it aims at the middle of the gap, or just below the incumbent if that is infeasible.
impl Searcher for Diver<'_> {
    fn improve(&mut self, local: &mut LocalIncumbent, budget: &mut Budget) {
        if !self.dive_for(|local| local.target_at(1), local, budget) {
            self.dive_for(LocalIncumbent::highest_target, local, budget);
        }
    }

    fn is_spent(&self) -> bool {
        self.is_hopeless
    }
}

/// Puts the job on the machine; false if the node then has no schedule.
fn place(processor: &mut NodeProcessor, job: Job, machine: usize, budget: &mut Budget) -> bool {
    let (open, machine) = (processor.open_count(), Machine::new(machine));
    let is_placed = processor.node().is_some_and(|node| node.placed(job).is_some());
    let is_refused =
        is_placed || !processor.apply(&Step::Branch(Branch::new(job, machine)), budget);
    is_refused || processor.open_count() > open
}

/// The LP's sets, without the jobs that have been fixed since.
fn fillings(processor: &NodeProcessor, bundle: &Bundle) -> Vec<Filling> {
    let (node, relaxation) = (processor.node().expect("a standing node"), &bundle.relaxation);
    let mut fillings = Vec::new();
    for (subproblem, combination) in relaxation.subproblems.iter().zip(&bundle.master.combinations)
    {
        let machine = subproblem.leader;
        let is_open = |job: &Job| node.bins()[machine].items().iter().any(|item| item.job == *job);
        let counts = subproblem.least..=subproblem.most;
        let columns = combination
            .columns
            .iter()
            .filter(|column| counts.contains(&bundle.master.members(column).len()));
        let heaviest = columns.clone().map(|column| column.weight).fold(0.0, f32::max);
        for column in columns.filter(|column| column.weight >= DIVING.min_weight * heaviest) {
            let jobs = bundle
                .master
                .members(column)
                .iter()
                .map(|&place| Job::new(relaxation.free[place as usize] as usize));
            let jobs: Vec<_> = jobs.filter(is_open).collect();
            if !jobs.is_empty() {
                fillings.push(Filling { machine, jobs, weight: column.weight.min(1.0) });
            }
        }
    }
    if fillings.is_empty()
        && let Some((machine, bin)) =
            node.bins().iter().enumerate().find(|(_, bin)| !bin.items().is_empty())
    {
        fillings.push(Filling { machine, jobs: vec![bin.items()[0].job], weight: 1.0 });
    }
    fillings
}
