//! What each step other than the search costs, and how that grows with the instance.

use std::process::Command;

use anyhow::Result;
use serde::Serialize;

use crate::bench::program::{Sched, Usage};
use crate::bench::suite::Case;
use crate::bench::summary::print_table;

/// A name, a subcommand and its flags, in which `@` marks a scratch file. Each step is a whole
/// process, so it includes `read`. A time limit of zero leaves one schedule and no search.
const STEPS: [(&str, &str, &str); 9] = [
    ("read", "info", ""),
    ("convert to JSON", "convert", "-o @converted.json"),
    ("first schedule", "solve", "-t 0"),
    ("with JSON and proof", "solve", "-t 0 -o @first.json --certificate @first.txt"),
    ("with CSV", "solve", "-t 0 -o @first.csv"),
    ("with plot", "solve", "-t 0 --plot @first.svg"),
    ("from a start", "solve", "-t 0 --start @first.json"),
    ("check with proof", "check", "@first.json --certificate @first.txt"),
    ("check a CSV", "check", "@first.csv"),
];

/// Short runs are noisy, so a step is repeated this often, or until it has used this much CPU time.
const MOST_RUNS: usize = 3;
const ENOUGH_SECONDS: f64 = 1.5;

#[derive(Serialize)]
pub struct Cost {
    instance: &'static str,
    size: String,
    step: &'static str,
    seconds: f64,
    cpu_seconds: f64,
    peak_mb: f64,
}

pub fn measure(
    sched: &Sched,
    case: &Case,
    instance: &'static str,
    size: &str,
) -> Result<Vec<Cost>> {
    let cost = |(step, subcommand, flags): (_, _, &str)| {
        let mut command = sched.command_on(subcommand, case);
        for word in flags.split_whitespace() {
            command.arg(word.strip_prefix('@').map_or(word.into(), |name| sched.scratch(name)));
        }
        let usage = fastest(sched, &mut command)?;
        let (seconds, cpu_seconds, peak_mb) = (usage.seconds, usage.cpu_seconds, usage.peak_mb);
        Ok(Cost { instance, size: size.to_owned(), step, seconds, cpu_seconds, peak_mb })
    };
    STEPS.into_iter().map(cost).collect()
}

fn fastest(sched: &Sched, command: &mut Command) -> Result<Usage> {
    let mut best = sched.require(command)?;
    let (mut runs, mut spent) = (1, best.cpu_seconds);
    while runs < MOST_RUNS && spent < ENOUGH_SECONDS {
        let next = sched.require(command)?;
        (runs, spent) = (runs + 1, spent + next.cpu_seconds);
        if next.cpu_seconds < best.cpu_seconds {
            best = next;
        }
    }
    Ok(best)
}

/// A line for each step at the full size, beside the same step at the small size before it.
pub fn print(costs: &[Cost]) {
    let line = |(index, full): (usize, &Cost)| {
        let same = |it: &&Cost| (it.instance, it.step) == (full.instance, full.step);
        let small = costs[..index].iter().find(same)?;
        Some([
            full.instance.to_owned(),
            full.step.to_owned(),
            format!("{:.3}", small.cpu_seconds),
            format!("{:.3}", full.cpu_seconds),
            format!("{:.1}", full.cpu_seconds / small.cpu_seconds),
            format!("{:.0}", small.peak_mb),
            format!("{:.0}", full.peak_mb),
            format!("{:.1}", full.peak_mb / small.peak_mb),
        ])
    };
    let header = [
        "instance",
        "step",
        "small CPU s",
        "full CPU s",
        "time growth",
        "small MB",
        "full MB",
        "memory growth",
    ];
    print_table(header, &costs.iter().enumerate().filter_map(line).collect::<Vec<_>>());
}
