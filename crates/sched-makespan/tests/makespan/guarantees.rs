use sched_makespan::{Settings, big_jobs, big_machines, config_lp, graph_balancing, lst, lst_cuts};
use sched_model::certificate::Claim;
use sched_model::testing::{Dice, brute_force, constrained_instance};
use sched_model::{Guarantee, Instance, Machine, Objective, Schedule, Solution, Stop};

use crate::hints;

const MAKESPAN: Objective = Objective::Makespan;

/// Checks the bound, its proof, and a guarantee of at most `promise`.
#[track_caller]
fn check(
    seed: u64,
    instance: &Instance,
    solution: &Solution,
    optimum: &Schedule,
    promise: (u64, u64),
) -> Guarantee {
    let (value, bound, optimum) =
        (solution.value().unwrap(), solution.bound.unwrap(), optimum.value(MAKESPAN));
    let place = format!("seed {seed}, {}: {bound}, {optimum}, {value}", solution.algorithm);
    assert!(bound <= optimum, "{place}");
    assert_eq!(solution.stop == Stop::Proved, value == bound, "{place}");
    let proved = sched_check::verify_certificate(instance, solution.certificate.as_ref().unwrap());
    assert_eq!(proved.unwrap(), Claim::bound(instance, MAKESPAN, bound), "{place}");
    let guarantee = solution.guarantee.expect(&place);
    let at_most = |(a, b): (u64, u64), (c, d): (u64, u64)| {
        u128::from(a) * u128::from(d) <= u128::from(c) * u128::from(b)
    };
    assert!(
        at_most((value, optimum), guarantee.ratio()) && at_most(guarantee.ratio(), promise),
        "{place}"
    );
    guarantee
}

/// Seeded instances with initial loads but no count limits, and an optimal schedule of each.
fn general() -> impl Iterator<Item = (u64, Instance, Schedule)> {
    let instances = (0..1_000).map(|seed| (seed, constrained_instance(seed)));
    instances.filter(|(_, instance)| !instance.has_count_limits()).map(solved)
}

fn solved((seed, instance): (u64, Instance)) -> (u64, Instance, Schedule) {
    let optimum = brute_force(&instance, MAKESPAN).unwrap();
    (seed, instance, optimum)
}

/// Instances whose jobs are drawn by `job`, from the dice and the number of machines.
fn family(
    machines: u64,
    job: fn(&mut Dice, u64, u64) -> Vec<(u64, u64)>,
) -> impl Iterator<Item = (u64, Instance, Schedule)> {
    let draw = move |seed| {
        let dice = &mut Dice::new(seed);
        let (machines, scale) =
            (dice.roll(2, machines), [1, 4, 1_000, 1 << 53][dice.roll(0, 3) as usize]);
        let mut builder = Instance::builder();
        builder.machines(machines as usize).unwrap();
        for _ in 0..dice.roll(1, 8) {
            let row = job(dice, machines, scale).into_iter();
            builder
                .job("", row.map(|(machine, time)| (Machine::new(machine as usize), time)))
                .unwrap();
        }
        (seed, builder.build().unwrap())
    };
    (0..500).map(draw).map(solved)
}

#[test]
fn rounding_keeps_the_ratio_of_theorem_7() {
    let go = &Settings::new();
    for (seed, instance, optimum) in general() {
        let times = instance.jobs().flat_map(|job| instance.times(job));
        let longest = times.map(|(_, time)| time).max().unwrap().max(instance.unit());
        let promise = (2 * longest - instance.unit(), longest);
        for solution in [lst(&instance, go), lst_cuts(&instance, go), config_lp(&instance, go)] {
            check(seed, &instance, &solution.unwrap(), &optimum, promise);
        }
        check(
            seed,
            &instance,
            &config_lp(&instance, &Settings::new().epsilon(0.25)).unwrap(),
            &optimum,
            (5, 2),
        );
    }
}

#[test]
fn cuts_give_eleven_sixths_on_times_within_a_factor_of_three() {
    let go = &Settings::new();
    let job = |dice: &mut Dice, machines, scale| {
        let allowed = dice.roll(0, machines - 1);
        let pair = |machine| {
            (machine == allowed || dice.one_in(2)).then(|| (machine, dice.roll(scale, 3 * scale)))
        };
        (0..machines).filter_map(pair).collect()
    };
    for (seed, instance, optimum) in family(5, job) {
        for solution in [lst_cuts(&instance, go), config_lp(&instance, go)] {
            check(seed, &instance, &solution.unwrap(), &optimum, (11, 6));
        }
    }
}

#[test]
fn equal_times_are_solved_exactly() {
    let job = |dice: &mut Dice, machines, scale| {
        (0..dice.roll(1, machines)).map(|machine| (machine, scale)).collect()
    };
    for (seed, instance, optimum) in family(4, job) {
        check(seed, &instance, &lst(&instance, &Settings::new()).unwrap(), &optimum, (1, 1));
    }
}

#[test]
fn graph_balancing_gives_seven_quarters() {
    let job = |dice: &mut Dice, machines, scale| {
        let ends = std::collections::BTreeSet::from([0; 2].map(|_| dice.roll(0, machines - 1)));
        let time = dice.roll(0, 5 * scale);
        ends.into_iter().map(|end| (end, time)).collect()
    };
    for (seed, instance, optimum) in family(6, job) {
        check(
            seed,
            &instance,
            &graph_balancing(&instance, &Settings::new()).unwrap(),
            &optimum,
            (7, 4),
        );
    }
}

#[test]
fn enumerating_big_jobs_or_machines_gives_five_thirds() {
    let go = &Settings::new();
    for (seed, instance, optimum) in general() {
        for solution in [big_jobs(&instance, go), big_machines(&instance, go)] {
            assert!(!check(seed, &instance, &solution.unwrap(), &optimum, (5, 3)).is_conditional());
        }
    }
}

#[test]
fn true_hints_give_five_thirds_on_their_condition() {
    for (seed, instance, optimum) in general() {
        let is_big = |job, machine| {
            let time = instance.time(job, machine).filter(|_| optimum.machine_of(job) == machine);
            time.is_some_and(|time| time > 0 && 3 * time >= 2 * optimum.value(MAKESPAN))
        };
        let hinted = instance.machines().take(1 + seed as usize % 4);
        let (big, small): (Vec<_>, Vec<_>) =
            hinted.partition(|&machine| instance.jobs().any(|job| is_big(job, machine)));
        let solution = big_machines(&instance, &hints(&big, &small)).unwrap();
        assert!(check(seed, &instance, &solution, &optimum, (5, 3)).is_conditional());
    }
}
