//! The search for schedules on unrelated machines, steered by the LP's multipliers.
//!
//! It runs in epochs. Each picks the candidates and the temperature anew, from how far the best
//! schedule is from the LP, and walks on from where the last one ended.

mod graph;
mod shortlist;
mod walk;

use graph::Graph;
use shortlist::Costs;
use walk::Walk;

use crate::lp::Guide;
use crate::meter::Meter;
use crate::problem::{Pairs, Problem};
use crate::random::Random;
use crate::searcher::Aim;
use crate::tune;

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
        let (reduced, job) = costs.scales(&aim.best);
        let gap = ((aim.value - aim.bound) as f64).min(job * tune!("gapcap", 0.1));
        let scale = (reduced * tune!("sr", 0.5) + gap * tune!("sg", 0.5)).max(1e-6);
        let mut wobble = |spread: f64| libm::pow(spread, 2.0 * self.random.unit() - 1.0);
        self.temperature = recipe.heat * scale * wobble(tune!("spread", 2.5));
        let reach = recipe.reach * scale * wobble(tune!("rspread", 1.5));
        let rise = tune!("rise", 0.007) * wobble(tune!("pspread", 3.0));

        let is_large = self.pairs.jobs() > 50_000;
        let widths = (
            if is_large {
                1
            } else {
                (tune!("fewest", 2.0) as usize
                    + tune!("few2", 10.0) as usize * self.problem.machines() / self.problem.jobs())
                .min(8)
            },
            (4_000_000 / self.problem.jobs()).clamp(3, 10),
        );
        let earlier = self.walk.take();
        let from =
            earlier.as_ref().map_or_else(|| aim.best.clone(), |walk| walk.graph.assignment());
        let is_stuck = |machine| earlier.as_ref().is_some_and(|walk| walk.is_stuck_on(machine));
        let candidates = costs.shortlist(&from, reach, widths, is_stuck, &mut self.random);
        let graph = Graph::new(candidates, &self.problem.bases, self.problem.jobs_raise());
        let setup =
            9 * self.pairs.len() + 100 * self.pairs.jobs() + 30 * graph.pair_count() + 30_000;
        meter.spend(setup);

        let usual = multipliers
            .iter()
            .map(|[weight, _]| (recipe.pressure * (weight + 0.1)) as f32)
            .collect();
        let mut walk = Walk::new(
            self.problem,
            graph,
            usual,
            (3.0 * scale) as f32,
            rise as f32,
            &mut self.random,
        );
        if let Some(earlier) = &earlier {
            if tune!("alog", 0.0) > 0.0 {
                eprintln!(
                    "epoch {} value {} bound {} reduced {reduced:.3} temp {:.3} pairs {} acc {:.3} above {} pen {:.3}",
                    self.epochs,
                    aim.value,
                    aim.bound,
                    self.temperature,
                    walk.graph.pair_count(),
                    earlier.accepted as f64 / earlier.proposed as f64,
                    earlier.above(),
                    earlier.mean_penalty()
                );
            }
            walk.inherit(earlier);
        }
        self.walk = Some(walk);
        self.epochs += 1;
        self.epoch_left = (setup * (2 + self.epochs.min(tune!("epoch", 20.0) as usize) * 2)) as u64;
    }
}
