//! A schedule as pairs of names: the `job,machine` table.

use std::borrow::Cow;
use std::collections::HashMap;
use std::io::{self, BufWriter, Write};

use super::{Document, Report};
use crate::{HalfSchedule, Instance, Job, Machine, Outcome, ScheduleError, read};

/// Jobs on machines by name, from a result or from another tool's table.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Placements {
    rows: Vec<Row>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
struct Row {
    job: Box<str>,
    machine: Box<str>,
    half: bool,
}

/// Why a table does not give a schedule.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum PlacementError {
    /// The text is not a table of jobs and machines.
    #[error("line {line}: {cause}")]
    #[non_exhaustive]
    Malformed {
        /// The line, counted from 1.
        line: u64,
        /// What is wrong there.
        cause: String,
    },
    /// The instance has no job of this name.
    #[error("the instance has no job \"{}\"", name.escape_debug())]
    #[non_exhaustive]
    UnknownJob {
        /// The name.
        name: String,
    },
    /// The instance has no machine of this name.
    #[error("the instance has no machine \"{}\"", name.escape_debug())]
    #[non_exhaustive]
    UnknownMachine {
        /// The name.
        name: String,
    },
    /// This job is placed more than once.
    #[error("job \"{}\" is placed more than once", job.escape_debug())]
    #[non_exhaustive]
    Repeated {
        /// The job's name.
        job: String,
    },
    /// This job, or half of it, is not placed.
    #[error("job \"{}\" is not placed", job.escape_debug())]
    #[non_exhaustive]
    Missing {
        /// The job's name.
        job: String,
    },
    /// The schedule breaks a constraint.
    #[error(transparent)]
    Schedule(#[from] ScheduleError),
}

impl Report<'_> {
    /// Writes a `job,machine,time` table, with a row for each job in input order.
    ///
    /// If a job is split there is a fourth column, `share`, and such a job has two rows. A name
    /// that a spreadsheet would run as a formula gets an apostrophe in front.
    pub fn write_csv(&self, out: impl Write) -> io::Result<()> {
        let has_shares = matches!(self.solution.outcome, Outcome::Halved(_));
        let [heading, whole, half] = if has_shares { [",share", ",1", ",0.5"] } else { [""; 3] };
        let mut out = BufWriter::new(out);
        writeln!(out, "job,machine,time{heading}")?;
        for (job, on) in self.places() {
            let (parts, share) = if on[0] == on[1] { (1, whole) } else { (2, half) };
            for &machine in &on[..parts] {
                let time = self.instance.time(job, machine).expect("schedules respect bans");
                let (job, machine) =
                    (self.instance.job_name(job), self.instance.machine_name(machine));
                let time = self.instance.decimal(time);
                let [job, machine] = [&job, &machine].map(|name| read::escape(name, false));
                writeln!(out, "{job},{machine},{time}{share}")?;
            }
        }
        out.flush()
    }
}

impl Placements {
    /// Reads a table in any encoding, with any delimiter, that [`read`] takes.
    ///
    /// Its header names the columns `job`, `machine` and perhaps `share`, in any order and among
    /// others. Without a header, the first two columns are the job and its machine.
    pub fn from_csv(text: &[u8]) -> Result<Self, PlacementError> {
        let mut rows = Vec::new();
        let mut place = |job: &str, machine: &str, half| {
            rows.push(Row { job: job.into(), machine: machine.into(), half });
        };
        read::placements(text, &mut place).map_err(|error| PlacementError::Malformed {
            line: error.line().unwrap_or(1),
            cause: error.cause().into(),
        })?;
        Ok(Self { rows })
    }

    /// The schedule that the names spell out, which must place every job of the instance once.
    pub fn schedule(&self, instance: &Instance) -> Result<HalfSchedule, PlacementError> {
        let names = Names::of(instance);
        let mut halves = vec![[None; 2]; instance.job_count()];
        for row in &self.rows {
            let job = find(&names.jobs, &row.job)
                .ok_or_else(|| PlacementError::UnknownJob { name: row.job.to_string() })?;
            let machine = find(&names.machines, &row.machine)
                .ok_or_else(|| PlacementError::UnknownMachine { name: row.machine.to_string() })?;
            for _ in 0..if row.half { 1 } else { 2 } {
                let free = halves[job.index()].iter_mut().find(|half| half.is_none());
                *free.ok_or_else(|| PlacementError::Repeated { job: row.job.to_string() })? =
                    Some(machine);
            }
        }
        let placed = instance.jobs().zip(halves).map(|(job, halves)| match halves {
            [Some(first), Some(second)] => Ok([first, second]),
            _ => Err(PlacementError::Missing { job: instance.job_name(job).into() }),
        });
        Ok(HalfSchedule::new(instance, placed.collect::<Result<_, _>>()?)?)
    }

    /// For each job of a changed instance, its earlier machine if it may still go there.
    pub fn start(&self, instance: &Instance) -> Vec<Option<Machine>> {
        let names = Names::of(instance);
        let mut start = vec![None; instance.job_count()];
        for row in &self.rows {
            if let Some(job) = find(&names.jobs, &row.job)
                && let Some(machine) = find(&names.machines, &row.machine)
                && instance.time(job, machine).is_some()
            {
                start[job.index()] = Some(machine);
            }
        }
        start
    }
}

impl From<Document> for Placements {
    fn from(document: Document) -> Self {
        let mut rows = Vec::new();
        for machine in document.machines() {
            let row = |half| {
                move |job: &str| Row { job: job.into(), machine: machine.name().into(), half }
            };
            rows.extend(machine.jobs().map(row(false)).chain(machine.half_jobs().map(row(true))));
        }
        Self { rows }
    }
}

struct Names<'a> {
    jobs: HashMap<Cow<'a, str>, Job>,
    machines: HashMap<Cow<'a, str>, Machine>,
}

impl<'a> Names<'a> {
    fn of(instance: &'a Instance) -> Self {
        Self {
            jobs: instance.jobs().map(|job| (instance.job_name(job), job)).collect(),
            machines: instance.machines().map(|on| (instance.machine_name(on), on)).collect(),
        }
    }
}

fn find<T: Copy>(names: &HashMap<Cow<'_, str>, T>, name: &str) -> Option<T> {
    names.get(name).or_else(|| names.get(name.trim())).copied()
}
