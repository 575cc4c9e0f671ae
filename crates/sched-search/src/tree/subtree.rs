//! Depth-first search of one part of a branch tree.

use std::sync::Arc;

use sched_model::certificate::Step;
use sched_model::{Job, Machine};

use super::branching::Blame;
use super::knapsack::Knapsack;
use super::processor::{NodeProcessor, Priced};
use super::warm_start::WarmStart;
use super::{branching, waste};
use crate::budget::Budget;
use crate::lp::RootDuals;
use crate::problem::Problem;

/// How hard each node is bounded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Effort {
    /// Optimise prices.
    Priced,
    /// Only add up sizes. On a few jobs with fine times, many cheap nodes beat a few expensive ones.
    Unpriced,
}

/// Where the search of a subtree stands.
#[derive(PartialEq, Eq)]
pub(super) enum Status {
    Open,
    Refuted,
    /// This assignment meets the target.
    Solved(Vec<Machine>),
    /// Exact sizes have not refuted the root, and the checker cannot fix pairs with them.
    Stands,
    /// They take too long.
    TooFine,
    /// The nodes are too hard, or the tree has grown past the checker's limits.
    Stuck,
}

/// What is remembered of a node while it waits.
struct OpenNode {
    warm_start: Arc<WarmStart>,
    /// Its part of the whole tree, if every branch were to halve its node.
    tree_weight: f64,
    branched_on: Option<Job>,
}

pub(crate) struct Subtree<'a> {
    pub(super) processor: NodeProcessor<'a>,
    effort: Effort,
    pub(super) status: Status,
    /// The tree weight of the current node, and each other open node.
    tree_weight: f64,
    waiting: Vec<OpenNode>,
    /// The job of the branch that made the current node.
    branched_on: Option<Job>,
    blame: Blame,
}

impl<'a> Subtree<'a> {
    pub(super) fn new(processor: NodeProcessor<'a>, effort: Effort) -> Self {
        let (status, waiting, blame) = (Status::Open, Vec::new(), Blame::new(processor.problem));
        Self { processor, effort, status, tree_weight: 1.0, waiting, branched_on: None, blame }
    }

    /// The part of the whole tree that is still open here.
    pub(super) fn open_weight(&self) -> f64 {
        self.tree_weight + self.waiting.iter().map(|node| node.tree_weight).sum::<f64>()
    }

    /// That of the current node.
    pub(super) fn depth(&self) -> u32 {
        ((1.0 / self.tree_weight) as u64).max(1).ilog2()
    }

    /// The tree weight that `split_off` would hand over.
    pub(super) fn spare_weight(&self) -> Option<f64> {
        self.waiting.first().filter(|_| self.status == Status::Open).map(|node| node.tree_weight)
    }

    /// Hands over the node that would come last.
    pub(super) fn split_off(&mut self) -> Option<Self> {
        let processor = self.processor.split_off(self.waiting.first()?.warm_start.clone())?;
        Some(Self {
            tree_weight: self.waiting.remove(0).tree_weight,
            blame: self.blame.clone(),
            ..Self::new(processor, self.effort)
        })
    }

    pub fn explore(&mut self, knapsack: &mut Knapsack, budget: &mut Budget) {
        while self.status == Status::Open && !budget.is_exhausted() {
            match self.effort {
                Effort::Priced => self.visit(knapsack, budget),
                Effort::Unpriced => self.visit_unpriced(budget),
            }
            self.follow_checker();
        }
    }

    fn visit(&mut self, knapsack: &mut Knapsack, budget: &mut Budget) {
        match self.processor.price(knapsack, budget) {
            Priced::Paused | Priced::Refuted => {}
            Priced::TooExpensive => self.status = Status::Stuck,
            Priced::TooFine => self.status = Status::TooFine,
            Priced::Solved(assignment) => self.status = Status::Solved(assignment),
            Priced::Standing(bundle) if bundle.relaxation.is_finer => self.status = Status::Stands,
            Priced::Standing(bundle) => {
                let node = self.processor.node().expect("a standing node");
                let split =
                    branching::by_shares(self.processor.problem, node, &bundle, &self.blame);
                self.branch(&split, budget);
            }
        }
    }

    fn visit_unpriced(&mut self, budget: &mut Budget) {
        if self.processor.is_spent() {
            self.status = Status::Stuck;
            return;
        }
        if let Some(assignment) = self.processor.solution() {
            self.status = Status::Solved(assignment);
            return;
        }
        let waste =
            self.processor.node().and_then(|node| waste::overfull(node, &self.processor.base));
        if !waste.is_some_and(|prices| self.processor.apply(&Step::Prices(prices), budget))
            && !self.processor.is_spent()
            && let Some(node) = self.processor.node()
        {
            self.branch(&branching::by_filling(self.processor.problem, node), budget);
        }
    }

    fn branch(&mut self, split: &Step, budget: &mut Budget) {
        if self.processor.apply(split, budget) {
            self.tree_weight /= 2.0;
            self.branched_on = match split {
                Step::Branch(branch) => Some(branch.job),
                Step::Among { job, .. } => Some(*job),
                _ => None,
            };
            self.waiting.push(OpenNode {
                warm_start: self.processor.warm_start.clone(),
                tree_weight: self.tree_weight,
                branched_on: self.branched_on,
            });
        } else {
            self.status = Status::Stuck;
        }
    }

    /// Moves on past the nodes that the checker has closed.
    fn follow_checker(&mut self) {
        let open = self.processor.open_count();
        if open == 0 && self.status == Status::Open {
            (self.status, self.tree_weight, self.waiting) = (Status::Refuted, 0.0, Vec::new());
        } else if let Some(node) = self.waiting.drain(open.saturating_sub(1)..).next() {
            if let Some(job) = std::mem::replace(&mut self.branched_on, node.branched_on) {
                self.blame.add(job);
            }
            (self.processor.warm_start, self.tree_weight) = (node.warm_start, node.tree_weight);
        }
    }
}

/// What a search for one target has shown.
pub(crate) enum Decision {
    Solved(Vec<Machine>),
    Refuted,
    Open,
}

/// Searches for one target on one thread, without prices, and keeps no proof.
pub(crate) fn decide(problem: &Problem, target: i64, budget: &mut Budget) -> Decision {
    let multipliers = RootDuals::by_speed(problem).plain;
    let Some(processor) = NodeProcessor::new(problem, target, &multipliers, budget) else {
        return Decision::Open;
    };
    let mut tree = Subtree::new(processor, Effort::Unpriced);
    tree.explore(&mut Knapsack::new(), budget);
    match tree.status {
        Status::Solved(assignment) => Decision::Solved(assignment),
        Status::Refuted => Decision::Refuted,
        _ => Decision::Open,
    }
}
