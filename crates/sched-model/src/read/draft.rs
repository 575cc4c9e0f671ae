//! An instance as a reader leaves it, before the settings add their constraints.

use super::error::{ReadError, Result, quote};
use crate::{BuildError, Format, Instance, InstanceBuilder};

pub(super) struct Draft {
    pub format: Format,
    pub builder: InstanceBuilder,
    /// Where each job and machine is given, as far as the format has names that could repeat.
    pub job_lines: Lines,
    pub machine_lines: Lines,
}

impl Draft {
    pub fn new(format: Format) -> Self {
        let (job_lines, machine_lines) = Default::default();
        Self { format, builder: InstanceBuilder::default(), job_lines, machine_lines }
    }

    pub fn build(self) -> Result<Instance> {
        self.builder.build().map_err(|error| match &error {
            BuildError::RepeatedJob { name, jobs } => {
                repeated("jobs", name, jobs.map(|job| job.index()), &self.job_lines)
            }
            BuildError::RepeatedMachine { name, machines } => {
                repeated("machines", name, machines.map(|m| m.index()), &self.machine_lines)
            }
            _ => error.into(),
        })
    }
}

fn repeated(what: &str, name: &str, positions: [usize; 2], lines: &Lines) -> ReadError {
    let error = ReadError::invalid(format!("two {what} are named {}", quote(name)));
    let by_position = format!(", at positions {} and {}", positions[0] + 1, positions[1] + 1);
    match positions.map(|position| lines.get(position)) {
        [Some(first), Some(second)] if first != second => {
            error.and(&format!(", on lines {first} and {second}")).on_line(second)
        }
        [_, Some(line)] => error.and(&by_position).on_line(line),
        _ => error.and(&by_position),
    }
}

/// The line of each entry. Entries on lines that follow each other take no memory.
#[derive(Debug, Default)]
pub(super) struct Lines {
    /// The first entry of each run, and its line.
    runs: Vec<(usize, u64)>,
    count: usize,
    next_line: u64,
}

impl Lines {
    #[inline]
    pub fn push(&mut self, line: u64) {
        if line != self.next_line {
            self.runs.push((self.count, line));
        }
        self.count += 1;
        self.next_line = line + 1;
    }

    pub fn extend(&mut self, line: Option<u64>) {
        line.into_iter().for_each(|line| self.push(line));
    }

    pub fn get(&self, entry: usize) -> Option<u64> {
        let &(first, line) = self.runs[..self.runs.partition_point(|run| run.0 <= entry)].last()?;
        (entry < self.count).then(|| line + (entry - first) as u64)
    }
}
