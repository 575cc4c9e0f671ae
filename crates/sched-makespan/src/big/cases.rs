//! Enumerating, at one target, where the big jobs are.
//!
//! The cases form a tree, with one choice for each machine (Theorem 9) or job (Theorem 10). An
//! infeasible LP rules out every case below it, and a choice is made only once the LP leans on it.

use sched_lp::{AssignmentLp, LpError, Verdict};
use sched_model::{Fractional, Instance, Interrupt, Job, Machine, Ticks};

/// Whether a time is at least 2/3 of the target. One beyond the target does not fit at all.
pub(super) fn is_big(time: Ticks, target: Ticks) -> bool {
    time > 0 && target <= last_target_where_big(time)
}

pub(super) fn last_target_where_big(time: Ticks) -> Ticks {
    time + time / 2
}

pub(super) fn fits(instance: &Instance, machine: Machine, time: Ticks, target: Ticks) -> bool {
    instance.initial_load(machine) + time <= target
}

/// What the choices are about.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Subject {
    Machines,
    Jobs,
}

/// What is settled about one machine or job.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Choice {
    Open,
    /// The machine has no big job, or the job goes to no machine where it is big.
    Small,
    /// This machine has one big job: any, or the job in question.
    BigOn(Machine),
}

pub(super) struct Cases<'a> {
    pub instance: &'a Instance,
    pub subject: Subject,
    pub target: Ticks,
}

impl Cases<'_> {
    fn position(&self, job: Job, machine: Machine) -> usize {
        if self.subject == Subject::Jobs { job.index() } else { machine.index() }
    }

    /// The LP for these choices. It admits every schedule that meets the target and agrees with
    /// them.
    pub fn relax(
        &self,
        choices: &[Choice],
        interrupt: &Interrupt,
    ) -> Result<Option<Fractional>, LpError> {
        let Self { instance, subject, target } = *self;
        let allowed = |job, machine, time| {
            fits(instance, machine, time, target)
                && match (choices[self.position(job, machine)], subject) {
                    (Choice::Open, _) => true,
                    (Choice::Small, _) => !is_big(time, target),
                    (Choice::BigOn(chosen), Subject::Jobs) => machine == chosen,
                    (Choice::BigOn(_), Subject::Machines) => {
                        is_big(time, target) || time <= target / 3
                    }
                }
        };
        let mut lp = AssignmentLp::new(instance, allowed)?;
        let count_big = |_, time| u64::from(is_big(time, target));
        for machine in instance.machines() {
            lp.at_most(machine, target - instance.initial_load(machine), |_, time| time);
            lp.at_most(machine, 1, count_big);
            if subject == Subject::Machines && choices[machine.index()] == Choice::BigOn(machine) {
                lp.at_least(machine, 1, count_big);
            }
        }
        Ok(match lp.solve(interrupt)? {
            Verdict::Feasible(fractional) => Some(fractional),
            _ => None,
        })
    }

    /// The solution of some case that completes these choices; `None` if all are infeasible.
    pub fn first_feasible(
        &self,
        choices: Vec<Choice>,
        interrupt: &Interrupt,
    ) -> Result<Option<Fractional>, LpError> {
        let mut waiting = vec![choices];
        while let Some(choices) = waiting.pop() {
            let Some(fractional) = self.relax(&choices, interrupt)? else { continue };
            let Some((job, machine)) = self.open_big_pair(&choices, &fractional) else {
                return Ok(Some(fractional));
            };
            let mut others = self.options(job, machine);
            others.retain(|&option| option != Choice::BigOn(machine));
            for option in others.into_iter().chain([Choice::BigOn(machine)]) {
                let mut narrower = choices.clone();
                narrower[self.position(job, machine)] = option;
                waiting.push(narrower);
            }
        }
        Ok(None)
    }

    /// A big pair in use that no choice accounts for. Without one, all open choices can be small.
    fn open_big_pair(&self, choices: &[Choice], fractional: &Fractional) -> Option<(Job, Machine)> {
        let pairs = self
            .instance
            .jobs()
            .flat_map(|job| fractional.shares(job).iter().map(move |&(machine, _)| (job, machine)));
        pairs.filter(|&(job, machine)| choices[self.position(job, machine)] == Choice::Open).find(
            |&(job, machine)| {
                self.instance.time(job, machine).is_some_and(|time| is_big(time, self.target))
            },
        )
    }

    fn options(&self, job: Job, machine: Machine) -> Vec<Choice> {
        match self.subject {
            Subject::Machines => vec![Choice::Small, Choice::BigOn(machine)],
            Subject::Jobs => self.placements(job),
        }
    }

    /// The job on each machine where it is big and, if there are others, on none of those.
    pub fn placements(&self, job: Job) -> Vec<Choice> {
        let Self { instance, target, .. } = *self;
        let fitting =
            instance.times(job).filter(|&(machine, time)| fits(instance, machine, time, target));
        let small = fitting.clone().find(|&(_, time)| !is_big(time, target)).map(|_| Choice::Small);
        let big = fitting.filter(|&(_, time)| is_big(time, target));
        small.into_iter().chain(big.map(|(machine, _)| Choice::BigOn(machine))).collect()
    }
}
