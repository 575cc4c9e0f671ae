//! What the searches for schedules have in common.

use std::ops::RangeInclusive;

use sched_model::{Certificate, Machine};

use crate::budget::Budget;
use crate::incumbent::Incumbent;
use crate::problem::Problem;
use crate::statistics::Method;
use crate::{start, work};

/// The first target closes one part in 2 to this power of the gap.
const MIN_HALVINGS: u32 = 3;

/// A local search that can be paused and resumed.
pub(crate) trait Searcher: Send {
    /// Improves its incumbent until the budget is exhausted or the bound is met.
    fn improve(&mut self, local: &mut LocalIncumbent, budget: &mut Budget);

    /// Whether it has nothing left to try.
    fn is_spent(&self) -> bool {
        false
    }
}

/// One searcher's view of the incumbent, and the target that it tries next.
pub(crate) struct LocalIncumbent {
    pub best: Vec<Machine>,
    pub value: i64,
    pub value_by: Method,
    pub bound: i64,
    /// A target that this searcher has refuted, until the incumbent takes the proof.
    pub proof: Option<(i64, Certificate, Method)>,
    goal: Option<i64>,
    /// A value that ends the run.
    good_enough: i64,
    /// The step size: the target closes 2^−halvings of the gap, as with fine times a unit is too
    /// little.
    halvings: u32,
    reviewed_value: i64,
}

impl LocalIncumbent {
    pub fn new(incumbent: &Incumbent) -> Self {
        let Incumbent { value, value_by, bound, goal, .. } = *incumbent;
        let (best, halvings) = (incumbent.schedule.assignment().into(), MIN_HALVINGS);
        Self {
            best,
            value,
            value_by,
            bound,
            proof: None,
            goal,
            good_enough: i64::MIN,
            halvings,
            reviewed_value: i64::MAX,
        }
    }

    /// Takes the news from the other threads.
    pub fn follow(&mut self, incumbent: &Incumbent) {
        (self.bound, self.good_enough) = (incumbent.bound, incumbent.good_enough());
        if incumbent.value < self.value {
            self.value = incumbent.value;
            self.best.copy_from_slice(incumbent.schedule.assignment());
        }
    }

    pub fn is_met(&self) -> bool {
        self.value <= self.final_target()
    }

    /// The highest value that ends the run.
    pub fn final_target(&self) -> i64 {
        self.lowest_target().max(self.good_enough)
    }

    /// The lowest target that is open and of interest.
    pub fn lowest_target(&self) -> i64 {
        self.goal.unwrap_or(self.bound)
    }

    /// The highest.
    pub fn highest_target(&self) -> i64 {
        self.goal.unwrap_or(self.value - 1)
    }

    pub fn open_targets(&self) -> RangeInclusive<i64> {
        self.lowest_target()..=self.highest_target()
    }

    pub fn target(&self) -> i64 {
        self.target_at(self.halvings)
    }

    /// The target that closes 2^−halvings of the gap.
    pub fn target_at(&self, halvings: u32) -> i64 {
        self.goal.unwrap_or(self.value - ((self.value - self.bound) >> halvings).max(1))
    }

    /// Takes a better schedule, whose machines have these levels.
    pub fn improve(&mut self, levels: &[i64], assignment: Vec<Machine>, by: Method) {
        let value = levels.iter().copied().max().expect("there is a machine");
        (self.value, self.best, self.value_by) = (value, assignment, by);
    }

    /// Places the missing jobs greedily, and takes the schedule if it is better.
    pub fn complete(
        &mut self,
        problem: &Problem,
        partial: &[Option<Machine>],
        by: Method,
        budget: &mut Budget,
    ) -> bool {
        budget.spend(work::setup(problem.instance) + work::ordering(partial.len()));
        let schedule = start::first_schedule(problem, partial, 0, budget).ok();
        let better = schedule.filter(|it| problem.level_of(it) < self.value);
        let Some(assignment) = better.map(|it| it.assignment().to_vec()) else { return false };
        self.improve(&problem.levels(&assignment), assignment, by);
        true
    }

    /// Takes smaller steps if nothing was gained since the last review, and else larger ones.
    pub fn review(&mut self) {
        self.halvings = if self.value < self.reviewed_value {
            (self.halvings - 1).max(MIN_HALVINGS)
        } else {
            (self.halvings + 1).min((self.value - self.bound).max(1).ilog2().max(MIN_HALVINGS))
        };
        self.reviewed_value = self.value;
    }
}
