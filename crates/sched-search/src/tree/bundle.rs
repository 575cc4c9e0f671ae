//! Minimises a node's slack over the job prices, by a proximal bundle method.
//!
//! Each round solves the pricing subproblems at a trial point, and adds their columns to the bundle.
//! If the slack fell, the point becomes the stability centre (a *serious step*); otherwise it is a
//! *null step*. The master then gives the next point:
//!
//! ```text
//! argmin_z  cutting-plane model(z) + |z − centre|² / (2 · proximal parameter)
//! ```
//!
//! The control of that parameter is after Kiwiel, "Proximity control in bundle methods for convex
//! nondifferentiable minimization" (Mathematical Programming 46, 1990), with fixed factors in place
//! of interpolation. Any decrease counts as serious, each subproblem has a bundle of its own, and the
//! master is solved only roughly.

use super::base_duals::BaseDuals;
use super::knapsack::Knapsack;
use super::master::Master;
use super::parameters::BUNDLE;
use super::relaxation::Relaxation;
use super::stage::Plan;
use super::warm_start::WarmStart;
use crate::budget::Budget;
use crate::statistics::Counter;

pub(super) struct Bundle {
    pub relaxation: Relaxation,
    pub master: Master,
    point: Vec<f32>,
    pub best: Vec<f32>,
    pub slack: f64,
    /// What the master expects the slack to be at `point`.
    expected: f64,
    pub rounds: usize,
    null_steps: usize,
    max_proximal: f32,
    /// The slack after each round.
    history: Vec<f64>,
}

impl Bundle {
    /// Starts from the warm start's prices, lifted as the plan says.
    pub fn new(
        mut relaxation: Relaxation,
        warm_start: &WarmStart,
        Plan { lift, max_proximal, .. }: Plan,
        base: &BaseDuals,
        budget: &mut Budget,
    ) -> Self {
        let point = warm_start.point(&mut relaxation, lift, base);
        let max_proximal = (max_proximal * base.job_scale) as f32;
        let proximal = max_proximal.min(warm_start.proximal * lift as f32);
        let mut master = Master::new(&relaxation, &point, proximal);
        warm_start.hand_over_columns(&relaxation, &mut master, budget);
        let (slack, expected) = (f64::INFINITY, f64::NEG_INFINITY);
        Self {
            relaxation,
            master,
            best: point.clone(),
            point,
            slack,
            expected,
            rounds: 0,
            null_steps: 0,
            max_proximal,
            history: Vec::new(),
        }
    }

    pub fn warm_start(&self, jobs: usize) -> WarmStart {
        WarmStart::of(&self.relaxation, &self.master, &self.best, jobs)
    }

    /// Solves the knapsacks at the current point, and moves on to the master's next one.
    /// False if they are too hard.
    pub fn round(&mut self, knapsack: &mut Knapsack, budget: &mut Budget) -> bool {
        let Some(slack) = self.relaxation.evaluate(&self.point, knapsack, budget) else {
            return false;
        };
        for subproblem in 0..self.relaxation.subproblems.len() {
            self.master.add(&self.relaxation, subproblem, self.relaxation.chosen(subproblem), 0.0);
        }
        let (gain, predicted) = (self.slack - slack, self.slack - self.expected);
        if gain > 0.0 {
            if self.rounds > 0 && gain > BUNDLE.good_step * predicted {
                self.master.proximal =
                    (self.master.proximal * BUNDLE.growth).min(self.max_proximal);
            }
            (self.slack, self.null_steps) = (slack, 0);
            self.best.copy_from_slice(&self.point);
            self.master.move_centre(&self.point);
        } else {
            self.null_steps += 1;
            if -gain > BUNDLE.bad_step * predicted.abs() && self.null_steps >= 2 {
                self.master.proximal *= BUNDLE.shrinkage;
            }
        }
        self.rounds += 1;
        budget.count(Counter::BundleRounds, 1);
        self.history.push(self.slack);
        budget.spend(self.master.refresh(&self.relaxation));
        (0..BUNDLE.sweeps).for_each(|_| budget.spend(self.master.sweep()));
        #[cfg(debug_assertions)]
        self.master.check_invariants(&self.relaxation);
        self.master.write_point(&mut self.point);
        self.expected = self.master.modelled_slack(&self.relaxation);

        true
    }

    /// Whether the last `window` rounds, `horizon` times over, would not bring the slack to 0.
    pub fn is_slow(&self, window: usize, horizon: f64) -> bool {
        self.rounds > window && {
            let gain = self.history[self.rounds - 1 - window] - self.slack;
            gain.max(self.slack - self.expected) * horizon < self.slack
        }
    }

    /// For each item, its share on each machine of its subproblem.
    pub fn shares(&self) -> Vec<f32> {
        let relaxation = &self.relaxation;
        let mut by_place = vec![0.0; relaxation.free.len()];
        let mut shares = Vec::with_capacity(relaxation.places.len());
        for (subproblem, combination) in
            relaxation.subproblems.iter().zip(&self.master.combinations)
        {
            for column in &combination.columns {
                let share = column.weight / subproblem.machines.len() as f32;
                self.master
                    .members(column)
                    .iter()
                    .for_each(|&place| by_place[place as usize] += share);
            }
            let places = relaxation.places[subproblem.items.clone()].iter();
            shares.extend(places.map(|&place| std::mem::take(&mut by_place[place as usize])));
        }
        shares
    }
}
