//! The search for schedules on unrelated machines, steered by the LP's multipliers.
//!
//! It runs in epochs. Each picks the candidates and the temperature anew, from how far the best
//! schedule is from the LP, and mostly walks on from where the last one ended.

mod graph;
mod moves;
mod shortlist;
mod walk;

use graph::Graph;
use shortlist::Costs;
use walk::{Penalties, Walk};

use crate::lp::Guide;
use crate::meter::Meter;
use crate::problem::{Pairs, Problem};
use crate::random::Random;
use crate::searcher::Aim;

/// The gap counts as at most this part of a job.
const LARGEST_GAP: f64 = 0.1;
/// Each epoch multiplies or divides these settings by up to this much, at random. No one value
/// suits every instance, or every moment of a search.
const HEAT_SPREAD: f64 = 2.5;
const REACH_SPREAD: f64 = 1.5;
const RISE_SPREAD: f64 = 3.0;
/// The part by which a penalty rises in each round above the target.
const RISE: f64 = 0.012;
/// Added to each weight, since a machine that the LP does not fill can still overflow.
const LEAST_WEIGHT: f64 = 0.1;
/// What steers a chain away from breaking a count limit, relative to a machine's part of the gap.
const TOLL: f64 = 3.0;
/// Epochs grow to this many times the work of setting one up. Short ones let low pressure, which
/// finds cheap pairs, take turns quickly with high pressure, which makes them fit.
const LONGEST_EPOCH: usize = 12;
/// The chance that an epoch starts from the best schedule again.
const RETURN_CHANCE: f64 = 0.3;

/// The settings of an epoch.
#[derive(Clone, Copy)]
pub(crate) struct Recipe {
    /// The usual penalty for a unit of excess, relative to the machine's weight.
    pub pressure: f64,
    /// The temperature, relative to a machine's part of the gap.
    pub heat: f64,
    /// The reduced cost up to which a pair is a candidate, relative to the same.
    pub reach: f64,
    /// The weight of the LP with count rows in the costs, against that of the plain LP.
    pub counting: f64,
}

pub(crate) struct Annealer<'a> {
    problem: &'a Problem<'a>,
    pairs: &'a Pairs,
    guide: &'a Guide,
    random: Random,
    walk: Option<Walk<'a>>,
    /// The work left in this epoch.
    epoch_left: u64,
    epochs: usize,
    temperature: f64,
}

impl<'a> Annealer<'a> {
    pub fn new(problem: &'a Problem, pairs: &'a Pairs, guide: &'a Guide, random: Random) -> Self {
        Self {
            problem,
            pairs,
            guide,
            random,
            walk: None,
            epoch_left: 0,
            epochs: 0,
            temperature: 0.0,
        }
    }

    /// Walks until it reaches a target, the epoch ends or the meter is up; true if the epoch ended.
    pub fn anneal(&mut self, recipe: Recipe, aim: &mut Aim, meter: &mut Meter) -> bool {
        if self.epoch_left == 0 {
            if !meter.has_time_for(2 * self.setup_beats()) {
                return false;
            }
            aim.review();
            self.begin_epoch(recipe, aim, meter);
        }
        let walk = self.walk.as_mut().expect("an epoch has begun");
        walk.aim(aim.target(), self.temperature);
        let began = meter.spent();
        meter.spend(4 * self.problem.machines());
        if walk.run(began + self.epoch_left, &mut self.random, meter) {
            let value = walk.graph.levels.iter().copied().max().expect("there is a machine");
            meter.spend(2 * self.problem.jobs());
            aim.reach(value, walk.graph.assignment());
        }
        self.epoch_left = self.epoch_left.saturating_sub(meter.spent() - began);
        self.epoch_left == 0
    }

    fn begin_epoch(&mut self, recipe: Recipe, aim: &Aim, meter: &mut Meter) {
        let multipliers = self.guide.blend(recipe.counting);
        let costs = Costs::new(self.problem, self.pairs, &multipliers, aim.value - 1);
        // Two estimates of a machine's part of the gap. The bound's can be far too large.
        let (reduced_cost, job_size) = costs.scales(&aim.best);
        let gap = ((aim.value - aim.bound) as f64).min(LARGEST_GAP * job_size);
        let scale = f64::midpoint(reduced_cost, gap).max(1e-6);
        let mut wobble = |spread: f64| libm::pow(spread, 2.0 * self.random.unit() - 1.0);
        self.temperature = recipe.heat * scale * wobble(HEAT_SPREAD);
        let reach = recipe.reach * scale * wobble(REACH_SPREAD);
        let rise = RISE * wobble(RISE_SPREAD);

        let earlier = self.walk.take().map(Walk::finish);
        let goes_on = self.random.unit() >= RETURN_CHANCE;
        let from =
            earlier.as_ref().filter(|_| goes_on).map_or(&aim.best, |earlier| &earlier.assignment);
        let stuck = earlier.as_ref().map_or(&[][..], |earlier| &earlier.stuck);
        let candidates = costs.shortlist(from, reach, stuck, &mut self.random);
        let graph = Graph::new(candidates, &self.problem.bases, self.problem.jobs_raise());
        let setup = self.setup_beats() + 30 * graph.pair_count();
        meter.spend(setup);

        let usual = |[weight, _]: &[f64; 2]| (recipe.pressure * (weight + LEAST_WEIGHT)) as f32;
        let penalties = Penalties {
            usual: multipliers.iter().map(usual).collect(),
            rise: rise as f32,
            toll: (TOLL * scale) as f32,
        };
        let habits = earlier.map(|earlier| earlier.habits);
        self.walk = Some(Walk::new(self.problem, graph, penalties, habits, &mut self.random));
        self.epochs += 1;
        self.epoch_left = (setup * (2 + 2 * self.epochs).min(LONGEST_EPOCH)) as u64;
    }

    fn setup_beats(&self) -> usize {
        9 * self.pairs.len() + 100 * self.pairs.jobs() + 30_000
    }
}
