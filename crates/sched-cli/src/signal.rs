//! Ctrl-C: once to stop and keep the best so far, again to quit at once.

use std::sync::OnceLock;
use std::time::{Duration, Instant};

use sched_model::Interrupt;

use crate::exit::Exit;

/// Supervisors such as `timeout` send one signal twice, to the process and to its group.
const ECHO: Duration = Duration::from_millis(500);

static RUN: OnceLock<Interrupt> = OnceLock::new();

/// Until [`interrupt`] is called there is nothing to keep, and Ctrl-C quits at once.
pub fn install() {
    let mut first = None;
    // Without a handler Ctrl-C still ends the program, so a failure is no reason to stop.
    let _ = ctrlc::set_handler(move || match RUN.get() {
        Some(run) if first.get_or_insert_with(Instant::now).elapsed() < ECHO => run.request(),
        _ => std::process::exit(Exit::Interrupted as i32),
    });
}

/// An interrupt that Ctrl-C fires from now on.
pub fn interrupt() -> Interrupt {
    RUN.get_or_init(Interrupt::new).clone()
}
