//! Pairs in any order, which become a builder's rows without a second copy.

use std::ops::Range;

use super::builder::within;
use super::column::{Time, TimeColumn};
use super::{BuildError, InstanceBuilder, NameList};
use crate::{Job, Machine, limits};

/// Rows of up to 2 to this power are sorted by counting, which has no branch to mispredict.
const SHORT_ROW_BITS: u32 = 5;
/// The keys that are ranked together.
const LANES: usize = 16;

#[derive(Debug, Default)]
pub(crate) struct PairList {
    /// Where each job's pairs end, as long as the jobs have come in order.
    ends: Vec<u32>,
    /// The job of each pair, once they have not.
    jobs: Vec<u32>,
    machines: Vec<Machine>,
    times: TimeColumn,
}

/// A pair that is listed twice.
#[derive(Debug)]
pub(crate) struct Repeat {
    pub job: String,
    pub machine: Machine,
    /// Its two positions, in the order of pushing.
    pub entries: [usize; 2],
}

impl PairList {
    pub fn len(&self) -> usize {
        self.machines.len()
    }

    /// Lists a pair, whose job is [assigned](Self::assign) later; without a time, as forbidden.
    #[inline]
    pub fn push(&mut self, machine: Machine, time: Option<impl Time>) -> Result<(), BuildError> {
        within(self.len() + 1, limits::PAIRS, "pairs")?;
        self.machines.push(machine);
        match time {
            Some(time) => self.times.push(time),
            None => self.times.push_absent(),
        }
        Ok(())
    }

    pub fn replace_last_machines(&mut self, machines: impl ExactSizeIterator<Item = Machine>) {
        self.machines.truncate(self.len() - machines.len());
        self.machines.extend(machines);
    }

    /// Gives this job the pairs that have none yet, up to position `end`.
    #[inline]
    pub fn assign(&mut self, job: Job, end: usize) {
        if job.index() + 1 < self.ends.len() {
            self.jobs = self.jobs_of_pairs().map(|job| job as u32).collect();
            self.ends = Vec::new();
        }
        if self.jobs.is_empty() {
            self.ends.resize(job.index() + 1, self.ends.last().copied().unwrap_or(0));
            self.ends[job.index()] = end as u32;
        } else {
            self.jobs.resize(end, job.index() as u32);
        }
    }

    fn jobs_of_pairs(&self) -> impl Iterator<Item = usize> {
        let starts = std::iter::once(&0).chain(&self.ends);
        let in_order = (starts.zip(&self.ends).enumerate())
            .flat_map(|(job, (start, end))| std::iter::repeat_n(job, (end - start) as usize));
        in_order.chain(self.jobs.iter().map(|&job| job as usize))
    }

    /// The indices of the job and the machine of each pair.
    pub fn indices(&self) -> impl Iterator<Item = [usize; 2]> {
        self.jobs_of_pairs().zip(&self.machines).map(|(job, machine)| [job, machine.index()])
    }

    /// Gives the jobs, with these names, to a builder that has all their machines and no jobs yet.
    pub fn move_into(
        mut self,
        builder: &mut InstanceBuilder,
        names: NameList,
    ) -> Result<(), Repeat> {
        let (mut row_ends, origins) = self.group_by_job(names.len());
        let (machines, entries) = (&mut self.machines, &mut self.times.entries);
        let (mut start, mut written, mut order, mut row) = (0, 0, Vec::new(), Vec::new());
        for (job, row_end) in row_ends.iter_mut().enumerate() {
            let end = *row_end as usize;
            let in_place = written == start
                && machines[start..end].is_sorted_by(|a, b| a < b)
                && !entries[start..end].iter().any(|entry| entry.is_absent());
            if in_place {
                (start, written) = (end, end);
                continue;
            }
            sort_positions(machines, start..end, &mut order);
            row.clear();
            row.extend(order.iter().map(|&at| (machines[at], entries[at])));
            if let Some(first) = row.windows(2).position(|pair| pair[0].0 == pair[1].0) {
                let origin = |at: usize| origins.get(at).map_or(at, |&origin| origin as usize);
                let entries = [order[first], order[first + 1]].map(origin);
                return Err(Repeat { job: names.get(job).into(), machine: row[first].0, entries });
            }
            for &(machine, entry) in &row {
                (machines[written], entries[written]) = (machine, entry);
                written += usize::from(!entry.is_absent());
            }
            (start, *row_end) = (end, written as u32);
        }
        machines.truncate(written);
        entries.truncate(written);
        builder.job_names = names.into();
        builder.row_ends = row_ends;
        builder.entry_machines = self.machines;
        builder.entry_times = self.times;
        Ok(())
    }

    /// Sorts by job, stably. Gives where each job ends, and where each pair was if any moved.
    fn group_by_job(&mut self, job_count: usize) -> (Vec<u32>, Vec<u32>) {
        let jobs = std::mem::take(&mut self.jobs);
        if jobs.is_empty() {
            let mut ends = std::mem::take(&mut self.ends);
            ends.resize(job_count, self.len() as u32);
            return (ends, Vec::new());
        }
        let mut ends = vec![0u32; job_count];
        jobs.iter().for_each(|&job| ends[job as usize] += 1);
        for job in 1..ends.len() {
            ends[job] += ends[job - 1];
        }
        let (mut free, mut origins) = (ends.clone(), vec![0; jobs.len()]);
        for (origin, job) in jobs.into_iter().enumerate().rev() {
            free[job as usize] -= 1;
            origins[free[job as usize] as usize] = origin as u32;
        }
        self.machines = gather(&self.machines, &origins);
        self.times.entries = gather(&self.times.entries, &origins);
        (ends, origins)
    }
}

fn gather<T: Copy>(items: &[T], origins: &[u32]) -> Vec<T> {
    origins.iter().map(|&origin| items[origin as usize]).collect()
}

/// Puts the positions of `row` in `order`, sorted by their machines, stably.
fn sort_positions(machines: &[Machine], row: Range<usize>, order: &mut Vec<usize>) {
    const { assert!(limits::MACHINES << SHORT_ROW_BITS <= i32::MAX as usize) };
    order.resize(row.len(), 0);
    let mut keys = [i32::MAX; 1 << SHORT_ROW_BITS];
    if row.len() > keys.len() {
        order.iter_mut().zip(row).for_each(|(slot, at)| *slot = at);
        return order.sort_unstable_by_key(|&at| (machines[at], at));
    }
    for (offset, (key, machine)) in keys.iter_mut().zip(&machines[row.clone()]).enumerate() {
        *key = (machine.index() << SHORT_ROW_BITS | offset) as i32;
    }
    // A vector of keys at a time counts the keys that are below each.
    for (first, vector) in row.clone().step_by(LANES).zip(keys.as_chunks::<LANES>().0) {
        let mut ranks = [0u32; LANES];
        for other in &keys[..row.len()] {
            ranks.iter_mut().zip(vector).for_each(|(rank, key)| *rank += u32::from(other < key));
        }
        (first..row.end).zip(ranks).for_each(|(at, rank)| order[rank as usize] = at);
    }
}
