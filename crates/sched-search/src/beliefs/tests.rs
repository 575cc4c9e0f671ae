use sched_model::testing::{Dice, brute_force};
use sched_model::{Instance, Interrupt, Machine};

use super::machine::{Factor, Scales, Tilt, update};
use super::*;
use crate::kernels::{exp, ln};
use crate::lp;
use crate::samples::{OBJECTIVES, first_incumbent};
use crate::threads::Threads;

#[test]
fn the_exponential_and_the_logarithm_have_four_digits() {
    for x in (-7000..7000).map(|it| it as f32 / 100.0) {
        assert!((exp(x) / libm::expf(x) - 1.0).abs() < 1e-4, "{x}");
        assert!((ln(libm::expf(x)) - x).abs() < 1e-4, "{x}");
    }
}

/// The largest error of a machine's messages, against a sum over all sets.
fn error(sizes: Vec<i64>, fields: Vec<f32>, room: i64, temperature: f32) -> f64 {
    let mut sums = vec![[0.0; 2]; sizes.len()];
    for set in 0..1usize << sizes.len() {
        let members = (0..sizes.len()).filter(|job| set >> job & 1 == 1);
        if members.clone().map(|job| sizes[job]).sum::<i64>() <= room {
            let odds = libm::exp(members.map(|job| f64::from(fields[job])).sum());
            sums.iter_mut().enumerate().for_each(|(job, sums)| sums[set >> job & 1] += odds);
        }
    }
    let mut factor = Factor::default();
    let mut tilt =
        Tilt { room, rate: 0.0, entropy: 0.0, overflow_penalty: 30.0, is_counted: false };
    for _ in 0..3 {
        (factor.sizes, factor.fields) = (sizes.clone(), fields.clone());
        factor.others = vec![1.0; sizes.len()];
        update(&mut factor, &mut tilt, Scales { job: 30.0, temperature });
    }
    let exact = sums.iter().zip(fields).map(|(it, own)| libm::log(it[1] / it[0]) - f64::from(own));
    exact.zip(factor.messages).map(|(a, b)| (a - f64::from(b)).abs()).fold(0.0, f64::max)
}

#[test]
fn messages_are_near_those_of_brute_force_by_table_and_by_moments() {
    for (seed, sign) in itertools::iproduct!(0..20, [1, -1]) {
        for (jobs, temperature, allowed) in [(9, 5.0, 0.1), (16, 25.0, 0.25)] {
            let dice = &mut Dice::new(seed);
            let sizes = Vec::from_iter((0..jobs).map(|_| sign * dice.roll(10, 50) as i64));
            let field = |&size: &i64| (size + dice.roll(0, 40) as i64 - 20) as f32 / 25.0;
            let (fields, room) = (sizes.iter().map(field).collect(), sizes.iter().sum::<i64>() / 2);
            let error = error(sizes, fields, room, temperature);
            assert!(error < allowed, "seed {seed}, {jobs} jobs: {error}");
        }
    }
}

/// Runs it alone after the LP, and gives the value before and after.
fn alone(problem: &Problem, work: u64) -> Option<[i64; 2]> {
    let (interrupt, pairs) = (Interrupt::new(), Pairs::of(problem));
    let mut incumbent = first_incumbent(problem)?;
    let threads = Threads::new(1);
    let sweep = lp::Sweep::new(&pairs, problem.machines(), &threads);
    let duals = lp::relax(problem, &sweep, &mut incumbent, &mut Budget::new(u64::MAX, &interrupt));
    let (mut local, before) = (LocalIncumbent::new(&incumbent), incumbent.value);
    let mut beliefs = Beliefs::new(problem, &pairs, &duals, Random::new(0, 0));
    beliefs.improve(&mut local, &mut Budget::new(work, &interrupt));
    incumbent.offer_assignment(local.best, local.value_by);
    assert_eq!(incumbent.value, local.value);
    Some([before, local.value])
}

/// Each job has two machines.
fn graph(dice: &mut Dice, jobs: usize, machines: u64, longest: u64) -> Instance {
    let mut builder = Instance::builder();
    builder.machines(machines as usize).unwrap();
    for _ in 0..jobs {
        let first = dice.roll(0, machines - 1);
        let mut ends = [first, (first + dice.roll(1, machines - 1)) % machines];
        ends.sort_unstable();
        let times = ends.map(|it| (Machine::new(it as usize), dice.roll(longest / 10, longest)));
        builder.job("", times).unwrap();
    }
    builder.build().unwrap()
}

#[test]
fn it_finds_optima_at_any_size_of_the_times() {
    let mut found = 0;
    for (seed, objective) in itertools::iproduct!(0..90, OBJECTIVES) {
        let instance = graph(&mut Dice::new(seed), 12, 4, [9, 1000, 1 << 57][seed as usize % 3]);
        let problem = Problem::new(&instance, objective);
        let optimum = problem.level_of(&brute_force(&instance, objective).unwrap());
        let [before, after] = alone(&problem, 3_000_000).unwrap();
        assert!(optimum <= after);
        found += usize::from(optimum == after && after < before);
    }
    assert!(found > 20, "{found}");
}

#[test]
fn it_fills_hundreds_of_machines_to_within_two_percent_of_the_bound() {
    let instance = graph(&mut Dice::new(1), 1500, 300, 100);
    let problem = Problem::new(&instance, OBJECTIVES[0]);
    let [_, value] = alone(&problem, 300_000_000).unwrap();
    let settings = crate::Settings::new().threads(1).work_limit(1_000_000);
    let bound = crate::search(&instance, &settings).unwrap().bound.unwrap() as i64;
    assert!(100 * (value - bound) <= 2 * bound, "{value} {bound}");
}
