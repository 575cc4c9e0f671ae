//! Depth-first search of one part of a branch tree.

use std::sync::Arc;

use sched_model::Machine;
use sched_model::certificate::Step;

use super::cursor::{Cursor, Priced};
use super::knapsack::Knapsack;
use super::legacy::Legacy;
use super::{branching, waste};
use crate::meter::Meter;

/// How hard each node is bounded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Effort {
    /// Optimise prices.
    Priced,
    /// Only add up sizes. On a few jobs with fine times, many cheap nodes beat a few dear ones.
    Plain,
}

/// Where the search of a subtree stands.
#[derive(PartialEq, Eq)]
pub(super) enum Status {
    Open,
    Refuted,
    /// This assignment meets the target.
    Solved(Vec<Machine>),
    /// The nodes are too hard, or the tree has grown past the checker's limits.
    Stuck,
}

/// What is remembered of a node while it waits.
struct Memo {
    legacy: Arc<Legacy>,
    /// Its part of the whole tree, if every branch were to halve its node.
    mass: f64,
}

pub(crate) struct Subtree<'a> {
    pub(super) cursor: Cursor<'a>,
    effort: Effort,
    pub(super) status: Status,
    /// The mass of the current node, and a memo for each other open node.
    mass: f64,
    waiting: Vec<Memo>,
}

impl<'a> Subtree<'a> {
    pub(super) fn new(cursor: Cursor<'a>, effort: Effort) -> Self {
        Self { cursor, effort, status: Status::Open, mass: 1.0, waiting: Vec::new() }
    }

    /// The part of the whole tree that is still open here.
    pub(super) fn open_mass(&self) -> f64 {
        self.mass + self.waiting.iter().map(|memo| memo.mass).sum::<f64>()
    }

    /// The mass that `split_off` would hand over.
    pub(super) fn spare_mass(&self) -> Option<f64> {
        self.waiting.first().filter(|_| self.status == Status::Open).map(|memo| memo.mass)
    }

    /// Hands over the node that would come last.
    pub(super) fn split_off(&mut self) -> Option<Self> {
        let cursor = self.cursor.split_off(self.waiting.first()?.legacy.clone())?;
        Some(Self { mass: self.waiting.remove(0).mass, ..Self::new(cursor, self.effort) })
    }

    pub fn explore(&mut self, knapsack: &mut Knapsack, meter: &mut Meter) {
        while self.status == Status::Open && !meter.is_up() {
            match self.effort {
                Effort::Priced => self.visit(knapsack, meter),
                Effort::Plain => self.visit_plainly(meter),
            }
            self.follow_checker();
        }
    }

    fn visit(&mut self, knapsack: &mut Knapsack, meter: &mut Meter) {
        match self.cursor.price(knapsack, meter) {
            Priced::Paused | Priced::Refuted => {}
            Priced::TooDear => self.status = Status::Stuck,
            Priced::Solved(assignment) => self.status = Status::Solved(assignment),
            Priced::Standing(bundle) => {
                let node = self.cursor.node().expect("a standing node");
                self.branch(&branching::by_shares(node, &bundle, &self.cursor.tariff), meter);
            }
        }
    }

    fn visit_plainly(&mut self, meter: &mut Meter) {
        if let Some(assignment) = self.cursor.solution() {
            self.status = Status::Solved(assignment);
            return;
        }
        let waste = self.cursor.node().and_then(|node| waste::overfull(node, &self.cursor.tariff));
        if !waste.is_some_and(|prices| self.cursor.apply(&Step::Prices(prices), meter))
            && let Some(node) = self.cursor.node()
        {
            self.branch(&branching::by_filling(node, &self.cursor.tariff), meter);
        }
    }

    fn branch(&mut self, split: &Step, meter: &mut Meter) {
        if self.cursor.apply(split, meter) {
            self.mass /= 2.0;
            self.waiting.push(Memo { legacy: self.cursor.legacy.clone(), mass: self.mass });
        } else {
            self.status = Status::Stuck;
        }
    }

    /// Moves on past the nodes that the checker has closed.
    fn follow_checker(&mut self) {
        let open = self.cursor.open_count();
        if open == 0 && self.status == Status::Open {
            (self.status, self.mass, self.waiting) = (Status::Refuted, 0.0, Vec::new());
        } else if let Some(memo) = self.waiting.drain(open.saturating_sub(1)..).next() {
            (self.cursor.legacy, self.mass) = (memo.legacy, memo.mass);
        }
    }
}
