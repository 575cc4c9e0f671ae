use crate::{Job, Machine};

/// Shares of jobs on machines, as an LP gives them.
///
/// Shares are floats and may carry a solver's noise; whoever uses them validates them.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Fractional {
    row_ends: Vec<usize>,
    shares: Vec<(Machine, f64)>,
}

impl Fractional {
    /// An assignment of no jobs.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds the next job's shares. Those of zero are dropped.
    pub fn push_job(&mut self, shares: impl IntoIterator<Item = (Machine, f64)>) {
        self.shares.extend(shares.into_iter().filter(|&(_, share)| share != 0.0));
        self.row_ends.push(self.shares.len());
    }

    /// The number of jobs.
    pub fn job_count(&self) -> usize {
        self.row_ends.len()
    }

    /// The job's shares, in the order given.
    ///
    /// # Panics
    ///
    /// If the job has not been added.
    pub fn shares(&self, job: Job) -> &[(Machine, f64)] {
        let start = job.index().checked_sub(1).map_or(0, |before| self.row_ends[before]);
        &self.shares[start..self.row_ends[job.index()]]
    }
}

impl<Row: IntoIterator<Item = (Machine, f64)>> FromIterator<Row> for Fractional {
    fn from_iter<Rows: IntoIterator<Item = Row>>(rows: Rows) -> Self {
        let mut fractional = Self::new();
        rows.into_iter().for_each(|row| fractional.push_job(row));
        fractional
    }
}
