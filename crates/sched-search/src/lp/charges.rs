//! What each machine charges for a job, and the kernel that prices a job on all its machines.

use std::ops::Range;

use multiversion::multiversion;

use super::duals::Multipliers;
use super::sweep::Sweep;
use crate::pairs::Pairs;

const LANES: usize = 8;

#[derive(Clone, Copy)]
struct Charge {
    weight: f64,
    count: f64,
    /// Smaller sizes are cut off here, and sizes above `most` do not fit.
    least: i64,
    most: i64,
}

impl Charge {
    #[inline(always)]
    fn new(weight: f64, count: f64, room: i64) -> Self {
        Self { weight, count, least: room.min(0), most: room.max(0) }
    }

    /// Infinite if the job does not fit.
    #[inline(always)]
    fn cost(self, size: i64) -> f64 {
        let cost = self.weight * size.max(self.least) as f64 + self.count;
        if size <= self.most { cost } else { f64::INFINITY }
    }
}

/// The charges under some multipliers.
pub(super) struct Charges<'a> {
    by_machine: Vec<Charge>,
    /// The same as columns, which a job that may go anywhere reads in order.
    weights: Vec<f64>,
    counts: Vec<f64>,
    rooms: &'a [i64],
}

/// One job's costs, in the order of its pairs.
#[derive(Default)]
pub(super) struct Quote {
    pub costs: Vec<f64>,
    /// The places of those that are near the least.
    pub near: Vec<u32>,
}

#[inline(always)]
fn lesser(a: f64, b: f64) -> f64 {
    if b < a { b } else { a }
}

impl<'a> Charges<'a> {
    pub fn new(multipliers: &Multipliers, rooms: &'a [i64]) -> Self {
        let charge = |(it, &room): (&[f64; 2], _)| Charge::new(it[0], it[1], room);
        let [weights, counts] = [0, 1].map(|side| multipliers.iter().map(|it| it[side]).collect());
        Self {
            by_machine: multipliers.iter().zip(rooms).map(charge).collect(),
            weights,
            counts,
            rooms,
        }
    }

    #[inline(always)]
    pub fn size(&self, machine: usize, size: i64) -> f64 {
        size.max(self.by_machine[machine].least) as f64
    }

    /// Gives the job's least cost, and notes the pairs within `window` of it.
    #[inline(always)]
    pub fn quote(&self, pairs: &Pairs, job: usize, window: f64, quote: &mut Quote) -> f64 {
        let (range, Quote { costs, near }) = (pairs.range(job), quote);
        let (machines, sizes) = (&pairs.machines[range.clone()], &pairs.sizes[range]);
        costs.resize(sizes.len(), 0.0);
        near.resize(sizes.len() + 1, 0);
        let (mut least, mut kept) = (f64::INFINITY, 0);
        if sizes.len() >= 2 * LANES && pairs.is_full(job, self.rooms.len()) {
            let charges = self.weights.iter().zip(&self.counts).zip(self.rooms);
            for ((cost, &size), ((&weight, &count), &room)) in
                costs.iter_mut().zip(sizes).zip(charges)
            {
                *cost = Charge::new(weight, count, room).cost(size);
            }
            least = least_of(costs);
            for (block, first) in
                costs.chunks(u64::BITS as usize).zip((0..).step_by(u64::BITS as usize))
            {
                let bit = |(lane, &cost)| u64::from(cost <= least + window) << lane;
                let mut bits = block.iter().enumerate().map(bit).fold(0, |all, bit| all | bit);
                while bits != 0 {
                    near[kept] = first + bits.trailing_zeros();
                    (kept, bits) = (kept + 1, bits & (bits - 1));
                }
            }
        } else {
            for ((cost, &machine), &size) in costs.iter_mut().zip(machines).zip(sizes) {
                *cost = self.by_machine[machine as usize].cost(size);
                least = lesser(least, *cost);
            }
            for (&cost, place) in costs.iter().zip(0..) {
                near[kept] = place;
                kept += usize::from(cost <= least + window);
            }
        }
        near.truncate(kept);
        least
    }

    /// What `of` makes of each job's least cost and the first machine that has it, part by part.
    pub fn cheapest<T: Send>(
        &self,
        sweep: &Sweep,
        of: impl Fn(f64, usize) -> T + Sync,
    ) -> Vec<Vec<T>> {
        sweep.map(|jobs| {
            let mut results = Vec::with_capacity(jobs.len());
            visit_cheapest(self, sweep.pairs, jobs, |cost, machine| {
                results.push(of(cost, machine))
            });
            results
        })
    }

    pub fn least_total(&self, sweep: &Sweep) -> f64 {
        let of_part = |jobs| {
            let mut total = 0.0;
            visit_cheapest(self, sweep.pairs, jobs, |cost, _| total += cost);
            total
        };
        sweep.map(of_part).iter().sum()
    }
}

#[inline(always)]
fn least_of(costs: &[f64]) -> f64 {
    let ((blocks, rest), mut least) = (costs.as_chunks::<LANES>(), [f64::INFINITY; LANES]);
    for block in blocks {
        least = std::array::from_fn(|lane| lesser(least[lane], block[lane]));
    }
    least.iter().chain(rest).copied().fold(f64::INFINITY, lesser)
}

#[multiversion(targets("x86_64+avx512f+avx512vl+avx512dq", "x86_64+avx2"))]
fn visit_cheapest<F: FnMut(f64, usize)>(
    charges: &Charges,
    pairs: &Pairs,
    jobs: Range<usize>,
    mut visit: F,
) {
    let mut quote = Quote::default();
    for job in jobs {
        let least = charges.quote(pairs, job, 0.0, &mut quote);
        let place = quote.near.first().map_or(0, |&place| place as usize);
        visit(least, pairs.machines[pairs.range(job).start + place] as usize);
    }
}
