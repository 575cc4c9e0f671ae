//! The engine's main loop.

use std::io;
use std::time::{Duration, Instant};

use sched_model::{Instance, Interrupt, Outcome, Solution, Stop, Ticks};

use crate::crew::Crew;
use crate::lp::{self, Guide};
use crate::meter::{BEATS_PER_STEP, Meter};
use crate::portfolio::Portfolio;
use crate::problem::{Pairs, Problem};
use crate::random::Random;
use crate::record::Record;
use crate::repartition::Repartition;
use crate::searcher::Searcher;
use crate::tree::Prover;
use crate::{Settings, even, simple_bounds, start};

const ALGORITHM: &str = "auto";
/// Evening out the loads gets this part of the time and of the work.
const EVENING_PART: u32 = 50;
/// It gets at least this many steps, which finish it on small instances.
const LEAST_EVENING_STEPS: u64 = 3000;
/// About how long a caller needs to write out one job of the result.
const WRITING_TIME: Duration = Duration::from_nanos(300);

/// The searchers' own copies of the problem hold at most about this many jobs together.
const MOST_SEARCHED_JOBS: usize = 4_000_000;

/// How a search stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The value of the best schedule.
    pub value: Option<Ticks>,
    /// The best proved bound.
    pub bound: Option<Ticks>,
    /// The steps counted so far; see [`Settings::work_limit`].
    pub work: u64,
}

/// Why a search failed.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum SearchError {
    /// The temporary file that holds a long proof failed.
    #[error("could not write the proof to a temporary file: {0}")]
    Storage(#[from] io::Error),
}

/// Finds a schedule and a bound, and improves both until a stopping rule fires.
///
/// The observer hears how the search stands, many times a second. The same instance and settings
/// give the same solution on any machine, unless the interrupt ends the run.
pub fn search(
    instance: &Instance,
    settings: &Settings,
    observer: &mut dyn FnMut(Progress),
) -> Result<Solution, SearchError> {
    let objective = settings.objective;
    let first = match start::complete(instance, objective, &settings.start) {
        Ok(schedule) => schedule,
        Err(reason) => {
            let mut solution = start::infeasible(instance, objective, reason);
            solution.algorithm = ALGORITHM;
            return Ok(solution);
        }
    };
    let problem = Problem::new(instance, objective);
    let interrupt = earlier(&settings.interrupt, instance);
    let mut run = Run {
        problem: &problem,
        settings,
        record: simple_bounds::first_record(&problem, first),
        meter: Meter::new(settings.work_limit.saturating_mul(BEATS_PER_STEP), &interrupt),
        interrupt: &interrupt,
        observer,
    };
    let stop = run.improve()?;
    Ok(run.finish(stop))
}

/// The same interrupt, with time kept back for evening out the loads and writing the result.
fn earlier(interrupt: &Interrupt, instance: &Instance) -> Interrupt {
    let Some(left) = interrupt.remaining() else { return interrupt.clone() };
    let writing = WRITING_TIME * (instance.job_count() + 4 * instance.machine_count()) as u32;
    let left = (left - left / EVENING_PART).saturating_sub(writing);
    interrupt.clone().with_deadline(Instant::now() + left)
}

/// About the work before the search can first be interrupted.
fn setup_beats(instance: &Instance) -> usize {
    let stored = |job| instance.uniform_time(job).map_or(instance.times(job).len(), |_| 1);
    instance.jobs().map(|job| 60 + 15 * stored(job)).sum()
}

struct Run<'a> {
    problem: &'a Problem<'a>,
    settings: &'a Settings,
    record: Record<'a>,
    meter: Meter<'a>,
    interrupt: &'a Interrupt,
    observer: &'a mut dyn FnMut(Progress),
}

impl Run<'_> {
    fn improve(&mut self) -> io::Result<Stop> {
        let (problem, settings) = (self.problem, self.settings);
        if let Some(stop) = self.report() {
            return Ok(stop);
        }
        if !self.meter.has_time_for(setup_beats(problem.instance)) {
            return Ok(self.meter.fired().unwrap_or(Stop::TimeLimit));
        }
        let pairs = (!problem.has_identical_machines()).then(|| Pairs::of(problem));
        let guide = match &pairs {
            Some(pairs) => lp::relax(problem, pairs, &mut self.record, &mut self.meter),
            None => Guide::even(problem.machines()),
        };
        if let Some(stop) = self.report() {
            return Ok(stop);
        }
        let searchers = self.searchers(pairs.as_ref(), &guide);
        let prover = Prover::new(problem, &guide, settings.certificate);
        let mut crew = Crew::new(searchers, prover, settings.threads, &self.record);
        loop {
            crew.round(&mut self.record, self.interrupt, &mut self.meter)?;
            if let Some(stop) = self.report() {
                return Ok(stop);
            }
        }
    }

    fn searchers<'s>(
        &self,
        pairs: Option<&'s Pairs>,
        guide: &'s Guide,
    ) -> Vec<Box<dyn Searcher + 's>>
    where
        Self: 's,
    {
        let problem = self.problem;
        let count = (MOST_SEARCHED_JOBS / problem.jobs().max(1)).clamp(1, self.settings.threads);
        let searcher = |stream| -> Box<dyn Searcher> {
            let random = Random::new(self.settings.seed, stream);
            match pairs {
                Some(pairs) => Box::new(Portfolio::new(
                    problem,
                    pairs,
                    guide,
                    random,
                    stream,
                    self.record.bound,
                )),
                None => {
                    Box::new(Repartition::new(problem, self.record.schedule.assignment(), random))
                }
            }
        };
        (0..count).map(searcher).collect()
    }

    /// Tells the observer how the search stands, and gives the reason to stop if there is one.
    fn report(&mut self) -> Option<Stop> {
        let [value, bound] =
            [self.record.value, self.record.bound].map(|x| Some(self.problem.ticks(x)));
        (self.observer)(Progress { value, bound, work: self.meter.spent() / BEATS_PER_STEP });
        // Work that the interrupt cut short may have gone another way, so that reason comes first.
        (self.meter.fired())
            .or(self.record.is_proved().then_some(Stop::Proved))
            .or(self.record.is_within(self.settings.gap_percent).then_some(Stop::Gap))
            .or((self.meter.left() == 0).then_some(Stop::WorkLimit))
            .or_else(|| self.interrupt.fired())
    }

    fn finish(self, stop: Stop) -> Solution {
        let Self { problem, settings, record, meter, .. } = self;
        // A run that the clock has not touched so far must stay reproducible to its end.
        let is_cut = matches!(stop, Stop::TimeLimit | Stop::Interrupted);
        let interrupt = if is_cut { settings.interrupt.clone() } else { Interrupt::new() };
        let steps = LEAST_EVENING_STEPS
            + meter.spent() / BEATS_PER_STEP / u64::from(EVENING_PART)
            + problem.jobs() as u64 / 4;
        let schedule =
            even::even_out(problem.instance, problem.objective, record.schedule, steps, &interrupt);
        let is_proved = problem.level_of(&schedule) <= record.bound;
        let mut solution =
            Solution::new(problem.objective, ALGORITHM, Outcome::Scheduled(schedule));
        solution.bound = Some(problem.ticks(record.bound));
        solution.certificate = settings.certificate.then_some(record.certificate);
        solution.stop = if is_proved && !is_cut { Stop::Proved } else { stop };
        solution
    }
}
