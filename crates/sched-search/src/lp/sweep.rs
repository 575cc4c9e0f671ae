//! Divides a pass over all pairs among the threads.

use std::ops::Range;

use super::parameters::LP;
use crate::pairs::Pairs;
use crate::threads::Threads;

pub(crate) struct Sweep<'a> {
    pub pairs: &'a Pairs,
    threads: &'a Threads,
    /// Ranges of jobs with about as many pairs each.
    parts: Vec<Range<usize>>,
}

impl<'a> Sweep<'a> {
    pub fn new(pairs: &'a Pairs, machines: usize, threads: &'a Threads) -> Self {
        Self::in_parts(pairs, threads, Self::parts_for(pairs.len(), machines).min(threads.count))
    }

    /// The most parts that are worth it for a pass over so many pairs.
    pub(super) fn parts_for(pairs: usize, machines: usize) -> usize {
        (pairs / LP.min_pairs_each.max(LP.min_pairs_per_machine * machines)).max(1)
    }

    pub(super) fn in_parts(pairs: &'a Pairs, threads: &'a Threads, count: usize) -> Self {
        let first = |part: usize| pairs.first_job_from(pairs.len() * part / count);
        Self { pairs, threads, parts: (0..count).map(|it| first(it)..first(it + 1)).collect() }
    }

    pub fn part_count(&self) -> usize {
        self.parts.len()
    }

    /// Gives each part its jobs and one of the states, and gives the results in the parts' order.
    pub fn with<S: Send, R: Send>(
        &self,
        states: impl IntoIterator<Item = S>,
        run: impl Fn(Range<usize>, S) -> R + Sync + Send,
    ) -> Vec<R> {
        let tasks = self.parts.iter().cloned().zip(states).collect();
        self.threads.map(tasks, |(jobs, state)| run(jobs, state))
    }

    pub fn map<R: Send>(&self, run: impl Fn(Range<usize>) -> R + Sync + Send) -> Vec<R> {
        self.with(std::iter::repeat(()), |jobs, ()| run(jobs))
    }
}
