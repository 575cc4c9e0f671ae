use sched_gen::{Family, Recipe};
use sched_maxmin::{
    ApproximateError, Settings, big_jobs, big_machines, half_integral, half_integral_sparse, lst,
};
use sched_model::{Instance, Interrupt, Machine, Objective, Outcome, Solution, Stop};

use crate::{assert_sound, best, seeded};

fn splits(solution: &Solution) -> usize {
    if let Outcome::Halved(halved) = &solution.outcome { halved.splits().count() } else { 0 }
}

fn assert_promises(instance: &Instance, optimum: u64) {
    let settings = &Settings::new();
    let whole = lst(instance, settings).unwrap();
    // Past nine digits the LP's bound may be a little loose, and then no tight ratio is claimed.
    assert!(assert_sound(instance, &whole, optimum).is_some() || optimum > 1_000_000_000);
    assert!(whole.schedule().is_some());
    assert_eq!(
        assert_sound(instance, &half_integral(instance, settings).unwrap(), optimum),
        Some((2, 1))
    );
    let sparse = half_integral_sparse(instance, settings).unwrap();
    assert_eq!(assert_sound(instance, &sparse, optimum), Some((4, 1)));
    assert!(2 * splits(&sparse) <= instance.machine_count(), "{instance:?}");
}

#[test]
fn guarantees_hold_against_brute_force() {
    for instance in (0..1200).map(seeded) {
        assert_promises(&instance, best(&instance).value(Objective::MaxMin));
    }
}

#[test]
fn guarantees_hold_against_the_bound_on_larger_instances() {
    for family in [Family::Uniform, Family::JobCorrelated, Family::Restricted, Family::Identical] {
        for seed in 0..10 {
            let recipe = Recipe::new(family).jobs(45).machines(30).seed(seed);
            let instance = recipe.generate().unwrap().into_instance();
            assert_promises(&instance, lst(&instance, &Settings::new()).unwrap().bound.unwrap());
        }
    }
}

#[test]
fn equal_values_are_divided_exactly() {
    let solution = lst(&Instance::identical(3, &[5; 11]).unwrap(), &Settings::new()).unwrap();
    assert_eq!((solution.value(), solution.stop), (Some(15), Stop::Proved));
}

#[test]
fn an_interrupt_leaves_a_proved_bound() {
    let (instance, interrupt) = (Instance::identical(3, &[5, 6, 7, 8]).unwrap(), Interrupt::new());
    interrupt.request();
    let solution = half_integral(&instance, &Settings::new().interrupt(interrupt)).unwrap();
    assert_eq!((&solution.outcome, solution.stop), (&Outcome::Unknown, Stop::Interrupted));
    assert!(solution.bound >= Some(7) && solution.guarantee.is_none());
    sched_check::verify_certificate(&instance, &solution.certificate.unwrap()).unwrap();
}

#[test]
fn every_algorithm_refuses_count_limits_by_name() {
    let mut builder = Instance::identical(2, &[4, 4]).unwrap().into_builder();
    builder.min_jobs(Machine::new(0), 1).unwrap();
    let instance = builder.build().unwrap();
    for algorithm in [lst, half_integral, half_integral_sparse, big_jobs, big_machines] {
        let refusal = algorithm(&instance, &Settings::new());
        assert!(matches!(refusal, Err(ApproximateError::CountLimits(_))));
    }
}
