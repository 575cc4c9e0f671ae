//! What each format cannot hold.

use std::fmt;

use crate::{Format, Instance, Job, Machine};

/// A part of an instance that a file lacks, although it has every time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Loss {
    /// The jobs' names.
    JobNames,
    /// The machines' names.
    MachineNames,
    /// The machines altogether, as a list of jobs has none.
    Machines,
    /// The machines that no job may go to.
    UnusedMachines,
    /// The order of the machines.
    MachineOrder,
    /// The initial loads.
    InitialLoads,
    /// The least and most jobs for each machine.
    CountLimits,
}

/// A noun phrase, to follow "the file does not hold".
impl fmt::Display for Loss {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::JobNames => "the names of the jobs",
            Self::MachineNames => "the names of the machines",
            Self::Machines => "the machines",
            Self::UnusedMachines => "the machines that no job may go to",
            Self::MachineOrder => "the order of the machines",
            Self::InitialLoads => "the initial loads",
            Self::CountLimits => "the limits on the number of jobs",
        })
    }
}

/// Why the format cannot express the instance's times, if it cannot.
pub(super) fn obstacle(instance: &Instance, format: Format) -> Option<String> {
    if instance.job_count() == 0 && format != Format::Json {
        return Some("it has no jobs".into());
    }
    let allowed = |job| instance.times(job).len();
    let (fits, fault): (&dyn Fn(Job) -> bool, _) = match format {
        Format::Json | Format::Wide | Format::Long => return None,
        Format::List | Format::Pcmax => (
            &|job| instance.uniform_time(job).is_some(),
            "does not take the same time on every machine",
        ),
        Format::Edges => (&|job| allowed(job) <= 2, "may go to more than two machines"),
        Format::Fanjul | Format::Hcsp | Format::Spliddit => {
            (&|job| allowed(job) == instance.machine_count(), "may not go to every machine")
        }
    };
    let misfit = instance.jobs().find(|&job| !fits(job))?;
    Some(format!("job {:?} {fault}", instance.job_name(misfit)))
}

pub(super) fn losses(instance: &Instance, format: Format) -> Vec<Loss> {
    if format == Format::Json {
        return Vec::new();
    }
    let nameless =
        matches!(format, Format::Fanjul | Format::Hcsp | Format::Pcmax | Format::Spliddit);
    let is_numbered = |index: usize, name: &str| name == itoa::Buffer::new().format(index + 1);
    let named_jobs =
        || instance.jobs().any(|job| !is_numbered(job.index(), &instance.job_name(job)));
    let named_machines =
        || instance.machines().any(|m| !is_numbered(m.index(), &instance.machine_name(m)));
    let order = (format == Format::Edges).then(|| {
        first_appearances(
            instance,
            instance.jobs().flat_map(|job| super::table::ends(instance, job)),
        )
    });
    let has_limits =
        instance.machines().any(|m| instance.min_jobs(m) > 0 || instance.max_jobs(m).is_some());
    [
        (Loss::JobNames, nameless && named_jobs()),
        (Loss::MachineNames, nameless && named_machines()),
        (Loss::Machines, format == Format::List),
        (
            Loss::UnusedMachines,
            order.as_ref().is_some_and(|order| order.len() < instance.machine_count()),
        ),
        (Loss::MachineOrder, order.as_ref().is_some_and(|order| !order.is_sorted())),
        (Loss::InitialLoads, instance.has_initial_loads()),
        (Loss::CountLimits, has_limits),
    ]
    .into_iter()
    .filter_map(|(loss, lost)| lost.then_some(loss))
    .collect()
}

/// The machines in the order in which a reader would first meet them.
pub(super) fn first_appearances(
    instance: &Instance,
    mentions: impl Iterator<Item = Machine>,
) -> Vec<Machine> {
    let mut seen = vec![false; instance.machine_count()];
    mentions
        .filter(|machine| !std::mem::replace(&mut seen[machine.index()], true))
        .take(instance.machine_count())
        .collect()
}
