//! Reading jobs out of order, without waiting for memory at each one.

use sched_model::{Instance, Job};

/// So many jobs are fetched together that their times stay in the first-level cache.
pub(super) const BATCH: usize = 64;

/// Brings the jobs' times into the cache. No read depends on another, so they all wait at once.
pub(super) fn fetch(instance: &Instance, jobs: impl Iterator<Item = Job>) {
    let firsts = jobs.filter_map(|job| instance.times(job).next());
    std::hint::black_box(
        firsts.fold(0, |any, (machine, time)| any | machine.index() as u64 | time),
    );
}
