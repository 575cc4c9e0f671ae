//! The engine's main loop.
//!
//! ```text
//! first schedule, simple bounds        start, simple_bounds
//! assignment LP, unless all are alike  lp
//! until a stopping rule fires:         scheduler
//!     searchers lower the value        anneal, beliefs, tree::dive, repartition, sides::exchange
//!     the prover raises the bound      tree, sides::dual
//!     a specialist does either         patterns, tree::packing, peeling, backjump
//! make fewer moves, if asked to        sides::fewest
//! even out the loads                   even
//! ```

use std::time::Instant;

use sched_model::sides::Current;
use sched_model::{Instance, Interrupt, Machine, Outcome, Schedule, Solution, Stop};

use crate::budget::Budget;
use crate::error::SearchError;
use crate::incumbent::Incumbent;
use crate::lp::{self, RootDuals, Sweep};
use crate::pairs::Pairs;
use crate::problem::Problem;
use crate::progress::Progress;
use crate::scheduler::{Scheduler, SideStart};
use crate::settings::Settings;
use crate::sides::dual::Dual;
use crate::sides::{self, Dimensions, Exchange, Prices};
use crate::statistics::Method;
use crate::threads::Threads;
use crate::{even, idle, simple_bounds, start, work};

const ALGORITHM: &str = "auto";
/// Evening out the loads gets one part in this many of the time and of one thread's work.
const EVENING_PART: u32 = 50;
/// The search for fewer moves gets at least one part in this many of the time and the work.
const FEWEST_MOVES_PART: u32 = 3;
/// An LP for speeds or side constraints that takes more work than this waits until the search has had
/// as much.
const PROMPT_LP_WORK: u64 = 100_000_000;

/// Finds a schedule and a bound, and improves both until a stopping rule fires.
///
/// The same instance and settings give the same solution on any machine, unless the interrupt ends
/// the run. With no deadline, gap or work limit, a hard instance may keep it busy for ever.
pub fn search(instance: &Instance, settings: &Settings) -> Result<Solution, SearchError> {
    search_observed(instance, settings, &mut |_| {})
}

/// Like [`search`], and tells the observer of its progress, on the calling thread.
pub fn search_observed(
    instance: &Instance,
    settings: &Settings,
    observer: &mut dyn FnMut(Progress),
) -> Result<Solution, SearchError> {
    let problem = Problem::new(instance, settings.objective);
    let fewest = instance.sides().current.as_ref().filter(|current| current.wants_fewest());
    let until_evening = keeping_back(&settings.interrupt, EVENING_PART);
    let mut allowance = settings.work_limit.saturating_mul(work::PER_STEP);
    let (mut interrupt, mut kept_work) = (until_evening.clone(), 0);
    if fewest.is_some() {
        (interrupt, kept_work) =
            (keeping_back(&interrupt, FEWEST_MOVES_PART), allowance / u64::from(FEWEST_MOVES_PART));
        allowance -= kept_work;
    }
    let mut budget = Budget::new(allowance, &interrupt);
    let first = match start::first_schedule(&problem, &settings.start, settings.seed, &mut budget) {
        Ok(schedule) => schedule,
        Err(mut without) => {
            without.algorithm = ALGORITHM;
            if without.outcome == Outcome::Unknown {
                without.stop = budget.fired().unwrap_or(Stop::WorkLimit);
            }
            return Ok(*without);
        }
    };
    let mut incumbent = simple_bounds::first_incumbent(&problem, first);
    incumbent.goal = settings.target.map(|target| problem.level_within(target));
    incumbent.gap_percent = settings.gap_percent;
    budget.restart_clock();
    let mut run = Run {
        problem: &problem,
        settings,
        incumbent,
        budget,
        observer,
        prices: None,
        warnings: Vec::new(),
    };
    let mut stop = run.improve();
    if let Some(current) = fewest.filter(|_| stop != Stop::Interrupted) {
        let budget = Budget::new(kept_work.saturating_add(run.budget.left()), &until_evening);
        stop = run.reduce_moves(current, budget).unwrap_or(stop);
    }
    Ok(run.finish(stop))
}

/// The same interrupt, with one part in so many of its time kept back.
fn keeping_back(interrupt: &Interrupt, parts: u32) -> Interrupt {
    let deadline = interrupt.remaining().map(|left| Instant::now() + (left - left / parts));
    deadline.into_iter().fold(interrupt.clone(), Interrupt::with_deadline)
}

struct Run<'a> {
    problem: &'a Problem<'a>,
    settings: &'a Settings,
    incumbent: Incumbent<'a>,
    budget: Budget<'a>,
    observer: &'a mut dyn FnMut(Progress),
    /// Those of the search under side constraints, kept for the search for fewer moves.
    prices: Option<Prices>,
    warnings: Vec<String>,
}

impl Run<'_> {
    /// Solves the assignment LP, then runs searchers and prover in rounds until a rule says stop.
    fn improve(&mut self) -> Stop {
        let problem = self.problem;
        let rebalanced = self.rebalance();
        if let Some(stop) = self.report() {
            return stop;
        }
        let setup = work::setup(problem.instance);
        if !self.budget.has_time_for(setup) {
            return self.budget.fired().unwrap_or(Stop::TimeLimit);
        }
        self.budget.spend(setup);
        let (is_related, threads) =
            (problem.has_related_machines(), &Threads::new(self.settings.threads));
        let mut late_lp = (is_related && problem.instance.has_speeds())
            .then(|| work::assignment_lp(Pairs::expanded(problem)));
        let is_prompt = !is_related || late_lp.take_if(|work| *work <= PROMPT_LP_WORK).is_some();
        let pairs = is_prompt.then(|| Pairs::of(problem));
        let duals = match &pairs {
            Some(pairs) => self.relax(pairs, threads),
            None => RootDuals::by_speed(problem),
        };
        if let Some(stop) = self.report() {
            return stop;
        }
        let dimensions = Exchange::suits(problem).then(|| Dimensions::new(problem));
        let for_dual = dimensions.as_ref().filter(|_| problem.side_rows.are_hard);
        let mut dual = for_dual.and_then(|dimensions| Dual::new(problem, dimensions));
        let prompt = dual.take_if(|dual| !is_related && dual.work <= PROMPT_LP_WORK);
        let prices = prompt.and_then(|dual| dual.raise(&mut self.incumbent, &mut self.budget));
        let weights =
            || if is_related { RootDuals::by_speed(problem).plain } else { duals.plain.clone() };
        let prices =
            prices.or_else(|| Some(dimensions.as_ref()?.level_prices(problem, &weights())));
        if problem.side_rows.sides.current.is_some() {
            self.prices.clone_from(&prices);
        }
        let sides = dimensions.as_ref().zip(prices.as_ref());
        let sides = sides.map(|(dimensions, prices)| SideStart { dimensions, prices, rebalanced });
        let pairs = pairs.filter(|_| !is_related);
        let mut scheduler =
            Scheduler::new(problem, pairs.as_ref(), &duals, sides, (self.settings, threads), setup);
        loop {
            if late_lp.take_if(|work| *work <= self.budget.spent()).is_some()
                && self.budget.has_time_for(work::sorting_by_machine(Pairs::expanded(problem)))
            {
                self.relax(&Pairs::of(problem), threads);
            }
            if let Some(dual) = dual.take_if(|dual| dual.work <= self.budget.spent()) {
                dual.raise(&mut self.incumbent, &mut self.budget);
            }
            if let Err(error) = scheduler.round(&mut self.incumbent, &mut self.budget) {
                let error = SearchError::Storage(error);
                self.warnings
                    .push(format!("{error}; the bound is the last one that could be stored"));
                if self.settings.is_open_ended() {
                    return Stop::Finished;
                }
            }
            if let Some(stop) = self.report() {
                return stop;
            }
        }
    }

    fn relax(&mut self, pairs: &Pairs, threads: &Threads) -> RootDuals {
        let sweep = Sweep::new(pairs, self.problem.machines(), threads);
        lp::relax(self.problem, &sweep, &mut self.incumbent, &mut self.budget)
    }

    /// Under limits on moves, an assignment near the current placement. It is offered if it is valid.
    fn rebalance(&mut self) -> Option<Vec<Machine>> {
        let (problem, incumbent) = (self.problem, &mut self.incumbent);
        let current = problem.side_rows.sides.limited_moves().filter(|_| !incumbent.is_proved())?;
        let assignment = sides::rebalance(problem, current, incumbent.bound, incumbent.value - 1);
        if let Ok(schedule) = Schedule::new(problem.instance, assignment.clone()) {
            incumbent.offer(schedule, Method::Start);
        }
        Some(assignment)
    }

    /// Replaces the schedule by one with fewer moves that is as good, or within the gap. Gives the
    /// reason if that was cut short.
    fn reduce_moves(&mut self, current: &Current, mut budget: Budget) -> Option<Stop> {
        let (problem, incumbent) = (self.problem, &mut self.incumbent);
        let dimensions = Dimensions::new(problem);
        let by_speed = || dimensions.level_prices(problem, &RootDuals::by_speed(problem).plain);
        let prices = self.prices.take().unwrap_or_else(by_speed);
        let start = (incumbent.schedule.clone(), incumbent.value.max(incumbent.tolerated()));
        let guides = (&dimensions, &prices);
        let schedule =
            sides::fewest_moves(problem, current, guides, start, self.settings.seed, &mut budget);
        incumbent.replace(schedule, Method::FewestMoves);
        self.budget.absorb(&budget);
        budget
            .fired()
            .or((!incumbent.is_proved() && incumbent.is_within_gap()).then_some(Stop::Gap))
    }

    fn tell_observer(&mut self) {
        let Incumbent { value, bound, value_by, bound_by, .. } = self.incumbent;
        let [value, bound] = [value, bound].map(|level| Some(self.problem.ticks(level)));
        let (work, statistics) = (self.budget.spent() / work::PER_STEP, self.budget.statistics());
        (self.observer)(Progress { value, bound, work, value_by, bound_by, statistics });
    }

    /// Tells the observer how the search stands, and gives the reason to stop if there is one.
    fn report(&mut self) -> Option<Stop> {
        self.tell_observer();
        // Work that the interrupt cut short may have gone another way, so that reason comes first.
        (self.budget.fired())
            .or(self.incumbent.is_proved().then_some(Stop::Proved))
            .or(self.incumbent.is_decided().then_some(Stop::Finished))
            .or(self.incumbent.is_within_gap().then_some(Stop::Gap))
            .or((self.budget.left() == 0).then_some(Stop::WorkLimit))
            .or_else(|| self.budget.interrupt().fired())
    }

    /// Evens out the loads of the best schedule, and hands it over with the bound.
    fn finish(mut self, stop: Stop) -> Solution {
        let Self { problem, settings, .. } = self;
        let share = self.budget.spent() / settings.threads as u64 / u64::from(EVENING_PART);
        let mut budget =
            even::budget(problem, share, settings.gap_percent > 0.0, &settings.interrupt);
        let schedule = even::even_out(problem, self.incumbent.schedule.clone(), &mut budget);
        let schedule = idle::spread(problem.instance, schedule);
        self.budget.absorb(&budget);
        // A run that the clock has touched must say so, since it may not repeat.
        let is_cut = |stop| matches!(stop, Stop::TimeLimit | Stop::Interrupted);
        let stop = budget.fired().filter(|_| !is_cut(stop)).unwrap_or(stop);
        self.incumbent.offer(schedule.clone(), Method::Evening);
        self.tell_observer();
        let mut solution =
            Solution::new(problem.objective, ALGORITHM, Outcome::Scheduled(schedule));
        solution.bound = Some(problem.ticks(self.incumbent.bound));
        solution.stop =
            if self.incumbent.is_proved() && !is_cut(stop) { Stop::Proved } else { stop };
        solution.certificate = settings.recorder.and(Some(self.incumbent.certificate));
        solution.warnings = self.warnings;
        solution
    }
}

#[cfg(test)]
mod tests {
    use std::error::Error;

    use sched_model::certificate::Recorder;
    use sched_model::testing::Dice;

    use super::*;

    /// Solves an instance whose proof is too long for a recorder's buffer, and checks the proof.
    fn solve_with(recorder: fn() -> Recorder, work_limit: u64) -> Solution {
        let dice = &mut Dice::new(0);
        let instance =
            Instance::identical(4, &[(); 21].map(|()| dice.roll(1 << 30, 1 << 32))).unwrap();
        let mut settings = Settings::new().threads(2).work_limit(work_limit);
        settings.recorder = Some(recorder);
        let solution = search(&instance, &settings).unwrap();
        let claim =
            sched_check::verify_certificate(&instance, solution.certificate.as_ref().unwrap());
        assert_eq!(claim.unwrap().bound, solution.bound.map(Into::into));
        solution
    }

    #[test]
    fn a_proof_spills_to_disk_and_the_schedule_survives_if_that_fails() {
        let spilled = solve_with(|| Recorder::in_directory(&std::env::temp_dir()), u64::MAX);
        assert!(spilled.is_optimal() && spilled.warnings.is_empty());
        let nowhere = || Recorder::in_directory("no such directory".as_ref());
        for (work_limit, stop) in [(u64::MAX, Stop::Finished), (800_000, Stop::WorkLimit)] {
            let failed = solve_with(nowhere, work_limit);
            assert!(failed.bound < spilled.bound && failed.value() >= spilled.value());
            assert_eq!((failed.stop, failed.warnings.len()), (stop, 1));
            assert!(failed.warnings[0].contains("temporary file"));
        }
    }

    #[test]
    fn an_error_gives_its_cause_once() {
        let cause = || std::io::Error::other("disk full");
        let errors: [&dyn Error; 2] =
            [&SearchError::Storage(cause()), &sched_check::VerifyError::from(cause())];
        assert!(
            errors.iter().all(|it| it.to_string().contains("disk full") && it.source().is_none())
        );
    }
}
