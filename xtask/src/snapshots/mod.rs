//! `snapshots`: every algorithm's solution on each instance in `fixtures/`, kept by insta.

mod record;
mod review;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs, io};

use anyhow::{Result, ensure};
use review::{Change, Decision};

use crate::workspace_root;

#[derive(Debug, clap::Args)]
#[group(multiple = false)]
pub struct Options {
    /// Step through the changes, and accept or reject each
    #[arg(long)]
    review: bool,
    /// Accept all changes
    #[arg(long)]
    accept: bool,
    /// Hand the solutions to insta, and print the path of each snapshot
    #[arg(long, hide = true)]
    record: bool,
}

pub fn run(options: &Options) -> Result<()> {
    let fixtures = workspace_root().join("fixtures");
    let folder = fixtures.join("snapshots");
    if options.record {
        return record::all(&fixtures, &folder);
    }
    let current = record_in_child()?;
    let mut kept = BTreeSet::new();
    for subfolder in entries(&folder)?.iter().filter(|path| path.is_dir()) {
        let is_snapshot = |path: &PathBuf| path.extension().is_some_and(|end| end == "snap");
        kept.extend(entries(subfolder)?.into_iter().filter(is_snapshot));
    }
    let mut open = 0;
    for path in current.union(&kept) {
        let Some(change) = Change::at(path, current.contains(path))? else { continue };
        print!("{}", change.diff(&folder));
        let decision = match options {
            Options { accept: true, .. } => Decision::Accept,
            Options { review: true, .. } => Decision::ask(io::stdin().lock())?,
            _ => Decision::Skip,
        };
        change.settle(decision)?;
        open += usize::from(decision != Decision::Accept);
    }
    ensure!(open == 0, "{open} snapshots differ; use --review to step through them, or --accept");
    println!("All {} snapshots are up to date.", current.len());
    Ok(())
}

/// insta takes its orders from the environment, which only a new process can be given safely.
fn record_in_child() -> Result<BTreeSet<PathBuf>> {
    let output = Command::new(env::current_exe()?)
        .args(["snapshots", "--record"])
        .envs([("INSTA_UPDATE", "new"), ("INSTA_FORCE_PASS", "1"), ("INSTA_OUTPUT", "none")])
        .env("INSTA_WORKSPACE_ROOT", workspace_root())
        .stdin(Stdio::null())
        .output()?;
    ensure!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr).trim_end());
    Ok(String::from_utf8(output.stdout)?.lines().map(PathBuf::from).collect())
}

/// What a folder holds, in order; nothing if it does not exist.
fn entries(folder: &Path) -> io::Result<BTreeSet<PathBuf>> {
    if !folder.exists() {
        return Ok(BTreeSet::new());
    }
    fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect()
}
