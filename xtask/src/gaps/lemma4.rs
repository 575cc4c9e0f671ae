//! Lemma 4's argument, on trees that are read from the instance's times alone.
//!
//! A job that is shorter on one of its two machines leads from that machine down to the other. From
//! the leaves up, each machine can pass down only what its children have room for, and must keep
//! the rest. A target is refuted if neither root then has room for the job between them.

use anyhow::{Context, Result, ensure};
use itertools::Itertools;
use sched_model::{Instance, Machine, Ticks};

/// The equal jobs between a machine and its parent.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Link {
    pub jobs: u64,
    pub time_above: Ticks,
    pub time_below: Ticks,
}

impl Link {
    /// The load that stays on the parent, if the child must already bear `load`.
    pub fn kept(self, load: Ticks, target: Ticks) -> Option<Ticks> {
        let passed = target.checked_sub(load)? / self.time_below;
        Some(self.jobs.saturating_sub(passed) * self.time_above)
    }
}

/// The least target that the argument does not refute.
pub(super) fn bound(instance: &Instance) -> Result<Ticks> {
    let mut parents: Vec<Option<(Machine, Link)>> = vec![None; instance.machine_count()];
    let mut between_roots = Vec::new();
    for job in instance.jobs() {
        let mut ends: [_; 2] =
            instance.times(job).collect_array().context("a job is not an edge")?;
        ends.sort_by_key(|&(_, time)| time);
        let [(above, time_above), (below, time_below)] = ends;
        if time_above == time_below {
            between_roots.push(ends);
            continue;
        }
        let empty = Link { jobs: 0, time_above, time_below };
        let (parent, link) = parents[below.index()].get_or_insert((above, empty));
        let alike = *parent == above && Link { jobs: 0, ..*link } == empty;
        ensure!(alike && above < below, "the machines do not form trees, listed from the top");
        link.jobs += 1;
    }
    let [roots] = between_roots[..] else { anyhow::bail!("not just one job joins the roots") };
    let fits = |target| {
        let mut loads = vec![0; parents.len()];
        for (child, parent) in parents.iter().enumerate().rev() {
            if let Some((parent, link)) = parent {
                loads[parent.index()] += link.kept(loads[child], target)?;
            }
        }
        roots.iter().find(|(root, time)| loads[root.index()] + time <= target)
    };
    (0..).find(|&target| fits(target).is_some()).context("no target fits")
}

#[cfg(test)]
mod tests {
    use sched_model::Objective;
    use sched_model::testing::brute_force;

    use super::*;

    #[test]
    fn the_argument_follows_the_instance() {
        for (edges, long) in (1..6).cartesian_product(2..6) {
            let mut builder = Instance::builder();
            builder.machines(4).unwrap();
            builder.job("", [0, 1].map(|root| (Machine::new(root), long))).unwrap();
            for (root, _) in (0..2).cartesian_product(0..edges) {
                builder.job("", [(Machine::new(root), 1), (Machine::new(root + 2), long)]).unwrap();
            }
            let instance = builder.build().unwrap();
            let best = brute_force(&instance, Objective::Makespan).unwrap();
            assert_eq!(bound(&instance).unwrap(), best.value(Objective::Makespan));
        }
    }
}
