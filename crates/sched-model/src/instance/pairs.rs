//! Pairs in any order, which become a builder's rows without a second copy.

use super::builder::within;
use super::column::DecimalColumn;
use super::{BuildError, InstanceBuilder, Names};
use crate::{Decimal, Job, Machine, limits};

/// Stands for the time of a pair that is listed as forbidden. No instance has room for it.
const FORBIDDEN: u64 = u64::MAX;

#[derive(Debug, Default)]
pub(crate) struct PairList {
    job_names: Names,
    jobs: Vec<u32>,
    machines: Vec<Machine>,
    times: DecimalColumn,
}

/// A pair that is listed twice.
#[derive(Debug)]
pub(crate) struct Repeat {
    pub job: Job,
    pub machine: Machine,
    /// Its two positions, in the order of pushing.
    pub entries: [usize; 2],
}

impl PairList {
    pub fn add_job(&mut self, name: &str) -> Result<(), BuildError> {
        within(self.job_names.len() + 1, limits::JOBS, "jobs")?;
        within(name.len(), limits::NAME_BYTES, "bytes in a name")?;
        self.job_names.push(name);
        Ok(())
    }

    /// Lists a pair; without a time, as forbidden.
    #[inline]
    pub fn push(
        &mut self,
        job: Job,
        machine: Machine,
        time: Option<Decimal>,
    ) -> Result<(), BuildError> {
        within(self.jobs.len() + 1, limits::PAIRS, "pairs")?;
        if time.is_some_and(|time| time.whole == FORBIDDEN) {
            return Err(BuildError::TotalTooLarge);
        }
        self.jobs.push(job.index() as u32);
        self.machines.push(machine);
        self.times.push(time.unwrap_or(FORBIDDEN.into()));
        Ok(())
    }

    /// The indices of the job and the machine of each pair.
    pub fn indices(&self) -> impl Iterator<Item = [usize; 2]> {
        self.jobs.iter().zip(&self.machines).map(|(&job, machine)| [job as usize, machine.index()])
    }

    /// Gives the jobs to a builder that has all their machines and no jobs yet.
    pub fn move_into(mut self, builder: &mut InstanceBuilder) -> Result<(), Repeat> {
        let (mut row_ends, origins) = self.group_by_job();
        let (mut start, mut written, mut row) = (0, 0, Vec::new());
        for (job, row_end) in row_ends.iter_mut().enumerate() {
            let end = *row_end as usize;
            let in_place = written == start
                && self.machines[start..end].is_sorted_by(|a, b| a < b)
                && (start..end).all(|at| self.times.get(at).whole != FORBIDDEN);
            if in_place {
                (start, written) = (end, end);
                continue;
            }
            row.clear();
            row.extend((start..end).map(|at| (self.machines[at], at, self.times.get(at))));
            row.sort_unstable_by_key(|&(machine, at, _)| (machine, at));
            if let Some(pair) = row.windows(2).find(|pair| pair[0].0 == pair[1].0) {
                let entries =
                    [pair[0].1, pair[1].1].map(|at| origins.get(at).map_or(at, |&o| o as usize));
                return Err(Repeat { job: Job::new(job), machine: pair[0].0, entries });
            }
            for &(machine, _, time) in row.iter().filter(|entry| entry.2.whole != FORBIDDEN) {
                self.machines[written] = machine;
                self.times.set(written, time);
                written += 1;
            }
            (start, *row_end) = (end, written as u32);
        }
        self.machines.truncate(written);
        self.times.truncate(written);
        builder.job_names = self.job_names;
        builder.row_ends = row_ends;
        builder.entry_machines = self.machines;
        builder.entry_times = self.times;
        Ok(())
    }

    /// Sorts by job, stably. Gives where each job ends, and where each pair was if any moved.
    fn group_by_job(&mut self) -> (Vec<u32>, Vec<u32>) {
        let jobs = std::mem::take(&mut self.jobs);
        let mut ends = vec![0u32; self.job_names.len()];
        jobs.iter().for_each(|&job| ends[job as usize] += 1);
        for job in 1..ends.len() {
            ends[job] += ends[job - 1];
        }
        if jobs.is_sorted() {
            return (ends, Vec::new());
        }
        let (mut free, mut origins) = (ends.clone(), vec![0; jobs.len()]);
        for (origin, job) in jobs.into_iter().enumerate().rev() {
            free[job as usize] -= 1;
            origins[free[job as usize] as usize] = origin as u32;
        }
        self.machines = origins.iter().map(|&origin| self.machines[origin as usize]).collect();
        self.times.reorder(&origins);
        (ends, origins)
    }
}
