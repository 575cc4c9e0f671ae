//! The node processor: bounds the checker's current node, and fixes pairs by their reduced costs.

use std::io;
use std::sync::Arc;

use sched_check::{Node, Verifier, VerifyError};
use sched_model::certificate::{Recorder, Step};
use sched_model::{Job, Machine};

use super::base_duals::BaseDuals;
use super::bundle::Bundle;
use super::knapsack::Knapsack;
use super::parameters::BUNDLE;
use super::relaxation::Relaxation;
use super::stage::Stage;
use super::warm_start::WarmStart;
use crate::budget::Budget;
use crate::lp::Multipliers;
use crate::problem::Problem;
use crate::statistics::Counter;
use crate::work;

/// The slack must be this far below 0, relative to the price scale, to survive rounding.
const SAFETY: f64 = 1e-4;

/// How the pricing of a node has ended.
pub(super) enum Priced {
    /// The budget is exhausted.
    Paused,
    /// The knapsacks take too long, or the checker does.
    TooExpensive,
    /// They do with exact sizes, which scaled ones may avoid.
    TooFine,
    Refuted,
    /// This assignment meets the target.
    Solved(Vec<Machine>),
    /// Prices can do no more. The bundle has the LP's solution from before the last fixes.
    Standing(Box<Bundle>),
}

pub(super) struct NodeProcessor<'a> {
    pub problem: &'a Problem<'a>,
    verifier: Verifier<'a>,
    pub base: Arc<BaseDuals>,
    /// Where the pricing of the current node starts.
    pub warm_start: Arc<WarmStart>,
    bundle: Option<Box<Bundle>>,
    stage: Stage,
    /// The steps so far, if they are wanted and could be written.
    pub steps: Option<io::Result<Recorder>>,
    /// Whether a node below the root is priced again after many of its pairs were fixed.
    pub reprices: bool,
    /// Whether the root is priced with exact sizes, however large.
    pub is_exact: bool,
    /// Whether some were, that would otherwise have been scaled.
    pub was_finer: bool,
}

impl<'a> NodeProcessor<'a> {
    /// At the root of the tree for a target; `None` if it is too large, or the time too short.
    pub fn new(
        problem: &'a Problem<'a>,
        target: i64,
        multipliers: &Multipliers,
        budget: &mut Budget,
    ) -> Option<Self> {
        let setup = Self::setup_work(problem);
        budget.has_time_for(setup).then(|| budget.spend(setup))?;
        let verifier = Verifier::new(problem.instance, problem.refutation(target)).ok()?;
        let base = Arc::new(BaseDuals::new(problem, verifier.node(), multipliers));
        let proximal = BUNDLE.first_proximal * base.price_scale();
        let warm_start =
            Arc::new(WarmStart::fresh(problem.jobs(), problem.machines(), proximal as f32));
        Some(Self {
            problem,
            verifier,
            base,
            warm_start,
            bundle: None,
            stage: Stage::Sifting,
            steps: None,
            reprices: true,
            is_exact: false,
            was_finer: false,
        })
    }

    pub fn setup_work(problem: &Problem) -> usize {
        work::root_node(usize::try_from(problem.instance.pair_count()).unwrap_or(usize::MAX))
    }

    fn beside(&self, verifier: Verifier<'a>, warm_start: Arc<WarmStart>) -> Self {
        let base = self.base.clone();
        Self {
            problem: self.problem,
            verifier,
            base,
            warm_start,
            bundle: None,
            stage: Stage::Branched,
            steps: None,
            reprices: self.reprices,
            is_exact: false,
            was_finer: false,
        }
    }

    /// A processor on a copy of the current node, whose steps are no part of a proof.
    pub fn scratch(&self) -> Self {
        self.beside(self.verifier.scratch(), self.warm_start.clone())
    }

    /// Hands over the node that would come last, which starts from `warm_start`.
    pub fn split_off(&mut self, warm_start: Arc<WarmStart>) -> Option<Self> {
        let verifier = self.verifier.split_off()?;
        let steps = self.steps.as_ref().map(|_| Ok(Recorder::new()));
        Some(Self { steps, ..self.beside(verifier, warm_start) })
    }

    pub fn node(&self) -> Option<&Node> {
        self.verifier.node()
    }

    pub fn open_count(&self) -> usize {
        self.verifier.open_count()
    }

    /// Whether the checker has refused all further steps.
    pub fn is_spent(&self) -> bool {
        self.verifier.is_spent()
    }

    pub fn is_at_root(&self) -> bool {
        self.stage != Stage::Branched
    }

    /// The schedule, if the current node has no free job.
    pub fn solution(&self) -> Option<Vec<Machine>> {
        let node = self.node().filter(|node| node.pair_count() == 0 && !self.is_spent())?;
        (0..self.base.prices.len()).map(|job| node.placed(Job::new(job))).collect()
    }

    /// Optimises the current node's prices and fixes pairs by them, for as long as that pays.
    pub fn price(&mut self, knapsack: &mut Knapsack, budget: &mut Budget) -> Priced {
        let open = self.open_count();
        let open_pairs = |processor: &Self| {
            processor.node().filter(|_| processor.open_count() == open).map(Node::pair_count)
        };
        loop {
            if self.is_spent() {
                return Priced::TooExpensive;
            }
            let Some(pairs) = open_pairs(self) else { return Priced::Refuted };
            if let Some(assignment) = self.solution() {
                return Priced::Solved(assignment);
            }
            let plan = self.stage.plan();
            let mut bundle = self.bundle.take().unwrap_or_else(|| self.begin_bundle(budget));
            self.was_finer |= bundle.relaxation.is_finer;
            let most_rounds = plan.most_rounds.min(if self.was_finer {
                BUNDLE.max_finer_rounds
            } else {
                usize::MAX
            });
            while bundle.slack > -SAFETY * self.base.price_scale()
                && bundle.rounds < most_rounds
                && !bundle.is_slow(plan.window, plan.horizon)
            {
                if budget.is_exhausted() {
                    self.bundle = Some(bundle);
                    return Priced::Paused;
                }
                if !bundle.round(knapsack, budget) {
                    return if bundle.relaxation.is_finer {
                        Priced::TooFine
                    } else {
                        Priced::TooExpensive
                    };
                }
            }
            self.fix(&bundle, budget);
            if self.is_spent() {
                return Priced::TooExpensive;
            }
            let Some(left) = open_pairs(self) else { return Priced::Refuted };
            if bundle.relaxation.is_finer && bundle.slack < 0.0 {
                return Priced::TooFine;
            }
            budget.count(Counter::PairsFixed, pairs - left);
            budget.spend(work::leaving_a_node(bundle.relaxation.places.len(), bundle.best.len()));
            self.warm_start = Arc::new(bundle.warm_start(self.base.prices.len()));
            self.stage = plan.next;
            let may_reprice = self.reprices || self.is_at_root();
            if left > 0 && !(may_reprice && left as f64 <= plan.again_below * pairs as f64) {
                return Priced::Standing(bundle);
            }
        }
    }

    fn begin_bundle(&self, budget: &mut Budget) -> Box<Bundle> {
        let node = self.node().expect("only an open node is priced");
        let is_exact = self.is_exact && matches!(self.stage, Stage::Opening | Stage::Root);
        let relaxation = Relaxation::new(node, &self.base, is_exact);
        let (items, jobs) = (relaxation.places.len(), self.base.prices.len());
        budget.spend(work::relaxing(items, node.pair_count(), jobs));
        Box::new(Bundle::new(relaxation, &self.warm_start, self.stage.plan(), &self.base, budget))
    }

    /// Gives the checker the best prices. With much slack its tables for fixing would be large and
    /// rule out little, so then the prices may only refute the node.
    fn fix(&mut self, bundle: &Bundle, budget: &mut Budget) {
        let Bundle { relaxation, best, slack, .. } = bundle;
        let prices = || relaxation.prices(best, &self.base);
        // A greedy knapsack can put the slack far below 0 when it is really as far above.
        if relaxation.fixing_cells(best, slack.abs()) <= BUNDLE.max_fixing_cells {
            self.apply(&Step::Fix(prices()), budget);
        } else if *slack < 0.0 && !relaxation.is_finer {
            self.apply(&Step::Prices(prices()), budget);
        } else if *slack < 0.0 {
            // A step that ends within fewer cells ends alike within all, so the clock decides nothing else.
            let (step, [few, many]) = (Step::Prices(prices()), BUNDLE.max_finer_cells);
            let part = budget.work_in_time() / work::table(0, many as usize) as f64;
            let cells = ((part * many as f64) as u64).clamp(few, many);
            let Err(error) = self.apply_within(&step, cells, budget) else { return };
            budget.spend(work::table(0, few as usize));
            if cells < many && matches!(error, VerifyError::PastLimit { .. }) {
                budget.run_out();
            }
        }
    }

    /// Applies and records a step; false if the checker refuses it.
    pub fn apply(&mut self, step: &Step, budget: &mut Budget) -> bool {
        self.apply_within(step, u64::MAX, budget).is_ok()
    }

    fn apply_within(
        &mut self,
        step: &Step,
        cells: u64,
        budget: &mut Budget,
    ) -> Result<(), VerifyError> {
        let before = self.verifier.work();
        let applied = self.verifier.apply_within(step, cells);
        let is_applied = applied.is_ok();
        let (visits, machines) = (self.verifier.work() - before, self.base.weights.len());
        budget.spend(work::checker_step(visits as usize, machines, matches!(step, Step::Fix(_))));
        if is_applied
            && matches!(
                step,
                Step::Branch(_) | Step::Among { .. } | Step::AtMost(_) | Step::AtLeast(_)
            )
        {
            self.stage = Stage::Branched;
            budget.count(Counter::Nodes, 2);
        }
        if let Some(Ok(recorder)) = self.steps.as_mut().filter(|_| is_applied)
            && let Err(error) = recorder.push(step)
        {
            self.steps = Some(Err(error));
        }
        applied
    }
}
