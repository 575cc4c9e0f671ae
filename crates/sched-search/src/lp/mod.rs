//! The assignment LP: a proved bound, a schedule near its solution, and duals to steer by.
//!
//! With a weight w_i ≥ 0 on each machine's load and a multiplier c_i on its number of jobs, the
//! Lagrangian dual at a target is
//!
//! ```text
//! g(w, c) = Σ_j min_i (w_i · size_ij + c_i) − Σ_i (w_i · room_i + c_i · count limit_i)
//! ```
//!
//! and g > 0 refutes the target. Each minimum is smoothed by log-sum-exp, as in Nesterov, "Smooth
//! minimization of non-smooth functions" (Mathematical Programming 103, 2005). Here the smooth
//! function is maximised by Newton steps rather than a gradient method, at falling temperatures, and
//! each job has a temperature in proportion to its size.

mod bound;
mod charges;
mod costs;
mod direction;
mod duals;
mod newton;
mod parameters;
mod rounding;
mod rows;
mod smooth;
mod sweep;
#[cfg(test)]
mod tests;

pub(crate) use costs::{CostedPair, Costs};
pub(crate) use duals::{Multipliers, RootDuals};
use newton::Newton;
use rows::{Fits, Rows};
pub(crate) use sweep::Sweep;

use crate::budget::Budget;
use crate::incumbent::Incumbent;
use crate::problem::{Problem, last_where};
use crate::statistics::Method;
use crate::work;
use parameters::LP;

/// Solves the LP, and offers its bound and its rounded solution to the incumbent.
pub(crate) fn relax(
    problem: &Problem,
    sweep: &Sweep,
    incumbent: &mut Incumbent,
    budget: &mut Budget,
) -> RootDuals {
    budget.enter(Method::AssignmentLp);
    let pairs = sweep.pairs;
    let newton = Newton::new(sweep, first_weights(problem, sweep));
    let mut lp = Lp { problem, sweep, newton };
    let rows = Rows::plain(problem, incumbent.value - 1);
    let jobs_each = (problem.jobs() / problem.machines()).max(1) as f64;
    let temperature = (LP.start_temperature / jobs_each)
        .clamp(LP.min_start_temperature, LP.max_start_temperature);
    lp.solve(&rows, temperature, f64::INFINITY, incumbent, budget);
    let rounding = work::rounding(pairs.len(), pairs.jobs());
    let rounded = budget
        .has_time_for(rounding)
        .then(|| {
            budget.spend(rounding);
            let schedule = rounding::round(problem, sweep, &rows, &lp.newton, budget)?;
            let assignment = schedule.assignment().to_vec();
            incumbent.offer(schedule, Method::AssignmentLp);
            Some(assignment)
        })
        .flatten();
    let plain_rows = |target| Rows::plain(problem, target);
    lp.raise_bound(plain_rows, incumbent, budget);
    let plain = lp.newton.multipliers.clone();
    let counted = lp.tighten(incumbent, budget).unwrap_or_else(|| plain.clone());
    RootDuals { plain, counted, bound: incumbent.bound, rounded }
}

/// Weights that make the machines look equally fast on average.
fn first_weights(problem: &Problem, sweep: &Sweep) -> Vec<[f64; 2]> {
    let mut parts = sweep.map(|jobs| {
        let mut sums = vec![[f64::EPSILON; 2]; problem.machines()];
        for row in jobs.map(|job| sweep.pairs.row(job)) {
            let mean = row.clone().map(|it| i128::from(it.1)).sum::<i128>().abs() as f64
                / row.len() as f64;
            for (machine, size) in row {
                sums[machine] = [sums[machine][0] + mean, sums[machine][1] + size.abs() as f64];
            }
        }
        sums
    });
    let mut sums = parts.swap_remove(0);
    parts.iter().for_each(|part| direction::add(&mut sums, 1.0, part));
    let weights = sums.iter().map(|[usual, own]| {
        (usual / own).clamp(1.0 / LP.first_weight_range, LP.first_weight_range)
    });
    let mean = weights.clone().sum::<f64>() / sums.len() as f64;
    weights.map(|weight| [weight / mean, 0.0]).collect()
}

struct Lp<'a> {
    problem: &'a Problem<'a>,
    sweep: &'a Sweep<'a>,
    newton: Newton<'a>,
}

impl Lp<'_> {
    /// A sample of the pairs gives no bound by itself. But once the machines of each class share
    /// their mean multipliers, any one of them stands for all, and the checker too needs only one.
    fn raise_bound(
        &self,
        rows_at: impl Fn(i64) -> Rows,
        incumbent: &mut Incumbent,
        budget: &mut Budget,
    ) {
        let mut multipliers = self.newton.multipliers.clone();
        let is_sample = (self.sweep.pairs.len() as u64) < self.problem.instance.pair_count();
        for class in is_sample.then(|| self.problem.classes()).flatten().unwrap_or_default() {
            let mean = [0, 1].map(|side| {
                class.iter().map(|&i| multipliers[i][side]).sum::<f64>() / class.len() as f64
            });
            class.iter().for_each(|&i| multipliers[i] = mean);
        }
        if self.sweep.pairs.covers_classes {
            bound::raise(self.sweep, &multipliers, rows_at, incumbent, budget);
        }
    }

    fn solve(
        &mut self,
        rows: &Rows,
        temperature: f64,
        enough: f64,
        incumbent: &Incumbent,
        budget: &mut Budget,
    ) {
        let level = incumbent.bound.abs().min(incumbent.value.abs()).max(1) as f64;
        // Whole jobs leave a gap of some part of a job anyway; far less than that is not worth it.
        let job = level * self.problem.machines() as f64 / self.sweep.pairs.jobs() as f64;
        let finest = if self.sweep.pairs.len() > LP.many_pairs {
            LP.rough_tolerance
        } else {
            LP.fine_tolerance
        };
        let tolerance = (LP.tolerance_in_jobs * job.min(level)).max(finest * level);
        self.newton.solve(rows, temperature, (tolerance, enough), budget);
    }

    /// Looks for the highest target that the LP refutes once its rows are those of that target.
    /// Gives the multipliers of the lowest target that it does not refute.
    fn tighten(&mut self, incumbent: &mut Incumbent, budget: &mut Budget) -> Option<Vec<[f64; 2]>> {
        let (problem, sorting) = (self.problem, work::sorting_by_machine(self.sweep.pairs.len()));
        if incumbent.is_proved()
            || !self.sweep.pairs.covers_classes
            || budget.is_exhausted()
            || !budget.has_time_for(sorting)
        {
            return None;
        }
        let fits = Fits::new(problem, self.sweep.pairs);
        budget.spend(sorting);
        let rows_at = |target| fits.rows(problem, target);
        let conflict = |target| rows_at(target).count_conflict(problem.jobs());
        if let Some(target) =
            last_where(incumbent.bound, incumbent.value - 1, |t| conflict(t).is_some())
        {
            let multipliers = vec![[0.0, conflict(target)?]; problem.machines()];
            incumbent.try_refute(target, &bound::integral(&multipliers), Method::AssignmentLp);
        }
        let (mut stands, mut best) = (incumbent.value, None);
        for round in 0..LP.max_targets {
            if incumbent.bound >= stands || budget.is_exhausted() {
                break;
            }
            // The bound itself mostly stands, so every other try is there.
            let target = incumbent.bound + (round % 2) as i64 * (stands - incumbent.bound) / 2;
            let rows = rows_at(target);
            let before = self.newton.multipliers.clone();
            if self.sweep.pairs.len() > LP.many_pairs && rows.is_plain(problem, self.sweep.pairs) {
                break;
            }
            self.solve(&rows, LP.resume_temperature, (stands - target) as f64, incumbent, budget);
            self.raise_bound(rows_at, incumbent, budget);
            let gain = (incumbent.bound - target) as f64;
            if gain <= 0.0 || (round > 0 && gain <= LP.fine_tolerance * target.abs() as f64) {
                (stands, best) = (target, Some(self.newton.multipliers.clone()));
            } else {
                self.newton.multipliers = before;
            }
        }
        best
    }
}
