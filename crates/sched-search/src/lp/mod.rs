//! The assignment LP: a proved bound, a schedule near its solution, and multipliers to steer by.

mod bound;
mod direction;
mod guide;
mod newton;
mod rounding;
mod rows;
mod smooth;

pub(crate) use guide::Guide;
use newton::Newton;
use rows::{Fits, Rows};

use crate::beats;
use crate::meter::Meter;
use crate::pairs::Pairs;
use crate::problem::Problem;
use crate::record::Record;
use crate::simple_bounds::last_where;

/// For each machine, the multiplier on its load and that on its number of jobs.
pub(crate) type Multipliers = [[f64; 2]];

/// Many jobs on each machine smooth the dual by themselves, so the first temperature is this over
/// their number, within the two limits.
const CROWD_HEAT: f64 = 4.0;
const COOLEST_START: f64 = 0.003;
const WARMEST_START: f64 = 0.1;
/// Smoothing may cost this part of a job, or else this part of the target.
const TOLERANCE_IN_JOBS: f64 = 0.003;
const FINEST_TOLERANCE: f64 = 1e-5;
/// With more pairs than this a pass is slow, so a rougher tolerance has to do. The true error is
/// far below it, as smoothing moves the optimum much less than the value.
const MANY_PAIRS: usize = 1_000_000;
const ROUGH_TOLERANCE: f64 = 1e-3;
/// The temperature to resume at when only the target has changed.
const RESUME_TEMPERATURE: f64 = 0.01;
/// The most targets to solve the LP at, since its rows depend on the target.
const MOST_TARGETS: usize = 12;
/// The first weights differ from 1 by at most this factor.
const WIDEST_FIRST_WEIGHT: f64 = 1e4;

/// Solves the LP, and offers its bound and its rounded solution to the record.
pub(crate) fn relax(
    problem: &Problem,
    pairs: &Pairs,
    record: &mut Record,
    meter: &mut Meter,
) -> Guide {
    let mut lp = Lp { problem, pairs, newton: Newton::new(pairs, first_weights(problem, pairs)) };
    let rows = Rows::plain(problem, record.value - 1);
    let jobs_each = (problem.jobs() / problem.machines()).max(1) as f64;
    let temperature = (CROWD_HEAT / jobs_each).clamp(COOLEST_START, WARMEST_START);
    lp.solve(&rows, temperature, f64::INFINITY, record, meter);
    let rounding = beats::rounding(pairs.len(), pairs.jobs());
    let rounded = meter.has_time_for(rounding).then(|| {
        meter.spend(rounding);
        let schedule = rounding::round(problem, pairs, &rows, &lp.newton);
        let assignment = schedule.assignment().to_vec();
        record.offer(schedule);
        assignment
    });
    let plain_rows = |target| Rows::plain(problem, target);
    bound::raise(pairs, &lp.newton.multipliers, plain_rows, record, meter);
    let plain = lp.newton.multipliers.clone();
    let counted = lp.tighten(record, meter).unwrap_or_else(|| plain.clone());
    Guide { plain, counted, rounded }
}

/// Weights that make the machines look equally fast on average.
fn first_weights(problem: &Problem, pairs: &Pairs) -> Vec<[f64; 2]> {
    let mut sums = vec![[f64::EPSILON; 2]; problem.machines()];
    for job in 0..pairs.jobs() {
        let row = pairs.row(job).map(|(machine, size)| (machine, size.abs() as f64));
        let mean = row.clone().map(|(_, size)| size).sum::<f64>() / row.len() as f64;
        for (machine, size) in row {
            sums[machine] = [sums[machine][0] + mean, sums[machine][1] + size];
        }
    }
    let weights = sums
        .iter()
        .map(|[usual, own]| (usual / own).clamp(1.0 / WIDEST_FIRST_WEIGHT, WIDEST_FIRST_WEIGHT));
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
        let finest = if self.pairs.len() > MANY_PAIRS { ROUGH_TOLERANCE } else { FINEST_TOLERANCE };
        let tolerance = (TOLERANCE_IN_JOBS * job.min(level)).max(finest * level);
        self.newton.solve(rows, temperature, (tolerance, enough), meter);
    }

    /// Looks for the highest target that the LP refutes once its rows are those of that target.
    /// Gives the multipliers of the lowest target that it does not refute.
    fn tighten(&mut self, record: &mut Record, meter: &mut Meter) -> Option<Vec<[f64; 2]>> {
        let (problem, sorting) = (self.problem, beats::sorting_by_machine(self.pairs.len()));
        if record.is_proved() || meter.is_up() || !meter.has_time_for(sorting) {
            return None;
        }
        let fits = Fits::new(problem, self.pairs);
        meter.spend(sorting);
        let rows_at = |target| fits.rows(problem, target);
        let clash = |target| rows_at(target).count_clash(problem.jobs());
        if let Some(target) = last_where(record.bound, record.value - 1, |t| clash(t).is_some()) {
            let multipliers = vec![[0.0, clash(target)?]; problem.machines()];
            record.try_refute(target, &bound::integral(&multipliers));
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
            if self.pairs.len() > MANY_PAIRS && rows.is_plain(problem, self.pairs) {
                break;
            }
            self.solve(&rows, RESUME_TEMPERATURE, (stands - target) as f64, record, meter);
            bound::raise(self.pairs, &self.newton.multipliers, rows_at, record, meter);
            let gain = (record.bound - target) as f64;
            if gain <= 0.0 || (round > 0 && gain <= FINEST_TOLERANCE * target.abs() as f64) {
                (stands, best) = (target, Some(self.newton.multipliers.clone()));
            } else {
                self.newton.multipliers = before;
            }
        }
        best
    }
}
