//! Collects jobs, machines and constraints.

mod finish;

pub(crate) use finish::gcd;

use std::borrow::Cow;
use std::collections::BTreeMap;

use crate::instance::column::{Time, TimeColumn};
use crate::instance::{BuildError, Instance, Names, every_machine};
use crate::{Decimal, Job, Machine, limits};

/// Builds an [`Instance`]. Add a machine before the jobs that name it.
///
/// An empty name stands for the position, counted from 1. A call that fails changes nothing.
///
/// ```
/// use sched_model::{Decimal, Instance};
///
/// let mut builder = Instance::builder();
/// let lathe = builder.machine("lathe")?;
/// let mill = builder.machine("mill")?;
/// let case = builder.job("case", [(lathe, Decimal::new(25, 1)), (mill, 4.into())])?;
/// builder.uniform_job("lid", 3)?;
/// builder.max_jobs(mill, 1)?;
/// let instance = builder.build()?;
/// assert_eq!(instance.time(case, lathe), Some(25));
/// assert_eq!(instance.decimal(25).to_string(), "2.5");
/// # Ok::<(), sched_model::BuildError>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct InstanceBuilder {
    pub(super) job_names: Names,
    machine_names: Names,
    pub(super) row_ends: Vec<u32>,
    pub(super) entry_machines: Vec<Machine>,
    pub(super) entry_times: TimeColumn,
    initial_loads: Vec<Decimal>,
    min_jobs: Vec<usize>,
    max_jobs: Vec<Option<usize>>,
    pins: BTreeMap<Job, Machine>,
    rounded_to: Option<u32>,
    row: Vec<(Machine, Decimal)>,
    machines_are_settled: bool,
}

#[inline]
pub(super) fn within(count: usize, limit: usize, what: &'static str) -> Result<(), BuildError> {
    if count > limit { Err(BuildError::PastLimit { what, limit }) } else { Ok(()) }
}

/// Refuses a job that follows too many `earlier` ones, or has too long a name.
#[inline]
pub(crate) fn admit_job(earlier: usize, name: &str) -> Result<(), BuildError> {
    within(earlier + 1, limits::JOBS, "jobs")?;
    within(name.len(), limits::NAME_BYTES, "bytes in a name")
}

impl InstanceBuilder {
    /// The number of jobs so far.
    pub fn job_count(&self) -> usize {
        self.job_names.len()
    }

    /// The number of machines so far.
    pub fn machine_count(&self) -> usize {
        self.machine_names.len()
    }

    /// Adds a machine.
    pub fn machine(&mut self, name: &str) -> Result<Machine, BuildError> {
        if self.machines_are_settled {
            return Err(BuildError::MachinesSettled);
        }
        within(self.machine_count() + 1, limits::MACHINES, "machines")?;
        within(name.len(), limits::NAME_BYTES, "bytes in a name")?;
        self.machine_names.push(name);
        self.initial_loads.push(Decimal::default());
        self.min_jobs.push(0);
        self.max_jobs.push(None);
        Ok(Machine::new(self.machine_count() - 1))
    }

    /// Adds `count` machines without names.
    pub fn machines(&mut self, count: usize) -> Result<(), BuildError> {
        within(self.machine_count().saturating_add(count), limits::MACHINES, "machines")?;
        (0..count).try_for_each(|_| self.machine("").map(drop))
    }

    /// Adds a job that may go only to the machines listed, in any order.
    pub fn job<T: Into<Decimal>>(
        &mut self,
        name: &str,
        times: impl IntoIterator<Item = (Machine, T)>,
    ) -> Result<Job, BuildError> {
        self.row.clear();
        self.row.extend(times.into_iter().map(|(machine, time)| (machine, time.into())));
        let in_order = self.row.is_sorted_by(|a, b| a.0 < b.0);
        if !in_order {
            self.row.sort_unstable_by_key(|&(machine, _)| machine);
        }
        if let Some(&(last, _)) = self.row.last() {
            self.known(last)?;
        }
        if !in_order && let Some(pair) = self.row.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            let number = (self.job_count() + 1).to_string();
            return Err(BuildError::RepeatedPair {
                job: if name.is_empty() { number } else { name.into() },
                machine: self.machine_names.get(pair[0].0.index()).into(),
            });
        }
        self.admit(name, self.row.len())?;
        self.entry_machines.extend(self.row.iter().map(|&(machine, _)| machine));
        self.entry_times.extend(self.row.iter().map(|&(_, time)| time));
        Ok(self.end_job(name))
    }

    /// Adds a job that takes the same time on every machine, those added later too.
    pub fn uniform_job(&mut self, name: &str, time: impl Into<Decimal>) -> Result<Job, BuildError> {
        self.add_uniform(name, time.into())
    }

    #[inline]
    pub(crate) fn add_uniform(&mut self, name: &str, time: impl Time) -> Result<Job, BuildError> {
        self.admit(name, 1)?;
        self.entry_machines.push(every_machine());
        self.entry_times.push(time);
        Ok(self.end_job(name))
    }

    /// Adds a job from a cell for each machine, of which an empty one forbids the pair.
    #[inline]
    pub(crate) fn add_cells(
        &mut self,
        name: &str,
        cells: &[Option<impl Time>],
    ) -> Result<Job, BuildError> {
        debug_assert_eq!(cells.len(), self.machine_count());
        let allowed = cells.iter().flatten().count();
        self.admit(name, allowed)?;
        let machines = (0..cells.len()).map(Machine::new);
        // A length that is known beforehand makes the copies several times faster.
        if allowed == cells.len() {
            self.entry_machines.extend(machines);
            self.entry_times.extend(cells.iter().map(|cell| cell.expect("all were counted")));
        } else {
            self.entry_machines.extend(machines.filter(|machine| cells[machine.index()].is_some()));
            self.entry_times.extend(cells.iter().flatten().copied());
        }
        Ok(self.end_job(name))
    }

    /// Refuses a job that would pass a limit.
    #[inline]
    fn admit(&self, name: &str, pairs: usize) -> Result<(), BuildError> {
        admit_job(self.job_count(), name)?;
        within(self.entry_machines.len() + pairs, limits::PAIRS, "pairs")
    }

    #[inline]
    fn end_job(&mut self, name: &str) -> Job {
        self.row_ends.push(self.entry_machines.len() as u32);
        self.job_names.push(name);
        Job::new(self.job_count() - 1)
    }

    fn known(&self, machine: Machine) -> Result<usize, BuildError> {
        let index = machine.index();
        (index < self.machine_count())
            .then_some(index)
            .ok_or(BuildError::UnknownMachine { machine })
    }

    /// Sets the load that a machine has before any job.
    pub fn initial_load(
        &mut self,
        machine: Machine,
        load: impl Into<Decimal>,
    ) -> Result<(), BuildError> {
        let index = self.known(machine)?;
        self.initial_loads[index] = load.into();
        Ok(())
    }

    /// Sets the least number of jobs for a machine.
    pub fn min_jobs(&mut self, machine: Machine, least: usize) -> Result<(), BuildError> {
        let index = self.known(machine)?;
        within(least, limits::JOBS, "jobs as a machine's minimum")?;
        self.min_jobs[index] = least;
        Ok(())
    }

    /// Sets the most jobs for a machine.
    pub fn max_jobs(&mut self, machine: Machine, most: usize) -> Result<(), BuildError> {
        let index = self.known(machine)?;
        self.max_jobs[index] = Some(most);
        Ok(())
    }

    /// Adds limits on a machine's number of jobs, keeping those that are tighter already.
    pub(crate) fn tighten(
        &mut self,
        machine: Machine,
        least: Option<usize>,
        most: Option<usize>,
    ) -> Result<(), BuildError> {
        let index = self.known(machine)?;
        self.min_jobs(machine, self.min_jobs[index].max(least.unwrap_or(0)))?;
        self.max_jobs[index] = self.max_jobs[index].into_iter().chain(most).min();
        Ok(())
    }

    pub(crate) fn job_name(&self, job: Job) -> Cow<'_, str> {
        self.job_names.get(job.index())
    }

    pub(crate) fn machine_name(&self, machine: Machine) -> Cow<'_, str> {
        self.machine_names.get(machine.index())
    }

    pub(crate) fn machine_names(&self) -> impl Iterator<Item = Cow<'_, str>> {
        (0..self.machine_count()).map(|index| self.machine_names.get(index))
    }

    pub(crate) fn allows(&self, job: Job, machine: Machine) -> bool {
        self.entry_of(job, machine).is_some()
    }

    /// Forbids every other machine for this job.
    pub fn pin(&mut self, job: Job, machine: Machine) -> Result<(), BuildError> {
        self.known(machine)?;
        if job.index() >= self.job_count() {
            return Err(BuildError::UnknownJob { job });
        }
        let reason = if !self.allows(job, machine) {
            "the job may not go there"
        } else if *self.pins.entry(job).or_insert(machine) != machine {
            "it is pinned to another machine already"
        } else {
            return Ok(());
        };
        Err(BuildError::BadPin {
            job: self.job_names.get(job.index()).into(),
            machine: self.machine_names.get(machine.index()).into(),
            reason,
        })
    }

    fn entries(&self, job: usize) -> std::ops::Range<usize> {
        let start = job.checked_sub(1).map_or(0, |before| self.row_ends[before]);
        start as usize..self.row_ends[job] as usize
    }

    fn entry_of(&self, job: Job, machine: Machine) -> Option<usize> {
        self.entries(job.index())
            .find(|&entry| [machine, every_machine()].contains(&self.entry_machines[entry]))
    }
}

impl Instance {
    /// A builder that holds this instance, for adding jobs or constraints.
    ///
    /// It refuses further machines: an instance does not remember whether a job with one time
    /// everywhere may also go to a new one.
    pub fn into_builder(mut self) -> InstanceBuilder {
        let initial_loads = self.initial_loads.iter().map(|&load| self.decimal(load)).collect();
        let mut entry_times = TimeColumn::default();
        entry_times.extend(self.entry_times.iter().map(|&time| self.decimal(time)));
        self.row_starts.remove(0);
        InstanceBuilder {
            job_names: self.job_names,
            machine_names: self.machine_names,
            row_ends: self.row_starts,
            entry_machines: self.entry_machines,
            entry_times,
            initial_loads,
            min_jobs: self.min_jobs,
            max_jobs: self.max_jobs,
            rounded_to: self.rounded_to,
            machines_are_settled: true,
            ..InstanceBuilder::default()
        }
    }
}
