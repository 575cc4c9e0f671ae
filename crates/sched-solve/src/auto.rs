//! `auto`: the engine.

use sched_model::{Instance, Interrupt, Solution};

use crate::{Progress, Settings, SolveError};

pub(crate) fn run(
    instance: &Instance,
    settings: &Settings,
    interrupt: Interrupt,
    observer: &mut dyn FnMut(Progress),
) -> Result<Solution, SolveError> {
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
    let mut relay = |sched_search::Progress { value, bound, work, .. }| {
        observer(Progress { value, bound, work });
    };
    sched_search::search(instance, &engine, &mut relay).map_err(SolveError::from_algorithm)
}
