//! Counts work in [beats](crate::beats), and watches the clock.

use std::time::Duration;

use sched_model::{Interrupt, Stop};

/// The clock is read after about this many beats.
const BEATS_PER_GLANCE: u64 = 200_000;
/// Pieces of work are long only when their data is large, and then they wait for memory.
const NANOS_PER_SLOW_BEAT: u64 = 2;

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

    /// The same, but deaf to the interrupt for its first beats.
    pub fn with_grace(self, beats: u64) -> Self {
        Self { next_glance: beats, ..self }
    }

    pub fn interrupt(&self) -> &'a Interrupt {
        self.interrupt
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
        let needed = Duration::from_nanos(NANOS_PER_SLOW_BEAT.saturating_mul(beats as u64));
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
