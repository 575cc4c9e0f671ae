//! The tree by itself against brute force. In a whole search, simpler bounds would mostly get
//! there first.

use sched_model::certificate::Recorder;
use sched_model::testing::{brute_force, constrained_instance};
use sched_model::{Interrupt, Objective, Schedule};

use super::cursor::Cursor;
use super::subtree::{Effort, Status};
use super::{Knapsack, Subtree};
use crate::lp::Guide;
use crate::meter::Meter;
use crate::problem::Problem;

/// Searches a target to its end, splitting off a part whenever it can, and checks any proof.
/// Gives the level of the schedule found, and the number of parts.
fn decide(
    problem: &Problem,
    target: i64,
    effort: Effort,
    knapsack: &mut Knapsack,
) -> (Option<i64>, usize) {
    let (interrupt, guide) = (Interrupt::new(), Guide::even(problem.machines()));
    let meter = &mut Meter::new(u64::MAX, &interrupt);
    let mut cursor = Cursor::new(problem, target, &guide.plain, meter).unwrap();
    cursor.steps = Some(Ok(Recorder::new()));
    let (mut waiting, mut proof, mut parts) =
        (vec![Subtree::new(cursor, effort)], Recorder::new(), 0);
    while let Some(mut subtree) = waiting.pop() {
        while subtree.status == Status::Open {
            subtree.explore(knapsack, &mut Meter::new(2000, &interrupt));
            waiting.extend(subtree.spare_mass().and_then(|_| subtree.split_off()));
        }
        parts += 1;
        if let Status::Solved(assignment) = subtree.status {
            let schedule = Schedule::new(problem.instance, assignment).unwrap();
            return (Some(problem.level_of(&schedule)), parts);
        }
        proof.append(subtree.cursor.steps.unwrap().unwrap()).unwrap();
    }
    let certificate = proof.finish(problem.refutation(target));
    sched_check::verify_certificate(problem.instance, &certificate).unwrap();
    (None, parts)
}

#[test]
fn finds_the_optimum_and_refutes_one_unit_better() {
    let (knapsack, mut split_proofs) = (&mut Knapsack::new(), 0);
    for seed in 0..2000 {
        let instance = constrained_instance(seed);
        for objective in [Objective::Makespan, Objective::MaxMin] {
            let Some(best) = brute_force(&instance, objective) else { continue };
            let problem = Problem::new(&instance, objective);
            let optimum = problem.level_of(&best);
            for effort in [Effort::Priced, Effort::Plain] {
                let (found, parts) = decide(&problem, optimum - 1, effort, knapsack);
                assert_eq!(found, None, "seed {seed}, {objective}");
                split_proofs += usize::from(parts > 1);
                if objective == Objective::Makespan || optimum < 0 {
                    let found = decide(&problem, optimum, effort, knapsack).0;
                    assert_eq!(found, Some(optimum), "seed {seed}, {objective}");
                }
            }
        }
    }
    assert!(split_proofs > 100, "only {split_proofs} proofs had several parts");
}
