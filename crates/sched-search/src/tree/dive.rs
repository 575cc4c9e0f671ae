//! The search for the last units: fill machines one by one with sets from the configuration LP.
//!
//! After each the LP is solved again. Where it becomes infeasible, the dive climbs back a random
//! number of levels and tries another set.

use sched_model::certificate::{Branch, Step};
use sched_model::{Job, Machine};

use super::bundle::Bundle;
use super::cursor::{Cursor, Priced};
use super::knapsack::Knapsack;
use crate::lp::Guide;
use crate::meter::Meter;
use crate::problem::Problem;
use crate::random::Random;
use crate::searcher::Aim;

/// With more pairs than this, the root alone takes too long.
const MOST_PAIRS: u64 = 500_000;
/// A dive keeps a copy of the open pairs for each machine that it fills.
const MOST_KEPT_PAIRS: u64 = 30_000_000;
/// With longer jobs than this the knapsacks round their sizes, and their sets no longer fit.
const LONGEST_JOB: u64 = 10_000;
/// The chance to stay at a level after a failure below it.
const STAY: f64 = 0.4;
/// The heaviest set is tried first, after each weight has grown by up to this part at random.
const BLUR: f32 = 0.3;
/// What is left of a set's weight after each try.
const TRIED: f32 = 0.6;
/// Sets lighter than this part of their machine's heaviest are not tried.
const LIGHTEST: f32 = 0.4;

/// A set of jobs that the LP puts on a machine, to this extent.
struct Filling {
    machine: usize,
    jobs: Vec<Job>,
    weight: f32,
}

/// A node that has been priced, and the sets still to try there.
struct Level<'a> {
    cursor: Cursor<'a>,
    fillings: Vec<Filling>,
}

pub(crate) struct Diver<'a> {
    problem: &'a Problem<'a>,
    guide: &'a Guide,
    random: Random,
    knapsack: Knapsack,
    target: i64,
    levels: Vec<Level<'a>>,
    /// The node being priced.
    cursor: Option<Cursor<'a>>,
    is_hopeless: bool,
}

impl<'a> Diver<'a> {
    pub fn new(problem: &'a Problem, guide: &'a Guide, random: Random) -> Self {
        Self {
            problem,
            guide,
            random,
            knapsack: Knapsack::new(),
            target: i64::MAX,
            levels: Vec::new(),
            cursor: None,
            is_hopeless: false,
        }
    }

    /// Whether a dive can get anywhere in a reasonable time, at this level.
    pub fn suits(problem: &Problem, level: i64) -> bool {
        let job = level.unsigned_abs() / (problem.jobs() / problem.machines()).max(1) as u64;
        let pairs = problem.instance.pair_count();
        pairs <= MOST_PAIRS
            && pairs * problem.machines() as u64 <= MOST_KEPT_PAIRS
            && job <= LONGEST_JOB
    }

    /// Dives until the meter is up; false if the target turns out to be out of reach.
    pub fn dive(&mut self, aim: &mut Aim, meter: &mut Meter) -> bool {
        while !aim.is_met() && !meter.is_up() {
            let has_run_dry = self.levels.is_empty() && self.cursor.is_none();
            if !self.is_hopeless && (has_run_dry || !(aim.bound..aim.value).contains(&self.target))
            {
                self.start_over(aim.target(), meter);
            }
            if self.is_hopeless {
                return false;
            }
            let Some(mut cursor) = self.cursor.take().or_else(|| self.descend(meter)) else {
                continue;
            };
            match cursor.price(&mut self.knapsack, meter) {
                Priced::Paused => self.cursor = Some(cursor),
                Priced::Refuted if self.levels.is_empty() => return false,
                Priced::Refuted => self.climb(),
                Priced::TooDear => {
                    self.is_hopeless = true;
                    self.levels.clear();
                }
                Priced::Solved(assignment) => {
                    aim.reach(self.problem.level_of_assignment(&assignment), assignment);
                    break;
                }
                Priced::Standing(bundle) => {
                    let fillings = fillings(&cursor, &bundle);
                    self.levels.push(Level { cursor: cursor.scratch(), fillings });
                }
            }
        }
        true
    }

    fn start_over(&mut self, target: i64, meter: &mut Meter) {
        (self.target, self.levels) = (target, Vec::new());
        self.cursor = Cursor::new(self.problem, target, &self.guide.counted, meter);
        self.cursor.iter_mut().for_each(|cursor| cursor.reprices = false);
        self.is_hopeless = self.cursor.is_none();
    }

    /// Climbs to a level with a set left to try, and fills its machine with it.
    fn descend(&mut self, meter: &mut Meter) -> Option<Cursor<'a>> {
        loop {
            let level = self.levels.last_mut()?;
            let blurred =
                |filling: &Filling| filling.weight * (1.0 + BLUR * self.random.unit() as f32);
            let scores: Vec<_> = level.fillings.iter().map(blurred).collect();
            let Some(best) = (0..scores.len()).max_by(|&a, &b| scores[a].total_cmp(&scores[b]))
            else {
                self.levels.pop();
                continue;
            };
            let filling = &mut level.fillings[best];
            let mut cursor = level.cursor.scratch();
            let is_filled =
                filling.jobs.iter().all(|&job| place(&mut cursor, job, filling.machine, meter));
            filling.weight *= TRIED;
            if is_filled {
                return Some(cursor.scratch());
            }
            self.climb();
            if meter.is_up() {
                return None;
            }
        }
    }

    fn climb(&mut self) {
        while self.levels.len() > 1 && self.random.unit() >= STAY {
            self.levels.pop();
        }
    }
}

/// Puts the job on the machine; false if the node then has no schedule.
fn place(cursor: &mut Cursor, job: Job, machine: usize, meter: &mut Meter) -> bool {
    let (open, machine) = (cursor.open_count(), Machine::new(machine));
    let is_placed = cursor.node().is_some_and(|node| node.placed(job).is_some());
    let is_refused = is_placed || !cursor.apply(&Step::Branch(Branch::new(job, machine)), meter);
    is_refused || cursor.open_count() > open
}

/// The LP's sets, without the jobs that have been fixed since.
fn fillings(cursor: &Cursor, bundle: &Bundle) -> Vec<Filling> {
    let (node, relaxation) = (cursor.node().expect("a standing node"), &bundle.relaxation);
    let mut fillings = Vec::new();
    for (sack, mix) in relaxation.sacks.iter().zip(&bundle.master.mixes) {
        let machine = sack.machines.start;
        let is_open = |job: &Job| node.bins()[machine].items().iter().any(|item| item.job == *job);
        let counts = sack.least..=sack.most;
        let columns = mix
            .columns
            .iter()
            .filter(|column| counts.contains(&bundle.master.members(column).len()));
        let heaviest = columns.clone().map(|column| column.weight).fold(0.0, f32::max);
        for column in columns.filter(|column| column.weight >= LIGHTEST * heaviest) {
            let jobs = bundle
                .master
                .members(column)
                .iter()
                .map(|&place| Job::new(relaxation.free[place as usize] as usize));
            let jobs: Vec<_> = jobs.filter(is_open).collect();
            if !jobs.is_empty() {
                fillings.push(Filling { machine, jobs, weight: column.weight.min(1.0) });
            }
        }
    }
    if fillings.is_empty()
        && let Some((machine, bin)) =
            node.bins().iter().enumerate().find(|(_, bin)| !bin.items().is_empty())
    {
        fillings.push(Filling { machine, jobs: vec![bin.items()[0].job], weight: 1.0 });
    }
    fillings
}
