//! Depth-first search of one part of a branch tree, with the checker holding the nodes.

use std::io;
use std::sync::Arc;

use sched_check::{Node, Verifier};
use sched_model::certificate::{Case, Prices, Recorder, Step};
use sched_model::{Job, Machine};

use super::branching;
use super::descent::Descent;
use super::knapsack::Knapsack;
use super::relaxation::Relaxation;
use super::tariff::Tariff;
use crate::meter::Meter;
use crate::tune;

/// Beats for each pair that the checker visits.
const CHECKER_BEATS: usize = 4;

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
    /// The tree has grown past the checker's limits.
    Stuck,
}

/// What is remembered of a node while it waits.
#[derive(Clone)]
struct Memo {
    /// The price of each job and the count multiplier of each machine to resume from.
    point: Vec<f32>,
    /// Its part of the whole tree, if every branch were to halve its node.
    mass: f64,
}

pub(crate) struct Subtree<'a> {
    verifier: Verifier<'a>,
    tariff: Arc<Tariff>,
    jobs_raise: bool,
    effort: Effort,
    pub recorder: Option<Recorder>,
    pub(super) status: Status,
    /// One for each open node.
    memos: Vec<Memo>,
    descent: Option<Descent>,
    /// Whether nothing has been branched on yet.
    pub is_at_root: bool,
    /// How often the current node has been priced.
    pricings: usize,
    boldness: f64,
    pub nodes: u64,
    pub steps: u64,
    pub root_slack: f64,
}

impl<'a> Subtree<'a> {
    pub(super) fn new(
        verifier: Verifier<'a>,
        tariff: Arc<Tariff>,
        jobs_raise: bool,
        effort: Effort,
        records: bool,
    ) -> Self {
        let point = vec![0.0; tariff.bases.len() + tariff.weights.len()];
        Self {
            verifier,
            tariff,
            jobs_raise,
            effort,
            recorder: records.then(Recorder::new),
            status: Status::Open,
            memos: vec![Memo { point, mass: 1.0 }],
            descent: None,
            is_at_root: true,
            pricings: 0,
            boldness: tune!("bold0", 0.1),
            nodes: 0,
            steps: 0,
            root_slack: 0.0,
        }
    }

    /// The part of the whole tree that is still open here.
    pub fn open_mass(&self) -> f64 {
        self.memos.iter().map(|memo| memo.mass).sum()
    }

    /// The mass that `split_off` would hand over.
    pub fn spare_mass(&self) -> Option<f64> {
        (self.status == Status::Open && self.memos.len() > 1).then(|| self.memos[0].mass)
    }

    /// Hands over the node that would come last.
    pub fn split_off(&mut self) -> Option<Self> {
        let verifier = self.verifier.split_off()?;
        let records = self.recorder.is_some();
        let mut other =
            Self::new(verifier, self.tariff.clone(), self.jobs_raise, self.effort, records);
        (other.memos, other.is_at_root) = (vec![self.memos.remove(0)], false);
        Some(other)
    }

    pub fn explore(&mut self, knapsack: &mut Knapsack, meter: &mut Meter) -> io::Result<()> {
        while self.status == Status::Open {
            let Some(node) = self.verifier.node() else {
                (self.status, self.memos) = (Status::Refuted, Vec::new());
                break;
            };
            if self.descent.is_none() && node.pair_count() == 0 {
                let jobs = (0..self.tariff.bases.len()).map(Job::new);
                self.status = Status::Solved(jobs.filter_map(|job| node.placed(job)).collect());
            } else if meter.is_up() {
                break;
            } else if self.effort == Effort::Plain {
                self.visit_plainly(meter)?;
            } else {
                self.visit(knapsack, meter)?;
            }
        }
        Ok(())
    }

    fn node(&self) -> &Node {
        self.verifier.node().expect("the subtree is open")
    }

    fn visit(&mut self, knapsack: &mut Knapsack, meter: &mut Meter) -> io::Result<()> {
        let mut descent = self.descent.take().unwrap_or_else(|| self.begin_descent(meter));
        let tolerance = -1e-4 * self.tariff.job_scale.min(100.0).max(self.tariff.job_scale * 1e-3);
        let (most_steps, least_boldness) = if self.is_at_root {
            (tune!("rootsteps", 600.0) as usize, tune!("rootbold", 0.001))
        } else {
            (tune!("steps", 30.0) as usize, 0.0)
        };
        while descent.slack > tolerance
            && descent.steps < most_steps
            && descent.boldness > least_boldness
        {
            if meter.is_up() {
                self.descent = Some(descent);
                return Ok(());
            }
            descent.step(knapsack, meter);
            self.steps += 1;
            if self.is_at_root && tune!("dlog", 0.0) > 1.0 && descent.steps % 50 == 1 {
                eprintln!(
                    "  step {} slack {:.4} bold {:.4}",
                    descent.steps, descent.slack, descent.boldness
                );
            }
        }
        if self.is_at_root {
            self.root_slack = descent.slack;
        }
        self.remember(&descent);
        let split = branching::by_shares(self.node(), &descent, &self.tariff);
        let (open, pairs) = (self.verifier.open_count(), self.node().pair_count());
        meter.spend(3 * descent.relaxation.places.len() + 40 * descent.best.len());
        self.apply(&Step::Fix(descent.relaxation.prices(&descent.best, &self.tariff)), meter)?;
        if self.is_at_root && tune!("dlog", 0.0) > 0.0 {
            eprintln!(
                "root steps {} slack {:.4} pairs {pairs} -> {:?} free {}",
                descent.steps,
                descent.slack,
                self.verifier.node().map(Node::pair_count),
                descent.relaxation.free.len()
            );
        }
        if self.verifier.open_count() < open {
            return Ok(());
        }
        self.pricings += 1;
        self.boldness = descent.boldness;
        let left = self.node().pair_count();
        let again = if self.is_at_root { tune!("rootagain", 0.9) } else { tune!("again", 0.7) };
        if left > 0
            && (left as f64 > again * pairs as f64)
            && !self.branch(split, meter)?
            && left == pairs
        {
            self.status = Status::Stuck;
        }
        Ok(())
    }

    fn begin_descent(&mut self, meter: &mut Meter) -> Descent {
        let relaxation = Relaxation::new(self.node(), &self.tariff, self.jobs_raise);
        meter.spend(
            500 + 5 * relaxation.places.len()
                + self.node().pair_count()
                + 2 * self.tariff.bases.len(),
        );
        let (prices, counts) =
            self.memos[self.memos.len() - 1].point.split_at(self.tariff.bases.len());
        let mut point = Vec::with_capacity(relaxation.variable_count());
        point.extend(relaxation.free.iter().map(|&job| prices[job as usize]));
        point.extend(relaxation.sacks.iter().map(|sack| counts[sack.machines.start]));
        let margin = tune!("margin", 0.01)
            * self.tariff.job_scale.min(tune!("margincap", 50.0)).max(self.tariff.job_scale * 0.01)
            + tune!("margin0", 0.3);
        if self.is_at_root {
            let boldness = if self.pricings == 0 { self.boldness } else { tune!("bold1", 0.02) };
            Descent::new(
                relaxation,
                point,
                margin,
                boldness,
                tune!("rootpat", 10.0) as usize,
                tune!("rootmem", 0.9),
            )
        } else {
            Descent::new(
                relaxation,
                point,
                margin,
                tune!("bold", 0.2),
                tune!("pat", 5.0) as usize,
                tune!("mem", 0.7),
            )
        }
    }

    fn remember(&mut self, descent: &Descent) {
        let memo = self.memos.last_mut().expect("one for each open node");
        let (prices, counts) = memo.point.split_at_mut(self.tariff.bases.len());
        let relaxation = &descent.relaxation;
        let mut best = descent.best.iter();
        relaxation
            .free
            .iter()
            .zip(&mut best)
            .for_each(|(&job, &price)| prices[job as usize] = price);
        relaxation
            .sacks
            .iter()
            .zip(best)
            .for_each(|(sack, &count)| counts[sack.machines.clone()].fill(count));
    }

    fn visit_plainly(&mut self, meter: &mut Meter) -> io::Result<()> {
        let open = self.verifier.open_count();
        if let Some(prices) = overfull(self.node(), &self.tariff) {
            self.apply(&Step::Prices(prices), meter)?;
        }
        if self.verifier.open_count() == open {
            let split =
                branching::by_filling(self.node(), self.tariff.bases.len(), self.jobs_raise);
            if !self.branch(split, meter)? {
                self.status = Status::Stuck;
            }
        }
        Ok(())
    }

    /// False if the checker refused, as when a fix has just decided the matter.
    fn branch(&mut self, split: Step, meter: &mut Meter) -> io::Result<bool> {
        let top = self.memos.len() - 1;
        self.memos[top].mass /= 2.0;
        self.memos.push(self.memos[top].clone());
        let is_applied = self.apply(&split, meter)?;
        if is_applied {
            self.nodes += 1;
            (self.is_at_root, self.pricings) = (false, 0);
        } else {
            self.memos[top].mass *= 2.0;
        }
        Ok(is_applied)
    }

    fn apply(&mut self, step: &Step, meter: &mut Meter) -> io::Result<bool> {
        let before = self.verifier.work();
        let is_applied = self.verifier.apply(step).is_ok();
        meter.spend(
            600 + 150 * self.tariff.weights.len()
                + CHECKER_BEATS * (self.verifier.work() - before) as usize,
        );
        self.memos.truncate(self.verifier.open_count());
        if let Some(recorder) = self.recorder.as_mut().filter(|_| is_applied) {
            recorder.push(step)?;
        }
        Ok(is_applied)
    }
}

/// The jobs' cheapest pairs as prices, if those seem to exceed the room that can still be used.
fn overfull(node: &Node, tariff: &Tariff) -> Option<Prices> {
    let mut cheapest = vec![f64::INFINITY; tariff.bases.len()];
    let (mut budget, mut weights) = (0.0, tariff.weights.clone());
    for (bin, weight) in node.bins().iter().zip(&mut weights) {
        if bin.items().is_empty() {
            *weight = 0.0;
        }
        budget += *weight * bin.room() as f64;
        for item in bin.items() {
            let least = &mut cheapest[item.job.index()];
            *least = least.min(*weight * item.size as f64);
        }
    }
    cheapest.iter_mut().filter(|cost| cost.is_infinite()).for_each(|cost| *cost = 0.0);
    (cheapest.iter().sum::<f64>() > budget).then(|| {
        let case = |&weight: &f64| {
            let mut case = Case::default();
            (case.weight, case.scale) = (Tariff::whole_weight(weight), 0);
            case
        };
        let jobs = cheapest.iter().map(|&cost| tariff.whole_price(cost)).collect();
        let mut prices = Prices::new(jobs, weights.iter().map(case).collect());
        prices.weight_bits = tariff.dropped_bits;
        prices
    })
}
