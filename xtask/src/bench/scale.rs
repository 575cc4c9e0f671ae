//! `--scale`: very large generated instances, each also at a fraction of its size.

use anyhow::{Result, ensure};
use sched_model::Objective::{self, Makespan, MaxMin};
use serde::Serialize;

use super::Options;
use super::program::{Sched, Solved};
use super::row::{self, RowFile, or_dash};
use super::suite::Case;
use super::summary::print_table;

/// Long enough that the gap, not the clock, ends a run that goes as it should.
const DEFAULT_LIMIT: f64 = 60.0;

struct Workload {
    name: &'static str,
    /// The arguments of `sched gen`, and those of `sched solve` that say how to read the file.
    generate: &'static str,
    read: &'static str,
    file: &'static str,
    size: Size,
}

enum Size {
    /// This many jobs and a tenth of them, under both objectives, solved to this gap.
    Jobs(usize, &'static str),
    /// I_6 and the same trees one level lower, a fifth of the size, with the default limit.
    Trees,
}

const fn workload(name: &'static str, generate: &'static str, size: Size) -> Workload {
    Workload { name, generate, read: "", file: "instance.csv", size }
}

const WORKLOADS: [Workload; 6] = [
    workload(
        "sparse",
        "scale --machines 1000 --allowed 10 --to long",
        Size::Jobs(1_000_000, "0.1"),
    ),
    workload(
        "sparse-uniform",
        "uniform --min-time 10 --max-time 1000 --machines 1000 --allowed 10 --to long",
        Size::Jobs(1_000_000, "0.1"),
    ),
    workload("dense", "scale --machines 100 --to wide", Size::Jobs(100_000, "0.1")),
    workload(
        "dense-uniform",
        "uniform --min-time 10 --max-time 1000 --machines 100 --to wide",
        Size::Jobs(100_000, "0.1"),
    ),
    Workload {
        read: "--machines 1000",
        ..workload(
            "identical",
            "identical --min-time 10 --max-time 1000 --machines 1000 --to list",
            Size::Jobs(1_000_000, "0.01"),
        )
    },
    Workload { file: "instance.json", ..workload("i6", "ik --k 6", Size::Trees) },
];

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

impl Size {
    /// The flag of `sched gen` for the small size and the full one.
    fn flags(&self, shrink: usize) -> [String; 2] {
        match *self {
            Self::Jobs(jobs, _) => [10, 1].map(|part| format!("--jobs={}", jobs / shrink / part)),
            Self::Trees => [6, 7].map(|height: u32| {
                format!("--height={}", height.saturating_sub(shrink.ilog(5)).max(1))
            }),
        }
    }
}

pub fn run(options: &Options, sched: &Sched) -> Result<()> {
    ensure!(options.time_limit.len() <= 1, "--scale takes one time limit");
    let asked = options.time_limit.first().copied();
    let mut file = RowFile::create(options.csv_path("scale.csv"))?;
    let (mut rows, mut all) = (Vec::new(), Vec::new());
    for workload in WORKLOADS.iter().filter(|workload| options.selects(workload.name)) {
        let (objectives, limit, stop_at) = match workload.size {
            Size::Jobs(_, gap) => {
                (vec![Makespan, MaxMin], asked.or(Some(DEFAULT_LIMIT)), vec!["--gap", gap])
            }
            Size::Trees => (vec![Makespan], asked, Vec::new()),
        };
        for size in workload.size.flags(options.shrink.get()) {
            let path = sched.fresh(workload.file)?;
            let mut generate = sched.command("gen");
            sched.require(
                generate.args(workload.generate.split(' ')).args([&size, "-o"]).arg(&path),
            )?;
            let size = size.trim_start_matches('-').replace('=', " ");
            for &objective in objectives.iter().filter(|&&it| options.objective.unwrap_or(it) == it)
            {
                let flags = workload.read.split_whitespace().map(str::to_owned).collect();
                let name = format!("{}, {size}, {objective}", workload.name);
                let case = Case { name, path: path.clone(), objective, flags, best: None };
                let info = sched.require(&mut sched.command_on("info", &case))?;
                let Solved { row, stop } = sched.run(&case, limit, &stop_at)?;
                eprintln!("{row}");
                let measured = Measured {
                    instance: workload.name,
                    size: size.clone(),
                    objective,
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
                file.push(&measured)?;
                all.push(measured);
                rows.push(row);
            }
        }
    }
    ensure!(!all.is_empty(), "no instance is selected");
    print(&all);
    println!("\nRows are in {}", file.path().display());
    row::ensure_no_faults(&rows)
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
        "time growth",
        "memory growth",
    ];
    println!();
    print_table(header, &all.iter().enumerate().map(line).collect::<Vec<_>>());
}
