//! A schedule as pairs of names: the `job,machine` table.

use std::borrow::Cow;
use std::collections::HashMap;
use std::io::{self, Write};

use super::{Document, Report};
use crate::{Decimal, HalfSchedule, Instance, Job, Machine, Outcome, ScheduleError};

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
    #[error("the instance has no job \"{}\"", .0.escape_debug())]
    UnknownJob(String),
    /// The instance has no machine of this name.
    #[error("the instance has no machine \"{}\"", .0.escape_debug())]
    UnknownMachine(String),
    /// This job is placed more than once.
    #[error("job \"{}\" is placed more than once", .0.escape_debug())]
    Repeated(String),
    /// This job, or half of it, is not placed.
    #[error("job \"{}\" is not placed", .0.escape_debug())]
    Missing(String),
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
        let columns = if matches!(self.solution.outcome, Outcome::Halved(_)) { 4 } else { 3 };
        let mut table = csv::Writer::from_writer(out);
        table.write_record(&["job", "machine", "time", "share"][..columns])?;
        for (job, on) in self.places() {
            let (parts, share) = if on[0] == on[1] { (1, "1") } else { (2, "0.5") };
            for &machine in &on[..parts] {
                let time = self.instance.time(job, machine).expect("schedules respect bans");
                let (job, machine) =
                    (self.instance.job_name(job), self.instance.machine_name(machine));
                let time = self.instance.decimal(time).to_string();
                table.write_record(
                    &[&as_text(&job), &as_text(&machine), &*time, share][..columns],
                )?;
            }
        }
        table.flush()
    }
}

fn is_formula(name: &str) -> bool {
    name.trim_start_matches(['\'', ' ']).starts_with(['=', '+', '-', '@', '\t', '\r'])
}

fn as_text(name: &str) -> Cow<'_, str> {
    if is_formula(name) { format!("'{name}").into() } else { name.into() }
}

fn from_text(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|name| is_formula(name)).unwrap_or(cell)
}

impl Placements {
    /// Reads a table separated by commas, semicolons or tabs.
    ///
    /// Its header names the columns `job`, `machine` and perhaps `share`, in any order and among
    /// others. Without a header, the first two columns are the job and its machine.
    pub fn from_csv(text: &[u8]) -> Result<Self, PlacementError> {
        let first_line = text.split(|&byte| byte == b'\n').next().unwrap_or_default();
        let delimiter = [b',', b';', b'\t'].into_iter().find(|byte| first_line.contains(byte));
        let mut table = csv::ReaderBuilder::new()
            .delimiter(delimiter.unwrap_or(b','))
            .has_headers(false)
            .flexible(true)
            .from_reader(text);
        let mut record = csv::StringRecord::new();
        let mut columns = None;
        let mut rows = Vec::new();
        loop {
            let line = table.position().line();
            let fault = |cause: &str| PlacementError::Malformed { line, cause: cause.to_owned() };
            if !table.read_record(&mut record).map_err(|_| fault("the text is not UTF-8"))? {
                return Ok(Self { rows });
            }
            if record.iter().all(|cell| cell.trim().is_empty()) {
                continue;
            }
            if columns.is_none() {
                let find = |name| record.iter().position(|it| it.trim().eq_ignore_ascii_case(name));
                if let (Some(job), Some(machine)) = (find("job"), find("machine")) {
                    columns = Some((job, machine, find("share")));
                    continue;
                }
            }
            let (job, machine, share) = *columns.get_or_insert((0, 1, None));
            let (Some(job), Some(machine)) = (record.get(job), record.get(machine)) else {
                return Err(fault("expected a job and its machine, as in `job,machine`"));
            };
            let share = share.and_then(|column| record.get(column)).unwrap_or("1");
            let half = match share.trim().parse::<Decimal>() {
                Ok(share) if share == Decimal::from(1) => false,
                Ok(share) if share == Decimal::from(1).half() => true,
                _ => return Err(fault("a share is 1 or 0.5")),
            };
            rows.push(Row { job: from_text(job).into(), machine: from_text(machine).into(), half });
        }
    }

    /// The schedule that the names spell out, which must place every job of the instance once.
    pub fn schedule(&self, instance: &Instance) -> Result<HalfSchedule, PlacementError> {
        let names = Names::of(instance);
        let mut halves = vec![[None; 2]; instance.job_count()];
        for row in &self.rows {
            let job = find(&names.jobs, &row.job)
                .ok_or_else(|| PlacementError::UnknownJob(row.job.to_string()))?;
            let machine = find(&names.machines, &row.machine)
                .ok_or_else(|| PlacementError::UnknownMachine(row.machine.to_string()))?;
            for _ in 0..if row.half { 1 } else { 2 } {
                let free = halves[job.index()].iter_mut().find(|half| half.is_none());
                *free.ok_or_else(|| PlacementError::Repeated(row.job.to_string()))? = Some(machine);
            }
        }
        let placed = instance.jobs().zip(halves).map(|(job, halves)| match halves {
            [Some(first), Some(second)] => Ok([first, second]),
            _ => Err(PlacementError::Missing(instance.job_name(job).into())),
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
        for machine in document.machines {
            for (jobs, half) in [(machine.jobs, false), (machine.half_jobs, true)] {
                let row =
                    |job: String| Row { job: job.into(), machine: (*machine.name).into(), half };
                rows.extend(jobs.into_iter().map(row));
            }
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
