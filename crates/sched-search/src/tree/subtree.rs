//! Depth-first search of one part of a branch tree, with the checker holding the nodes.

use std::io;
use std::sync::Arc;

use sched_check::{Node, Verifier};
use sched_model::certificate::{Case, Prices, Recorder, Step};
use sched_model::{Job, Machine};

use super::branching;
use super::bundle::{Bundle, Legacy};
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
    legacy: Arc<Legacy>,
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
    bundle: Option<Bundle>,
    /// Whether nothing has been branched on yet.
    pub is_at_root: bool,
    /// How often the current node has been priced.
    pricings: usize,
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
        let reach = (tune!("reach0", 0.04)
            * tariff.job_scale.min(tune!("scalecap", 100.0)).max(tariff.job_scale * 0.02))
            as f32;
        let legacy = Legacy::fresh(tariff.bases.len(), tariff.weights.len(), reach);
        let legacy = Arc::new(legacy);
        Self {
            verifier,
            tariff,
            jobs_raise,
            effort,
            recorder: records.then(Recorder::new),
            status: Status::Open,
            memos: vec![Memo { legacy, mass: 1.0 }],
            bundle: None,
            is_at_root: true,
            pricings: 0,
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
            if self.bundle.is_none() && node.pair_count() == 0 {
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
        let mut bundle = self.bundle.take().unwrap_or_else(|| self.begin_bundle(meter));
        while !self.has_settled(&bundle) {
            if meter.is_up() {
                self.bundle = Some(bundle);
                return Ok(());
            }
            bundle.round(knapsack, meter);
            self.steps += 1;
            if self.is_at_root
                && tune!("dlog", 0.0) > 1.0
                && bundle.rounds % tune!("every", 10.0) as usize == 0
            {
                eprintln!(
                    "  round {} slack {:.4} expected {:.4} reach {:.4} misuse {:.4} cols {}",
                    bundle.rounds,
                    bundle.slack,
                    bundle.expected,
                    bundle.master.reach,
                    bundle.master.misuse(),
                    bundle.master.mixes.iter().map(|m| m.columns.len()).sum::<usize>()
                );
            }
        }
        if self.is_at_root {
            self.root_slack = bundle.slack;
        }
        let (open, pairs) = (self.verifier.open_count(), self.node().pair_count());
        let split =
            (bundle.slack >= 0.0).then(|| branching::by_shares(self.node(), &bundle, &self.tariff));
        self.apply(&Step::Fix(bundle.relaxation.prices(&bundle.best, &self.tariff)), meter)?;
        if self.is_at_root && tune!("dlog", 0.0) > 0.0 {
            eprintln!(
                "root steps {} slack {:.4} pairs {pairs} -> {:?} free {}",
                bundle.rounds,
                bundle.slack,
                self.verifier.node().map(Node::pair_count),
                bundle.relaxation.free.len()
            );
        }
        if self.verifier.open_count() < open {
            return Ok(());
        }
        meter.spend(3 * bundle.relaxation.places.len() + 40 * bundle.best.len());
        self.memos[open - 1].legacy = Arc::new(bundle.legacy(self.tariff.bases.len()));
        self.pricings += 1;
        let left = self.node().pair_count();
        let again = if self.is_at_root { tune!("rootagain", 0.9) } else { tune!("again", 0.7) };
        if left as f64 <= again * pairs as f64 || (self.is_at_root && self.pricings == 1) {
            return Ok(());
        }
        let is_split = match split {
            Some(split) => self.branch(split, meter)?,
            None => false,
        };
        if !is_split && left == pairs {
            let split =
                branching::by_filling(self.node(), self.tariff.bases.len(), self.jobs_raise);
            if !self.branch(split, meter)? {
                self.status = Status::Stuck;
            }
        }
        Ok(())
    }

    /// Whether further rounds are unlikely to pay.
    fn has_settled(&self, bundle: &Bundle) -> bool {
        let tolerance = -1e-4 * self.tariff.job_scale.min(100.0).max(self.tariff.job_scale * 1e-3);
        let (window, horizon, most) = if self.is_at_root {
            (
                tune!("rootwin", 20.0) as usize,
                tune!("roothor", 30.0),
                tune!("rootsteps", 1000.0) as usize,
            )
        } else {
            (tune!("win", 5.0) as usize, tune!("hor", 5.0), tune!("steps", 50.0) as usize)
        };
        let is_slow = bundle.rounds > window && {
            let gain = bundle.history[bundle.rounds - 1 - window] - bundle.slack;
            gain.max(tune!("promise", 1.0) * (bundle.slack - bundle.expected)) * horizon
                < bundle.slack
        };
        (self.is_at_root && self.pricings == 0 && bundle.rounds > 0)
            || bundle.slack < tolerance
            || is_slow
            || bundle.rounds >= most
    }

    fn begin_bundle(&mut self, meter: &mut Meter) -> Bundle {
        let relaxation = Relaxation::new(self.node(), &self.tariff, self.jobs_raise);
        meter.spend(
            500 + 6 * relaxation.places.len()
                + self.node().pair_count()
                + 2 * self.tariff.bases.len(),
        );
        let lift = match (self.is_at_root, self.pricings) {
            (true, 0) => 0.0,
            (true, 1) => tune!("lift", 20.0),
            _ => tune!("relift", 1.0),
        };
        Bundle::new(relaxation, &self.memos[self.memos.len() - 1].legacy, lift, &self.tariff, meter)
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
