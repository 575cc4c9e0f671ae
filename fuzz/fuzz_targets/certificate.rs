//! A byte that picks a small instance, one that picks a claim, and then the steps of a proof.
//!
//! Most claims are false by one unit, and the checker must never accept those.

#![no_main]

use std::sync::LazyLock;

use sched_model::testing::{brute_force, constrained_instance};
use sched_model::{Instance, Objective, Ticks};

const OBJECTIVES: [Objective; 2] = [Objective::Makespan, Objective::MaxMin];

/// Feasible instances, each with its optimum under both objectives.
static SOLVED: LazyLock<Vec<(Instance, [Ticks; 2])>> = LazyLock::new(|| {
    let solve = |instance: Instance| {
        let [low, high] = OBJECTIVES.map(|goal| Some(brute_force(&instance, goal)?.value(goal)));
        Some((instance, [low?, high?]))
    };
    let small = |instance: &Instance| (3..=6).contains(&instance.job_count());
    (0..).map(constrained_instance).filter(small).filter_map(solve).take(256).collect()
});

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let [index, choice, steps @ ..] = data else { return };
    let (instance, optima) = &SOLVED[usize::from(*index)];
    let _ = sched_check::verify(instance, steps);

    let side = usize::from(choice & 1);
    let (objective, optimum) = (OBJECTIVES[side], optima[side]);
    let too_good = [optimum + instance.unit(), optimum.saturating_sub(instance.unit())][side];
    let bound = [Some(too_good), Some(too_good), Some(optimum), None][usize::from(choice >> 1 & 3)];
    let claim = bound.map_or("infeasible".into(), |bound| format!("bound {bound}"));
    let (digest, name) = (instance.fingerprint(), objective.name());
    let header = format!("sched-certificate/1\ninstance {digest}\nobjective {name}\n{claim}\n");
    if sched_check::verify(instance, &[header.as_bytes(), steps, b"\nend\n"].concat()[..]).is_ok() {
        assert_eq!(bound, Some(optimum), "a false claim passed");
    }
});
