use std::time::Duration;

use sched_model::{Interrupt, Stop};

/// Work is counted in *beats*, each about a nanosecond of one core, by formulas that never read
/// the clock. The user's unit of work is this many.
pub(crate) const BEATS_PER_STEP: u64 = 1000;

/// The clock is read after about this many beats.
const BEATS_PER_GLANCE: u64 = 200_000;

/// Counts work against an allowance, and watches for the interrupt.
pub(crate) struct Meter<'a> {
    spent: u64,
    allowance: u64,
    next_glance: u64,
    interrupt: &'a Interrupt,
    fired: Option<Stop>,
}

impl<'a> Meter<'a> {
    pub fn new(allowance: u64, interrupt: &'a Interrupt) -> Self {
        Self { spent: 0, allowance, next_glance: 0, interrupt, fired: None }
    }

    #[inline]
    pub fn spend(&mut self, beats: usize) {
        self.spent += beats as u64;
    }

    pub fn spent(&self) -> u64 {
        self.spent
    }

    pub fn left(&self) -> u64 {
        self.allowance.saturating_sub(self.spent)
    }

    /// Whether to stop, because the allowance is spent or the interrupt has fired.
    #[inline]
    pub fn is_up(&mut self) -> bool {
        if self.spent >= self.next_glance && self.fired.is_none() {
            self.next_glance = self.spent + BEATS_PER_GLANCE;
            self.fired = self.interrupt.fired();
        }
        self.fired.is_some() || self.spent >= self.allowance
    }

    /// Whether a piece of work that cannot be interrupted would end before the deadline. If not,
    /// the time counts as run out.
    pub fn has_time_for(&mut self, beats: usize) -> bool {
        // Such pieces are long only when their data is large, and then they wait for memory.
        let needed = Duration::from_nanos(2 * beats as u64);
        let is_late = self.interrupt.remaining().is_some_and(|left| left < needed);
        self.fired = self.fired.or(self.interrupt.fired()).or(is_late.then_some(Stop::TimeLimit));
        self.fired.is_none()
    }

    /// Why the interrupt cut some work short, if it did.
    pub fn fired(&self) -> Option<Stop> {
        self.fired
    }

    /// Takes over the account of a meter that ran part of the work.
    pub fn absorb(&mut self, part: &Meter) {
        self.spent += part.spent;
        self.fired = self.fired.or(part.fired);
    }
}
