//! The search for schedules on unrelated machines, steered by the LP's multipliers.

mod graph;
mod shortlist;
mod walk;

use graph::Graph;
use sched_model::Machine;
use shortlist::Costs;
use walk::Walk;

use crate::lp::Guide;
use crate::meter::Meter;
use crate::problem::{Pairs, Problem};
use crate::random::Random;
use crate::searcher::{Aim, Searcher};
use crate::tune;

pub(crate) struct Annealer<'a> {
    problem: &'a Problem<'a>,
    pairs: &'a Pairs,
    guide: &'a Guide,
    random: Random,
    walk: Option<Walk<'a>>,
    /// The work left until the candidates and the temperature are chosen anew.
    epoch_left: u64,
    epochs: usize,
    temperature: f64,
    /// The value of the best schedule when this epoch began.
    epoch_value: i64,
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
            epoch_value: i64::MAX,
        }
    }

    fn begin_epoch(&mut self, aim: &Aim, meter: &mut Meter) {
        let blend = tune!("counted", 0.5);
        let multipliers: Vec<_> = self.guide.plain.iter().zip(&self.guide.counted).map(|(p, c)| [0, 1].map(|s| p[s] + blend * (c[s] - p[s]))).collect();
        let costs = Costs::new(self.problem, self.pairs, &multipliers, aim.value - 1);
        let (reduced, job) = costs.scales(&aim.best);
        let gap = (aim.value - aim.bound) as f64;
        let scale = (reduced * tune!("sr", 0.5) + gap.min(job * tune!("gapcap", 0.1)) * tune!("sg", 0.5)).max(1e-6);
        let spread = tune!("spread", 1.0);
        let wobble = libm::pow(spread, 2.0 * self.random.unit() - 1.0);
        self.temperature = tune!("temp", 0.1) * scale * wobble;
        let reach = tune!("reach", 4.0) * scale;
        let is_large = self.pairs.jobs() > 50_000;
        let widths = (if is_large { 1 } else { tune!("fewest", 2.0) as usize }, tune!("most", 10.0) as usize);
        let from = match &self.walk {
            Some(walk) if tune!("back", 0.0) == 0.0 => walk.graph.assignment(),
            _ => aim.best.clone(),
        };
        let candidates = costs.shortlist(&from, reach, widths, |machine| self.walk.as_ref().is_some_and(|walk| walk.above() <= 2 && walk.is_above(machine)), &mut self.random);
        let graph = Graph::new(candidates, &self.problem.bases, self.problem.jobs_raise());
        let setup =
            8 * self.pairs.len() + 40 * self.pairs.jobs() + 25 * graph.pair_count() + 30_000;
        meter.spend(setup);
        let floors = multipliers
            .iter()
            .map(|[weight, _]| (tune!("usual", 0.5) * (weight + 0.1)) as f32)
            .collect();
        let mut walk =
            Walk::new(self.problem, graph, floors, (3.0 * scale) as f32, &mut self.random);
        if let Some(earlier) = &self.walk {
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
        self.epoch_value = aim.value;
    }
}

impl Searcher for Annealer<'_> {
    fn improve(&mut self, aim: &mut Aim, meter: &mut Meter) {
        while !aim.is_met() && !meter.is_up() {
            if self.epoch_left == 0 {
                aim.review();
                self.begin_epoch(aim, meter);
            }
            let walk = self.walk.as_mut().expect("an epoch has begun");
            walk.aim(aim.target(), self.temperature);
            let began = meter.spent();
            meter.spend(4 * self.problem.machines());
            if walk.run(began + self.epoch_left, &mut self.random, meter) {
                let value = walk.graph.levels.iter().copied().max().expect("there is a machine");
                let assignment: Vec<Machine> = walk.graph.assignment();
                meter.spend(2 * assignment.len());
                aim.reach(value, assignment);
            }
            self.epoch_left = self.epoch_left.saturating_sub(meter.spent() - began);
        }
    }
}
