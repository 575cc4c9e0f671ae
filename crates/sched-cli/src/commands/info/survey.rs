//! The class of an instance, and the range of its times.

use itertools::Itertools;
use sched_model::{Instance, Ticks};

/// What one pass over the times finds.
#[derive(Default)]
pub struct Survey {
    pub range: Option<(Ticks, Ticks)>,
    most_machines: usize,
    /// Whether some job takes different times on two machines.
    unrelated: bool,
    /// Whether some pair is forbidden.
    restricted: bool,
    pub fixed_jobs: usize,
    pub homeless_jobs: usize,
}

impl Survey {
    pub fn of(instance: &Instance) -> Self {
        let mut survey = Self::default();
        for job in instance.jobs() {
            let machines = instance.times(job).len();
            let times = instance.times(job).map(|(_, time)| time);
            let distinct = if instance.uniform_time(job).is_some() { 1 } else { machines };
            if let Some((least, most)) = times.take(distinct).minmax().into_option() {
                let (low, high) = survey.range.unwrap_or((least, most));
                survey.range = Some((low.min(least), high.max(most)));
                survey.unrelated |= least < most;
            }
            survey.most_machines = survey.most_machines.max(machines);
            survey.restricted |= machines < instance.machine_count();
            survey.fixed_jobs += usize::from(machines == 1 && instance.machine_count() > 1);
            survey.homeless_jobs += usize::from(machines == 0);
        }
        survey
    }

    /// The class as scripts get it, and in words.
    pub fn class(&self) -> (&'static str, &'static str) {
        match (self.unrelated, self.restricted, self.most_machines <= 2) {
            (false, false, _) => ("identical", "identical machines"),
            (false, true, true) => ("graph-balancing", "graph balancing"),
            (false, true, false) => ("restricted", "restricted assignment"),
            (true, true, true) => ("unrelated-graph", "unrelated graph balancing"),
            (true, _, _) => ("unrelated", "unrelated machines"),
        }
    }
}
