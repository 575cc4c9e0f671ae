//! The lightest set of so many jobs on a machine, found without a jobs × machines table.

use std::ops::Range;

use sched_model::Machine;

use super::target::Target;

/// Running totals of the sizes in ascending order, from 0.
#[derive(Default)]
pub(super) struct Totals {
    /// Of jobs with one time for every machine.
    shared: Vec<i64>,
    /// Of each machine's other jobs; empty if it was not asked for.
    own: Vec<Vec<i64>>,
}

impl Totals {
    pub fn new(target: &Target, machines: impl Iterator<Item = usize>) -> Self {
        let instance = target.instance;
        let mut own = vec![Vec::new(); instance.machine_count()];
        machines.for_each(|machine| own[machine] = vec![0]);
        if own.iter().all(Vec::is_empty) {
            return Self::default();
        }
        let mut shared = vec![0];
        for job in instance.jobs() {
            match instance.uniform_time(job) {
                Some(time) => shared.push(target.size(time)),
                None => instance.times(job).for_each(|(machine, time)| {
                    if !own[machine.index()].is_empty() {
                        own[machine.index()].push(target.size(time));
                    }
                }),
            }
        }
        for totals in own.iter_mut().filter(|own| !own.is_empty()).chain([&mut shared]) {
            totals[1..].sort_unstable();
            (1..totals.len()).for_each(|k| totals[k] += totals[k - 1]);
        }
        Self { shared, own }
    }

    /// The least and most jobs, among `counts`, for which some set of sizes from `from` up fits.
    pub fn counts_that_fit(
        &self,
        machine: Machine,
        from: i64,
        room: i64,
        (least, most): (usize, usize),
    ) -> Option<(usize, usize)> {
        let [own, shared] = [&self.own[machine.index()], &self.shared]
            .map(|totals| &totals[first(0..totals.len() - 1, |k| size(totals, k) >= from)..]);
        let most = most.min(own.len() + shared.len() - 2);
        let fits = |count| lightest(own, shared, count) <= room;
        // All sizes have one sign, so the counts that fit reach one end of the range.
        match (least <= most).then(|| (fits(least), fits(most)))? {
            (true, true) => Some((least, most)),
            (true, false) => Some((least, first(least..most, |count| !fits(count)) - 1)),
            (false, true) => Some((first(least..most, fits), most)),
            (false, false) => None,
        }
    }
}

fn size(totals: &[i64], position: usize) -> i64 {
    totals[position + 1] - totals[position]
}

/// The sum of the `count` smallest sizes of both lists.
fn lightest(own: &[i64], shared: &[i64], count: usize) -> i64 {
    let choices = count.saturating_sub(shared.len() - 1)..count.min(own.len() - 1);
    let taken = first(choices, |k| size(own, k) >= size(shared, count - k - 1));
    (own[taken] - own[0]) + (shared[count - taken] - shared[0])
}

/// The number in the range from which on `holds` is true, or else the range's end.
fn first(mut range: Range<usize>, holds: impl Fn(usize) -> bool) -> usize {
    while !range.is_empty() {
        let middle = range.start.midpoint(range.end);
        range = if holds(middle) { range.start..middle } else { middle + 1..range.end };
    }
    range.end
}
