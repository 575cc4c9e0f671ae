//! The assignment LP: a proved bound, a schedule near its solution, and multipliers to steer by.

mod newton;
mod rows;
mod smooth;

use newton::Newton;
use rows::{Fits, Rows};
use sched_model::certificate::{Step, Weights};
use sched_model::{Machine, Schedule};

use crate::meter::Meter;
use crate::problem::{Pairs, Problem};
use crate::record::Record;
use crate::simple_bounds::last_where;
use crate::{start, tune};

/// For each machine, the multiplier on its load and that on its number of jobs.
pub(crate) type Multipliers = [[f64; 2]];

const FIRST_TEMPERATURE: f64 = 0.1;
/// The temperature to resume at when only the target has changed.
const RESUME_TEMPERATURE: f64 = 0.01;
/// The most targets to solve the LP at, since its rows depend on the target.
const MOST_TARGETS: usize = 12;

/// What the LP suggests to the searches.
pub(crate) struct Guide {
    /// Multipliers with a mean weight of 1, for the LP without counts implied by the rooms.
    pub plain: Vec<[f64; 2]>,
    /// The same for the LP with those counts.
    pub counted: Vec<[f64; 2]>,
}

impl Guide {
    /// The multipliers that are this part of the way from `plain` to `counted`.
    pub fn blend(&self, part: f64) -> Vec<[f64; 2]> {
        let ends = self.plain.iter().zip(&self.counted);
        ends.map(|(from, to)| [0, 1].map(|side| from[side] + part * (to[side] - from[side])))
            .collect()
    }

    /// All machines alike.
    pub fn even(machines: usize) -> Self {
        Self { plain: vec![[1.0, 0.0]; machines], counted: vec![[1.0, 0.0]; machines] }
    }
}

/// Solves the LP, and offers its bound and its rounded solution to the record.
pub(crate) fn relax(
    problem: &Problem,
    pairs: &Pairs,
    record: &mut Record,
    meter: &mut Meter,
) -> Guide {
    let mut lp = Lp { problem, pairs, newton: Newton::new(pairs, first_weights(problem, pairs)) };
    let rows = Rows::plain(problem, record.value - 1);
    // Many jobs on each machine smooth the dual by themselves.
    let crowding = (problem.jobs() / problem.machines()).max(1) as f64;
    lp.solve(
        &rows,
        FIRST_TEMPERATURE.min(tune!("crowd", 4.0) / crowding).max(0.003),
        f64::INFINITY,
        record,
        meter,
    );
    lp.raise_bound(|target| Rows::plain(problem, target), record, meter);
    record.offer(lp.round(&rows));
    meter.spend(10 * pairs.len() + 100 * pairs.jobs());
    let plain = lp.newton.multipliers.clone();
    let counted = lp.tighten(record, meter).unwrap_or_else(|| plain.clone());
    Guide { plain, counted }
}

/// Weights that make the machines look equally fast on average.
fn first_weights(problem: &Problem, pairs: &Pairs) -> Vec<[f64; 2]> {
    let mut sums = vec![[1e-9; 2]; problem.machines()];
    for job in 0..pairs.jobs() {
        let row = pairs.row(job).map(|(machine, size)| (machine, size.abs() as f64));
        let mean = row.clone().map(|(_, size)| size).sum::<f64>() / row.len() as f64;
        for (machine, size) in row {
            sums[machine] = [sums[machine][0] + mean, sums[machine][1] + size];
        }
    }
    let weights = sums.iter().map(|[usual, own]| (usual / own).clamp(1e-4, 1e4));
    let mean = weights.clone().sum::<f64>() / sums.len() as f64;
    weights.map(|weight| [weight / mean, 0.0]).collect()
}

struct Lp<'a> {
    problem: &'a Problem<'a>,
    pairs: &'a Pairs,
    newton: Newton<'a>,
}

impl Lp<'_> {
    fn solve(
        &mut self,
        rows: &Rows,
        temperature: f64,
        enough: f64,
        record: &Record,
        meter: &mut Meter,
    ) {
        let level = record.bound.abs().min(record.value.abs()).max(1) as f64;
        // Whole jobs leave a gap of some part of a job anyway; far less than that is not worth it.
        let job = level * self.problem.machines() as f64 / self.pairs.jobs() as f64;
        let tolerance = (tune!("tol", 0.003) * job.min(level)).max(tune!("tolrel", 1e-5) * level);
        let tolerance = if self.pairs.len() > 1_000_000 {
            tolerance.max(tune!("tolbig", 1e-3) * level)
        } else {
            tolerance
        };
        self.newton.solve(rows, temperature, (tolerance, enough), meter);
    }

    /// Looks for the highest target that the LP refutes once its rows are those of that target.
    /// Gives the multipliers of the lowest target that it does not refute.
    fn tighten(&mut self, record: &mut Record, meter: &mut Meter) -> Option<Vec<[f64; 2]>> {
        let problem = self.problem;
        if record.is_proved() || meter.is_up() {
            return None;
        }
        let fits = Fits::new(problem, self.pairs);
        meter.spend(15 * self.pairs.len());
        let rows_at = |target| fits.rows(problem, target);
        let clash = |target| rows_at(target).count_clash(problem.jobs());
        if let Some(target) = last_where(record.bound, record.value - 1, |t| clash(t).is_some()) {
            let multipliers = vec![[0.0, clash(target)?]; problem.machines()];
            record.try_refute(target, &integral(&multipliers));
        }
        let (mut stands, mut best) = (record.value, None);
        for round in 0..MOST_TARGETS {
            if record.bound >= stands || meter.is_up() {
                break;
            }
            // The bound itself mostly stands, so every other try is there.
            let target = record.bound + (round % 2) as i64 * (stands - record.bound) / 2;
            let rows = rows_at(target);
            let before = self.newton.multipliers.clone();
            if self.pairs.len() > 1_000_000
                && rows.counts == problem.counts
                && self.pairs.sizes.iter().all(|s| s.abs() <= target.abs())
            {
                break;
            }
            self.solve(&rows, RESUME_TEMPERATURE, (stands - target) as f64, record, meter);
            self.raise_bound(rows_at, record, meter);
            if record.bound <= target
                || (round > 0 && (record.bound - target) as f64 <= 1e-5 * target.abs() as f64)
            {
                (stands, best) = (target, Some(self.newton.multipliers.clone()));
            } else {
                self.newton.multipliers = before;
            }
        }
        best
    }

    /// Proves the highest target that the current multipliers refute.
    fn raise_bound(&self, rows_at: impl Fn(i64) -> Rows, record: &mut Record, meter: &mut Meter) {
        let multipliers = &self.newton.multipliers;
        let mut slack = |target| {
            meter.spend(2 * self.pairs.len());
            rows_at(target).slack(self.pairs, multipliers)
        };
        let (mut refuted, mut stands) = (record.bound - 1, record.value);
        let mut target = record.bound;
        // The slack is linear in the target unless a row changes, so guesses alternate with halving.
        for round in 0.. {
            if stands - refuted <= 1 + refuted.abs() / (1 << 40) {
                break;
            }
            let slack = slack(target);
            *(if slack < 0.0 { &mut refuted } else { &mut stands }) = target;
            let zero = target.saturating_sub((slack / multipliers.len() as f64).floor() as i64 + 1);
            let halve = round >= 3 && round % 2 == 1 || !slack.is_finite();
            target = if halve { refuted + (stands - refuted) / 2 } else { zero };
            target = target.min(stands - 1).max(refuted + 1);
        }
        // Rounding errors can make the last target fail in integers.
        let (step, mut retreat) = (integral(multipliers), 1 + refuted.abs() / (1 << 36));
        for _ in 0..8 {
            meter.spend(if refuted >= record.bound { 6 * self.pairs.len() } else { 0 });
            if refuted < record.bound || record.try_refute(refuted, &step) {
                break;
            }
            (refuted, retreat) = (refuted - retreat, retreat.saturating_mul(8));
        }
    }

    /// Gives each job its cheapest machine; each spread job, largest first, goes where the machine
    /// has so far had least of what the LP gave it.
    fn round(&self, rows: &Rows) -> Schedule {
        let multipliers = &self.newton.multipliers;
        let charges = rows.charges(multipliers);
        let cheapest = |job| Some(Machine::new(charges.cheapest(self.pairs, job).1));
        let mut assignment: Vec<_> = (0..self.pairs.jobs()).map(cheapest).collect();
        let mut spread: Vec<_> = self.newton.here.spread_jobs().collect();
        spread.sort_by(|a, b| a.2.total_cmp(&b.2));
        let mut owed = vec![0.0; multipliers.len()];
        for (job, shares, _) in spread {
            shares.iter().for_each(|s| owed[s.machine as usize] += s.share * s.size.abs());
            let claim =
                |s: &smooth::Share| owed[s.machine as usize] / s.size.abs().max(1.0) + s.share;
            let serious = shares.iter().filter(|s| s.share * shares.len() as f32 >= 0.05);
            if let Some(chosen) = serious.max_by(|a, b| claim(a).total_cmp(&claim(b))) {
                owed[chosen.machine as usize] -= chosen.size.abs();
                assignment[job] = Some(Machine::new(chosen.machine as usize));
            }
        }
        start::complete(self.problem.instance, self.problem.objective, &assignment)
            .expect("the instance has a schedule")
    }
}

/// The multipliers as integers that are as large as the checker allows.
fn integral(multipliers: &Multipliers) -> Step {
    let largest = |side: usize| multipliers.iter().map(|m| m[side].abs()).fold(0.0, f64::max);
    let factor = ((1u64 << 40) as f64 / largest(0)).min((1u64 << 61) as f64 / largest(1));
    let column = |side: usize| multipliers.iter().map(|m| (m[side] * factor) as i64).collect();
    let mut weights = Weights::new(column(0));
    if largest(1) > 0.0 {
        weights.count = column(1);
    }
    Step::Weights(weights)
}
