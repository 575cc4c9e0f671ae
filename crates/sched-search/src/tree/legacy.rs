//! What a node passes on to the next one, by job and machine rather than by place and sack.

use std::ops::Range;

use super::knapsack::Hint;
use super::master::Master;
use super::relaxation::Relaxation;
use super::tariff::Tariff;
use crate::beats;
use crate::meter::Meter;

#[derive(Clone)]
pub(super) struct Legacy {
    prices: Vec<f32>,
    machines: Vec<Heir>,
    /// Each column's weight, and the end of its jobs.
    columns: Vec<(f32, usize)>,
    jobs: Vec<u32>,
    pub reach: f32,
}

/// What a machine inherits from the sack that it was part of.
#[derive(Clone, Default)]
struct Heir {
    count: f32,
    shift: i64,
    /// For sizes that are not scaled.
    hint: Hint,
    columns: Range<usize>,
}

impl Legacy {
    /// The LP's own prices, and no columns.
    pub fn fresh(jobs: usize, machines: usize, reach: f32) -> Self {
        let (prices, machines) = (vec![0.0; jobs], vec![Heir::default(); machines]);
        Self { prices, machines, columns: Vec::new(), jobs: Vec::new(), reach }
    }

    /// That of a node whose best prices and count multipliers are `point`.
    pub fn of(relaxation: &Relaxation, master: &Master, point: &[f32], jobs: usize) -> Self {
        let mut legacy = Self::fresh(jobs, 0, master.reach);
        let (prices, counts) = point.split_at(relaxation.free.len());
        for (&job, &price) in relaxation.free.iter().zip(prices) {
            legacy.prices[job as usize] = price;
        }
        for ((sack, mix), &count) in relaxation.sacks.iter().zip(&master.mixes).zip(counts) {
            let first = legacy.columns.len();
            for column in &mix.columns {
                let members = master.members(column).iter();
                legacy.jobs.extend(members.map(|&place| relaxation.free[place as usize]));
                legacy.columns.push((column.weight, legacy.jobs.len()));
            }
            let hint = Hint { rate: sack.hint.rate / sack.scale as f32, ..sack.hint };
            let columns = first..legacy.columns.len();
            let heir = Heir { count, shift: sack.shift, hint, columns };
            legacy.machines.resize(sack.machines.end, heir);
        }
        legacy
    }

    /// The point to start from, with all prices multiplied by `lift`. Sets the sacks' hints to match.
    pub fn point(&self, relaxation: &mut Relaxation, lift: f64, tariff: &Tariff) -> Vec<f32> {
        let lifted = |offset: f32, base| (lift * f64::from(offset) + (lift - 1.0) * base) as f32;
        let jobs = relaxation.free.iter().map(|&job| job as usize);
        let mut point: Vec<_> = jobs.map(|j| lifted(self.prices[j], tariff.bases[j])).collect();
        for sack in &mut relaxation.sacks {
            let heir = &self.machines[sack.machines.start];
            let rate = lifted(heir.hint.rate, tariff.weights[sack.machines.start]);
            // What the shift takes off each size, the count multiplier must charge instead.
            let charge = f64::from(rate) * sack.shift as f64
                - lift * f64::from(heir.hint.rate) * heir.shift as f64;
            point.push(lifted(heir.count, sack.count) + charge as f32);
            let width = lifted(heir.hint.width, 0.0);
            sack.hint = Hint { rate: rate * sack.scale as f32, width };
        }
        point
    }

    /// Gives the master what is left of each column at this node, if that still fits.
    pub fn hand_over_columns(
        &self,
        relaxation: &Relaxation,
        master: &mut Master,
        meter: &mut Meter,
    ) {
        // Items count from 1 here. Those of earlier sacks are lower, so nothing needs clearing.
        let mut item_of = vec![0; self.prices.len()];
        let mut items = Vec::new();
        for (index, sack) in relaxation.sacks.iter().enumerate() {
            for item in sack.items.clone() {
                let job = relaxation.free[relaxation.places[item] as usize];
                item_of[job as usize] = item as u32 + 1;
            }
            for column in self.machines[sack.machines.start].columns.clone() {
                let (weight, jobs) = self.column(column);
                let known = jobs.iter().map(|&job| item_of[job as usize]);
                let own = known.filter(|&item| item as usize > sack.items.start);
                items.clear();
                items.extend(own.map(|item| item - 1));
                meter.spend(beats::inheriting_a_column(jobs.len()));
                if relaxation.fits(sack, &items) {
                    master.add(relaxation, index, &items, weight);
                }
            }
        }
    }

    fn column(&self, index: usize) -> (f32, &[u32]) {
        let start = index.checked_sub(1).map_or(0, |before| self.columns[before].1);
        (self.columns[index].0, &self.jobs[start..self.columns[index].1])
    }
}
