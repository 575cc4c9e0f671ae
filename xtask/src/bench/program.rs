//! Runs `sched` as a process, and measures it.

use std::fs::{self, File};
use std::io::BufReader;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use sched_model::Decimal;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::value::RawValue;
use tempfile::TempDir;
use wait4::Wait4;

use super::row::{Row, SCHED};
use super::suite::Case;
use super::{Options, bench_folder, target_folder};
use crate::process::{cargo, succeed};
use crate::workspace_root;

pub struct Sched<'a> {
    program: PathBuf,
    options: &'a Options,
    scratch: TempDir,
}

/// What a process cost.
pub struct Usage {
    pub seconds: f64,
    pub cpu_seconds: f64,
    pub peak_mb: f64,
    /// Its last words, if it failed.
    pub fault: Option<String>,
}

pub struct Solved {
    pub row: Row,
    pub stop: Option<String>,
}

/// Only these keys are kept: a child's peak memory starts from its parent's.
#[derive(Deserialize)]
struct Claims {
    status: String,
    stop: String,
    bound: Option<f64>,
}

#[derive(Deserialize)]
struct Verdict {
    value: Option<Box<RawValue>>,
    bound_checked: bool,
    error: Option<String>,
}

impl<'a> Sched<'a> {
    pub fn new(options: &'a Options) -> Result<Self> {
        let scratch = TempDir::new_in(bench_folder())?;
        let built = match &options.sched {
            Some(program) => program.clone(),
            None => build()?,
        };
        // A copy, so that a rebuild during a long run does not change what is measured.
        let program = scratch.path().join(format!("sched{}", std::env::consts::EXE_SUFFIX));
        fs::copy(&built, &program).with_context(|| format!("cannot read {}", built.display()))?;
        Ok(Self { program, options, scratch })
    }

    pub fn threads(&self) -> String {
        self.options.threads.to_string()
    }

    pub fn scratch(&self, name: &str) -> PathBuf {
        self.scratch.path().join(name)
    }

    /// A path for a scratch file, with nothing of an earlier run at it.
    pub fn fresh(&self, name: &str) -> Result<PathBuf> {
        let path = self.scratch(name);
        if path.exists() {
            fs::remove_file(&path)?;
        }
        Ok(path)
    }

    pub fn command(&self, subcommand: &str) -> Command {
        let mut command = Command::new(&self.program);
        command.arg(subcommand).stdout(Stdio::null());
        command
    }

    /// A subcommand that reads the case's instance.
    pub fn command_on(&self, subcommand: &str, case: &Case) -> Command {
        let mut command = self.command(subcommand);
        command.arg(&case.path).args(&case.flags).args(["--objective", case.objective.name()]);
        command
    }

    pub fn measure(&self, command: &mut Command) -> Result<Usage> {
        let log = self.fresh("stderr.txt")?;
        command.stdin(Stdio::null()).stderr(File::create(&log)?);
        let start = Instant::now();
        let ended = command.spawn().with_context(|| format!("cannot run {command:?}"))?.wait4()?;
        let seconds = start.elapsed().as_secs_f64();
        Ok(Usage {
            seconds,
            cpu_seconds: (ended.rusage.utime + ended.rusage.stime).as_secs_f64(),
            peak_mb: ended.rusage.maxrss as f64 / 1e6,
            fault: (!ended.status.success()).then(|| format!("{}: {}", ended.status, tail(&log))),
        })
    }

    /// Like [`measure`](Self::measure), for a step without which nothing can be measured.
    pub fn require(&self, command: &mut Command) -> Result<Usage> {
        let usage = self.measure(command)?;
        ensure!(usage.fault.is_none(), "{command:?}: {}", usage.fault.unwrap_or_default());
        Ok(usage)
    }

    /// Solves with a certificate, then checks both.
    pub fn run(&self, case: &Case, limit: Option<f64>, flags: &[&str]) -> Result<Solved> {
        let (result, proof) = (self.fresh("result.json")?, self.fresh("proof.txt")?);
        let mut solve = self.command_on("solve", case);
        solve.args(["--quiet", "--threads", &self.threads()]);
        solve.args(limit.map(|limit| format!("--time-limit={limit}")));
        solve.args(flags).args(&self.options.solve_flags);
        let usage = self.measure(solve.arg("-o").arg(&result).arg("--certificate").arg(&proof))?;
        let mut row = Row {
            seconds: usage.seconds,
            cpu_seconds: Some(usage.cpu_seconds),
            peak_mb: Some(usage.peak_mb),
            certificate_bytes: fs::metadata(&proof).ok().map(|file| file.len()),
            fault: usage.fault,
            ..Row::new(case, SCHED, limit)
        };
        if row.fault.is_some() {
            return Ok(Solved { row, stop: None });
        }
        let claims: Claims = read_json(&result)?;
        if self.check(case, &result, claims.bound.map(|_| &*proof), &mut row)? {
            (row.bound, row.proved) = (claims.bound, claims.status == "optimal");
        }
        Ok(Solved { row, stop: Some(claims.stop) })
    }

    /// Puts what `sched check` finds into the row, and tells whether it confirmed the bound.
    pub fn check(
        &self,
        case: &Case,
        result: &Path,
        proof: Option<&Path>,
        row: &mut Row,
    ) -> Result<bool> {
        let answer = self.fresh("verdict.json")?;
        let mut check = self.command_on("check", case);
        check.arg(result).arg("--json").stdout(File::create(&answer)?);
        if let Some(proof) = proof {
            check.arg("--certificate").arg(proof);
        }
        let usage = self.measure(&mut check)?;
        row.check_seconds = Some(usage.seconds);
        let verdict = read_json::<Verdict>(&answer);
        if usage.fault.is_some() {
            row.fault = verdict.ok().and_then(|verdict| verdict.error).or(usage.fault);
            return Ok(false);
        }
        let verdict = verdict?;
        row.value = verdict.value.map(|value| value.get().parse::<Decimal>()).transpose()?;
        Ok(verdict.bound_checked)
    }
}

fn build() -> Result<PathBuf> {
    let arguments = ["build", "--release", "--package", "sched-cli"];
    succeed(cargo().args(arguments).current_dir(workspace_root()))?;
    Ok(target_folder().join(format!("release/sched{}", std::env::consts::EXE_SUFFIX)))
}

pub fn read_json<T: DeserializeOwned>(path: &Path) -> Result<T> {
    let context = || format!("cannot read {}", path.display());
    serde_json::from_reader(BufReader::new(File::open(path).with_context(context)?))
        .with_context(context)
}

/// The last line of a log.
pub fn tail(log: &Path) -> String {
    fs::read_to_string(log).unwrap_or_default().lines().last().unwrap_or_default().to_owned()
}
