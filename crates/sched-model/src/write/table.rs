//! The four tables, each with a header by which it is detected again.

use std::fmt;
use std::io::{Result, Write};

use super::loss::first_appearances;
use super::uniform_time;
use crate::read::escape;
use crate::{Decimal, Format, Instance, Job, Machine, Ticks};

/// A wide table may have this many cells, however few of them are needed.
const SMALL_CELLS: u64 = 1 << 20;
/// Past that, it may have this many for each allowed pair, and still be about as small as a long one.
const CELLS_PER_PAIR: u64 = 8;

/// The table that keeps the most without being far larger than the instance.
pub(super) fn best_for(instance: &Instance) -> Format {
    let cells = instance.job_count() as u64 * instance.machine_count() as u64;
    let identical = instance.jobs().all(|job| instance.uniform_time(job).is_some());
    if cells > SMALL_CELLS && identical {
        Format::List
    } else if instance.machine_count() > 1
        && cells <= SMALL_CELLS.max(CELLS_PER_PAIR * instance.pair_count())
    {
        Format::Wide
    } else {
        // With one machine, a wide table would look like a list.
        Format::Long
    }
}

/// A time, or `NA` for a forbidden pair.
struct Cell(Option<Decimal>);

impl fmt::Display for Cell {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Some(time) => time.fmt(f),
            None => f.write_str("NA"),
        }
    }
}

fn cell(instance: &Instance, time: Option<Ticks>) -> Cell {
    Cell(time.map(|time| instance.decimal(time)))
}

fn job_cell(instance: &Instance, job: Job) -> String {
    escape(&instance.job_name(job), true).into()
}

fn machine_cells(instance: &Instance) -> Vec<String> {
    instance
        .machines()
        .map(|machine| escape(&instance.machine_name(machine), true).into())
        .collect()
}

pub(super) fn wide(instance: &Instance, d: char, out: &mut impl Write) -> Result<()> {
    writeln!(out, "job{d}{}", machine_cells(instance).join(&d.to_string()))?;
    for job in instance.jobs() {
        write!(out, "{}", job_cell(instance, job))?;
        for machine in instance.machines() {
            write!(out, "{d}{}", cell(instance, instance.time(job, machine)))?;
        }
        writeln!(out)?;
    }
    Ok(())
}

pub(super) fn long(instance: &Instance, d: char, out: &mut impl Write) -> Result<()> {
    let machines = machine_cells(instance);
    let mentions = instance.jobs().flat_map(|job| instance.times(job)).map(|(machine, _)| machine);
    let in_order = first_appearances(instance, mentions).into_iter().eq(instance.machines());
    writeln!(out, "job{d}machine{d}time")?;
    for job in instance.jobs() {
        let name = job_cell(instance, job);
        let mut pair = |machine: Machine, time| {
            writeln!(out, "{name}{d}{}{d}{}", machines[machine.index()], cell(instance, time))
        };
        // Forbidden pairs are listed only where a machine or job would lose its place otherwise.
        if job.index() == 0 && !in_order {
            instance
                .machines()
                .try_for_each(|machine| pair(machine, instance.time(job, machine)))?;
        } else if instance.times(job).len() == 0 {
            pair(Machine::new(0), None)?;
        } else {
            instance.times(job).try_for_each(|(machine, time)| pair(machine, Some(time)))?;
        }
    }
    Ok(())
}

pub(super) fn list(instance: &Instance, d: char, out: &mut impl Write) -> Result<()> {
    writeln!(out, "job{d}time")?;
    (instance.jobs()).try_for_each(|job| {
        writeln!(out, "{}{d}{}", job_cell(instance, job), uniform_time(instance, job))
    })
}

/// The two machines in a job's row. A job that may go nowhere is a loop without a time.
pub(super) fn ends(instance: &Instance, job: Job) -> [Machine; 2] {
    let mut allowed = instance.times(job).map(|(machine, _)| machine);
    let first = allowed.next().unwrap_or(Machine::new(0));
    [first, allowed.next().unwrap_or(first)]
}

pub(super) fn edges(instance: &Instance, d: char, out: &mut impl Write) -> Result<()> {
    let machines = machine_cells(instance);
    writeln!(out, "job{d}source{d}target{d}source_time{d}target_time")?;
    for job in instance.jobs() {
        let ends = ends(instance, job);
        let [from, to] = ends.map(|end| &machines[end.index()]);
        let [first, second] = ends.map(|end| cell(instance, instance.time(job, end)));
        writeln!(out, "{}{d}{from}{d}{to}{d}{first}{d}{second}", job_cell(instance, job))?;
    }
    Ok(())
}
