//! A work budget: counts [work units](crate::work) and statistics, and polls the clock.

use std::sync::LazyLock;
use std::thread::available_parallelism;
use std::time::Instant;

use sched_model::{Interrupt, Stop};

use crate::statistics::{Counter, Method, Statistics};

/// The clock is read after about this much work.
const WORK_PER_POLL: u64 = 200_000;
/// A piece that cannot be interrupted is expected to take this factor longer for each unit than
/// the work so far did, and at least this many nanoseconds: large data waits for memory.
const PACE_MARGIN: f64 = 1.5;
const FASTEST_PACE: f64 = 2.0;
/// Less work than this says little about the pace.
const WORK_TO_JUDGE_PACE: u64 = 20_000_000;

/// Counts work against an allowance, and watches for the interrupt.
pub(crate) struct Budget<'a> {
    spent: u64,
    allowance: u64,
    next_poll: u64,
    interrupt: &'a Interrupt,
    fired: Option<Stop>,
    began: Instant,
    /// The work since then that came before this part, and that of its own which ran beside other work.
    /// They give the pace, which only ever decides that the time has run out.
    earlier: u64,
    overlapped: u64,
    /// The method that work and counts now go to, and the work spent before its turn.
    method: Method,
    entered_at: u64,
    statistics: Statistics,
}

impl<'a> Budget<'a> {
    pub fn new(allowance: u64, interrupt: &'a Interrupt) -> Self {
        let (spent, next_poll, earlier, overlapped, entered_at, fired, statistics) =
            Default::default();
        let (began, method) = (Instant::now(), Method::Start);
        Self {
            spent,
            allowance,
            next_poll,
            interrupt,
            fired,
            began,
            earlier,
            overlapped,
            method,
            entered_at,
            statistics,
        }
    }

    /// A budget for part of the work, to [`absorb`](Self::absorb) afterwards.
    pub fn part(&self, allowance: u64) -> Self {
        let Self { began, method, .. } = *self;
        Self { began, earlier: self.span(), method, ..Self::new(allowance, self.interrupt) }
    }

    /// The same, but deaf to the interrupt for its first work.
    pub fn with_grace(self, work: u64) -> Self {
        Self { next_poll: work, ..self }
    }

    /// Judges the pace from here on, since not all that came before was counted.
    pub fn restart_clock(&mut self) {
        self.began = Instant::now();
    }

    pub fn interrupt(&self) -> &'a Interrupt {
        self.interrupt
    }

    #[inline]
    pub fn spend(&mut self, work: usize) {
        self.spent += work as u64;
    }

    /// Spends work that so many threads have shared.
    pub fn spend_on(&mut self, threads: usize, work: usize) {
        self.spend(work);
        self.overlapped += (work - work / Self::at_once(threads)) as u64;
    }

    /// How many of these threads the system can run at once.
    pub fn at_once(threads: usize) -> usize {
        static CORES: LazyLock<usize> =
            LazyLock::new(|| available_parallelism().map_or(1, usize::from));
        if threads > 1 { threads.min(*CORES) } else { 1 }
    }

    /// The work that has taken the time since the clock began.
    fn span(&self) -> u64 {
        self.earlier + self.spent - self.overlapped
    }

    /// Puts the work and counts from here on down to this method.
    pub fn enter(&mut self, method: Method) {
        self.statistics.work[self.method as usize] += self.spent - self.entered_at;
        (self.method, self.entered_at) = (method, self.spent);
    }

    #[inline]
    pub fn count(&mut self, counter: Counter, times: usize) {
        self.statistics.counts[self.method as usize][counter as usize] += times as u64;
    }

    pub fn statistics(&self) -> Statistics {
        let mut statistics = self.statistics;
        statistics.work[self.method as usize] += self.spent - self.entered_at;
        statistics
    }

    pub fn spent(&self) -> u64 {
        self.spent
    }

    pub fn left(&self) -> u64 {
        self.allowance.saturating_sub(self.spent)
    }

    /// Whether to stop, because the allowance is spent or the interrupt has fired.
    #[inline]
    pub fn is_exhausted(&mut self) -> bool {
        if self.spent >= self.next_poll && self.fired.is_none() {
            self.next_poll = self.spent + WORK_PER_POLL;
            self.fired = self.interrupt.fired();
        }
        self.fired.is_some() || self.spent >= self.allowance
    }

    /// The most work that is likely to end before the deadline. No result may depend on it, unless the
    /// time then counts as run out.
    pub fn work_in_time(&self) -> f64 {
        let judged = (self.span() >= WORK_TO_JUDGE_PACE)
            .then(|| PACE_MARGIN * self.began.elapsed().as_nanos() as f64 / self.span() as f64);
        let pace = judged.unwrap_or(0.0).max(FASTEST_PACE);
        self.interrupt.remaining().map_or(f64::INFINITY, |left| left.as_nanos() as f64 / pace)
    }

    /// Ends the run as the deadline would.
    pub fn run_out(&mut self) {
        self.fired = self.fired.or(Some(Stop::TimeLimit));
    }

    /// Whether a piece of work that cannot be interrupted would end before the deadline. If not,
    /// the time counts as run out.
    pub fn has_time_for(&mut self, work: usize) -> bool {
        let is_late = self.work_in_time() < work as f64;
        self.fired = self.fired.or(self.interrupt.fired()).or(is_late.then_some(Stop::TimeLimit));
        self.fired.is_none()
    }

    /// Why the interrupt cut some work short, if it did.
    pub fn fired(&self) -> Option<Stop> {
        self.fired
    }

    /// Takes over the account of a budget that ran part of the work.
    pub fn absorb(&mut self, part: &Budget) {
        self.spent += part.spent;
        self.entered_at += part.spent;
        self.statistics.add(&part.statistics());
        self.fired = self.fired.or(part.fired);
    }

    /// The same for parts that ran side by side.
    pub fn absorb_all(&mut self, parts: &[Budget]) {
        parts.iter().for_each(|part| self.absorb(part));
        let works = || parts.iter().map(Budget::spent);
        let (total, longest) = (works().sum::<u64>(), works().max().unwrap_or(0));
        self.overlapped += total - longest.max(total / Self::at_once(parts.len()) as u64);
    }
}
