//! The rows of the assignment LP at one target.

use super::charges::Charges;
use super::duals::Multipliers;
use super::parameters::LP;
use super::sweep::Sweep;
use crate::pairs::Pairs;
use crate::problem::Problem;

/// Each machine's room, and its least and most jobs.
pub(super) struct Rows {
    pub rooms: Vec<i64>,
    pub counts: Vec<(usize, usize)>,
}

impl Rows {
    /// With the instance's own limits on job counts.
    pub fn plain(problem: &Problem, target: i64) -> Self {
        Self { rooms: problem.rooms(target), counts: problem.side_rows.counts.clone() }
    }

    /// Whether the target plays no part but in the rooms, so that no other target's LP differs.
    pub fn is_plain(&self, problem: &Problem, pairs: &Pairs) -> bool {
        let narrowest = self.rooms.iter().map(|room| room.abs()).min().unwrap_or(0);
        self.counts == problem.side_rows.counts
            && pairs.sizes.iter().all(|size| size.abs() <= narrowest)
    }

    /// Whether the counts alone cannot add up, and if so the sign of the multiplier that shows it.
    pub fn count_conflict(&self, jobs: usize) -> Option<f64> {
        let (least, most) = self.counts.iter().fold((0, 0), |(a, b), (c, d)| (a + c, b + d));
        let crossed = self.counts.iter().any(|(least, most)| least > most);
        (crossed || most < jobs).then_some(1.0).or((least > jobs).then_some(-1.0))
    }

    /// The sum of the rows' limits, each times its multiplier.
    pub fn right_side(&self, multipliers: &Multipliers) -> f64 {
        let each = |(i, &(least, most)): (usize, &(usize, usize))| {
            let [weight, count] = multipliers[i];
            weight * self.rooms[i] as f64 + count * if count > 0.0 { most } else { least } as f64
        };
        self.counts.iter().enumerate().map(each).sum()
    }

    pub fn charges(&self, multipliers: &Multipliers) -> Charges<'_> {
        Charges::new(multipliers, &self.rooms)
    }

    /// The right-hand side less each job's cheapest pair. Below 0, the target is refuted.
    pub fn slack(&self, sweep: &Sweep, multipliers: &Multipliers) -> f64 {
        self.right_side(multipliers) - self.charges(multipliers).least_total(sweep)
    }
}

/// Tells how many jobs can be on each machine, by its smallest sizes.
pub(super) struct Fits {
    /// For each machine, the sums of its 1, 2, … smallest sizes; none if there are too many pairs.
    sums: Vec<Vec<i64>>,
}

impl Fits {
    pub fn new(problem: &Problem, pairs: &Pairs) -> Self {
        if pairs.len() > LP.max_pairs_to_sort {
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
