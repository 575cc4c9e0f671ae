//! Column generation at one target: find prices that refute it, or sets that cover every job.
//!
//! Plain column generation swings between extreme prices. Here a subgradient ascent first finds a
//! good *centre* and many sets near it. The LP's prices are then held in a box around the centre,
//! which grows only when the known sets show that it holds no refutation.

use std::collections::VecDeque;

use sched_model::{Fractional, Instance, Interrupt};

use super::bins::{Bins, Configuration, Pricing};
use super::master::Master;
use crate::LpError;

/// A mean excess for each job above this refutes; a largest shortage below it is none.
const PRECISION: f64 = 1e-9;

/// Whether these prices, with a mean of 1, refute the target.
pub(super) fn refutes(bins: &Bins, pricing: &Pricing) -> bool {
    pricing.excess > PRECISION * bins.jobs as f64
}

/// Scales prices to a mean of 1.
pub(super) fn normalise(prices: &mut [f64]) {
    let mean = prices.iter().sum::<f64>() / prices.len() as f64;
    prices.iter_mut().for_each(|price| *price = if mean > 0.0 { *price / mean } else { 1.0 });
}

/// The best prices so far.
struct Centre<'a> {
    bins: &'a Bins,
    prices: &'a mut Vec<f64>,
    excess: f64,
    refuted: bool,
    interrupt: &'a Interrupt,
}

impl Centre<'_> {
    /// Prices every machine, and moves here if that is better.
    fn visit(&mut self, prices: &[f64]) -> Result<Pricing, LpError> {
        let pricing = self.bins.price(prices, self.interrupt)?;
        if pricing.excess > self.excess {
            self.excess = pricing.excess;
            self.refuted = refutes(self.bins, &pricing);
            self.prices.copy_from_slice(prices);
        }
        Ok(pricing)
    }
}

/// The projection of a solution; or `None`, and then `prices` refute the target.
pub(super) fn decide(
    instance: &Instance,
    bins: &Bins,
    prices: &mut Vec<f64>,
    interrupt: &Interrupt,
) -> Result<Option<Fractional>, LpError> {
    let mut centre = Centre { bins, prices, excess: f64::NEG_INFINITY, refuted: false, interrupt };
    let sets = ascend(&mut centre)?;
    if centre.refuted {
        return Ok(None);
    }
    let mut master = Master::new(bins);
    master.add(sets);
    let mut radius = 0.003;
    loop {
        let promised = master.solve(centre.prices, radius, interrupt)?;
        let shortage = bins.shortages(master.mixture()).into_iter().fold(0.0, f64::max);
        if shortage <= PRECISION {
            return Ok(Some(master.project(instance)));
        }
        let outer = master.prices();
        let mut found = Vec::new();
        let mut part = 1.0;
        for _ in 0..3 {
            let between = centre
                .prices
                .iter()
                .zip(&outer)
                .map(|(inner, outer)| inner + part * (outer - inner));
            found.extend(centre.visit(&between.collect::<Vec<_>>())?.best);
            if centre.refuted {
                return Ok(None);
            }
            part *= 0.5;
        }
        found.retain(|set| master.wants(set));
        master.purge();
        let stuck = master.add(found) == 0;
        if stuck && radius > bins.jobs as f64 {
            // No box, no better set and no refutation: the shortage is the solver's noise.
            master.solve(centre.prices, radius, interrupt)?;
            return Ok(Some(master.project(instance)));
        }
        if stuck || promised <= 0.0 {
            radius *= if stuck { 4.0 } else { 1.5 };
        }
    }
}

/// The volume algorithm: steps from the centre along an average of recent slopes.
/// Gives the latest sets.
fn ascend(centre: &mut Centre) -> Result<VecDeque<Configuration>, LpError> {
    let bins = centre.bins;
    let first = centre.visit(&centre.prices.clone())?;
    let mut direction = bins.slope(&first);
    let mut sets = VecDeque::from(first.best);
    let mut step = 0.01;
    let alpha = 0.1;
    let (up, down) = (1.1, 0.97);
    let kept = (4 * (bins.jobs + bins.classes.len())).max(bins.classes.len());
    for _ in 0..(3 * bins.jobs).min(2000) {
        let mean = direction.iter().sum::<f64>() / bins.jobs as f64;
        let spread = (direction.iter().map(|slope| (slope - mean) * (slope - mean)).sum::<f64>()
            / bins.jobs as f64)
            .sqrt();
        if centre.refuted || spread == 0.0 {
            break;
        }
        let moved = centre.prices.iter().zip(&direction);
        let mut prices: Vec<_> =
            moved.map(|(price, slope)| (price + step * (slope - mean) / spread).max(0.0)).collect();
        normalise(&mut prices);
        let before = centre.excess;
        let pricing = centre.visit(&prices)?;
        step *= if centre.excess > before { up } else { down };
        let slope = bins.slope(&pricing);
        direction.iter_mut().zip(slope).for_each(|(old, new)| *old += alpha * (new - *old));
        sets.extend(pricing.best);
        sets.drain(..sets.len().saturating_sub(kept));
    }
    Ok(sets)
}
