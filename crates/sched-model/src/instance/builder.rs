//! Collects jobs and machines, and turns decimals into ticks once all are known.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::sync::OnceLock;

use super::column::{Time, TimeColumn};
use super::{BuildError, Instance, Names, every_machine};
use crate::{Decimal, Job, Machine, Ticks, limits};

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

    /// Validates everything, and scales the times to ticks.
    ///
    /// Times are rounded to [`limits::PLACES`] places, or to fewer if their total would pass
    /// [`limits::TOTAL`]; [`Instance::rounded_to`] then says so.
    pub fn build(mut self) -> Result<Instance, BuildError> {
        self.check_names()?;
        let load_places = self.initial_loads.iter().map(|load| load.places()).max().unwrap_or(0);
        let written = self.entry_times.written_places().max(load_places);
        let places = self.places_that_fit(written.min(limits::PLACES))?;
        let rounded =
            places < load_places || places < written && self.entry_times.needs_more_than(places);
        let pins: Vec<_> = (self.pins.iter())
            .filter_map(|(&job, &machine)| Some((job, machine, self.entry_of(job, machine)?)))
            .collect();
        self.row_ends.insert(0, 0);
        let mut instance = Instance {
            job_names: self.job_names,
            machine_names: self.machine_names,
            row_starts: self.row_ends,
            entry_machines: self.entry_machines,
            entry_times: self.entry_times.into_ticks(places),
            initial_loads: self.initial_loads.iter().map(|x| x.scaled(places) as Ticks).collect(),
            min_jobs: self.min_jobs,
            max_jobs: self.max_jobs,
            places,
            rounded_to: rounded.then_some(places).or(self.rounded_to),
            unit: 1,
            fingerprint: OnceLock::new(),
        };
        instance.compact_rows(&pins);
        instance.find_unit();
        Ok(instance)
    }

    fn check_names(&self) -> Result<(), BuildError> {
        if self.machine_count() == 0 {
            return Err(BuildError::NoMachines);
        }
        if let Some((first, second)) = self.machine_names.first_repeat() {
            let name = self.machine_names.get(first).into();
            let machines = [first, second].map(Machine::new);
            return Err(BuildError::RepeatedMachine { name, machines });
        }
        if let Some((first, second)) = self.job_names.first_repeat() {
            let name = self.job_names.get(first).into();
            return Err(BuildError::RepeatedJob { name, jobs: [first, second].map(Job::new) });
        }
        Ok(())
    }

    fn places_that_fit(&self, wanted: u32) -> Result<u32, BuildError> {
        let load = self.initial_loads.iter().copied().max().unwrap_or_default();
        let ceiling = self.entry_times.ceiling(wanted).max(load.scaled(wanted));
        if ceiling * (self.job_count() as u128 + 1) <= limits::TOTAL.into() {
            return Ok(wanted);
        }
        let total = |places| -> u128 {
            let longest = |job| {
                let entries = self.entry_times.entries[self.entries(job)].iter();
                entries.map(|&entry| self.entry_times.ticks(entry, places)).max()
            };
            (0..self.job_count()).filter_map(longest).sum::<u128>() + load.scaled(places)
        };
        (0..=wanted)
            .rev()
            .find(|&places| total(places) <= limits::TOTAL.into())
            .ok_or(BuildError::TotalTooLarge)
    }
}

impl Instance {
    /// A builder that holds this instance, for adding jobs, machines or constraints.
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
            ..InstanceBuilder::default()
        }
    }

    /// Applies pins, and stores each uniform row as one entry, so equal instances look the same.
    fn compact_rows(&mut self, pins: &[(Job, Machine, usize)]) {
        let mut pins = pins.iter().peekable();
        let (mut start, mut written) = (0, 0);
        for job in self.jobs() {
            let end = self.row_starts[job.index() + 1] as usize;
            let mut kept = start..end;
            if let Some(&(_, machine, entry)) = pins.next_if(|pin| pin.0 == job) {
                self.entry_machines[entry] = machine;
                kept = entry..entry + 1;
            }
            let times = &self.entry_times[kept.clone()];
            if kept.len() == self.machine_count() && times.iter().all(|&time| time == times[0]) {
                self.entry_machines[kept.start] = every_machine();
                kept.end = kept.start + 1;
            }
            if kept.start != written {
                self.entry_machines.copy_within(kept.clone(), written);
                self.entry_times.copy_within(kept.clone(), written);
            }
            written += kept.len();
            self.row_starts[job.index() + 1] = written as u32;
            start = end;
        }
        self.entry_machines.truncate(written);
        self.entry_times.truncate(written);
        self.entry_machines.shrink_to_fit();
        self.entry_times.shrink_to_fit();
    }

    /// Finds the unit, and drops decimal places that rounding or pins left unused.
    fn find_unit(&mut self) {
        let mut times = self.entry_times.iter().chain(&self.initial_loads);
        let unit = times.try_fold(0, |unit, &time| Some(gcd(unit, time)).filter(|&unit| unit != 1));
        let unit = unit.unwrap_or(1);
        let spare = (0..=self.places).rev().find(|&spare| unit.is_multiple_of(10u64.pow(spare)));
        let spare = spare.unwrap_or(0);
        let divisor = 10u64.pow(spare);
        if spare > 0 {
            self.entry_times.iter_mut().chain(&mut self.initial_loads).for_each(|x| *x /= divisor);
        }
        self.places -= spare;
        self.unit = (unit / divisor).max(1);
    }
}

pub(crate) fn gcd(mut a: u64, mut b: u64) -> u64 {
    while a > 1 {
        (a, b) = (b % a, a);
    }
    if a == 1 { 1 } else { b }
}
