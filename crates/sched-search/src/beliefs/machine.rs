//! A machine's messages: how much likelier its jobs are to fit with each job than without it.
//!
//! Each job comes with odds from its other machines. They are *tilted* by e^(−rate · size), at the rate
//! which makes the expected load meet the room, so that the sets that matter are the likely ones. With
//! many likely sets the load is about Gaussian. With few, a table holds the distribution of what the least
//! decided jobs, the *core*, change in the likeliest set's load.

use multiversion::multiversion;

use super::parameters::BELIEFS;
use crate::kernels::{exp, ln, positive};
use crate::work;

const WIDTH: usize = 8;
/// No probability in a table is below this, so that no product is subnormal.
const FLOOR: f32 = 1e-15;
/// The same for the chance to flip a job of the core.
const MIN_CHANCE: f32 = 1e-7;
/// Log-odds that stand for certainty.
pub(super) const CERTAIN: f32 = 60.0;

/// One machine's jobs, and the space to work in.
#[derive(Default)]
pub(super) struct Factor {
    pub sizes: Vec<i64>,
    /// For each job, its own part of its log-odds, and the weight of its other machines.
    pub fields: Vec<f32>,
    pub others: Vec<f32>,
    /// The result, as logarithms.
    pub messages: Vec<f32>,
    floats: Vec<f32>,
    chances: Vec<f32>,
    /// The jobs of the core, each below its rank.
    core: Vec<u64>,
    backward: Vec<f32>,
    forward: [Vec<f32>; 2],
}

/// What a machine keeps between updates.
#[derive(Clone, Copy)]
pub(super) struct Tilt {
    /// What the sizes of its undecided jobs may add up to.
    pub room: i64,
    pub rate: f32,
    /// The entropy of its set of jobs.
    pub entropy: f32,
    /// The log-odds against a set that only just fails to fit.
    pub overflow_penalty: f32,
    /// Whether its number of jobs matters, so that its load is far from Gaussian.
    pub is_counted: bool,
}

/// The scales of a run, in units.
#[derive(Clone, Copy)]
pub(super) struct Scales {
    pub job: f32,
    pub temperature: f32,
}

/// Fills in the messages, and gives the work done.
#[multiversion(targets("x86_64+avx512f+avx512vl", "x86_64+avx2"))]
pub(super) fn update(factor: &mut Factor, tilt: &mut Tilt, scales: Scales) -> usize {
    factor.update(tilt, scales)
}

#[inline(always)]
fn sum(terms: impl Iterator<Item = [f32; WIDTH]>) -> f32 {
    let mut sums = [0.0; WIDTH];
    for terms in terms {
        (0..WIDTH).for_each(|lane| sums[lane] += terms[lane]);
    }
    ((sums[0] + sums[4]) + (sums[1] + sums[5])) + ((sums[2] + sums[6]) + (sums[3] + sums[7]))
}

#[inline(always)]
fn sum_over(first: &[f32], second: &[f32], term: impl Fn(f32, f32) -> f32) -> f32 {
    let both = first.as_chunks::<WIDTH>().0.iter().zip(second.as_chunks::<WIDTH>().0);
    sum(both.map(|(first, second)| std::array::from_fn(|lane| term(first[lane], second[lane]))))
}

/// The distribution after a job that is flipped with this chance.
#[inline(always)]
fn mix(mixed: &mut [f32], kept: &[f32], flipped: &[f32], chance: f32) {
    for ((mixed, kept), flipped) in mixed.iter_mut().zip(kept).zip(flipped) {
        *mixed = (1.0 - chance) * kept + chance * flipped;
    }
}

impl Factor {
    #[inline(always)]
    fn update(&mut self, tilt: &mut Tilt, scales: Scales) -> usize {
        let (jobs, padded) = (self.sizes.len(), self.sizes.len().next_multiple_of(WIDTH));
        self.floats.clear();
        self.floats.extend(self.sizes.iter().map(|&size| size as f32));
        self.floats.resize(padded, 0.0);
        self.fields.resize(padded, -CERTAIN);
        self.others.resize(padded, 1.0);
        self.chances.resize(padded, 0.0);
        self.messages.resize(padded, 0.0);
        self.fields.iter_mut().zip(&self.others).for_each(|(field, &others)| *field -= ln(others));
        let variance = self.tilt(tilt, scales);
        tilt.entropy = sum_over(&self.chances, &self.fields, |chance, field| {
            let rarer = chance.min(1.0 - chance);
            rarer * field.abs().min(CERTAIN) - ln(1.0 - rarer)
        });
        // About so many sets have their load within a temperature of the room.
        let sets = exp(tilt.entropy) * scales.temperature / (variance.sqrt() + scales.temperature);
        let cells = match sets > BELIEFS.many_sets && !tilt.is_counted {
            true => self.by_moments(tilt, variance),
            false => self.by_table(tilt, variance, scales),
        };
        for (message, &size) in self.messages.iter_mut().zip(&self.floats) {
            // A job never makes room, nor takes any under max-min.
            let untilted = *message - tilt.rate * size;
            *message = if untilted * size > 0.0 { 0.0 } else { untilted };
        }
        work::machine_messages(jobs, cells)
    }

    /// Moves the rate by Newton's method, tilts the fields, and gives the variance of the load.
    #[inline(always)]
    fn tilt(&mut self, tilt: &mut Tilt, scales: Scales) -> f32 {
        let (mut steps, longest) = (0, BELIEFS.max_rate_step / scales.job);
        loop {
            let jobs = self.fields.iter().zip(&self.floats);
            for (chance, (field, size)) in self.chances.iter_mut().zip(jobs) {
                *chance = 1.0 / (1.0 + exp((tilt.rate * size - field).clamp(-30.0, 30.0)));
            }
            let mean = sum_over(&self.chances, &self.floats, |chance, size| chance * size);
            let variance = sum_over(&self.chances, &self.floats, |p, s| p * (1.0 - p) * s * s);
            let excess = mean + waste(tilt.rate, scales.job) - tilt.room as f32;
            let step = excess / (variance + BELIEFS.min_variance * scales.job * scales.job);
            let rate = positive(tilt.rate + step.clamp(-longest, longest));
            steps += 1;
            if steps == BELIEFS.rate_steps
                || (rate - tilt.rate).abs() < BELIEFS.rate_tolerance * longest
            {
                let jobs = self.fields.iter_mut().zip(&self.floats);
                jobs.for_each(|(field, size)| *field -= tilt.rate * size);
                return variance;
            }
            tilt.rate = rate;
        }
    }

    #[inline(always)]
    fn by_moments(&mut self, tilt: &Tilt, variance: f32) -> usize {
        let mean = sum_over(&self.chances, &self.floats, |chance, size| chance * size);
        let waste = waste(tilt.rate, variance.sqrt());
        let (spare, variance) =
            (tilt.room as f32 - waste - mean, (variance + waste * waste).max(1.0));
        let jobs = self.chances.iter().zip(&self.floats);
        for (message, (&chance, &size)) in self.messages.iter_mut().zip(jobs) {
            let of_others = (variance - chance * (1.0 - chance) * size * size)
                .max(BELIEFS.min_others * variance);
            let ratio = size * (spare + (chance - 0.5) * size) / of_others;
            *message = ratio.clamp(-BELIEFS.max_message, BELIEFS.max_message);
        }
        0
    }

    /// Gives the cells that it has filled.
    #[inline(always)]
    fn by_table(&mut self, tilt: &Tilt, variance: f32, scales: Scales) -> usize {
        let Self { sizes, fields, floats, chances, messages, core, backward, forward, .. } = self;
        let likeliest = sizes.iter().zip(&*fields).map(|(&size, &it)| size * i64::from(it > 0.0));
        let spare = (tilt.room - likeliest.sum::<i64>()) as f32;
        let rank = |job: usize| u64::from(fields[job].abs().to_bits()) << 32 | job as u64;
        let open = fields.iter().filter(|field| field.abs() < BELIEFS.core_field).count();
        let count = open.clamp(BELIEFS.core[0], BELIEFS.core[1]).min(sizes.len());
        core.clear();
        core.extend((0..sizes.len()).map(rank));
        if count < core.len() {
            core.select_nth_unstable(count);
        }
        core.truncate(count);
        core.sort_unstable();
        let job_of = |ranked: &u64| *ranked as u32 as usize;
        let change = |job: usize| if fields[job] > 0.0 { -floats[job] } else { floats[job] };
        let chance = |job: usize| chances[job].min(1.0 - chances[job]).max(MIN_CHANCE);

        let longest = core.iter().map(|it| floats[job_of(it)].abs()).fold(1.0, f32::max);
        let reach = BELIEFS.reach[0] * longest + BELIEFS.reach[1] * variance.sqrt();
        let cell = (BELIEFS.cell * scales.temperature).max(reach / BELIEFS.max_cells).max(1.0);
        // Whole units are exact, which is worth twice the cells.
        let cell = if cell < 2.0 { 1.0 } else { cell };
        let half = ((reach / cell) as usize + 1).next_multiple_of(WIDTH);
        let (width, per_cell) = (2 * half, 1.0 / cell);
        // Where a row's cell for no change is once this job is flipped, if the row has margins of `half`.
        let place = |job: usize| {
            let cells = (change(job) * per_cell).clamp(-(half as f32), half as f32 - 1.0);
            (cells + width as f32 + 0.5) as usize
        };

        // Rows share their margins.
        let stride = width + half;
        if backward.len() < (count + 1) * stride + half {
            backward.resize((count + 1) * stride + half, FLOOR);
        }
        (0..=count + 1).for_each(|row| backward[row * stride..][..half].fill(FLOOR));
        let steepness = BELIEFS.steepness / scales.temperature;
        let weight_of = |change: f32| {
            let excess = change - spare;
            let power = if excess > 0.0 {
                -tilt.overflow_penalty - steepness * excess
            } else {
                tilt.rate * excess
            };
            exp(power).max(FLOOR)
        };
        for (weight, at) in backward[count * stride + half..][..width].iter_mut().zip(0i32..) {
            *weight = weight_of((at - half as i32) as f32 * cell);
        }
        for (row, job) in core.iter().map(job_of).enumerate().rev() {
            let (this, next) = backward[row * stride..].split_at_mut(stride);
            mix(&mut this[half..], &next[half..], &next[place(job) - half..], chance(job));
        }
        for (job, message) in messages.iter_mut().enumerate() {
            let is_beyond = floats[job].abs() > reach;
            *message = if is_beyond { weight_of(change(job)) } else { backward[place(job)] }
                / backward[width];
        }
        for row in forward.iter_mut() {
            row.clear();
            row.resize(2 * width, FLOOR);
        }
        let [mut before, mut after] = forward.each_mut();
        before[width] = 1.0;
        for (row, job) in core.iter().map(job_of).enumerate() {
            let (so_far, next) = (&before[half..][..width], &backward[(row + 1) * stride..]);
            let [kept, flipped] = [half, place(job) - half];
            messages[job] = sum_over(so_far, &next[flipped..], |a, b| a * b)
                / sum_over(so_far, &next[kept..], |a, b| a * b);
            mix(&mut after[half..][..width], so_far, &before[width - flipped..], chance(job));
            std::mem::swap(&mut before, &mut after);
        }
        for (message, &field) in messages.iter_mut().zip(&*fields) {
            let ratio = ln(*message).clamp(-BELIEFS.max_message, BELIEFS.max_message);
            *message = if field > 0.0 { -ratio } else { ratio };
        }
        (count + 2) * width
    }
}

/// The room that stays unused at this rate, unless that is a large part of `scale`.
#[inline(always)]
fn waste(rate: f32, scale: f32) -> f32 {
    (1.0 / rate).min(BELIEFS.max_waste * scale)
}
