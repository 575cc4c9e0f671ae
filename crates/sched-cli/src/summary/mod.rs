//! A result for people: the verdict first, then a bar for each machine.

mod table;

use std::io::{self, Write};

use console::style;
use itertools::Itertools;
use sched_model::report::{Report, Status};
use sched_model::{Machine, Objective, Outcome, Stop};

use crate::words::{Words, capitalised, percent, ratio};

/// Writes the summary of a report that has a schedule; with `full`, nothing is left out.
pub fn write(out: &mut impl Write, report: &Report, full: bool) -> io::Result<()> {
    verdict(out, report)?;
    writeln!(out)?;
    if table::write(out, report, full)? {
        let hint = "Shortened; --verbose lists everything, and -o FILE.csv saves it.";
        writeln!(out, "\n{}", style(hint).dim())?;
    }
    Ok(())
}

fn verdict(out: &mut impl Write, report: &Report) -> io::Result<()> {
    let (instance, solution) = (report.instance(), report.solution());
    let words = Words::of(solution.objective);
    let optimal = report.status() == Status::Optimal;
    let status = style(capitalised(&report.status().to_string())).bold();
    writeln!(
        out,
        "{}: {} for {} {} {}",
        if optimal { status.green() } else { status.yellow() },
        style(format!("{} {}", words.value, report.value().unwrap_or_default())).bold(),
        words.job_count(instance.job_count()),
        if solution.objective == Objective::Makespan { "on" } else { "among" },
        words.machine_count(instance.machine_count()),
    )?;
    if let Some(bound) = report.bound() {
        let (schedule, beats) = (words.schedule, words.beats);
        match report.gap_percent() {
            Some(gap) => write!(out, "Bound {bound}, gap {}: no {schedule}", percent(gap))?,
            None => write!(out, "Bound {bound}: no {schedule} of whole {}", words.jobs)?,
        }
        writeln!(out, " {beats} {bound}.")?;
    }
    if let Outcome::Halved(halves) = &solution.outcome {
        writeln!(out, "Split in two, and marked ½: {}.", words.job_count(halves.splits().count()))?;
    }
    if let Some(guarantee) = solution.guarantee {
        let condition =
            if guarantee.is_conditional() { ", if --big and --small are right" } else { "" };
        let (algorithm, ratio) = (solution.algorithm, ratio(guarantee));
        writeln!(
            out,
            "Guarantee of {algorithm}: within a factor of {ratio} of the optimum{condition}."
        )?;
    }
    if optimal {
        return Ok(());
    }
    let (why, next) = match solution.stop {
        Stop::Gap => ("Stopped at the gap asked for", "a smaller --gap searches on"),
        Stop::TimeLimit => {
            ("Stopped at the time limit", "a longer --time-limit may narrow the gap")
        }
        Stop::WorkLimit => {
            ("Stopped at the work limit", "a higher --work-limit may narrow the gap")
        }
        Stop::Interrupted => ("Interrupted", "--start takes up a result saved with -o"),
        _ if solution.algorithm == "auto" => return writeln!(out, "The search ran to its end."),
        _ => ("The algorithm ran to its end", "--algorithm auto searches for the optimum"),
    };
    writeln!(out, "{why}; {next}.")
}

/// The machines from the one that decides the value to the one furthest from it.
pub fn worst_first(report: &Report) -> Vec<Machine> {
    let mut machines = report.instance().machines().collect_vec();
    match report.solution().objective {
        Objective::Makespan => {
            machines.sort_by_cached_key(|&on| std::cmp::Reverse(report.load(on)))
        }
        Objective::MaxMin => machines.sort_by_cached_key(|&on| report.load(on)),
    }
    machines
}
