//! Work that cannot look at the interrupt, on a thread that the caller can walk away from.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use sched_model::Interrupt;

use crate::LpError;
use crate::error::proceed;

/// How often a waiting caller looks at the interrupt.
const POLL: Duration = Duration::from_millis(5);

/// Gives the work's result, unless the interrupt fires first. The work then ends by itself.
pub(crate) fn run<T: Send + 'static>(
    interrupt: &Interrupt,
    work: impl FnOnce() -> Result<T, LpError> + Send + 'static,
) -> Result<T, LpError> {
    let (sender, receiver) = mpsc::channel();
    let thread = thread::Builder::new().spawn(move || drop(sender.send(work())));
    let thread = thread.map_err(LpError::Thread)?;
    loop {
        match receiver.recv_timeout(POLL) {
            Ok(result) => return result,
            Err(RecvTimeoutError::Timeout) => proceed(interrupt)?,
            Err(RecvTimeoutError::Disconnected) => {
                std::panic::resume_unwind(thread.join().expect_err("only a panic sends nothing"))
            }
        }
    }
}
