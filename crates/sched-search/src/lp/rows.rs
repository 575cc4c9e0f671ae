//! The rows of the assignment LP at one target.

use super::Multipliers;
use crate::problem::{Pairs, Problem, fitted};

/// Sorting every machine's sizes pays only up to this many pairs.
const MOST_PAIRS_TO_SORT: usize = 2_000_000;

/// Each machine's room, and its least and most jobs.
pub(super) struct Rows {
    pub rooms: Vec<i64>,
    pub counts: Vec<(usize, usize)>,
}

impl Rows {
    /// With the instance's own limits on job counts.
    pub fn plain(problem: &Problem, target: i64) -> Self {
        Self { rooms: problem.rooms(target), counts: problem.counts.clone() }
    }

    /// Whether the counts alone cannot add up, and if so the sign of the multiplier that shows it.
    pub fn count_clash(&self, jobs: usize) -> Option<f64> {
        let (least, most) = self.counts.iter().fold((0, 0), |(a, b), (c, d)| (a + c, b + d));
        let crossed = self.counts.iter().any(|(least, most)| least > most);
        (crossed || most < jobs).then_some(1.0).or((least > jobs).then_some(-1.0))
    }

    /// What a schedule within these rows can spend at most.
    pub fn budget(&self, multipliers: &Multipliers) -> f64 {
        let each = |(i, &(least, most)): (usize, &(usize, usize))| {
            let [weight, count] = multipliers[i];
            weight * self.rooms[i] as f64 + count * if count > 0.0 { most } else { least } as f64
        };
        self.counts.iter().enumerate().map(each).sum()
    }

    /// The cost of a pair; infinite if the job does not fit.
    #[inline]
    pub fn cost(&self, multipliers: &Multipliers, machine: usize, size: i64) -> f64 {
        let [weight, count] = multipliers[machine];
        fitted(size, self.rooms[machine]).map_or(f64::INFINITY, |size| weight * size as f64 + count)
    }

    /// The budget less each job's cheapest pair. Below 0, the multipliers refute the target.
    pub fn slack(&self, pairs: &Pairs, multipliers: &Multipliers) -> f64 {
        let cheapest = |job| {
            let costs = pairs.row(job).map(|(machine, size)| self.cost(multipliers, machine, size));
            costs.fold(f64::INFINITY, |least, cost| if cost < least { cost } else { least })
        };
        self.budget(multipliers) - (0..pairs.jobs()).map(cheapest).sum::<f64>()
    }
}

/// Tells how many jobs can be on each machine, by its smallest sizes.
pub(super) struct Fits {
    /// For each machine, the sums of its 1, 2, … smallest sizes; none if there are too many pairs.
    sums: Vec<Vec<i64>>,
}

impl Fits {
    pub fn new(problem: &Problem, pairs: &Pairs) -> Self {
        if pairs.len() > MOST_PAIRS_TO_SORT {
            return Self { sums: Vec::new() };
        }
        let mut sums = vec![Vec::new(); problem.machines()];
        for (&machine, &size) in pairs.machines.iter().zip(&pairs.sizes) {
            sums[machine as usize].push(size);
        }
        for sizes in &mut sums {
            sizes.sort_unstable();
            (1..sizes.len()).for_each(|index| sizes[index] += sizes[index - 1]);
        }
        Self { sums }
    }

    pub fn rows(&self, problem: &Problem, target: i64) -> Rows {
        let mut rows = Rows::plain(problem, target);
        for ((sums, &room), (least, most)) in
            self.sums.iter().zip(&rows.rooms).zip(&mut rows.counts)
        {
            if problem.jobs_raise() {
                *most = sums.partition_point(|&sum| sum <= room).min(*most);
            } else if room < 0 {
                *least = (sums.partition_point(|&sum| sum > room) + 1).max(*least);
            }
        }
        rows
    }
}
