//! The checker's current node, and the pricing that bounds it.

use std::io;
use std::sync::Arc;

use sched_check::{Node, Verifier};
use sched_model::certificate::{Recorder, Step};
use sched_model::{Job, Machine};

use super::bundle::Bundle;
use super::knapsack::Knapsack;
use super::legacy::Legacy;
use super::relaxation::Relaxation;
use super::stage::Stage;
use super::tariff::Tariff;
use crate::beats;
use crate::lp::Multipliers;
use crate::meter::Meter;
use crate::problem::Problem;

/// How far a price first moves for each unit of over-use, relative to the price scale.
const FIRST_REACH: f64 = 0.04;
/// The slack must be this far below 0, relative to the price scale, to survive rounding.
const SAFETY: f64 = 1e-4;
/// Fixing pairs is not worth tables of more cells than this.
const MOST_FIXING_CELLS: u64 = 20_000_000;

/// How the pricing of a node has ended.
pub(super) enum Priced {
    /// The meter is up.
    Paused,
    /// The knapsacks take too long.
    TooDear,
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
    /// Whether a node below the root is priced again after many of its pairs were fixed.
    pub reprices: bool,
}

impl<'a> Cursor<'a> {
    /// At the root of the tree for a target; `None` if it is too large, or the time too short.
    pub fn new(
        problem: &Problem<'a>,
        target: i64,
        multipliers: &Multipliers,
        meter: &mut Meter,
    ) -> Option<Self> {
        let setup = Self::setup_beats(problem);
        meter.has_time_for(setup).then(|| meter.spend(setup))?;
        let verifier = Verifier::new(problem.instance, problem.refutation(target)).ok()?;
        let tariff = Arc::new(Tariff::new(problem, verifier.node(), multipliers));
        let reach = FIRST_REACH * tariff.price_scale();
        let legacy = Arc::new(Legacy::fresh(problem.jobs(), problem.machines(), reach as f32));
        Some(Self {
            verifier,
            tariff,
            legacy,
            bundle: None,
            stage: Stage::Sifting,
            steps: None,
            reprices: true,
        })
    }

    pub fn setup_beats(problem: &Problem) -> usize {
        beats::root_node(usize::try_from(problem.instance.pair_count()).unwrap_or(usize::MAX))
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
            reprices: self.reprices,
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
        let open_pairs = |cursor: &Self| {
            cursor.node().filter(|_| cursor.open_count() == open).map(Node::pair_count)
        };
        loop {
            let Some(pairs) = open_pairs(self) else { return Priced::Refuted };
            if let Some(assignment) = self.solution() {
                return Priced::Solved(assignment);
            }
            let plan = self.stage.plan();
            let mut bundle =
                self.bundle.take().unwrap_or_else(|| self.begin_bundle(plan.lift, meter));
            while bundle.slack > -SAFETY * self.tariff.price_scale()
                && bundle.rounds < plan.most_rounds
                && !bundle.is_slow(plan.window, plan.horizon)
            {
                if meter.is_up() {
                    self.bundle = Some(bundle);
                    return Priced::Paused;
                }
                if !bundle.round(knapsack, meter) {
                    return Priced::TooDear;
                }
            }
            self.fix(&bundle, meter);
            let Some(left) = open_pairs(self) else { return Priced::Refuted };
            meter.spend(beats::leaving_a_node(bundle.relaxation.places.len(), bundle.best.len()));
            self.legacy = Arc::new(bundle.legacy(self.tariff.bases.len()));
            self.stage = plan.next;
            let may_reprice = self.reprices || self.is_at_root();
            if left > 0 && !(may_reprice && left as f64 <= plan.again_below * pairs as f64) {
                return Priced::Standing(bundle);
            }
        }
    }

    fn begin_bundle(&self, lift: f64, meter: &mut Meter) -> Box<Bundle> {
        let node = self.node().expect("only an open node is priced");
        let relaxation = Relaxation::new(node, &self.tariff);
        let (items, jobs) = (relaxation.places.len(), self.tariff.bases.len());
        meter.spend(beats::relaxing(items, node.pair_count(), jobs));
        Box::new(Bundle::new(relaxation, &self.legacy, lift, &self.tariff, meter))
    }

    /// Gives the checker the best prices. With much slack its tables for fixing would be large and
    /// rule out little, so then the prices may only refute the node.
    fn fix(&mut self, bundle: &Bundle, meter: &mut Meter) {
        let Bundle { relaxation, best, slack, .. } = bundle;
        let prices = || relaxation.prices(best, &self.tariff);
        // A greedy knapsack can put the slack far below 0 when it is really as far above.
        if relaxation.fixing_cells(best, slack.abs()) <= MOST_FIXING_CELLS {
            self.apply(&Step::Fix(prices()), meter);
        } else if *slack < 0.0 {
            self.apply(&Step::Prices(prices()), meter);
        }
    }

    /// Applies and records a step; false if the checker refuses it.
    pub fn apply(&mut self, step: &Step, meter: &mut Meter) -> bool {
        let before = self.verifier.work();
        let is_applied = self.verifier.apply(step).is_ok();
        let (visits, machines) = (self.verifier.work() - before, self.tariff.weights.len());
        meter.spend(beats::checker_step(visits as usize, machines, matches!(step, Step::Fix(_))));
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
