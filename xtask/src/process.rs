//! Runs other programs, which have to succeed.

use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

/// The cargo that started this task.
pub fn cargo() -> Command {
    Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()))
}

/// What the program prints. Its standard error is ours.
pub fn output(command: &mut Command) -> Result<String> {
    let ended = command.stderr(Stdio::inherit()).output();
    let ended = ended.with_context(|| format!("cannot run {command:?}"))?;
    let printed = String::from_utf8_lossy(&ended.stdout).into_owned();
    ensure!(ended.status.success(), "{command:?} ended with {}\n{printed}", ended.status);
    Ok(printed)
}

/// Shows what the program prints only if it fails.
pub fn succeed(command: &mut Command) -> Result<()> {
    output(command).map(drop)
}
