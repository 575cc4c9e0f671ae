//! The checker's current node, and the pricing that bounds it.

use std::io;
use std::sync::Arc;

use sched_check::{Node, Verifier};
use sched_model::certificate::{Recorder, Step};
use sched_model::{Job, Machine};

use super::bundle::{Bundle, Legacy};
use super::knapsack::Knapsack;
use super::relaxation::Relaxation;
use super::tariff::Tariff;
use crate::lp::Multipliers;
use crate::meter::Meter;
use crate::problem::Problem;
use crate::tune;

/// Beats for each pair that the checker visits.
const CHECKER_BEATS: usize = 4;

/// How far the pricing of a tree has come.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    /// The LP's own prices rule out most pairs in one round.
    Sifting,
    /// The first prices that are optimised.
    Opening,
    Root,
    Branched,
}

/// How the pricing of a node has ended.
pub(super) enum Priced {
    /// The meter is up.
    Paused,
    Refuted,
    /// This assignment meets the target.
    Solved(Vec<Machine>),
    /// Prices can do no more. The bundle has the LP's solution from before the last fixes.
    Standing(Box<Bundle>),
}

pub(super) struct Cursor<'a> {
    verifier: Verifier<'a>,
    pub tariff: Arc<Tariff>,
    /// Where the pricing of the current node starts.
    pub legacy: Arc<Legacy>,
    bundle: Option<Box<Bundle>>,
    stage: Stage,
    /// The steps so far, if they are wanted and could be written.
    pub steps: Option<io::Result<Recorder>>,
    pub rounds: u64,
    pub is_diving: bool,
}

impl<'a> Cursor<'a> {
    /// At the root of the tree for a target; `None` if the checker cannot hold it.
    pub fn new(
        problem: &Problem<'a>,
        target: i64,
        multipliers: &Multipliers,
        meter: &mut Meter,
    ) -> Option<Self> {
        let verifier = Verifier::new(problem.instance, problem.refutation(target)).ok()?;
        meter.spend(40 * problem.instance.pair_count() as usize);
        let tariff = Arc::new(Tariff::new(problem, verifier.node(), multipliers));
        let reach = tune!("reach0", 0.04)
            * tariff.job_scale.min(tune!("scalecap", 100.0)).max(tariff.job_scale * 0.02);
        let legacy = Arc::new(Legacy::fresh(problem.jobs(), problem.machines(), reach as f32));
        Some(Self {
            verifier,
            tariff,
            legacy,
            bundle: None,
            stage: Stage::Sifting,
            steps: None,
            rounds: 0,
            is_diving: false,
        })
    }

    fn beside(&self, verifier: Verifier<'a>, legacy: Arc<Legacy>) -> Self {
        let tariff = self.tariff.clone();
        Self {
            verifier,
            tariff,
            legacy,
            bundle: None,
            stage: Stage::Branched,
            steps: None,
            rounds: 0,
            is_diving: self.is_diving,
        }
    }

    /// A cursor on a copy of the current node, whose steps are no part of a proof.
    pub fn scratch(&self) -> Self {
        self.beside(self.verifier.scratch(), self.legacy.clone())
    }

    /// Hands over the node that would come last, which starts from `legacy`.
    pub fn split_off(&mut self, legacy: Arc<Legacy>) -> Option<Self> {
        let verifier = self.verifier.split_off()?;
        let steps = self.steps.as_ref().map(|_| Ok(Recorder::new()));
        Some(Self { steps, ..self.beside(verifier, legacy) })
    }

    pub fn node(&self) -> Option<&Node> {
        self.verifier.node()
    }

    pub fn open_count(&self) -> usize {
        self.verifier.open_count()
    }

    pub fn is_at_root(&self) -> bool {
        self.stage != Stage::Branched
    }

    /// The schedule, if the current node has no free job.
    pub fn solution(&self) -> Option<Vec<Machine>> {
        let node = self.node().filter(|node| node.pair_count() == 0)?;
        (0..self.tariff.bases.len()).map(|job| node.placed(Job::new(job))).collect()
    }

    /// Optimises the current node's prices and fixes pairs by them, for as long as that pays.
    pub fn price(&mut self, knapsack: &mut Knapsack, meter: &mut Meter) -> Priced {
        let open = self.open_count();
        loop {
            let Some(pairs) =
                self.node().filter(|_| self.open_count() == open).map(Node::pair_count)
            else {
                return Priced::Refuted;
            };
            if let Some(assignment) = self.solution() {
                return Priced::Solved(assignment);
            }
            let mut bundle = self.bundle.take().unwrap_or_else(|| self.begin_bundle(meter));
            while !self.has_converged(&bundle) {
                if meter.is_up() {
                    self.bundle = Some(bundle);
                    return Priced::Paused;
                }
                bundle.round(knapsack, meter);
                self.rounds += 1;
                if self.is_at_root()
                    && tune!("dlog", 0.0) > 1.0
                    && bundle.rounds % tune!("every", 10.0) as usize == 0
                {
                    eprintln!(
                        "  round {} slack {:.4} expected {:.4} reach {:.4} misuse {:.4} cols {} ms {}",
                        bundle.rounds,
                        bundle.slack,
                        bundle.expected,
                        bundle.master.reach,
                        bundle.master.misuse(),
                        bundle.master.mixes.iter().map(|m| m.columns.len()).sum::<usize>(),
                        meter.spent() / 1000000
                    );
                }
            }
            self.apply(&Step::Fix(bundle.relaxation.prices(&bundle.best, &self.tariff)), meter);
            if self.is_at_root() && tune!("dlog", 0.0) > 0.0 {
                eprintln!(
                    "root steps {} slack {:.4} pairs {pairs} -> {:?} free {}",
                    bundle.rounds,
                    bundle.slack,
                    self.verifier.node().map(Node::pair_count),
                    bundle.relaxation.free.len()
                );
            }
            let Some(left) =
                self.node().filter(|_| self.open_count() == open).map(Node::pair_count)
            else {
                return Priced::Refuted;
            };
            meter.spend(3 * bundle.relaxation.places.len() + 40 * bundle.best.len());
            self.legacy = Arc::new(bundle.legacy(self.tariff.bases.len()));
            let (again, next) = match self.stage {
                Stage::Sifting => (1.0, Stage::Opening),
                Stage::Opening | Stage::Root => (tune!("rootagain", 0.9), Stage::Root),
                Stage::Branched => {
                    (if self.is_diving { 0.0 } else { tune!("again", 0.5) }, Stage::Branched)
                }
            };
            self.stage = next;
            if left as f64 > again * pairs as f64 {
                return Priced::Standing(bundle);
            }
        }
    }

    /// Whether further rounds are unlikely to pay.
    fn has_converged(&self, bundle: &Bundle) -> bool {
        let tolerance = -1e-4 * self.tariff.job_scale.min(100.0).max(self.tariff.job_scale * 1e-3);
        let (window, horizon, most) = match self.stage {
            Stage::Sifting => (1, 0.0, 1),
            Stage::Opening | Stage::Root => (
                tune!("rootwin", 20.0) as usize,
                tune!("roothor", 30.0),
                tune!("rootsteps", 1000.0) as usize,
            ),
            Stage::Branched if self.is_diving => {
                (tune!("dwin", 5.0) as usize, tune!("dhor", 5.0), tune!("dsteps", 50.0) as usize)
            }
            Stage::Branched => {
                (tune!("win", 5.0) as usize, tune!("hor", 5.0), tune!("steps", 50.0) as usize)
            }
        };
        let is_slow = bundle.rounds > window && {
            let gain = bundle.history[bundle.rounds - 1 - window] - bundle.slack;
            gain.max(tune!("promise", 1.0) * (bundle.slack - bundle.expected)) * horizon
                < bundle.slack
        };
        bundle.slack < tolerance || is_slow || bundle.rounds >= most
    }

    fn begin_bundle(&self, meter: &mut Meter) -> Box<Bundle> {
        let node = self.node().expect("only an open node is priced");
        let relaxation = Relaxation::new(node, &self.tariff);
        meter.spend(
            500 + 6 * relaxation.places.len() + node.pair_count() + 2 * self.tariff.bases.len(),
        );
        let lift = match self.stage {
            Stage::Sifting => 0.0,
            Stage::Opening => tune!("lift", 20.0),
            Stage::Branched if self.is_diving => tune!("drelift", 1.0),
            Stage::Root | Stage::Branched => tune!("relift", 1.0),
        };
        Box::new(Bundle::new(relaxation, &self.legacy, lift, &self.tariff, meter))
    }

    /// Applies and records a step; false if the checker refuses it.
    pub fn apply(&mut self, step: &Step, meter: &mut Meter) -> bool {
        let before = self.verifier.work();
        let is_applied = self.verifier.apply(step).is_ok();
        let (visits, per_machine) = (
            (self.verifier.work() - before) as usize,
            if matches!(step, Step::Fix(_)) { 250 } else { 60 },
        );
        meter.spend(400 + per_machine * self.tariff.weights.len() + CHECKER_BEATS * visits);
        if is_applied && matches!(step, Step::Branch(_)) {
            self.stage = Stage::Branched;
        }
        if let Some(Ok(recorder)) = self.steps.as_mut().filter(|_| is_applied)
            && let Err(error) = recorder.push(step)
        {
            self.steps = Some(Err(error));
        }
        is_applied
    }
}
