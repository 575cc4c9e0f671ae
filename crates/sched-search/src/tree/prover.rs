//! Refutes one target after another by branch and bound, or finds its schedule.

use std::io;

use sched_model::certificate::Recorder;

use super::parameters::PROVER;
use super::processor::NodeProcessor;
use super::subtree::{Effort, Status, Subtree};
use crate::budget::Budget;
use crate::incumbent::Incumbent;
use crate::lp::RootDuals;
use crate::problem::Problem;
use crate::statistics::Method;

/// The search of one target.
struct Attempt<'a> {
    target: i64,
    effort: Effort,
    /// The proof is their steps in this order.
    subtrees: Vec<Subtree<'a>>,
    work: u64,
    /// The work after which it is given up, if there is something else to try.
    patience: u64,
}

pub(crate) struct Prover<'a> {
    problem: &'a Problem<'a>,
    duals: &'a RootDuals,
    /// Present if the steps are kept for a certificate.
    recorder: Option<fn() -> Recorder>,
    attempt: Option<Attempt<'a>>,
    /// The next target closes 2^−halvings of the gap.
    halvings: u32,
    effort: Effort,
    /// The lowest target whose root stands under exact sizes. Trees follow once the bound is near it.
    ceiling: i64,
    /// The lowest target whose tree was hopeless. Later ones go at most half way there.
    wall: i64,
    /// Whether exact sizes have made a difference.
    is_fine: bool,
    work: u64,
    setup_work: u64,
    /// Whether it has given up for good.
    is_stuck: bool,
    /// Its part of the work before a tree shows how it is going.
    share: f64,
}

impl<'a> Prover<'a> {
    pub fn new(
        problem: &'a Problem,
        duals: &'a RootDuals,
        recorder: Option<fn() -> Recorder>,
    ) -> Self {
        let is_stuck = problem.instance.pair_count() > PROVER.max_pairs;
        let effort = if problem.jobs() <= PROVER.max_unpriced_jobs {
            Effort::Unpriced
        } else {
            Effort::Priced
        };
        let halvings = if effort == Effort::Unpriced { 0 } else { PROVER.first_halvings };
        Self {
            problem,
            duals,
            recorder,
            attempt: None,
            halvings,
            effort,
            ceiling: i64::MAX,
            wall: i64::MAX,
            is_fine: false,
            work: 0,
            setup_work: NodeProcessor::setup_work(problem) as u64,
            is_stuck,
            share: PROVER.even_share,
        }
    }

    /// Up to `wanted` subtrees to work on side by side. Starts or splits an attempt as needed.
    pub fn subtrees(
        &mut self,
        wanted: usize,
        incumbent: &Incumbent,
        budget: &mut Budget,
    ) -> Vec<&mut Subtree<'a>> {
        // Where just setting up takes long, the searchers get as long first.
        let is_due = wanted > 0 && budget.spent() >= self.setup_work;
        if self.attempt.is_none() && is_due && !self.is_stuck {
            self.attempt = self.begin(incumbent, budget);
            self.is_stuck = self.attempt.is_none();
        }
        let Some(Attempt { subtrees, .. }) = &mut self.attempt else { return Vec::new() };
        while subtrees.iter().filter(|subtree| subtree.status == Status::Open).count() < wanted {
            let spare =
                subtrees.iter().enumerate().filter_map(|(i, s)| Some((s.spare_weight()?, i)));
            let Some((_, donor)) = spare.max_by(|a, b| a.0.total_cmp(&b.0)) else { break };
            let Some(part) = subtrees[donor].split_off() else { break };
            subtrees.insert(donor + 1, part);
        }
        subtrees.iter_mut().filter(|subtree| subtree.status == Status::Open).take(wanted).collect()
    }

    fn begin(&self, incumbent: &Incumbent, budget: &mut Budget) -> Option<Attempt<'a>> {
        let problem = self.problem;
        let step = (incumbent.value - 1 - incumbent.bound) >> self.halvings;
        let (bound, value) = (incumbent.bound, incumbent.value);
        let step =
            if self.wall > bound { step.min(self.wall.saturating_sub(bound) / 2) } else { step };
        let open = self.ceiling.min(value).saturating_sub(bound);
        let is_exact = open > (value - bound) / PROVER.sliver
            && problem.jobs() > PROVER.max_scaled_jobs
            && incumbent.goal.is_none();
        let target = incumbent
            .goal
            .unwrap_or(bound + if is_exact && self.is_fine { step.min(open / 2) } else { step });
        let multipliers =
            if self.effort == Effort::Unpriced { &self.duals.plain } else { &self.duals.counted };
        let mut processor = NodeProcessor::new(problem, target, multipliers, budget)?;
        processor.is_exact = is_exact;
        processor.steps = self.recorder.map(|new| Ok(new()));
        let subtree = Subtree::new(processor, self.effort);
        let patience = (PROVER.patience * self.work).max(PROVER.min_patience);
        Some(Attempt { target, effort: self.effort, subtrees: vec![subtree], work: 0, patience })
    }

    /// Takes stock after `work` has been spent on the subtrees.
    pub fn review(&mut self, work: u64, incumbent: &mut Incumbent) -> io::Result<()> {
        let Some(mut attempt) = self.attempt.take() else { return Ok(()) };
        self.work += work;
        attempt.work += work;
        attempt.join_refuted()?;
        self.is_fine |= attempt.subtrees[0].processor.was_finer;
        for subtree in &attempt.subtrees {
            if let Status::Solved(assignment) = &subtree.status {
                incumbent.offer_assignment(assignment.clone(), Method::BranchAndBound);
            }
        }
        let is_stuck = attempt.subtrees.iter().any(|subtree| subtree.status == Status::Stuck);
        let has_alternative =
            (attempt.target > incumbent.bound && incumbent.goal.is_none()) || self.is_small();
        if attempt.subtrees.iter().all(|subtree| subtree.status == Status::Refuted) {
            let steps = attempt.subtrees.remove(0).processor.steps.transpose()?.unwrap_or_default();
            let proof = steps.finish(self.problem.refutation(attempt.target));
            let before = incumbent.bound;
            incumbent.accept(attempt.target, proof, Method::BranchAndBound);
            self.enlarge_step(incumbent, attempt.target - before, attempt.work);
        } else if !(incumbent.bound..incumbent.value).contains(&attempt.target) {
            // Another method has decided the target. If it has met it, the step was too long.
            self.halvings += u32::from(
                attempt.target >= incumbent.value && self.halvings == 0 && !self.is_small(),
            );
        } else if attempt.subtrees[0].status == Status::Stands {
            self.ceiling = attempt.target;
        } else if attempt.subtrees[0].status == Status::TooFine {
            self.ceiling = i64::MIN;
        } else if has_alternative && (is_stuck || attempt.has_run_too_long()) {
            if attempt.is_hopeless() && !self.is_small() {
                self.wall = attempt.target;
            }
            self.change_course(incumbent);
        } else if is_stuck {
            self.is_stuck = true;
        } else {
            self.attempt = Some(attempt);
        }
        Ok(())
    }

    /// Makes no further attempt.
    pub fn give_up(&mut self) {
        self.is_stuck = true;
    }

    fn is_small(&self) -> bool {
        self.problem.jobs() <= PROVER.max_unpriced_jobs
    }

    fn enlarge_step(&mut self, incumbent: &Incumbent, gain: i64, work: u64) {
        let was_cheap = work < self.work / PROVER.cheap_part;
        self.halvings = self.halvings.saturating_sub(1 + u32::from(was_cheap));
        // With fine times there is always another sliver of the gap to gain, and little to it.
        let gap = incumbent.value - incumbent.bound;
        let is_sliver =
            gap > PROVER.max_coarse_gap && gain < gap / PROVER.sliver && !self.is_small();
        self.share = if is_sliver { self.reduced_share() } else { PROVER.even_share };
    }

    fn change_course(&mut self, incumbent: &Incumbent) {
        if self.is_small() {
            self.effort =
                if self.effort == Effort::Unpriced { Effort::Priced } else { Effort::Unpriced };
            self.halvings = u32::from(self.effort == Effort::Priced);
        } else {
            self.halvings = (self.halvings + PROVER.retreat)
                .min((incumbent.value - incumbent.bound).ilog2() + 1);
            self.share = self.reduced_share();
        }
    }

    fn reduced_share(&self) -> f64 {
        (PROVER.share_decay * self.share).max(PROVER.min_share)
    }

    /// The part of the work that the proof should get: the more, the nearer it seems to its end.
    pub fn deserved_share(&self) -> f64 {
        match &self.attempt {
            _ if self.is_stuck => 0.0,
            Some(attempt) if !attempt.is_at_root() && !self.is_small() => {
                let open = attempt.open_weight();
                let work_left = attempt.work as f64 * open / (1.0 - open).max(f64::EPSILON);
                match work_left / self.work as f64 {
                    ..1.0 => PROVER.max_share,
                    ratio if ratio < PROVER.hopeless => PROVER.even_share,
                    _ => PROVER.min_share,
                }
            }
            _ => self.share,
        }
    }
}

impl Attempt<'_> {
    fn is_at_root(&self) -> bool {
        self.effort == Effort::Priced && self.subtrees[0].processor.is_at_root()
    }

    fn open_weight(&self) -> f64 {
        self.subtrees.iter().map(Subtree::open_weight).sum()
    }

    /// Whether the search is deep in a tree of which it has closed next to nothing.
    fn is_hopeless(&self) -> bool {
        self.effort == Effort::Priced
            && self.subtrees[0].depth() >= PROVER.deep
            && self.open_weight() > 1.0 - PROVER.next_to_nothing
    }

    fn has_run_too_long(&self) -> bool {
        let factor = match self.is_hopeless() {
            true => PROVER.hopeless_patience,
            false => 1.0 + PROVER.extra_patience * (1.0 - self.open_weight()),
        };
        self.work as f64 > factor * self.patience as f64 && !self.is_at_root()
    }

    /// Appends each refuted subtree's steps to those of a refuted one just before it.
    fn join_refuted(&mut self) -> io::Result<()> {
        let mut index = 1;
        while index < self.subtrees.len() {
            if self.subtrees[index - 1..=index].iter().any(|s| s.status != Status::Refuted) {
                index += 1;
                continue;
            }
            let later = self.subtrees.remove(index);
            if let Some(Ok(earlier)) = &mut self.subtrees[index - 1].processor.steps
                && let Some(later) = later.processor.steps
            {
                earlier.append(later?)?;
            }
        }
        Ok(())
    }
}
