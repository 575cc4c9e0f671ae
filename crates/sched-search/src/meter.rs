//! Counts work in [beats](crate::beats), and watches the clock.

use std::time::Instant;

use sched_model::{Interrupt, Stop};

/// The clock is read after about this many beats.
const BEATS_PER_GLANCE: u64 = 200_000;
/// A piece that cannot be interrupted is expected to take this factor longer for each beat than
/// the work so far did, and at least this many nanoseconds: large data waits for memory.
const PACE_MARGIN: f64 = 1.5;
const FASTEST_PACE: f64 = 2.0;
/// Fewer beats than this say little about the pace.
const BEATS_TO_JUDGE_PACE: u64 = 20_000_000;

/// Counts work against an allowance, and watches for the interrupt.
pub(crate) struct Meter<'a> {
    spent: u64,
    allowance: u64,
    next_glance: u64,
    interrupt: &'a Interrupt,
    fired: Option<Stop>,
    began: Instant,
    /// The nanoseconds to expect for a beat. It only ever decides that the time has run out.
    pace: f64,
}

impl<'a> Meter<'a> {
    pub fn new(allowance: u64, interrupt: &'a Interrupt) -> Self {
        let (began, pace) = (Instant::now(), FASTEST_PACE);
        Self { spent: 0, allowance, next_glance: 0, interrupt, fired: None, began, pace }
    }

    /// A meter for part of the work, to [`absorb`](Self::absorb) afterwards.
    pub fn part(&self, allowance: u64) -> Self {
        Self { pace: self.pace, ..Self::new(allowance, self.interrupt) }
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
        if self.spent >= BEATS_TO_JUDGE_PACE {
            let so_far = self.began.elapsed().as_nanos() as f64 / self.spent as f64;
            self.pace = self.pace.max(PACE_MARGIN * so_far);
        }
        let needed = self.pace * beats as f64;
        let is_late =
            self.interrupt.remaining().is_some_and(|left| (left.as_nanos() as f64) < needed);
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
