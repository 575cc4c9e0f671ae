//! The machines at one target, as knapsacks. Equal machines are priced once.

use sched_model::{Interrupt, Job, Machine};

use super::knapsack::Bin;
use crate::LpError;
use crate::error::proceed;
use crate::target::{Target, sign};

/// An excess of this much for each job outweighs all rounding, in pricing and in the proof.
const MARGIN: f64 = 1e-10;

/// Machines with the same room and items.
pub(super) struct Class {
    pub bin: Bin,
    pub machines: Vec<Machine>,
    /// Sizes and room were divided by this and rounded down.
    pub scale: u64,
}

/// A set of jobs that meets the target on a machine, and on all of its class.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Configuration {
    pub class: usize,
    /// In ascending order.
    pub jobs: Vec<Job>,
}

/// Every machine's best set under some prices.
pub(super) struct Pricing {
    /// The sum of the prices less what the machines can collect. Above 0 it refutes the target.
    pub excess: f64,
    /// One for each class, unless some class has no set at all.
    pub best: Vec<Configuration>,
}

pub(super) struct Bins {
    pub classes: Vec<Class>,
    pub jobs: usize,
    /// The sign of the prices; they are passed around without it.
    pub sign: f64,
}

impl Bins {
    /// With `coarseness`, sizes are rounded so that a set misses the target by at most that part.
    pub fn new(target: &Target, coarseness: f64) -> Self {
        let instance = target.instance;
        let bin = |machine| Bin { room: target.room(machine) as i64, items: Vec::new() };
        let mut bins: Vec<_> = instance.machines().map(|machine| (bin(machine), machine)).collect();
        for job in instance.jobs() {
            for (machine, time) in instance.times(job) {
                let bin = &mut bins[machine.index()].0;
                bin.items.extend(target.size(time, bin.room.into()).map(|size| (size as i64, job)));
            }
        }
        bins.sort_unstable();
        let mut classes: Vec<Class> = Vec::new();
        for (bin, machine) in bins {
            match classes.last_mut() {
                Some(class) if class.bin == bin => class.machines.push(machine),
                _ => classes.push(Class { bin, machines: vec![machine], scale: 1 }),
            }
        }
        let allowance = coarseness * target.level().abs() as f64;
        for Class { bin, scale, .. } in &mut classes {
            *scale = ((allowance / bin.items.len().max(1) as f64) as u64).max(1);
            bin.room = bin.room.div_euclid(*scale as i64);
            bin.items.iter_mut().for_each(|(size, _)| *size = size.div_euclid(*scale as i64));
            bin.items.sort_unstable();
        }
        Self { classes, jobs: instance.job_count(), sign: sign(target.objective) as f64 }
    }

    pub fn price(&self, prices: &[f64], interrupt: &Interrupt) -> Result<Pricing, LpError> {
        let signed: Vec<_> = prices.iter().map(|price| self.sign * price).collect();
        let mut pricing = Pricing { excess: signed.iter().sum(), best: Vec::new() };
        for (class, Class { bin, machines, .. }) in self.classes.iter().enumerate() {
            proceed(interrupt)?;
            let Some(set) = bin.best(&signed, interrupt)? else {
                return Ok(Pricing { excess: f64::INFINITY, best: Vec::new() });
            };
            pricing.excess -= set.price * machines.len() as f64;
            let mut jobs: Vec<_> = set.members.iter().map(|&item| bin.items[item].1).collect();
            jobs.sort_unstable();
            pricing.best.push(Configuration { class, jobs });
        }
        Ok(pricing)
    }

    /// Whether this excess, at prices with a mean of 1, is clearly above 0.
    pub fn is_refutation(&self, excess: f64) -> bool {
        excess > MARGIN * self.jobs as f64
    }
}
