//! The validated, immutable problem.

mod builder;
mod column;
mod error;
mod fingerprint;
mod lower;
mod names;
mod pairs;
mod times;

use std::borrow::Cow;
use std::sync::{Arc, OnceLock};

pub use builder::InstanceBuilder;
pub(crate) use builder::{admit_job, gcd, one_each};
pub(crate) use column::{Short, Time};
pub use error::BuildError;
pub use fingerprint::Fingerprint;
pub(crate) use names::NameList;
use names::Names;
pub(crate) use pairs::PairList;
pub use times::Times;
use times::every_machine;

use crate::sides::Sides;
use crate::{Decimal, Fraction, Job, Machine, Ticks, limits};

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
    /// A key stands for one machine or for many; see `times`.
    entry_machines: Vec<Machine>,
    entry_times: Vec<Ticks>,
    initial_loads: Vec<Ticks>,
    min_jobs: Vec<usize>,
    max_jobs: Vec<Option<usize>>,
    /// Empty unless speeds differ.
    factors: Vec<u64>,
    /// Kind `k` is the machines `kind_starts[k]..kind_starts[k + 1]`. Empty without copies.
    kind_starts: Vec<u32>,
    /// Empty unless a job counts as several, and a limit on counts binds.
    multiplicities: Vec<u32>,
    sides: Arc<Sides>,
    divisor: u64,
    places: u32,
    rounded_to: Option<u32>,
    unit: Ticks,
    fingerprint: OnceLock<Fingerprint>,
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
    #[inline]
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
        let jobs = self.total_multiplicity();
        self.min_jobs.iter().any(|&least| least > 0)
            || self.max_jobs.iter().flatten().any(|&most| most < jobs)
    }

    /// How many jobs this one counts as towards [`min_jobs`](Self::min_jobs) and
    /// [`max_jobs`](Self::max_jobs): 1, unless it is a [`Problem`](crate::Problem)'s merged group.
    #[inline]
    pub fn multiplicity(&self, job: Job) -> usize {
        self.multiplicities.get(job.index()).map_or(1, |&jobs| jobs as usize)
    }

    /// Whether any job counts as several. That is so only under limits on counts.
    pub fn has_multiplicities(&self) -> bool {
        !self.multiplicities.is_empty()
    }

    /// The sum of all [multiplicities](Self::multiplicity), which is at most [`limits::JOBS`].
    pub fn total_multiplicity(&self) -> usize {
        match self.has_multiplicities() {
            true => self.multiplicities.iter().map(|&jobs| jobs as usize).sum(),
            false => self.job_count(),
        }
    }

    /// What a [`Problem`](crate::Problem) has added: resources, groups kept apart, and moves.
    #[doc(hidden)]
    #[inline]
    pub fn sides(&self) -> &Sides {
        &self.sides
    }

    /// The same with other side constraints.
    #[doc(hidden)]
    #[must_use]
    pub fn with_sides(self, sides: Sides) -> Self {
        Self { sides: Arc::new(sides), fingerprint: OnceLock::new(), ..self }
    }

    /// Whether it has a constraint under which any schedule at all is hard to find.
    pub fn has_side_constraints(&self) -> bool {
        self.has_multiplicities() || self.sides.bind()
    }

    /// The greatest common divisor of all times and initial loads; 1 if all are zero.
    ///
    /// Every load is a multiple of it.
    #[inline]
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

    /// A tick is 10^−[`places`](Self::places) over this number, which is 1 without speeds.
    pub fn divisor(&self) -> u64 {
        self.divisor
    }

    /// Ticks in the user's units. With a [divisor](Self::divisor) it is rounded to nine places.
    #[inline]
    pub fn decimal(&self, ticks: Ticks) -> Decimal {
        match self.divisor {
            1 => Decimal::new(ticks, self.places),
            _ => Decimal::nearest(ticks, self.ticks_in_one(), limits::PLACES),
        }
    }

    /// Ticks in the user's units, exactly.
    pub fn fraction(&self, ticks: Ticks) -> Fraction {
        Fraction::new(ticks.into(), self.ticks_in_one())
    }

    /// A number in the user's units as ticks, if it is a whole number of them.
    pub fn ticks(&self, number: Decimal) -> Option<Ticks> {
        self.ticks_of_fraction(number.into())
    }

    /// The reverse of [`fraction`](Self::fraction).
    pub fn ticks_of_fraction(&self, number: Fraction) -> Option<Ticks> {
        number.times(self.ticks_in_one())?.try_into().ok()
    }

    /// The most ticks that are no more than this number, up to [`limits::TOTAL`].
    pub(crate) fn ticks_within(&self, number: Decimal) -> Ticks {
        let (number, scale) = (Fraction::from(number), self.ticks_in_one());
        let (above, below) = (number.numerator(), number.denominator());
        let (whole, part) = (above / below, above % below);
        // Each product stays below 2¹²⁸, or else the number is past the limit anyway.
        let of_part = part * (scale / below) + part * (scale % below) / below;
        whole.saturating_mul(scale).saturating_add(of_part).min(limits::TOTAL.into()) as Ticks
    }

    fn ticks_in_one(&self) -> u128 {
        u128::from(self.divisor) * 10u128.pow(self.places)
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
            && self.factors == other.factors
            && self.kind_starts == other.kind_starts
            && self.multiplicities == other.multiplicities
            && self.sides == other.sides
            && self.divisor == other.divisor
            && self.places == other.places
    }
}

impl Eq for Instance {}
