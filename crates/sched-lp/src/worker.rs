//! Work on a thread that the caller can walk away from.
//!
//! Clp's own time limit counts the process's CPU time and cannot hear a request to stop, and the
//! checker's tables cannot be interrupted at all. So the caller only waits, and returns as soon as
//! the interrupt fires. The work looks at the same interrupt, and ends by itself a little later.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use sched_model::{Instance, Interrupt};

use crate::RelaxError;
use crate::error::proceed;

/// How often a waiting caller looks at the interrupt.
const POLL: Duration = Duration::from_millis(5);
/// About the time that it takes to copy one pair for the thread, or to free an LP's memory for it.
const PAIR_NANOS: u64 = 10;

/// The same interrupt, with time kept back for what cannot be interrupted.
pub(crate) fn earlier(interrupt: &Interrupt, instance: &Instance) -> Interrupt {
    let kept_back = Duration::from_nanos(PAIR_NANOS * instance.pair_count());
    let deadline =
        interrupt.remaining().map(|left| Instant::now() + left.saturating_sub(kept_back));
    deadline.into_iter().fold(interrupt.clone(), Interrupt::with_deadline)
}

enum Message<Note, T> {
    Note(Note),
    Done(Result<T, RelaxError>),
}

/// Gives the work's result, unless the interrupt fires first.
pub(crate) fn run<T: Send + 'static>(
    interrupt: &Interrupt,
    work: impl FnOnce(&Interrupt) -> Result<T, RelaxError> + Send + 'static,
) -> Result<T, RelaxError> {
    run_with_notes(interrupt, |interrupt, _| work(interrupt), |()| {})
}

/// Like [`run`]. Each note that the work sends is passed to `listen` on the caller's thread.
pub(crate) fn run_with_notes<Note: Send + 'static, T: Send + 'static>(
    interrupt: &Interrupt,
    work: impl FnOnce(&Interrupt, &dyn Fn(Note)) -> Result<T, RelaxError> + Send + 'static,
    mut listen: impl FnMut(Note),
) -> Result<T, RelaxError> {
    proceed(interrupt)?;
    let ((sender, receiver), shared) = (mpsc::channel(), interrupt.clone());
    let thread = thread::Builder::new().spawn(move || {
        // Sending fails only if the caller has walked away.
        let send = |message| drop(sender.send(message));
        send(Message::Done(work(&shared, &|note| send(Message::Note(note)))));
    });
    let thread = thread.map_err(RelaxError::Thread)?;
    loop {
        match receiver.recv_timeout(POLL) {
            Ok(Message::Done(result)) => return result,
            Ok(Message::Note(note)) => listen(note),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => {
                std::panic::resume_unwind(thread.join().expect_err("only a panic sends no result"))
            }
        }
        proceed(interrupt)?;
    }
}
