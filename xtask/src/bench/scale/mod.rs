//! `--scale`: very large generated instances, each also at a fraction of its size.

mod steps;
mod workloads;

use anyhow::{Result, ensure};
use sched_model::Objective::{self, Makespan, MaxMin};
use serde::Serialize;
use workloads::{Size, WORKLOADS, Workload};

use super::Options;
use super::program::{Sched, Solved};
use super::row::{self, Row, RowFile, or_dash};
use super::suite::Case;
use super::summary::print_table;

#[derive(Serialize)]
struct Measured {
    instance: &'static str,
    size: String,
    #[serde(with = "super::row::ObjectiveName")]
    objective: Objective,
    info_seconds: f64,
    seconds: f64,
    cpu_seconds: Option<f64>,
    peak_mb: Option<f64>,
    value: String,
    gap_percent: Option<f64>,
    stop: Option<String>,
    check_seconds: Option<f64>,
    fault: Option<String>,
}

pub fn run(options: &Options, sched: &Sched) -> Result<()> {
    ensure!(options.time_limit.len() <= 1, "--scale takes one time limit");
    let mut file = RowFile::create(options.csv_path("scale.csv"))?;
    let mut steps_file = RowFile::create(file.path().with_extension("steps.csv"))?;
    let (mut rows, mut all, mut costs) = (Vec::new(), Vec::new(), Vec::new());
    for workload in WORKLOADS.iter().filter(|workload| options.selects(workload.name)) {
        for size_flag in workload.size.flags(options.shrink.get()) {
            let size = size_flag.trim_start_matches('-').replace('=', " ");
            let mut cases = generate(sched, workload, &size_flag)?;
            cases.retain(|case| options.wants(case.objective));
            for case in &cases {
                let limit = options.time_limit.first().copied();
                let (measured, row) = solve(sched, workload, &size, case, limit)?;
                eprintln!("{row}");
                file.push(&measured)?;
                all.push(measured);
                rows.push(row);
            }
            if let Some(case) = cases.first().filter(|_| !workload.is_variant) {
                for cost in steps::measure(sched, case, workload.name, &size)? {
                    steps_file.push(&cost)?;
                    costs.push(cost);
                }
            }
        }
    }
    ensure!(!all.is_empty(), "no instance is selected");
    print(&all);
    if !costs.is_empty() {
        println!();
        steps::print(&costs);
    }
    eprintln!("Rows are in {} and {}", file.path().display(), steps_file.path().display());
    row::ensure_no_faults(&rows)
}

/// Writes the instance, and gives a case for each objective that it is meant for.
fn generate(sched: &Sched, workload: &Workload, size_flag: &str) -> Result<Vec<Case>> {
    let path = sched.fresh(workload.file)?;
    let mut command = sched.command("gen");
    sched.require(command.args(workload.generate.split(' ')).args([size_flag, "-o"]).arg(&path))?;
    let objectives: &[_] = match workload.size {
        Size::Jobs(..) => &[Makespan, MaxMin],
        Size::Trees => &[Makespan],
    };
    let case = |&objective| Case {
        name: format!("{} {size_flag} {objective}", workload.name),
        path: path.clone(),
        objective,
        flags: workload.read.split_whitespace().map(str::to_owned).collect(),
        best: None,
    };
    Ok(objectives.iter().map(case).collect())
}

fn solve(
    sched: &Sched,
    workload: &Workload,
    size: &str,
    case: &Case,
    limit: Option<f64>,
) -> Result<(Measured, Row)> {
    let stop_at: &[_] = match workload.size {
        Size::Jobs(_, gap) => &["--gap", gap],
        Size::Trees => &[],
    };
    let info = sched.require(&mut sched.command_on("info", case))?;
    let Solved { row, stop } = sched.run(case, limit, stop_at)?;
    let measured = Measured {
        instance: workload.name,
        size: size.to_owned(),
        objective: case.objective,
        info_seconds: info.seconds,
        seconds: row.seconds,
        cpu_seconds: row.cpu_seconds,
        peak_mb: row.peak_mb,
        value: or_dash(row.value),
        gap_percent: row.gap_percent(),
        stop,
        check_seconds: row.check_seconds,
        fault: row.fault.clone(),
    };
    Ok((measured, row))
}

fn print(all: &[Measured]) {
    let fixed =
        |number: Option<f64>, places: usize| or_dash(number.map(|it| format!("{it:.places$}")));
    let line = |(index, run): (usize, &Measured)| {
        let same = |it: &&Measured| (it.instance, it.objective) == (run.instance, run.objective);
        let smaller = all[..index].iter().find(same);
        [
            run.instance.to_owned(),
            run.size.clone(),
            run.objective.to_string(),
            fixed(Some(run.info_seconds), 2),
            fixed(Some(run.seconds), 2),
            fixed(Some(run.seconds / run.info_seconds), 1),
            fixed(run.peak_mb, 0),
            run.value.clone(),
            fixed(run.gap_percent, 4),
            or_dash(run.stop.as_ref()),
            fixed(run.check_seconds, 2),
            fixed(smaller.and_then(|small| Some(run.check_seconds? / small.check_seconds?)), 1),
            fixed(smaller.map(|small| run.seconds / small.seconds), 1),
            fixed(smaller.and_then(|small| Some(run.peak_mb? / small.peak_mb?)), 1),
        ]
    };
    let header = [
        "instance",
        "size",
        "objective",
        "info s",
        "solve s",
        "solve / info",
        "peak MB",
        "value",
        "gap %",
        "stop",
        "check s",
        "check growth",
        "time growth",
        "memory growth",
    ];
    println!();
    print_table(header, &all.iter().enumerate().map(line).collect::<Vec<_>>());
}
