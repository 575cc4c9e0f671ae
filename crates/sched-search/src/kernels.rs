//! The inner loops, compiled for AVX-512, for AVX2 and for any CPU, and picked at run time.
//!
//! A `_scalar` version is the same code without the dispatch. Floats in different lanes
//! never meet, and only integers are summed or compared across lanes, so all give the same bits.

use multiversion::multiversion;

pub const LANES: usize = 16;

/// An item that can be flipped, into or out of a knapsack, to shed size.
#[derive(Clone, Copy, Default)]
pub struct Flip {
    pub cost: f32,
    pub sheds: u32,
    pub item: u32,
}

/// For each flip, `row[x] = min(row[x], row[x - sheds] + sign · cost)`, kept in `history`. The row
/// is the second half of `padded`, and a whole number of `LANES` long.
#[multiversion(targets("x86_64+avx512f+avx512vl", "x86_64+avx2"))]
pub fn fill(padded: &mut [f32], history: &mut [f32], flips: &[Flip], sign: f32) {
    fill_scalar(padded, history, flips, sign);
}

#[inline(always)]
pub fn fill_scalar(padded: &mut [f32], history: &mut [f32], flips: &[Flip], sign: f32) {
    let columns = padded.len() / 2;
    let (mut before, history) = history.split_at_mut(columns);
    before.copy_from_slice(&padded[columns..]);
    for (flip, after) in flips.iter().zip(history.chunks_exact_mut(columns)) {
        let (step, value) = ((flip.sheds as usize).min(columns), sign * flip.cost);
        // Old cells come from the history: updating the row in place compiles to a masked store,
        // which makes this loop several times slower on AMD's Zen 3.
        let blocks = before.as_chunks::<LANES>().0.iter().zip(after.as_chunks_mut::<LANES>().0);
        // From the top down, a block reads only cells that this flip has not changed yet.
        for (block, (here, kept)) in blocks.enumerate().rev() {
            let start = columns + block * LANES;
            let below: [f32; LANES] = padded[start - step..][..LANES].try_into().expect("a block");
            let mut least = [0.0; LANES];
            for lane in 0..LANES {
                let jump = below[lane] + value;
                least[lane] = if jump < here[lane] { jump } else { here[lane] };
            }
            padded[start..][..LANES].copy_from_slice(&least);
            *kept = least;
        }
        before = after;
    }
}

/// The sum of the sizes of the items whose gain is above `rate` for each unit of size.
#[multiversion(targets("x86_64+avx512f+avx512vl", "x86_64+avx2"))]
pub fn load_above(gains: &[f32], sizes: &[i32], rate: f32) -> i64 {
    load_above_scalar(gains, sizes, rate)
}

#[inline(always)]
pub fn load_above_scalar(gains: &[f32], sizes: &[i32], rate: f32) -> i64 {
    let mut load = 0;
    for (&gain, &size) in gains.iter().zip(sizes) {
        load += i64::from(if gain > rate * size as f32 { size } else { 0 });
    }
    load
}

/// `to[x] -= factor · vector[x]`.
#[multiversion(targets("x86_64+avx512f+avx512vl", "x86_64+avx2"))]
pub fn subtract_multiple(to: &mut [f64], factor: f64, vector: &[f64]) {
    to.iter_mut().zip(vector).for_each(|(to, entry)| *to -= factor * entry);
}

/// `row[x] = max(row[x], below[x] + gain)`, with the bit set in `taken[x]` where that raises it.
#[multiversion(targets("x86_64+avx512f+avx512vl", "x86_64+avx2"))]
pub fn take_where_better(row: &mut [i32], below: &[i32], gain: i32, taken: &mut [u32], bit: u32) {
    for ((here, below), taken) in row.iter_mut().zip(below).zip(taken) {
        let with = below.wrapping_add(gain);
        *taken |= bit & u32::from(with > *here).wrapping_neg();
        *here = with.max(*here);
    }
}

/// Fills `sums` with the sum of each subset of the steps, which has the bits of its position.
#[inline]
pub fn subset_sums(sums: &mut [f32], steps: &[f32]) {
    sums[0] = 0.0;
    for (bit, &step) in steps.iter().enumerate() {
        let (without, with) = sums.split_at_mut(1 << bit);
        with.iter_mut().zip(&*without).for_each(|(with, without)| *with = without + step);
    }
}

/// Adds to each energy the penalty for its sum's distance from a range.
#[multiversion(targets("x86_64+avx512f+avx512vl", "x86_64+avx2"))]
pub fn add_penalties(energies: &mut [f32], sums: &[f32], range: [f32; 2], penalty: f32) {
    for (energy, &sum) in energies.iter_mut().zip(sums) {
        *energy += penalty * (positive(sum - range[1]) + positive(range[0] - sum));
    }
}

/// The first position of the least number, of at most 2³².
#[multiversion(targets("x86_64+avx512f+avx512vl", "x86_64+avx2"))]
pub fn position_of_least(numbers: &[f32]) -> usize {
    let key = |&number: &f32| in_order(number);
    let least = numbers.iter().map(key).fold(i32::MAX, i32::min);
    let places =
        numbers.iter().zip(0..).map(|(it, at)| if key(it) == least { at } else { u32::MAX });
    places.fold(u32::MAX, u32::min) as usize
}

/// The most blocks in one scan.
pub const MAX_BLOCKS: usize = 16;

/// Moves that relieve one machine, lane by lane. An unused lane has an infinite cost.
#[derive(Clone)]
#[repr(align(64))]
pub struct Block {
    pub reliefs: [f32; LANES],
    pub burdens: [f32; LANES],
    pub costs: [f32; LANES],
    pub burdened: [u32; LANES],
}

/// The moves to choose from, and the state of the machine that they relieve.
#[derive(Clone, Copy)]
pub struct Scan<'a> {
    pub blocks: &'a [Block],
    /// For each move, its burdened machine's room and penalty.
    pub there: &'a [[[f32; 2]; LANES]],
    /// For each move, a random bonus in temperatures.
    pub noise: &'a [[f32; LANES]],
    pub temperature: f32,
    pub excess: f32,
    pub penalty: f32,
}

/// The place of the move with the least score.
#[multiversion(targets("x86_64+avx512f+avx512vl", "x86_64+avx2"))]
pub fn best_move(scan: &Scan) -> usize {
    best_move_scalar(scan)
}

#[inline(always)]
pub fn best_move_scalar(scan: &Scan) -> usize {
    const PLACES: i32 = (MAX_BLOCKS * LANES) as i32;
    let mut least = i32::MAX;
    let blocks = scan.blocks.iter().zip(scan.there).zip(scan.noise);
    for (index, ((block, there), noise)) in blocks.enumerate() {
        for lane in 0..LANES {
            let [room, penalty] = there[lane];
            let score = block.costs[lane] - scan.temperature * noise[lane]
                + scan.penalty * positive(scan.excess - block.reliefs[lane])
                + penalty * positive(block.burdens[lane] - room);
            // As an integer that sorts like the score, with the move's place in its lowest bits.
            least = least.min(in_order(score) & !(PLACES - 1) | (index * LANES + lane) as i32);
        }
    }
    (least & (PLACES - 1)) as usize
}

/// An integer that orders as the float does. For that, a negative one has its lower bits turned.
#[inline(always)]
pub fn in_order(number: f32) -> i32 {
    let bits = number.to_bits() as i32;
    bits ^ (bits >> 31 & i32::MAX)
}

#[inline(always)]
pub fn positive(x: f32) -> f32 {
    if x > 0.0 { x } else { 0.0 }
}

/// e^x to four digits, with x cut off at ±80. Unlike `libm`'s, it vectorises.
#[inline(always)]
pub fn exp(x: f32) -> f32 {
    // Adding this leaves the nearest whole number in a float's lowest bits.
    const ROUNDING: f32 = (3 << 22) as f32;
    let twos = x.clamp(-80.0, 80.0) * std::f32::consts::LOG2_E;
    let rounded = twos + ROUNDING;
    let rest = (twos - (rounded - ROUNDING)) * std::f32::consts::LN_2;
    let series = 1.0 + rest * (1.0 + rest * (0.5 + rest * (1.0 / 6.0 + rest * (1.0 / 24.0))));
    f32::from_bits(series.to_bits().wrapping_add(rounded.to_bits() << 23))
}

/// The natural logarithm of a positive normal number, to four places.
#[inline(always)]
pub fn ln(x: f32) -> f32 {
    let twos = (x.to_bits() as i32 - std::f32::consts::FRAC_1_SQRT_2.to_bits() as i32) >> 23;
    let rest = f32::from_bits(x.to_bits().wrapping_sub((twos << 23) as u32));
    let z = (rest - 1.0) / (rest + 1.0);
    twos as f32 * std::f32::consts::LN_2 + z * (2.0 + z * z * (2.0 / 3.0))
}
