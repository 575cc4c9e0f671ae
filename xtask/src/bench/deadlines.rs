//! `--deadlines`: how late each algorithm and each relaxation ends.
//!
//! No limit can be kept that is shorter than reading the file and making one schedule. So that is
//! timed first, and the limits count from there.

use std::process::Command;

use anyhow::{Context, Result, ensure};
use sched_lp::Relaxation;
use sched_model::Objective::{Makespan, MaxMin};
use sched_solve::Algorithm;

use super::Options;
use super::program::{Sched, Usage};
use super::suite::Case;
use super::summary::print_table;

/// A run may pass its limit by this part of it, and by this many seconds more.
const ALLOWED: (f64, f64) = (0.05, 0.1);
/// Reading takes longer in some runs than in others, so the slowest of this many counts.
const FIRST_RUNS: usize = 3;
/// The machine's speed also drifts, so after a run that is too late, reading is timed afresh and the
/// run repeated. It is tried this often in all, and the last try counts.
const TRIES: usize = 3;
/// Seconds beyond the first schedule.
const DEFAULT_LIMITS: [f64; 3] = [0.05, 0.5, 2.0];

/// The name of each instance's file, and the arguments of `sched gen`.
const INSTANCES: [(&str, &str); 10] = [
    ("small-hard.json", "identical --jobs 300 --machines 100 --min-time 100 --max-time 1000"),
    ("1000x50.csv", "uniform --jobs 1000 --machines 50 --min-time 100 --max-time 200"),
    ("10000x100.csv", "scale --jobs 10000 --machines 100"),
    ("100000x16.csv", "scale --jobs 100000 --machines 16"),
    ("small-graph.csv", "graph-balancing --jobs 20000 --machines 10000 --to edges"),
    ("large-identical.json", "identical --jobs 20000 --machines 1000 --max-time 1000"),
    ("large-dense.csv", "scale --jobs 100000 --machines 100"),
    ("large-sparse.csv", "scale --jobs 1000000 --machines 1000 --allowed 10 --to long"),
    ("large-graph.csv", "graph-balancing --jobs 1000000 --machines 100000 --to edges"),
    ("large-i6.json", "ik --k 6"),
];

/// How many seconds after its limit a run ended.
struct Timed {
    what: String,
    limit: f64,
    late: f64,
    tries: usize,
}

impl Timed {
    fn part_of_allowance(&self) -> f64 {
        self.late / (ALLOWED.0 * self.limit + ALLOWED.1)
    }
}

pub fn run(options: &Options, sched: &Sched) -> Result<()> {
    let limits =
        if options.time_limit.is_empty() { &DEFAULT_LIMITS[..] } else { &options.time_limit };
    let (mut table, mut kept) = (Vec::new(), true);
    for (name, family) in INSTANCES.into_iter().filter(|(name, _)| options.selects(name)) {
        let path = sched.fresh(name)?;
        sched.require(sched.command("gen").args(family.split(' ')).arg("-o").arg(&path))?;
        let mut late_ones = Vec::new();
        for objective in [Makespan, MaxMin] {
            let (name, path) = (name.to_owned(), path.clone());
            let case = Case { name, path, objective, flags: Vec::new(), best: None };
            late_ones.extend(late_runs(sched, &case, limits)?);
        }
        late_ones.sort_by(|a, b| a.part_of_allowance().total_cmp(&b.part_of_allowance()));
        let Some(worst) = late_ones.last() else { continue };
        kept &= worst.part_of_allowance() <= 1.0;
        table.push([
            name.to_owned(),
            late_ones.len().to_string(),
            late_ones.iter().filter(|run| run.tries > 1).count().to_string(),
            worst.what.clone(),
            format!("{:.2}", worst.limit),
            format!("{:.3}", worst.late),
            format!("{:.0}%", 100.0 * worst.part_of_allowance()),
        ]);
    }
    let header = [
        "instance",
        "runs past the limit",
        "repeated",
        "worst",
        "limit s",
        "late s",
        "of the allowance",
    ];
    print_table(header, &table);
    ensure!(kept, "a run passed its limit by more than 5% and 0.1 s");
    Ok(())
}

fn late_runs(sched: &Sched, case: &Case, limits: &[f64]) -> Result<Vec<Timed>> {
    let command = |subcommand, flag: &str, limit: f64| -> Result<Command> {
        let mut command = sched.command_on(subcommand, case);
        command.args([flag, "--json", &format!("--time-limit={limit}"), "--certificate"]);
        command.arg(sched.fresh("proof.txt")?);
        Ok(command)
    };
    let time_first_schedule = || {
        (0..FIRST_RUNS).try_fold(0.0f64, |slowest, _| {
            let usage = sched.require(&mut command("solve", "--algorithm=greedy", 0.0)?)?;
            anyhow::Ok(slowest.max(usage.seconds))
        })
    };
    let mut least = time_first_schedule()?;
    let solves = Algorithm::ALL.iter().filter(|it| it.serves(case.objective));
    let solves = solves.map(|algorithm| ("solve", format!("--algorithm={algorithm}")));
    let bounds = Relaxation::ALL.iter().map(|lp| ("bound", format!("--relaxation={lp}")));
    let mut late_ones = Vec::new();
    for (subcommand, flag) in solves.chain(bounds) {
        for beyond in limits {
            let run = |is_repeat| {
                if is_repeat {
                    least = time_first_schedule()?;
                }
                let limit = least + beyond;
                Ok((limit, sched.measure(&mut command(subcommand, &flag, limit)?)?))
            };
            let what = format!("{flag}, {}", case.objective);
            let Some(timed) = time(what, run).with_context(|| case.name.clone())? else { break };
            let limit = timed.limit;
            eprintln!("{}, {}, limit {limit:.2} s: {:+.3} s", case.name, timed.what, timed.late);
            late_ones.extend((timed.late > 0.0 || timed.tries > 1).then_some(timed));
        }
    }
    Ok(late_ones)
}

/// Gives nothing if the algorithm does not apply. `run` learns if it is a repeat, and tells its limit.
fn time(what: String, mut run: impl FnMut(bool) -> Result<(f64, Usage)>) -> Result<Option<Timed>> {
    let mut timed = Timed { what, limit: 0.0, late: f64::INFINITY, tries: 0 };
    while timed.part_of_allowance() > 1.0 && timed.tries < TRIES {
        let (limit, usage) = run(timed.tries > 0)?;
        // A refusal and an empty result have exit codes; a crash has none.
        let fault = usage.fault.unwrap_or_default();
        ensure!(!fault.starts_with("signal"), "{}: {fault}", timed.what);
        if fault.contains("error:") {
            return Ok(None);
        }
        (timed.limit, timed.late, timed.tries) = (limit, usage.seconds - limit, timed.tries + 1);
    }
    Ok(Some(timed))
}
