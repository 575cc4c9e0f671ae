use sched_model::testing::{Dice, brute_force, constrained_instance};
use sched_model::{Instance, Interrupt, Objective};

use super::smooth::Smooth;
use super::*;
use crate::pairs::Pairs;
use crate::samples::{OBJECTIVES, first_incumbent};
use crate::threads::Threads;

fn random_instance<const MACHINES: usize>(seed: u64) -> Instance {
    let dice = &mut Dice::new(seed);
    let row = |_| std::array::from_fn(|i| dice.roll(100, 1000 * (i as u64 + 1)));
    Instance::from_rows(&(0..60).map(row).collect::<Vec<[u64; MACHINES]>>()).unwrap()
}

#[test]
fn the_gradient_and_the_hessian_agree_with_finite_differences() {
    let instance = random_instance::<3>(0);
    let problem = Problem::new(&instance, Objective::Makespan);
    let (pairs, rows) = (Pairs::of(&problem), Rows::plain(&problem, 10_000));
    let threads = Threads::new(2);
    let sweep = &Sweep::in_parts(&pairs, &threads, 2);
    let at = |step: f64| {
        let mut smooth = Smooth::default();
        smooth.evaluate(
            (sweep, &rows, &[vec![1.0; 30], vec![1.0; 30]]),
            &[[1.2 + step, 0.0], [1.0, 0.0], [0.8, 0.0]],
            500.0,
        );
        smooth
    };
    let (below, here, above) = (at(-1e-3), at(0.0), at(1e-3));
    let assert_near = |a: f64, b: f64| assert!((a - b).abs() <= 1e-3 * b.abs(), "{a} {b}");
    assert!(here.value < here.exact);
    assert_near((above.value - below.value) / 2e-3 + 10_000.0, here.usage[0][0]);
    let mut product = [[0.0; 2]; 3];
    here.add_curvature(sweep, &[[1.0, 0.0], [0.0; 2], [0.0; 2]], &mut product);
    for (machine, side) in itertools::iproduct!(0..3, 0..2) {
        assert_near(
            (below.usage[machine][side] - above.usage[machine][side]) / 2e-3,
            product[machine][side],
        );
    }
    assert_near(here.curvature_blocks(sweep)[0][0], product[0][0]);
}

/// On two machines the LP splits the jobs by the ratio of their times.
fn two_machine_optimum(instance: &Instance) -> f64 {
    let times = |job| Vec::from_iter(instance.times(job).map(|(_, time)| time as f64));
    let mut jobs: Vec<_> = instance.jobs().map(times).collect();
    jobs.sort_by(|a, b| (a[0] / a[1]).total_cmp(&(b[0] / b[1])));
    let (mut first, mut second) = (0.0, jobs.iter().map(|job| job[1]).sum::<f64>());
    for job in jobs {
        let part = ((second - first) / (job[0] + job[1])).clamp(0.0, 1.0);
        (first, second) = (first + part * job[0], second - part * job[1]);
    }
    first
}

#[test]
fn newton_reaches_the_optimum_of_the_lp_within_its_tolerance() {
    let (interrupt, threads) = (Interrupt::new(), Threads::new(2));
    for seed in 0..30 {
        let instance = random_instance::<2>(seed);
        let problem = Problem::new(&instance, Objective::Makespan);
        let (pairs, rows) = (Pairs::of(&problem), Rows::plain(&problem, 5000));
        let sweep = Sweep::in_parts(&pairs, &threads, 1 + seed as usize % 3);
        let mut newton = Newton::new(&sweep, vec![[1.0, 0.0]; 2]);
        newton.solve(&rows, 0.1, (0.5, f64::INFINITY), &mut Budget::new(u64::MAX, &interrupt));
        let loss = two_machine_optimum(&instance) - (5000.0 + newton.here.exact / 2.0);
        // Smoothing may cost the tolerance, and stopping early as much again.
        assert!((-1e-6..=1.0).contains(&loss), "seed {seed}: {loss}");
    }
}

#[test]
fn its_bound_never_passes_the_optimum_and_often_beats_the_simple_ones() {
    let (interrupt, threads, mut raised) = (Interrupt::new(), Threads::new(2), 0);
    for (seed, objective) in itertools::iproduct!(0..600, OBJECTIVES) {
        let instance = constrained_instance(seed);
        let problem = Problem::new(&instance, objective);
        let Some(mut incumbent) = first_incumbent(&problem) else { continue };
        relax(
            &problem,
            &Sweep::in_parts(&Pairs::of(&problem), &threads, 1 + seed as usize % 3),
            &mut incumbent,
            &mut Budget::new(u64::MAX, &interrupt),
        );
        let optimum = problem.level_of(&brute_force(&instance, objective).unwrap());
        assert!((incumbent.bound..=incumbent.value).contains(&optimum), "seed {seed}");
        raised += usize::from(incumbent.bound_by == Method::AssignmentLp);
    }
    assert!(raised > 100, "{raised}");
}

#[test]
fn full_rows_are_quoted_like_any_others() {
    let instance = random_instance::<75>(1);
    for (objective, target) in [(Objective::Makespan, 9000), (Objective::MaxMin, -9000)] {
        let problem = Problem::new(&instance, objective);
        let (pairs, rows) = (Pairs::of(&problem), Rows::plain(&problem, target));
        let multipliers =
            Vec::from_iter((1..=75).map(|it| [1.0 / f64::from(it), f64::from(it % 3)]));
        let (charges, costs) =
            (rows.charges(&multipliers), Costs::new(&problem, &pairs, &multipliers, target));
        let mut quote = charges::Quote::default();
        for job in 0..pairs.jobs() {
            let least = costs.row(job).map(|it| it.0).fold(f64::INFINITY, f64::min);
            let near = costs.row(job).filter(|it| it.0 <= least + 100.0).map(|it| it.1 as u32);
            assert_eq!(charges.quote(&pairs, job, 100.0, &mut quote), least);
            assert_eq!(quote.near, Vec::from_iter(near));
        }
    }
}
