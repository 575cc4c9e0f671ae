//! The tree by itself against brute force. In a whole search, simpler bounds would mostly get
//! there first.

use itertools::Itertools;
use sched_model::certificate::Recorder;
use sched_model::testing::{Dice, brute_force, constrained_instance};
use sched_model::{Instance, Interrupt, Machine, Objective, Schedule};

use super::bundle::Bundle;
use super::frontier::Frontier;
use super::knapsack::{Hint, Items};
use super::processor::NodeProcessor;
use super::relaxation::Relaxation;
use super::subtree::{Effort, Status};
use super::{Diver, Knapsack, Subtree};
use crate::budget::Budget;
use crate::kernels::Flip;
use crate::lp::RootDuals;
use crate::problem::{Problem, last_where};
use crate::random::Random;
use crate::samples::{OBJECTIVES, first_incumbent};
use crate::searcher::LocalIncumbent;

/// Searches a target to its end, splitting off a part whenever it can, and checks any proof.
/// Gives the level of the schedule found, and the number of parts.
fn decide(
    problem: &Problem,
    target: i64,
    effort: Effort,
    knapsack: &mut Knapsack,
) -> (Option<i64>, usize) {
    let (interrupt, duals) = (Interrupt::new(), RootDuals::by_speed(problem));
    let budget = &mut Budget::new(u64::MAX, &interrupt);
    let mut processor = NodeProcessor::new(problem, target, &duals.plain, budget).unwrap();
    processor.steps = Some(Ok(Recorder::new()));
    let (mut waiting, mut proof, mut parts) =
        (vec![Subtree::new(processor, effort)], Recorder::new(), 0);
    while let Some(mut subtree) = waiting.pop() {
        while subtree.status == Status::Open {
            subtree.explore(knapsack, &mut Budget::new(2000, &interrupt));
            waiting.extend(subtree.spare_weight().and_then(|_| subtree.split_off()));
        }
        parts += 1;
        if let Status::Solved(assignment) = subtree.status {
            let schedule = Schedule::new(problem.instance, assignment).unwrap();
            return (Some(problem.level_of(&schedule)), parts);
        }
        proof.append(subtree.processor.steps.unwrap().unwrap()).unwrap();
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
            for effort in [Effort::Priced, Effort::Unpriced] {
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

#[test]
fn the_knapsack_finds_the_best_set() {
    let (knapsack, hint) = (&mut Knapsack::new(), &mut Hint::default());
    for dice in &mut Vec::from_iter((0..300).map(Dice::new)) {
        let sizes: Vec<_> = (0..dice.roll(1, 60)).map(|_| dice.roll(1, 40) as i32).collect();
        let gains: Vec<_> =
            sizes.iter().map(|&s| (s + dice.roll(0, 20) as i32 - 10) as f32).collect();
        let (room, mut chosen) = (dice.roll(0, 400) as usize, Vec::new());
        let mut best = vec![0.0f32; room + 1];
        for (&size, gain) in sizes.iter().zip(&gains) {
            (size as usize..=room)
                .rev()
                .for_each(|x| best[x] = best[x].max(best[x - size as usize] + gain));
        }
        knapsack.solve(
            Items { gains: &gains, sizes: &sizes, room: room as i64, tolerance: 0.0 },
            hint,
            &mut chosen,
        );
        assert!(chosen.iter().map(|&item| sizes[item as usize]).sum::<i32>() <= room as i32);
        assert_eq!(chosen.iter().map(|&item| gains[item as usize]).sum::<f32>(), best[room]);
    }
}

/// The least slack after each of 200 rounds at the root, and how much of each job the columns hold.
fn run_bundle(instance: &Instance, target: i64) -> (Vec<f64>, Vec<f32>) {
    let (problem, interrupt) = (Problem::new(instance, Objective::Makespan), Interrupt::new());
    let (duals, budget) = (RootDuals::by_speed(&problem), &mut Budget::new(u64::MAX, &interrupt));
    let root = NodeProcessor::new(&problem, target, &duals.plain, budget).unwrap();
    let relaxation = Relaxation::new(root.node().unwrap(), &root.base, false);
    let mut bundle = Bundle::new(
        relaxation,
        &root.warm_start,
        super::stage::Stage::Root.plan(),
        &root.base,
        budget,
    );
    let knapsack = &mut Knapsack::new();
    let round = |_| bundle.round(knapsack, budget).then_some(bundle.slack).unwrap();
    let slacks = (0..200).map(round).collect();
    (slacks, bundle.shares().iter().map(|share| share * problem.machines() as f32).collect())
}

#[test]
fn the_bundle_method_refutes_what_the_mean_load_cannot_and_no_more() {
    // The mean load is 20, but below 22 no machine holds two of the four long jobs.
    let instance = Instance::identical(3, &[11, 11, 11, 11, 4, 4, 3, 3, 2]).unwrap();
    let (slacks, _) = run_bundle(&instance, 21);
    assert!(slacks.is_sorted_by(|before, after| after <= before));
    assert!(slacks[0] > 0.0 && slacks[199] < -1.0, "{slacks:?}");
    let (slacks, cover) = run_bundle(&instance, 22);
    assert!(slacks[199] >= 0.0, "{slacks:?}");
    assert!(cover.iter().all(|share| (share - 1.0).abs() < 0.05), "{cover:?}");
}

#[test]
fn diving_alone_keeps_every_constraint_and_mostly_finds_the_optimum() {
    let (interrupt, mut open, mut solved) = (Interrupt::new(), 0, 0);
    for (seed, objective) in itertools::iproduct!(0..800, OBJECTIVES) {
        let instance = constrained_instance(seed);
        let problem = Problem::new(&instance, objective);
        let duals = RootDuals::by_speed(&problem);
        let Some(first) = first_incumbent(&problem) else { continue };
        let mut local = LocalIncumbent::new(&first);
        local.bound = problem.level_of(&brute_force(&instance, objective).unwrap());
        if local.is_met() || !Diver::suits(&problem, local.bound) {
            continue;
        }
        let mut diver = Diver::new(&problem, &duals, Random::new(seed, 0));
        let budget = &mut Budget::new(10_000_000, &interrupt);
        while !local.is_met() && !budget.is_exhausted() {
            assert!(diver.dive(&mut local, budget), "seed {seed}: a feasible target was given up");
        }
        (open, solved) = (open + 1, solved + usize::from(local.is_met()));
        assert_eq!(problem.level_of(&Schedule::new(&instance, local.best).unwrap()), local.value);
    }
    assert!(open > 100 && solved * 100 >= open * 95, "{solved} of {open}");
}

#[test]
fn a_list_finds_the_cheapest_flips_or_says_by_how_much_it_may_miss() {
    let frontier = &mut Frontier::default();
    for (seed, most) in itertools::iproduct!(0..200, [8, usize::MAX]) {
        let dice = &mut Dice::new(seed);
        let mut flip = |item| {
            let sheds = dice.roll(1, 100_000) as u32;
            Flip { cost: (sheds / 100 + dice.roll(0, 50 * (seed % 3)) as u32) as f32, sheds, item }
        };
        let flips = Vec::from_iter((0..12).map(&mut flip));
        let sums = |set: &mut dyn Iterator<Item = Flip>| {
            set.fold((0, 0.0), |sums, it| (sums.0 + i64::from(it.sheds), sums.1 + it.cost))
        };
        let excess = dice.roll(1, sums(&mut flips.iter().copied()).0 as u64) as i64;
        let all = flips.iter().copied().powerset().map(|set| sums(&mut set.into_iter()));
        let least = all.filter(|it| it.0 >= excess).map(|it| it.1).fold(f32::INFINITY, f32::min);
        let (miss, is_done, _) = frontier.search(&flips, excess, 0.0, most);
        let (shed, cost) = sums(&mut frontier.best());
        assert!(shed >= excess && cost <= least + miss + 0.01, "{seed}");
        assert!(is_done || most == 8, "{seed}");
    }
}

/// Searches the root with or without exact sizes.
fn root_status(problem: &Problem, target: i64, is_exact: bool) -> Status {
    let (interrupt, duals) = (Interrupt::new(), RootDuals::by_speed(problem));
    let (budget, knapsack) = (&mut Budget::new(u64::MAX, &interrupt), &mut Knapsack::new());
    let mut processor = NodeProcessor::new(problem, target, &duals.plain, budget).unwrap();
    processor.is_exact = is_exact;
    let mut subtree = Subtree::new(processor, Effort::Priced);
    while subtree.status == Status::Open && subtree.processor.is_at_root() {
        subtree.explore(knapsack, &mut Budget::new(1, &interrupt));
    }
    subtree.status
}

fn with_fine_times(seed: u64, jobs: usize, machines: usize) -> Instance {
    let (dice, mut builder) = (&mut Dice::new(seed), Instance::builder());
    builder.machines(machines).unwrap();
    for _ in 0..jobs {
        let times = (0..machines).map(|it| (Machine::new(it), dice.roll(1 << 28, 1 << 34)));
        builder.job("", times).unwrap();
    }
    builder.build().unwrap()
}

#[test]
fn exact_sizes_never_refute_the_optimum() {
    for (seed, objective) in itertools::iproduct!(0..40, OBJECTIVES) {
        let instance = with_fine_times(seed, 10, 3);
        let problem = Problem::new(&instance, objective);
        let optimum = problem.level_of(&brute_force(&instance, objective).unwrap());
        assert!(root_status(&problem, optimum, true) != Status::Refuted, "{seed}");
    }
}

#[test]
fn exact_sizes_refute_a_root_that_scaled_ones_cannot() {
    let dice = &mut Dice::new(0);
    let sizes = [(); 240].map(|()| dice.roll(1 << 12, 1 << 15));
    let rows = sizes.map(|size| [(); 30].map(|()| size * dice.roll(1 << 12, 1 << 13)));
    let instance = Instance::from_rows(&rows).unwrap();
    let problem = Problem::new(&instance, Objective::Makespan);
    let incumbent = first_incumbent(&problem).unwrap();
    let target = |steps| incumbent.bound + steps * (incumbent.value - incumbent.bound) / 1024;
    let is_refuted =
        |steps, is_exact| root_status(&problem, target(steps), is_exact) == Status::Refuted;
    let highest = last_where(0, 1024, |steps| is_refuted(steps, true)).unwrap();
    assert!(!is_refuted(highest, false), "{highest}");
}
