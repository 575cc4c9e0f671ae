//! Ending on time, whatever the work is in the middle of.
//!
//! Sorting, rounding and checking do not look at the interrupt, and take seconds on the largest
//! instances. So they run on a thread that the caller can leave behind.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use sched_model::{Interrupt, Solution, Stop};

use crate::ApproximateError;

/// How often the caller looks at the interrupt.
const POLL: Duration = Duration::from_millis(5);
/// After a deadline, the work may wind up for this part of the time that it has had, and at least
/// for [`LEAST_GRACE`]. Both stay well inside the 5% and 0.1 s by which a time limit may be missed.
const GRACE_PART: u32 = 50;
const LEAST_GRACE: Duration = Duration::from_millis(20);
/// A request to stop promises no exact moment, so a schedule is worth waiting this long for.
const MOST_GRACE: Duration = Duration::from_millis(500);

/// The work's result or, if that is late, the last solution that it has asked to keep.
pub(super) fn run(
    interrupt: &Interrupt,
    mut kept: Solution,
    work: impl FnOnce(&dyn Fn(Solution)) -> Result<Solution, ApproximateError> + Send + 'static,
) -> Result<Solution, ApproximateError> {
    let (started, (finish, results), (keep, drafts)) =
        (Instant::now(), mpsc::channel(), mpsc::channel());
    // Sending fails only if the caller has left.
    let thread = thread::Builder::new()
        .spawn(move || drop(finish.send(work(&|draft| drop(keep.send(draft))))))
        .map_err(ApproximateError::Thread)?;
    loop {
        let stop = interrupt.fired();
        let patience = match stop {
            None => POLL,
            Some(Stop::TimeLimit) => {
                (started.elapsed() / GRACE_PART).clamp(LEAST_GRACE, MOST_GRACE)
            }
            Some(_) => MOST_GRACE,
        };
        match (results.recv_timeout(patience), stop) {
            (Ok(result), _) => return result,
            (Err(RecvTimeoutError::Timeout), None) => {}
            (Err(RecvTimeoutError::Timeout), Some(stop)) => {
                kept = drafts.try_iter().last().unwrap_or(kept);
                kept.stop = stop;
                return Ok(kept);
            }
            (Err(RecvTimeoutError::Disconnected), _) => {
                std::panic::resume_unwind(thread.join().expect_err("only a panic sends no result"))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use sched_model::{Objective, Outcome};

    use super::*;

    #[test]
    fn work_that_ignores_the_interrupt_is_left_behind() {
        let named = |name| Solution::new(Objective::Makespan, name, Outcome::Unknown);
        let (interrupt, (release, stuck)) = (Interrupt::new(), mpsc::channel::<()>());
        let request = interrupt.clone();
        let work = move |keep: &dyn Fn(Solution)| {
            keep(named("older"));
            keep(named("kept"));
            request.request();
            stuck.recv().unwrap_err();
            Ok(named("late"))
        };
        let solution = run(&interrupt, named("nothing"), work).unwrap();
        assert_eq!((solution.algorithm, solution.stop), ("kept", Stop::Interrupted));
        drop(release);
    }
}
