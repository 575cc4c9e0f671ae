//! The instances that each algorithm takes.

use sched_model::{Instance, Objective, Ticks};

use super::{Task, Threshold};
use crate::{Algorithm, ApproximateError};

impl Task<'_> {
    /// Says, in a few passes over the instance, why the algorithm does not apply.
    ///
    /// `big-jobs` and `config-lp` can pass and still be refused later, since what is big, and how
    /// large a table is, depend on the target.
    pub fn applies(self) -> Result<(), ApproximateError> {
        self.check_class()?;
        let Self { algorithm, objective, instance, .. } = self;
        // Under max-min, the targets that a run would try have at least as many big jobs.
        if (algorithm, objective) == (Algorithm::BigJobs, Objective::MaxMin)
            && let target = maxmin_ceiling(instance)
            && target >= instance.unit()
        {
            Threshold { objective, instance, target }.check_placements()?;
        }
        Ok(())
    }

    pub(super) fn check_class(self) -> Result<(), ApproximateError> {
        if self.instance.has_count_limits() {
            return Err(ApproximateError::CountLimits(self.algorithm));
        }
        match self.algorithm {
            Algorithm::Balancing => return self.check_graph(),
            Algorithm::GraphBalancing => self.check_graph()?,
            Algorithm::BigMachines => drop(self.hints()?),
            _ => {}
        }
        #[cfg(feature = "lp")]
        sched_lp::applies(self.instance, &self.relaxation())?;
        Ok(())
    }

    fn check_graph(self) -> Result<(), ApproximateError> {
        let Self { algorithm, objective, instance, .. } = self;
        let needs_one_time = algorithm == Algorithm::GraphBalancing;
        instance.jobs().try_for_each(|job| {
            let (mut times, name) = (instance.times(job), || instance.job_name(job).into());
            match (times.len(), times.next(), times.next()) {
                (machines @ 3.., ..) => {
                    Err(ApproximateError::NotAGraph { algorithm, objective, job: name(), machines })
                }
                (_, Some(first), Some(second)) if needs_one_time && first.1 != second.1 => {
                    Err(ApproximateError::TwoTimes { job: name() })
                }
                _ => Ok(()),
            }
        })
    }
}

/// Each machine's load if it got every job that it may.
pub fn totals(instance: &Instance) -> Vec<Ticks> {
    let mut totals: Vec<_> =
        instance.machines().map(|machine| instance.initial_load(machine)).collect();
    for (machine, time) in instance.jobs().flat_map(|job| instance.times(job)) {
        totals[machine.index()] += time;
    }
    totals
}

/// No schedule has a smallest load above this.
fn maxmin_ceiling(instance: &Instance) -> Ticks {
    let best = |job| instance.times(job).map(|(_, time)| time).max().unwrap_or(0);
    let initial = instance.machines().map(|machine| instance.initial_load(machine));
    let all: u128 = instance.jobs().map(best).chain(initial).map(u128::from).sum();
    let mean = (all / instance.machine_count() as u128) as Ticks;
    mean.min(Objective::MaxMin.value(&totals(instance)))
}
