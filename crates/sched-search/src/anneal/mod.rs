//! The search for schedules on unrelated machines, steered by the LP's multipliers.
//!
//! It runs in epochs. Each picks the candidates and the temperature anew, from how far the best
//! schedule is from the LP, and mostly walks on from where the last one ended. Within an epoch
//! the penalties grow in stages: first the walk finds cheap pairs, then it has to make them fit.

mod gauges;
mod graph;
mod moves;
mod shortlist;
mod walk;

use gauges::{Gauges, Penalties};
use graph::Graph;
use shortlist::Costs;
use walk::Walk;

use crate::beats;
use crate::lp::Guide;
use crate::meter::Meter;
use crate::pairs::Pairs;
use crate::problem::Problem;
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
/// The lengths of the first epochs, and then of all others, relative to the work of setting one up.
/// Short ones let the recipes take turns quickly.
const EPOCH_LENGTHS: [usize; 5] = [4, 6, 8, 10, 12];
/// An epoch has this many stages, and penalties grow by this factor between them: fivefold in all.
const STAGES: u64 = 16;
const PRESSURE_GROWTH: f32 = 1.113;
/// A scale of 0 would make every temperature 0.
const LEAST_SCALE: f64 = 1e-6;
/// The chance that an epoch starts from the best schedule again.
const RETURN_CHANCE: f64 = 0.3;
/// About the memory for a candidate, and for a machine with its first block of moves.
const BYTES_PER_CANDIDATE: usize = 50;
const BYTES_PER_MACHINE: usize = 400;

/// The settings of an epoch.
#[derive(Clone, Copy)]
pub(crate) struct Recipe {
    /// The usual penalty for a unit of excess at first, relative to the machine's weight.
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
    epoch: Option<Epoch<'a>>,
    epochs: usize,
}

struct Epoch<'a> {
    walk: Walk<'a>,
    stage_length: u64,
    /// The work left in this stage, and the stages after it.
    work_left: u64,
    stages_left: u64,
}

impl Epoch<'_> {
    fn spend(&mut self, work: u64) {
        self.work_left = self.work_left.saturating_sub(work);
        if self.work_left == 0 && self.stages_left > 0 {
            (self.work_left, self.stages_left) = (self.stage_length, self.stages_left - 1);
            self.walk.gauges.press(PRESSURE_GROWTH);
        }
    }

    fn is_over(&self) -> bool {
        self.work_left == 0
    }
}

impl<'a> Annealer<'a> {
    pub fn new(problem: &'a Problem, pairs: &'a Pairs, guide: &'a Guide, random: Random) -> Self {
        Self { problem, pairs, guide, random, epoch: None, epochs: 0 }
    }

    /// About the most memory that one needs.
    pub fn bytes(problem: &Problem, pairs: &Pairs) -> usize {
        let candidates = pairs.len().min(problem.jobs() * shortlist::widths(problem).1);
        BYTES_PER_CANDIDATE * candidates + BYTES_PER_MACHINE * problem.machines()
    }

    /// Walks until it reaches a target, a stage ends or the meter is up; true if the epoch ended.
    pub fn anneal(&mut self, recipe: Recipe, aim: &mut Aim, meter: &mut Meter) -> bool {
        if self.epoch.as_ref().is_none_or(Epoch::is_over) {
            // Listing the moves can take as long again.
            if !meter.has_time_for(2 * beats::shortlisting(self.pairs.len(), self.pairs.jobs())) {
                return false;
            }
            aim.review();
            self.epoch = Some(self.begin_epoch(recipe, aim, meter));
        }
        let epoch = self.epoch.as_mut().expect("an epoch has begun");
        let (walk, began) = (&mut epoch.walk, meter.spent());
        walk.aim(aim.target());
        meter.spend(beats::aiming(self.problem.machines()));
        if walk.run(began + epoch.work_left, &mut self.random, meter) {
            let value = walk.graph.levels.iter().copied().max().expect("there is a machine");
            meter.spend(beats::assignment_copy(self.problem.jobs()));
            aim.reach(value, walk.graph.assignment());
        }
        epoch.spend(meter.spent() - began);
        epoch.is_over()
    }

    fn begin_epoch(&mut self, recipe: Recipe, aim: &Aim, meter: &mut Meter) -> Epoch<'a> {
        let Self { problem, pairs, guide, .. } = *self;
        let multipliers = guide.blend(recipe.counting);
        let costs = Costs::new(problem, pairs, &multipliers, aim.value - 1);
        // Overfull machines are mended far sooner than dear pairs are walked off.
        let anchor = guide.rounded.as_ref().filter(|_| self.epochs == 0).unwrap_or(&aim.best);
        // Two estimates of a machine's part of the gap. The bound's can be far too large.
        let (reduced_cost, job_size) = costs.scales(anchor);
        let gap = ((aim.value - aim.bound) as f64).min(LARGEST_GAP * job_size);
        let scale = f64::midpoint(reduced_cost, gap).max(LEAST_SCALE);
        let mut wobble = |spread: f64| libm::pow(spread, 2.0 * self.random.unit() - 1.0);
        let temperature = (recipe.heat * scale * wobble(HEAT_SPREAD)) as f32;
        let reach = recipe.reach * scale * wobble(REACH_SPREAD);
        let rise = (RISE * wobble(RISE_SPREAD)) as f32;

        let earlier = self.epoch.take().map(|epoch| epoch.walk.finish());
        let goes_on = self.random.unit() >= RETURN_CHANCE;
        let from = earlier.as_ref().filter(|_| goes_on).map_or(anchor, |it| &it.assignment);
        let stuck = earlier.as_ref().map_or(&[][..], |earlier| &earlier.stuck);
        let candidates = costs.shortlist(from, reach, stuck, &mut self.random);
        let graph = Graph::new(candidates, &problem.bases, problem.jobs_raise());
        let setup = beats::shortlisting(pairs.len(), pairs.jobs())
            + beats::listing_moves(graph.pair_count());
        meter.spend(setup);

        let usual = |[weight, _]: &[f64; 2]| (recipe.pressure * (weight + LEAST_WEIGHT)) as f32;
        let usual = multipliers.iter().map(usual).collect();
        let penalties = Penalties { usual, rise, toll: (TOLL * scale) as f32 };
        let gauges = Gauges::new(penalties, earlier.map(|earlier| earlier.habits));
        let walk = Walk::new(problem, graph, gauges, temperature, &mut self.random);
        let length = setup * EPOCH_LENGTHS[self.epochs.min(EPOCH_LENGTHS.len() - 1)];
        self.epochs += 1;
        let stage_length = length as u64 / STAGES;
        Epoch { walk, stage_length, work_left: stage_length, stages_left: STAGES - 1 }
    }
}
