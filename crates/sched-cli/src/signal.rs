//! Ctrl-C and SIGTERM: once to stop and keep the best so far, again to quit at once.

use std::sync::OnceLock;
use std::time::{Duration, Instant};

use sched_model::Interrupt;

use crate::exit::Exit;

/// Supervisors such as `timeout` send one signal twice, to the process and to its group.
const ECHO: Duration = Duration::from_millis(500);

static RUN: OnceLock<Interrupt> = OnceLock::new();

/// Until [`interrupt`] is called there is nothing to keep, and Ctrl-C quits at once.
pub fn install() {
    // Without a handler a signal still ends the program, so a failure is no reason to stop.
    let _ = ctrlc::set_handler(stop);
    #[cfg(unix)]
    let _ = stop_on_sigterm();
}

/// Batch systems and containers end a run this way. `ctrlc` can catch it only together with
/// SIGHUP, which would defeat `nohup`.
#[cfg(unix)]
fn stop_on_sigterm() -> std::io::Result<()> {
    let mut signals = signal_hook::iterator::Signals::new([signal_hook::consts::SIGTERM])?;
    std::thread::Builder::new().spawn(move || signals.forever().for_each(|_| stop())).map(drop)
}

fn stop() {
    static FIRST: OnceLock<Instant> = OnceLock::new();
    match RUN.get() {
        Some(run) if FIRST.get_or_init(Instant::now).elapsed() < ECHO => run.request(),
        _ => std::process::exit(Exit::Interrupted as i32),
    }
}

/// An interrupt that Ctrl-C fires from now on.
pub fn interrupt() -> Interrupt {
    RUN.get_or_init(Interrupt::new).clone()
}
