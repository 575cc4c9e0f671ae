//! The validated, immutable problem.

mod builder;
mod column;
mod error;
mod fingerprint;
mod names;
mod pairs;

use std::borrow::Cow;
use std::ops::Range;
use std::sync::OnceLock;

pub use builder::InstanceBuilder;
pub(crate) use builder::{admit_job, gcd};
pub(crate) use column::{Short, Time};
pub use error::BuildError;
pub use fingerprint::Fingerprint;
pub(crate) use names::NameList;
use names::Names;
pub(crate) use pairs::PairList;

use crate::{Decimal, Job, Machine, Ticks};

/// Jobs, machines, the time of each allowed pair, initial loads and limits on job counts.
///
/// It has at least one machine, and its totals keep within [`limits`](crate::limits). It may be
/// infeasible. Methods may panic when given a job or machine that it does not have.
#[derive(Clone, Debug)]
pub struct Instance {
    job_names: Names,
    machine_names: Names,
    /// Job `j` owns the entries `row_starts[j]..row_starts[j + 1]`, sorted by machine.
    row_starts: Vec<u32>,
    /// A job with one time on every machine has a single entry, for `every_machine()`.
    entry_machines: Vec<Machine>,
    entry_times: Vec<Ticks>,
    initial_loads: Vec<Ticks>,
    min_jobs: Vec<usize>,
    max_jobs: Vec<Option<usize>>,
    places: u32,
    rounded_to: Option<u32>,
    unit: Ticks,
    fingerprint: OnceLock<Fingerprint>,
}

fn every_machine() -> Machine {
    Machine::new(usize::MAX)
}

impl Instance {
    /// Starts an instance with no jobs and no machines.
    pub fn builder() -> InstanceBuilder {
        InstanceBuilder::default()
    }

    /// An instance from a row of whole times for each job, with a column for each machine.
    pub fn from_rows<R: AsRef<[u64]>>(rows: &[R]) -> Result<Self, BuildError> {
        let mut builder = Self::builder();
        let machines = rows.first().map_or(0, |row| row.as_ref().len());
        builder.machines(machines)?;
        for (row, times) in rows.iter().map(R::as_ref).enumerate() {
            if times.len() != machines {
                return Err(BuildError::RaggedRow { row, times: times.len(), machines });
            }
            builder.job("", (0..).map(Machine::new).zip(times.iter().copied()))?;
        }
        builder.build()
    }

    /// An instance of identical machines, from one whole time for each job.
    pub fn identical(machines: usize, times: &[u64]) -> Result<Self, BuildError> {
        let mut builder = Self::builder();
        builder.machines(machines)?;
        for &time in times {
            builder.uniform_job("", time)?;
        }
        builder.build()
    }

    /// The number of jobs.
    pub fn job_count(&self) -> usize {
        self.job_names.len()
    }

    /// The number of machines.
    pub fn machine_count(&self) -> usize {
        self.machine_names.len()
    }

    /// The number of allowed pairs, which is far more than is stored if machines are identical.
    pub fn pair_count(&self) -> u64 {
        self.jobs().map(|job| self.times(job).len() as u64).sum()
    }

    /// The jobs in input order.
    pub fn jobs(&self) -> impl ExactSizeIterator<Item = Job> + DoubleEndedIterator + Clone + use<> {
        (0..self.job_count()).map(Job::new)
    }

    /// The machines in input order.
    pub fn machines(
        &self,
    ) -> impl ExactSizeIterator<Item = Machine> + DoubleEndedIterator + Clone + use<> {
        (0..self.machine_count()).map(Machine::new)
    }

    /// The job's name; without one, its position counted from 1.
    pub fn job_name(&self, job: Job) -> Cow<'_, str> {
        self.job_names.get(job.index())
    }

    /// The machine's name; without one, its position counted from 1.
    pub fn machine_name(&self, machine: Machine) -> Cow<'_, str> {
        self.machine_names.get(machine.index())
    }

    /// The job with this name, by linear search.
    pub fn find_job(&self, name: &str) -> Option<Job> {
        self.job_names.position(name).map(Job::new)
    }

    /// The machine with this name, by linear search.
    pub fn find_machine(&self, name: &str) -> Option<Machine> {
        self.machine_names.position(name).map(Machine::new)
    }

    #[inline]
    fn row(&self, job: Job) -> Range<usize> {
        self.row_starts[job.index()] as usize..self.row_starts[job.index() + 1] as usize
    }

    /// The machines that the job may go to, in order, with its time on each.
    #[inline]
    pub fn times(&self, job: Job) -> Times<'_> {
        let row = self.row(job);
        let listed = self.uniform_time(job).is_none().then(|| &self.entry_machines[row.clone()]);
        let positions = 0..listed.map_or(self.machine_count(), <[_]>::len);
        Times { listed, times: &self.entry_times[row], positions }
    }

    /// The job's time, if it may go to every machine and takes the same on each.
    #[inline]
    pub fn uniform_time(&self, job: Job) -> Option<Ticks> {
        let row = self.row(job);
        (row.len() == 1 && self.entry_machines[row.start] == every_machine())
            .then(|| self.entry_times[row.start])
    }

    /// The job's time on the machine, or `None` if the pair is forbidden.
    #[inline]
    pub fn time(&self, job: Job, machine: Machine) -> Option<Ticks> {
        if machine.index() >= self.machine_count() {
            return None;
        }
        let row = self.row(job);
        if row.len() == self.machine_count() {
            return Some(self.entry_times[row.start + machine.index()]);
        }
        self.uniform_time(job).or_else(|| {
            let position = self.entry_machines[row.clone()].binary_search(&machine).ok()?;
            Some(self.entry_times[row.start + position])
        })
    }

    /// The load that the machine has before any job.
    #[inline]
    pub fn initial_load(&self, machine: Machine) -> Ticks {
        self.initial_loads[machine.index()]
    }

    /// The least number of jobs that the machine must take.
    #[inline]
    pub fn min_jobs(&self, machine: Machine) -> usize {
        self.min_jobs[machine.index()]
    }

    /// The most jobs that the machine may take, if there is a limit.
    #[inline]
    pub fn max_jobs(&self, machine: Machine) -> Option<usize> {
        self.max_jobs[machine.index()]
    }

    /// Whether any machine starts with a load.
    pub fn has_initial_loads(&self) -> bool {
        self.initial_loads.iter().any(|&load| load > 0)
    }

    /// Whether any machine has a least number of jobs, or a most that is below the number of jobs.
    pub fn has_count_limits(&self) -> bool {
        self.min_jobs.iter().any(|&least| least > 0)
            || self.max_jobs.iter().flatten().any(|&most| most < self.job_count())
    }

    /// The greatest common divisor of all times and initial loads; 1 if all are zero.
    ///
    /// Every load is a multiple of it.
    pub fn unit(&self) -> Ticks {
        self.unit
    }

    /// The number of decimal places that a tick stands for: the fewest that hold every time.
    pub fn places(&self) -> u32 {
        self.places
    }

    /// The places kept, if times had to be rounded. All claims are then about the rounded times.
    pub fn rounded_to(&self) -> Option<u32> {
        self.rounded_to
    }

    /// Ticks in the user's units.
    pub fn decimal(&self, ticks: Ticks) -> Decimal {
        Decimal::new(ticks, self.places)
    }

    /// A number in the user's units as ticks, if it is a whole number of them.
    pub fn ticks(&self, number: Decimal) -> Option<Ticks> {
        let ticks = Ticks::try_from(number.scaled(self.places)).ok()?;
        (self.decimal(ticks) == number).then_some(ticks)
    }

    /// A digest of the times and constraints.
    pub fn fingerprint(&self) -> Fingerprint {
        *self.fingerprint.get_or_init(|| Fingerprint::of(self))
    }
}

/// Instances are equal if their names, times and constraints are.
impl PartialEq for Instance {
    fn eq(&self, other: &Self) -> bool {
        self.job_names == other.job_names
            && self.machine_names == other.machine_names
            && self.row_starts == other.row_starts
            && self.entry_machines == other.entry_machines
            && self.entry_times == other.entry_times
            && self.initial_loads == other.initial_loads
            && self.min_jobs == other.min_jobs
            && self.max_jobs == other.max_jobs
            && self.places == other.places
    }
}

impl Eq for Instance {}

/// A job's allowed machines with its time on each; see [`Instance::times`].
#[derive(Clone, Debug)]
pub struct Times<'a> {
    listed: Option<&'a [Machine]>,
    times: &'a [Ticks],
    positions: Range<usize>,
}

impl Times<'_> {
    #[inline]
    fn at(&self, position: usize) -> (Machine, Ticks) {
        match self.listed {
            Some(machines) => (machines[position], self.times[position]),
            None => (Machine::new(position), self.times[0]),
        }
    }
}

impl Iterator for Times<'_> {
    type Item = (Machine, Ticks);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.positions.next().map(|position| self.at(position))
    }

    #[inline]
    fn nth(&mut self, skip: usize) -> Option<Self::Item> {
        self.positions.nth(skip).map(|position| self.at(position))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.positions.size_hint()
    }
}

impl ExactSizeIterator for Times<'_> {}
