//! The promises of both roundings, recomputed from the shares in exact twelfths.

use sched_model::testing::{Dice, plain_instance};
use sched_model::{Fractional, Instance, Job, Machine};
use sched_round::{RoundError, round, round_halves};

const TWELVE: i128 = 12;

/// For each job, the machine of each of its twelfths.
fn twelfths(instance: &Instance, dice: &mut Dice) -> Vec<Vec<Machine>> {
    let spread = |job| {
        let allowed: Vec<_> = instance.times(job).map(|(machine, _)| machine).collect();
        let run = [1, 2, 3, 4, 6, 12][dice.roll(0, 5) as usize];
        let mut pick = || allowed[dice.roll(0, allowed.len() as u64 - 1) as usize];
        (0..12 / run).flat_map(|_| vec![pick(); run]).collect()
    };
    instance.jobs().map(spread).collect()
}

fn fractional(twelfths: &[Vec<Machine>], mut noise: impl FnMut() -> f64) -> Fractional {
    let mut row = |row: &Vec<_>| row.iter().map(|&x| (x, 1.0 / 12.0 + noise())).collect::<Vec<_>>();
    twelfths.iter().map(&mut row).collect()
}

fn assert_promises(instance: &Instance, twelfths: &[Vec<Machine>], placed: &[&[Machine]]) {
    let part = TWELVE / placed[0].len() as i128;
    for machine in instance.machines() {
        let held = |row: &[Machine]| row.iter().filter(|&&x| x == machine).count() as i128;
        let rows: Vec<_> = (instance.jobs().zip(twelfths.iter().zip(placed)))
            .map(|(job, (before, after))| {
                let time = i128::from(instance.time(job, machine).unwrap_or(0));
                (time, held(before), held(after) * part)
            })
            .collect();
        for &(threshold, before, after) in &rows {
            assert!(after == before || before % TWELVE != 0, "a whole job moved");
            let longer = rows.iter().filter(|row| row.0 >= threshold);
            assert!(longer.map(|row| row.2 - row.1).sum::<i128>().abs() < part, "a count broke");
            let cut = |time: i128| time.min(threshold);
            let moved: i128 = rows.iter().map(|row| cut(row.0) * (row.2 - row.1)).sum();
            let split = rows.iter().filter(|row| row.1 % TWELVE != 0);
            let longest = split.map(|row| cut(row.0)).max().unwrap_or(0);
            assert!(moved.abs() < (longest * part).max(1), "a load moved too far");
        }
    }
}

#[test]
fn loads_and_counts_move_by_less_than_one_part_with_and_without_noise() {
    for seed in 0..6000 {
        let (instance, dice) = (plain_instance(seed), &mut Dice::new(!seed));
        let twelfths = twelfths(&instance, dice);
        let size = [0.0, 1e-12, 1e-9][seed as usize % 3];
        let shares = fractional(&twelfths, || (dice.roll(0, 200) as f64 - 100.0) * size);
        let whole = round(&instance, &shares).unwrap();
        assert_promises(&instance, &twelfths, &whole.assignment().chunks(1).collect::<Vec<_>>());
        let halved = round_halves(&instance, &shares).unwrap();
        let halves: Vec<_> = halved.halves().iter().map(|pair| &pair[..]).collect();
        assert_promises(&instance, &twelfths, &halves);
    }
}

#[test]
fn many_slivers_that_add_up_to_whole_jobs_are_not_noise() {
    let machines = 40_000;
    let instance = Instance::identical(machines, &[7, 7, 7]).unwrap();
    let row = || instance.machines().map(|machine| (machine, 1.0 / machines as f64));
    let schedule = round(&instance, &instance.jobs().map(|_| row()).collect()).unwrap();
    assert_eq!(schedule.loads().iter().max(), Some(&7));
}

#[test]
fn a_path_or_cycle_through_a_million_machines_needs_no_stack() {
    const MACHINES: usize = 1_000_000;
    let row = |job| [(job, 0.5), ((job + 1) % MACHINES, 0.5)];
    for jobs in [MACHINES - 1, MACHINES] {
        let instance = Instance::identical(MACHINES, &vec![1; jobs]).unwrap();
        // The stride is coprime to both counts, so every job comes once, but not in the path's order.
        let rows = (0..jobs).map(|job| row(job * 618_031 % jobs));
        let shares = rows.map(|row| row.map(|(end, share)| (Machine::new(end), share))).collect();
        let small_stack = std::thread::Builder::new().stack_size(64 << 10);
        let schedule = small_stack.spawn(move || round(&instance, &shares)).unwrap().join();
        assert_eq!(schedule.unwrap().unwrap().loads().iter().max(), Some(&1));
    }
}

#[test]
fn bad_shares_are_named() {
    let mut builder = Instance::builder();
    let [lathe, mill] = ["lathe", "mill"].map(|name| builder.machine(name).unwrap());
    builder.job("lid", [(lathe, 2)]).unwrap();
    let instance = builder.build().unwrap();
    let outcome = |row: &[(Machine, f64)]| round(&instance, &[row.to_vec()].into_iter().collect());
    let message = |row: &[_]| outcome(row).unwrap_err().to_string();
    assert_eq!(message(&[(mill, 1.0)]), "job \"lid\" cannot have a share of 1 on machine index 1");
    assert_eq!(message(&[(lathe, 0.5)]), "the shares of job \"lid\" add up to 0.5, not to 1");
    assert_eq!(message(&[]), "the shares of job \"lid\" add up to 0, not to 1");
    for share in [f64::NAN, f64::INFINITY, -0.5] {
        assert!(matches!(outcome(&[(lathe, share)]), Err(RoundError::BadShare { .. })));
    }
    assert!(matches!(round(&instance, &Fractional::new()), Err(RoundError::WrongLength { .. })));
    let noisy = outcome(&[(lathe, 1.000_001), (mill, -1e-7), (mill, 1e-12)]).unwrap();
    assert_eq!(noisy.machine_of(Job::new(0)), lathe);
}

#[test]
fn an_instance_without_jobs_rounds_to_idle_machines() {
    let schedule = round(&Instance::identical(2, &[]).unwrap(), &Fractional::new()).unwrap();
    assert_eq!(schedule.loads(), [0, 0]);
}
