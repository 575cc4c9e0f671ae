use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use crate::Stop;

/// The two ways in which the outside world ends a run: a deadline, and a request to stop.
///
/// Clones share the request. The default has no deadline.
#[derive(Clone, Debug, Default)]
pub struct Interrupt {
    deadline: Option<Instant>,
    requested: Arc<AtomicBool>,
}

impl Interrupt {
    /// One that fires only on request.
    pub fn new() -> Self {
        Self::default()
    }

    /// Also fires at this instant, unless it has an earlier deadline.
    #[must_use]
    pub fn with_deadline(mut self, deadline: Instant) -> Self {
        self.deadline = Some(self.deadline.map_or(deadline, |earlier| earlier.min(deadline)));
        self
    }

    /// Asks the run to stop soon. Any thread may call this.
    pub fn request(&self) {
        self.requested.store(true, Ordering::Relaxed);
    }

    /// The time until the deadline, if there is one.
    pub fn remaining(&self) -> Option<Duration> {
        self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    /// Why the run must stop now, if it must.
    pub fn fired(&self) -> Option<Stop> {
        if self.requested.load(Ordering::Relaxed) {
            Some(Stop::Interrupted)
        } else {
            self.remaining().filter(Duration::is_zero).map(|_| Stop::TimeLimit)
        }
    }
}
