//! General solvers on the textbook model. The models are in `xtask/peers`.

use std::fs::{self, File};
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::Duration;

use anyhow::Result;
use serde::Deserialize;
use wait_timeout::ChildExt;

use super::program::{Sched, read_json, tail};
use super::row::Row;
use super::suite::Case;
use super::target_folder;
use crate::process::succeed;
use crate::workspace_root;

/// A peer is stopped after twice its limit and this long, which is for building its model.
const GRACE: Duration = Duration::from_secs(20);

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
pub enum Peer {
    Highs,
    CpSat,
    Cbc,
}

/// A peer in an environment of its own, since their native libraries clash.
pub struct Installed {
    name: &'static str,
    python: PathBuf,
    script: PathBuf,
}

#[derive(Deserialize)]
struct Claims {
    bound: Option<f64>,
    proved: bool,
    seconds: f64,
}

impl Peer {
    pub fn install(self) -> Result<Installed> {
        let (name, requirement, script) = match self {
            Self::Highs => ("HiGHS", "highspy==1.15.1", "run_highs.py"),
            Self::CpSat => ("CP-SAT", "ortools==9.15.*", "run_cp_sat.py"),
            Self::Cbc => ("CBC", "mip==2.0.0", "run_cbc.py"),
        };
        let home = target_folder().join("peers").join(name);
        let python = home.join(if cfg!(windows) { "Scripts/python.exe" } else { "bin/python" });
        let receipt = home.join("installed.txt");
        if fs::read_to_string(&receipt).ok().as_deref() != Some(requirement) {
            eprintln!("Installing {requirement} in {}", home.display());
            succeed(Command::new("python3").args(["-m", "venv", "--clear"]).arg(&home))?;
            let pip = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check"];
            succeed(Command::new(&python).args(pip).arg(requirement))?;
            fs::write(receipt, requirement)?;
        }
        Ok(Installed { name, python, script: workspace_root().join("xtask/peers").join(script) })
    }
}

impl Installed {
    /// Runs the peer, and has `sched check` work out the value of its schedule.
    pub fn run(&self, sched: &Sched, case: &Case, limit: f64) -> Result<Row> {
        let instance = sched.fresh("instance.json")?;
        sched.require(sched.command_on("convert", case).arg("-o").arg(&instance))?;
        let (schedule, summary) = (sched.fresh("peer.csv")?, sched.fresh("peer.json")?);
        let log = sched.fresh("peer.txt")?;
        let mut child = Command::new(&self.python)
            .args([&self.script, &instance])
            .args([case.objective.name(), &limit.to_string(), &sched.threads()])
            .args([&schedule, &summary])
            .stdout(Stdio::null())
            .stderr(File::create(&log)?)
            .spawn()?;

        let mut row = Row::new(case, self.name, Some(limit));
        let patience = Duration::try_from_secs_f64(2.0 * limit)? + GRACE;
        let Some(status) = child.wait_timeout(patience)? else {
            child.kill()?;
            child.wait()?;
            let fault = Some("stopped, far past its limit".to_owned());
            return Ok(Row { seconds: patience.as_secs_f64(), fault, ..row });
        };
        if !status.success() {
            return Ok(Row { fault: Some(format!("{status}: {}", tail(&log))), ..row });
        }
        if schedule.exists() {
            sched.check(case, &schedule, None, &mut row)?;
        }
        let Claims { bound, proved, seconds } = read_json(&summary)?;
        Ok(Row { bound, proved: proved && row.value.is_some(), seconds, ..row })
    }
}
