//! The Lagrangian dual of the set packing, by subgradient steps.
//!
//! With a toll y_j ≥ 0 on each job, a tight machine pays for its cheapest set, or else 1 for an excuse:
//!
//! ```text
//! slack(y) = excuses + Σ_j y_j − Σ_i min(1, least Σ y_j over the full sets of i)
//! ```
//!
//! Below 0, the node has no schedule. The step length is that of Polyak, "Minimization of unsmooth
//! functionals" (USSR Computational Mathematics and Mathematical Physics 9, 1969).

use sched_check::Node;
use sched_model::Machine;
use sched_model::certificate::{CountSplit, Step};

use super::contest::Contest;
use crate::budget::Budget;
use crate::problem::Problem;
use crate::statistics::Counter;
use crate::tree::knapsack::Knapsack;
use crate::tree::parameters::PACKING;
use crate::{twins, work};

/// The slack must be this far below 0 to survive rounding.
const SAFETY: f32 = 2e-3;

pub(super) struct Tolls {
    pub best: Vec<f32>,
    slack: f32,
    point: Vec<f32>,
    /// Running means of how often each job is used, and each machine is full.
    uses: Vec<f32>,
    fullness: Vec<f32>,
    /// The factor on the step, and the rounds since the last gain.
    stride: f32,
    idle: usize,
    rounds: usize,
}

impl Tolls {
    pub fn new(contest: &Contest, by_job: &[f32]) -> Self {
        let point = Vec::from_iter(contest.jobs.iter().map(|job| by_job[job.index()]));
        let (uses, fullness) = (vec![0.0; point.len()], vec![0.0; contest.machines.len()]);
        let (slack, best) = (f32::INFINITY, point.clone());
        Self { best, slack, point, uses, fullness, stride: 1.0, idle: 0, rounds: 0 }
    }

    pub fn refute(&self) -> bool {
        self.slack < -SAFETY
    }

    pub fn are_settled(&self) -> bool {
        self.stride < PACKING.min_stride || self.rounds >= PACKING.max_rounds
    }

    pub fn round(&mut self, contest: &mut Contest, knapsack: &mut Knapsack, budget: &mut Budget) {
        self.rounds += 1;
        let news = PACKING.news.max(1.0 / self.rounds as f32);
        self.uses.iter_mut().chain(&mut self.fullness).for_each(|mean| *mean *= 1.0 - news);
        let (mut slack, mut set) =
            (contest.excuses as f32 + self.point.iter().sum::<f32>(), Vec::new());
        for (tight, fullness) in contest.machines.iter_mut().zip(&mut self.fullness) {
            let cost = tight.cheapest(|place| self.point[place], &mut set, knapsack, budget);
            let is_full = tight.is_forced || cost < 1.0;
            slack -= if is_full { cost } else { 1.0 };
            if is_full {
                *fullness += news;
                set.iter().for_each(|&place| self.uses[place as usize] += news);
            }
        }
        self.idle += 1;
        if slack < self.slack {
            self.best.copy_from_slice(&self.point);
            (self.slack, self.idle) = (slack, 0);
        } else if self.idle > PACKING.idle_rounds {
            (self.stride, self.idle) = (self.stride / 2.0, 0);
        }
        let slope =
            |(toll, uses): (&f32, &f32)| if *toll > 0.0 || *uses > 1.0 { uses - 1.0 } else { 0.0 };
        let slopes = Vec::from_iter(self.point.iter().zip(&self.uses).map(slope));
        let norm = slopes.iter().map(|it| it * it).sum::<f32>().max(1.0);
        let length = self.stride * PACKING.step * (self.slack + PACKING.overshoot) / norm;
        for (toll, slope) in self.point.iter_mut().zip(slopes) {
            *toll = (*toll + length * slope).clamp(0.0, PACKING.missing_job);
        }
        budget.count(Counter::PricingRounds, 1);
        budget.spend(work::bundle_round(0, 0, self.point.len(), self.fullness.len()));
    }

    /// Decides whether the machine that is most in doubt is full. With none in doubt, the dearest job
    /// goes to a full machine or not.
    pub fn split(&self, problem: &Problem, node: &Node, contest: &Contest) -> Step {
        let machines = contest.machines.iter().zip(&self.fullness);
        let doubt = |fullness: f32| fullness.min(1.0 - fullness) + PACKING.full_first * fullness;
        let open = machines
            .filter(|it| !it.0.is_forced)
            .max_by(|a, b| doubt(*a.1).total_cmp(&doubt(*b.1)));
        if let Some((tight, _)) = open {
            let machine = Machine::new(tight.machine);
            let split = CountSplit::new(machine, tight.count + node.fixed_count(machine));
            return if problem.jobs_raise() { Step::AtLeast(split) } else { Step::AtMost(split) };
        }
        let pairs = contest
            .machines
            .iter()
            .flat_map(|it| it.places.iter().map(|&at| (at as usize, it.machine)));
        let dearest = pairs.max_by(|a, b| self.best[a.0].total_cmp(&self.best[b.0]));
        let (place, machine) = dearest.expect("a tight machine has a job");
        twins::branch(problem, node, contest.jobs[place], machine)
    }
}
