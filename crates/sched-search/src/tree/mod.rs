//! Exact search: refutes one target after another by branch and bound, or finds its schedule.

mod branching;
mod bundle;
mod cursor;
mod dive;
mod knapsack;
mod master;
mod relaxation;
mod subtree;
mod table;
mod tariff;
mod waste;

use std::io;

use cursor::Cursor;
pub(crate) use dive::Diver;
pub(crate) use knapsack::Knapsack;
use sched_model::certificate::Recorder;
pub(crate) use subtree::Subtree;
use subtree::{Effort, Status};

use crate::lp::Guide;
use crate::meter::Meter;
use crate::problem::Problem;
use crate::record::Record;
use crate::tune;

/// With more pairs than this, a single node takes too long.
const MOST_PAIRS: u64 = 4_000_000;
/// Up to this many jobs, attempts take turns with and without prices.
const MOST_JOBS_FOR_PLAIN: usize = 36;
/// The least work that an attempt gets before another target or effort is tried.
const LEAST_PATIENCE: u64 = 500_000;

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
    guide: &'a Guide,
    records: bool,
    attempt: Option<Attempt<'a>>,
    /// The next target closes 2^−caution of the gap.
    caution: u32,
    effort: Effort,
    work: u64,
    is_stuck: bool,
    /// Its part of the work before a tree shows how it is going.
    share: f64,
}

impl<'a> Prover<'a> {
    pub fn new(problem: &'a Problem, guide: &'a Guide, records: bool) -> Self {
        let is_stuck = problem.instance.pair_count() > MOST_PAIRS;
        let effort =
            if problem.jobs() <= MOST_JOBS_FOR_PLAIN { Effort::Plain } else { Effort::Priced };
        let caution = if effort == Effort::Plain { 0 } else { 3 };
        Self {
            problem,
            guide,
            records,
            attempt: None,
            caution,
            effort,
            work: 0,
            is_stuck,
            share: 0.5,
        }
    }

    /// Up to `wanted` subtrees to work on side by side. Starts or splits an attempt as needed.
    pub fn subtrees(
        &mut self,
        wanted: usize,
        record: &Record,
        meter: &mut Meter,
    ) -> Vec<&mut Subtree<'a>> {
        if self.attempt.is_none() && wanted > 0 && !self.is_stuck {
            self.attempt = self.begin(record, meter);
            self.is_stuck = self.attempt.is_none();
        }
        let Some(Attempt { subtrees, .. }) = &mut self.attempt else { return Vec::new() };
        while subtrees.iter().filter(|subtree| subtree.status == Status::Open).count() < wanted {
            let spare = subtrees.iter().enumerate().filter_map(|(i, s)| Some((s.spare_mass()?, i)));
            let Some((_, donor)) = spare.max_by(|a, b| a.0.total_cmp(&b.0)) else { break };
            let Some(part) = subtrees[donor].split_off() else { break };
            subtrees.insert(donor + 1, part);
        }
        subtrees.iter_mut().filter(|subtree| subtree.status == Status::Open).take(wanted).collect()
    }

    fn begin(&self, record: &Record, meter: &mut Meter) -> Option<Attempt<'a>> {
        let problem = self.problem;
        let target = record.bound + ((record.value - 1 - record.bound) >> self.caution);
        let forced = std::env::var("T_target").ok().map(|t| t.parse().unwrap());
        let target = forced.unwrap_or(target);
        let multipliers =
            if self.effort == Effort::Plain { &self.guide.plain } else { &self.guide.counted };
        let mut cursor = Cursor::new(problem, target, multipliers, meter)?;
        cursor.steps = self.records.then(|| Ok(Recorder::new()));
        let subtree = Subtree::new(cursor, self.effort);
        let patience = (self.work / 2).max(LEAST_PATIENCE);
        Some(Attempt { target, effort: self.effort, subtrees: vec![subtree], work: 0, patience })
    }

    /// Takes stock after `work` has been spent on the subtrees.
    pub fn review(&mut self, work: u64, record: &mut Record) -> io::Result<()> {
        let Some(mut attempt) = self.attempt.take() else { return Ok(()) };
        self.work += work;
        attempt.work += work;
        attempt.join_refuted()?;
        for subtree in &attempt.subtrees {
            if let Status::Solved(assignment) = &subtree.status {
                record.offer_assignment(assignment.clone());
            }
        }
        let is_stuck = attempt.subtrees.iter().any(|subtree| subtree.status == Status::Stuck);
        let is_lowest = attempt.target == record.bound;
        let has_alternative =
            tune!("prove", 0.0) == 0.0 && !is_lowest || self.problem.jobs() <= MOST_JOBS_FOR_PLAIN;
        let is_at_root =
            attempt.effort == Effort::Priced && attempt.subtrees[0].cursor.is_at_root();
        let log = |what: &str, attempt: &Attempt| {
            if tune!("tlog", 0.0) > 0.0 {
                eprintln!(
                    "attempt {} {:?} {what}: ms {} nodes {} steps {} open {:.4} rootslack {:.3}",
                    attempt.target,
                    attempt.effort,
                    attempt.work / 1000000,
                    attempt.subtrees.iter().map(|s| s.nodes).sum::<u64>(),
                    attempt.subtrees.iter().map(|s| s.cursor.rounds).sum::<u64>(),
                    attempt.open_mass(),
                    0
                );
            }
        };
        if attempt.subtrees.iter().all(|subtree| subtree.status == Status::Refuted) {
            log("refuted", &attempt);
            let recorder = attempt.subtrees.remove(0).cursor.steps.transpose()?.unwrap_or_default();
            record.accept(attempt.target, recorder.finish(self.problem.refutation(attempt.target)));
            self.caution = self.caution.saturating_sub(1);
            // With fine times there is always another sliver of the gap to gain, and little to it.
            let is_fine =
                record.value - record.bound > 64 && self.problem.jobs() > MOST_JOBS_FOR_PLAIN;
            self.share = if is_fine { (self.share * 0.8).max(0.12) } else { 0.5 };
        } else if attempt.target >= record.value {
            log("overtaken", &attempt);
        } else if has_alternative && (is_stuck || (attempt.work > attempt.patience && !is_at_root))
        {
            log("given up", &attempt);
            self.change_course(record);
            self.share = (self.share * 0.7).max(0.12);
        } else if is_stuck {
            log("stuck", &attempt);
            self.is_stuck = true;
        } else {
            if (attempt.work - work) / 1_000_000_000 != attempt.work / 1_000_000_000 {
                log("running", &attempt);
            }
            self.attempt = Some(attempt);
        }
        Ok(())
    }

    fn change_course(&mut self, record: &Record) {
        if self.problem.jobs() <= MOST_JOBS_FOR_PLAIN {
            self.effort = if self.effort == Effort::Plain { Effort::Priced } else { Effort::Plain };
            self.caution = if self.effort == Effort::Plain { 0 } else { self.caution.max(1) };
        } else {
            self.caution = (self.caution + 2).min((record.value - record.bound).ilog2() + 1);
        }
    }

    /// The part of the work that the proof should get.
    pub fn deserved_share(&self) -> f64 {
        if tune!("share", -1.0) >= 0.0 {
            return tune!("share", -1.0);
        }
        let Some(attempt) = &self.attempt else {
            return if self.is_stuck { 0.0 } else { self.share };
        };
        if attempt.subtrees[0].cursor.is_at_root() {
            return self.share;
        }
        let open = attempt.open_mass();
        let work_left = attempt.work as f64 * open / (1.0 - open).max(1e-12);
        match work_left / self.work as f64 {
            ..1.0 => tune!("sh1", 0.6),
            ..20.0 => tune!("sh2", 0.4),
            _ => tune!("sh3", 0.12),
        }
    }
}

impl Attempt<'_> {
    fn open_mass(&self) -> f64 {
        self.subtrees.iter().map(Subtree::open_mass).sum()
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
            self.subtrees[index - 1].nodes += later.nodes;
            if let Some(Ok(earlier)) = &mut self.subtrees[index - 1].cursor.steps
                && let Some(later) = later.cursor.steps
            {
                earlier.append(later?)?;
            }
        }
        Ok(())
    }
}
