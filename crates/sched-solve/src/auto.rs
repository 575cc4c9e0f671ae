//! `auto`: the engine, which under max-min also has the result of `balancing` to fall back on.

use sched_model::{Instance, Interrupt, Machine, Objective, Schedule, Solution, Stop};

use crate::{ApproximateError, Progress, Settings, SolveError};

pub(crate) fn run(
    instance: &Instance,
    settings: &Settings,
    interrupt: Interrupt,
    observer: &mut dyn FnMut(Progress),
) -> Result<Solution, SolveError> {
    let balanced = balancing(instance, settings.objective, &interrupt)?;
    let mut engine = engine_settings(settings, interrupt);
    if let Some(optimal) =
        balanced.as_ref().filter(|it| it.is_optimal()).and_then(Solution::schedule)
        && settings.start.is_none()
    {
        // All that is left for the engine is to even out the other loads.
        engine = engine.start(as_start(optimal)).work_limit(0);
    }
    let (least, most) = balanced.as_ref().map_or((None, None), |it| (it.value(), it.bound));
    let mut latest = None;
    let mut relay = |mut now: Progress| {
        (now.value, now.bound) = (now.value.max(least), now.bound.into_iter().chain(most).min());
        observer(*latest.insert(now));
    };
    let mut solution = sched_search::search_observed(instance, &engine, &mut relay)?;
    if let Some(balanced) = balanced {
        adopt_the_better(&mut solution, balanced);
    }
    if let Some(mut last) = latest {
        (last.value, last.bound) = (solution.value(), solution.bound);
        observer(last);
    }
    Ok(solution)
}

pub(crate) fn as_start(schedule: &Schedule) -> Vec<Option<Machine>> {
    schedule.assignment().iter().copied().map(Some).collect()
}

fn engine_settings(settings: &Settings, interrupt: Interrupt) -> sched_search::Settings {
    let mut engine = sched_search::Settings::new()
        .objective(settings.objective)
        .interrupt(interrupt)
        .gap_percent(settings.gap_percent)
        .seed(settings.seed)
        .certificate(!settings.drop_certificate);
    if let Some(steps) = settings.work_limit {
        engine = engine.work_limit(steps);
    }
    if let Some(threads) = settings.threads {
        engine = engine.threads(threads);
    }
    if let Some(start) = &settings.start {
        engine = engine.start(start.clone());
    }
    engine
}

/// The result of `balancing`, if the instance is of its class.
fn balancing(
    instance: &Instance,
    objective: Objective,
    interrupt: &Interrupt,
) -> Result<Option<Solution>, SolveError> {
    if objective != Objective::MaxMin {
        return Ok(None);
    }
    let settings = sched_maxmin::Settings::new().interrupt(interrupt.clone());
    match sched_maxmin::balancing(instance, &settings) {
        Err(ApproximateError::CountLimits(_) | ApproximateError::NotAGraph { .. }) => Ok(None),
        result => Ok(Some(result?)),
    }
}

/// Keeps the higher value and the lower bound of two max-min solutions.
fn adopt_the_better(solution: &mut Solution, other: Solution) {
    if other.value() > solution.value() {
        solution.outcome = other.outcome;
    }
    if other.bound.is_some() && other.bound < solution.bound {
        (solution.bound, solution.certificate) = (other.bound, other.certificate);
    }
    // A run that the clock has touched must say so, since it may not repeat.
    let is_cut = |stop| matches!(stop, Stop::TimeLimit | Stop::Interrupted);
    if is_cut(other.stop) && !is_cut(solution.stop) {
        solution.stop = other.stop;
    } else if solution.is_optimal() && !is_cut(solution.stop) {
        solution.stop = Stop::Proved;
    }
}
