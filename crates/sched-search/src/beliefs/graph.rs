//! The factor graph for one target: each job's candidates, with the messages about them.

use sched_model::Machine;

use super::machine::{self, CERTAIN, Factor, Scales, Tilt};
use super::parameters::BELIEFS;
use crate::kernels::exp;
use crate::lp::{CostedPair, Costs};
use crate::pairs::Pairs;
use crate::problem::fitted;
use crate::random::Random;
use crate::work;

/// A job that has a choice, as one of its machines sees it.
#[derive(Clone, Copy)]
struct Edge {
    size: i64,
    pair: u32,
    /// The job's pairs.
    first: u32,
    end: u32,
}

pub(super) struct Graph {
    pub target: i64,
    /// Each job's likeliest machine, and the levels that those give.
    pub assignment: Vec<Machine>,
    pub levels: Vec<i64>,
    /// The jobs that have a choice, their candidates, and the levels without them.
    jobs: Vec<u32>,
    pairs: Pairs,
    fixed_levels: Vec<i64>,
    /// For each pair: its machine's message, its reinforcement with its bias, and e to their sum.
    messages: Vec<f32>,
    fields: Vec<f32>,
    weights: Vec<f32>,
    biases: Vec<f32>,
    /// How far a message moves towards its new value.
    step: f32,
    edges: Vec<Vec<Edge>>,
    tilts: Vec<Tilt>,
    scales: Scales,
    factor: Factor,
}

/// Lists the job's pairs that fit with their reduced costs, or else any one. Gives the cheapest's size.
fn reduced_row(costs: &Costs, job: usize, row: &mut Vec<CostedPair>) -> i64 {
    row.clear();
    row.extend(costs.row(job));
    if row.is_empty() {
        row.extend(costs.pairs.row(job).take(1).map(|(machine, size)| (0.0, machine, size)));
    }
    let (least, _, size) = row.iter().fold(row[0], |a, &b| if b.0 < a.0 { b } else { a });
    row.iter_mut().for_each(|it| it.0 -= least);
    size
}

/// The temperature at which dearer pairs and unused room together take up this slack on each machine,
/// and a job's mean size.
fn temperature(costs: &Costs, slack: f64) -> (f64, f64) {
    let (mut row, mut sample, mut sizes) = (Vec::new(), Vec::new(), 0.0);
    let stride = costs.pairs.len().div_ceil(BELIEFS.sampled_pairs).max(1);
    for job in (0..costs.pairs.jobs()).step_by(stride) {
        sizes += reduced_row(costs, job, &mut row) as f64;
        row.retain(|it| it.0 < BELIEFS.cost_window * slack);
        sample.push(Vec::from_iter(row.iter().map(|it| it.0)));
    }
    let mut temperature = slack;
    for _ in 0..BELIEFS.temperature_steps {
        let mean_cost = |row: &Vec<f64>| {
            let weighted = row.iter().map(|&it| (it, f64::from(exp((-it / temperature) as f32))));
            let (sum, total) = weighted.fold((0.0, 0.0), |a, b| (a.0 + b.0 * b.1, a.1 + b.1));
            sum / total
        };
        let used = sample.iter().map(mean_cost).sum::<f64>() * stride as f64;
        temperature *= (slack / (used / costs.rooms.len() as f64 + temperature)).sqrt();
    }
    (BELIEFS.heat * temperature, sizes / sample.len() as f64)
}

impl Graph {
    /// The costs are those at the target, where the LP leaves each machine this slack. Each job gets
    /// at least `fewest` candidates, if it has them.
    pub fn new(
        costs: &Costs,
        (target, slack): (i64, f64),
        fewest: usize,
        random: &mut Random,
    ) -> Self {
        let (temperature, mean_size) = temperature(costs, slack);
        let (mut pairs, mut jobs, mut assignment) = (Pairs::empty(), Vec::new(), Vec::new());
        let (mut fixed_levels, mut messages) = (costs.problem.initial_levels.clone(), Vec::new());
        let (mut row, mut edges) = (Vec::new(), vec![Vec::new(); fixed_levels.len()]);
        for job in 0..costs.pairs.jobs() {
            reduced_row(costs, job, &mut row);
            let near = row.iter().filter(|it| it.0 <= BELIEFS.cost_window * temperature).count();
            let count = near.clamp(fewest, BELIEFS.max_candidates);
            if count < row.len() {
                if count == BELIEFS.max_candidates {
                    row.iter_mut().for_each(|it| it.0 += temperature * random.unit());
                }
                row.select_nth_unstable_by(count, |a, b| a.0.total_cmp(&b.0));
                row.truncate(count);
            }
            assignment.push(Machine::new(row[0].1));
            if let [(_, machine, size)] = row[..] {
                fixed_levels[machine] += size;
                continue;
            }
            let (first, end) = (pairs.len() as u32, (pairs.len() + row.len()) as u32);
            for (&(_, machine, size), pair) in row.iter().zip(first..) {
                messages.push((-costs.cost(machine, size) / temperature) as f32);
                pairs.push(machine, size);
                let size = fitted(size, costs.rooms[machine]).unwrap_or(size);
                edges[machine].push(Edge { size, pair, first, end });
            }
            pairs.end_job();
            jobs.push(job as u32);
        }
        let mut unit = || random.unit() as f32;
        let overflow_penalty = BELIEFS.max_overflow_penalty * unit();
        let tilt = |(&[weight, count], level): (&[f64; 2], &i64)| Tilt {
            room: target - level,
            rate: ((weight + count / mean_size.abs().max(1.0).copysign(mean_size)).max(0.0)
                / temperature) as f32,
            entropy: 0.0,
            overflow_penalty,
            is_counted: count.abs() > BELIEFS.counted * temperature,
        };
        let scales =
            Scales { job: mean_size.abs().max(1.0) as f32, temperature: temperature as f32 };
        let mut graph = Self {
            target,
            assignment,
            levels: Vec::new(),
            tilts: costs.multipliers.iter().zip(&fixed_levels).map(tilt).collect(),
            fields: vec![0.0; pairs.len()],
            weights: vec![0.0; pairs.len()],
            biases: messages.iter().map(|_| BELIEFS.bias * unit()).collect(),
            step: BELIEFS.steps[1],
            factor: Factor::default(),
            jobs,
            pairs,
            fixed_levels,
            messages,
            edges,
            scales,
        };
        graph.reinforce(0.0);
        graph
    }

    /// That of the average machine.
    pub fn entropy(&self) -> f32 {
        self.tilts.iter().map(|tilt| tilt.entropy).sum::<f32>() / self.tilts.len() as f32
    }

    /// Damps the messages more if they oscillate, and else less.
    pub fn adapt_step(&mut self, oscillates: bool) {
        let step = if oscillates {
            self.step * BELIEFS.step_shrinkage
        } else {
            self.step + BELIEFS.step_growth
        };
        self.step = step.clamp(BELIEFS.steps[0], 1.0);
    }

    /// Makes each machine that is above the target insist more.
    pub fn blame(&mut self) {
        let over = self.tilts.iter_mut().zip(&self.levels).filter(|it| *it.1 > self.target);
        over.for_each(|(tilt, _)| tilt.overflow_penalty += BELIEFS.blame);
    }

    /// Renews the machine's messages, and gives the work done.
    pub fn update(&mut self, machine: usize) -> usize {
        let Self { factor, edges, weights, messages, fields, .. } = self;
        factor.sizes.clear();
        factor.fields.clear();
        factor.others.clear();
        for &Edge { size, pair, first, end } in &edges[machine] {
            weights[pair as usize] = f32::MIN_POSITIVE;
            factor.others.push(weights[first as usize..end as usize].iter().sum());
            factor.sizes.push(size);
            factor.fields.push(fields[pair as usize]);
        }
        let work = machine::update(factor, &mut self.tilts[machine], self.scales);
        for (edge, new) in edges[machine].iter().zip(&factor.messages) {
            let (pair, message) = (edge.pair as usize, &mut messages[edge.pair as usize]);
            *message += self.step * (new - *message);
            weights[pair] = weight(*message, fields[pair]);
        }
        work
    }

    /// Puts each job on its likeliest machine, and adds this part of each belief to itself. Gives the
    /// work done.
    pub fn reinforce(&mut self, part: f32) -> usize {
        let Self { pairs, messages, fields, biases, .. } = self;
        self.levels.clone_from(&self.fixed_levels);
        for (index, &job) in self.jobs.iter().enumerate() {
            let range = pairs.range(index);
            let belief = |pair: usize| messages[pair] + fields[pair];
            let likelier = |best, pair| if belief(pair) > belief(best) { pair } else { best };
            let best = range.clone().fold(range.start, likelier);
            let (machine, top, shift) = (pairs.machines[best], belief(best), messages[best]);
            self.levels[machine as usize] += pairs.sizes[best];
            self.assignment[job as usize] = Machine::new(machine as usize);
            // The shift is the same for all of a job's pairs, and keeps their weights in range.
            for pair in range {
                let behind = (messages[pair] + fields[pair] - top).max(-CERTAIN);
                fields[pair] = part * behind + biases[pair] - shift;
            }
        }
        for ((it, &message), &field) in self.weights.iter_mut().zip(&*messages).zip(&*fields) {
            *it = weight(message, field);
        }
        work::reinforcing(pairs.len(), pairs.jobs())
    }
}

#[inline]
fn weight(message: f32, field: f32) -> f32 {
    exp((message + field).clamp(-CERTAIN, CERTAIN))
}
