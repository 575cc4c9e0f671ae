//! The smoothed dual: each job's min_i cost_i becomes −t · ln Σ_i exp(−cost_i / t).
//!
//! The terms of that sum, normalised, are the job's *shares* on the machines: a primal solution.

use std::ops::Range;

use multiversion::multiversion;

use super::charges::{Charges, Quote};
use super::direction;
use super::duals::Multipliers;
use super::parameters::LP;
use super::rows::Rows;
use super::sweep::Sweep;
use crate::pairs::Pairs;

/// A part of a job that is spread over several machines.
#[derive(Clone, Copy)]
pub(super) struct Share {
    pub machine: u32,
    pub share: f32,
    pub size: f32,
}

/// The smoothed dual at one point.
#[derive(Default)]
pub(super) struct Smooth {
    /// The sum of the jobs' soft minima, less the right-hand side.
    pub value: f64,
    /// The same with true minima.
    pub exact: f64,
    /// Each machine's sum of sizes and number of jobs.
    pub usage: Vec<[f64; 2]>,
    parts: Vec<Part>,
}

/// What one thread knows of its jobs.
#[derive(Default)]
struct Part {
    usage: Vec<[f64; 2]>,
    shares: Vec<Share>,
    /// For each spread job: its index, the end of its shares, and 1 over its temperature.
    spread: Vec<(u32, u32, f32)>,
}

/// e^−x for x from 0 to `LP.cutoff`, falling to 0 just beyond. It is a Taylor polynomial of
/// e^−x/64, squared six times: plain arithmetic gives the same bits on every platform, which the
/// system's `exp` does not.
#[inline(always)]
fn decay(x: f64) -> f64 {
    let y = x * (1.0 / 64.0);
    let mut power = 1.0 - y * (1.0 - y * (0.5 - y * (1.0 / 6.0 - y * (1.0 / 24.0))));
    (0..6).for_each(|_| power *= power);
    power
}

/// Gives the sum of the jobs' minima, and by how much the soft ones are less.
#[multiversion(targets("x86_64+avx512f+avx512vl+avx512dq", "x86_64+avx2"))]
fn evaluate_part(
    part: &mut Part,
    pairs: &Pairs,
    charges: &Charges,
    jobs: Range<usize>,
    scales: &[f32],
    temperature: f64,
) -> [f64; 2] {
    let (mut quote, mut odds, mut exact, mut softening) = (Quote::default(), Vec::new(), 0.0, 0.0);
    for (job, &scale) in jobs.zip(scales) {
        let own_temperature = temperature * f64::from(scale);
        let cheapest = charges.quote(pairs, job, LP.cutoff * own_temperature, &mut quote);
        exact += cheapest;
        let first = pairs.range(job).start;
        let mut give = |place: u32, share: f64| {
            let pair = first + place as usize;
            let machine = pairs.machines[pair];
            let size = charges.size(machine as usize, pairs.sizes[pair]);
            let usage = &mut part.usage[machine as usize];
            *usage = [usage[0] + share * size, usage[1] + share];
            Share { machine, share: share as f32, size: size as f32 }
        };
        if let [place] = quote.near[..] {
            give(place, 1.0);
            continue;
        }
        let inverse = 1.0 / own_temperature;
        odds.clear();
        odds.extend(quote.near.iter().map(|&place| quote.costs[place as usize]));
        odds.iter_mut().for_each(|it| *it = decay((*it - cheapest) * inverse));
        let total: f64 = odds.iter().sum();
        softening += own_temperature * libm::log(total);
        let scale = 1.0 / total;
        for (&place, odds) in quote.near.iter().zip(&odds) {
            part.shares.push(give(place, odds * scale));
        }
        part.spread.push((job as u32, part.shares.len() as u32, inverse as f32));
    }
    [exact, softening]
}

impl Part {
    fn spread_jobs(&self) -> impl Iterator<Item = (usize, &[Share], f64)> {
        let mut start = 0;
        self.spread.iter().map(move |&(job, end, inverse)| {
            let shares = &self.shares[std::mem::replace(&mut start, end as usize)..end as usize];
            (job as usize, shares, f64::from(inverse))
        })
    }
}

impl Smooth {
    /// A job's temperature is `temperature` times its entry in its part's `scales`.
    pub fn evaluate(
        &mut self,
        (sweep, rows, scales): (&Sweep, &Rows, &[Vec<f32>]),
        multipliers: &Multipliers,
        temperature: f64,
    ) {
        let charges = rows.charges(multipliers);
        self.parts.resize_with(sweep.part_count(), Part::default);
        let sums = sweep.with(self.parts.iter_mut().zip(scales), |jobs, (shared, scales)| {
            // The parts are neighbours in memory, and each changes its vectors' lengths all the time.
            let mut part = std::mem::take(shared);
            part.usage.clear();
            part.usage.resize(multipliers.len(), [0.0; 2]);
            part.shares.clear();
            part.spread.clear();
            let sums = evaluate_part(&mut part, sweep.pairs, &charges, jobs, scales, temperature);
            *shared = part;
            sums
        });
        self.usage.clone_from(&self.parts[0].usage);
        self.parts[1..].iter().for_each(|part| direction::add(&mut self.usage, 1.0, &part.usage));
        self.exact = sums.iter().map(|it| it[0]).sum::<f64>() - rows.right_side(multipliers);
        self.value = self.exact - sums.iter().map(|it| it[1]).sum::<f64>();
    }

    pub fn share_count(&self) -> usize {
        self.parts.iter().map(|part| part.shares.len()).sum()
    }

    /// Each spread job, with its shares and 1 over its temperature.
    pub fn spread_jobs(&self) -> impl Iterator<Item = (usize, &[Share], f64)> {
        self.parts.iter().flat_map(Part::spread_jobs)
    }

    /// Lets each spread job add its terms to its machines' sums.
    fn add_up<const N: usize>(
        &self,
        sweep: &Sweep,
        sums: &mut [[f64; N]],
        add: impl Fn(&[Share], f64, &mut [[f64; N]]) + Sync,
    ) {
        if self.parts.len() == 1
            || Sweep::parts_for(self.share_count(), sums.len()) < self.parts.len()
        {
            return self.spread_jobs().for_each(|(_, shares, inverse)| add(shares, inverse, sums));
        }
        let of_part = |_, part: &Part| {
            let mut own = vec![[0.0; N]; part.usage.len()];
            part.spread_jobs().for_each(|(_, shares, inverse)| add(shares, inverse, &mut own));
            own
        };
        sweep.with(&self.parts, of_part).iter().for_each(|own| direction::add(sums, 1.0, own));
    }

    /// Each machine's 2 × 2 block of the negated Hessian: size², size × count and count².
    pub fn curvature_blocks(&self, sweep: &Sweep) -> Vec<[f64; 3]> {
        let mut blocks = vec![[0.0; 3]; self.usage.len()];
        self.add_up(sweep, &mut blocks, |shares, inverse, blocks| {
            for share in shares {
                let (x, size) = (f64::from(share.share), f64::from(share.size));
                let variance = inverse * x * (1.0 - x);
                let block = &mut blocks[share.machine as usize];
                block[0] += variance * size * size;
                block[1] += variance * size;
                block[2] += variance;
            }
        });
        blocks
    }

    /// Adds the negated Hessian times `direction` to `product`.
    pub fn add_curvature(&self, sweep: &Sweep, direction: &Multipliers, product: &mut Multipliers) {
        let change = |share: &Share| {
            let [weight, count] = direction[share.machine as usize];
            weight * f64::from(share.size) + count
        };
        self.add_up(sweep, product, |shares, inverse, product| {
            let mean: f64 = shares.iter().map(|s| f64::from(s.share) * change(s)).sum();
            for share in shares {
                let flow = inverse * f64::from(share.share) * (change(share) - mean);
                let entry = &mut product[share.machine as usize];
                entry[0] += flow * f64::from(share.size);
                entry[1] += flow;
            }
        });
    }
}
