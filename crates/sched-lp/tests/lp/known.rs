//! Instances whose bounds are known, and requests that must be refused.

use sched_gen::Ik;
use sched_lp::{AssignmentLp, RelaxError, Relaxation, Settings, Verdict, bound, test_target};
use sched_model::testing::Dice;
use sched_model::{Instance, Interrupt, Machine, Objective};

use crate::brute_force::verified;

fn value(instance: &Instance, relaxation: Relaxation) -> u64 {
    verified(instance, Settings::new().relaxation(relaxation), Objective::Makespan)
        .unwrap()
        .ticks()
        .unwrap()
}

pub fn random_instance(jobs: usize, machines: usize, low: u64, high: u64) -> Instance {
    let dice = &mut Dice::new(1);
    let row = |_| (0..machines).map(|_| dice.roll(low, high)).collect::<Vec<_>>();
    Instance::from_rows(&(0..jobs).map(row).collect::<Vec<_>>()).unwrap()
}

#[test]
fn the_gap_family_has_a_configuration_bound_of_k_plus_1() {
    for k in [3, 4] {
        let instance = Ik::new(k).unwrap().generate().unwrap().into_instance();
        assert_eq!(value(&instance, Relaxation::Config), k as u64 + 1);
    }
}

#[test]
fn a_bound_is_exact_past_the_precision_of_floats_when_sets_decide_it() {
    let long = (1 << 55) + 1;
    let instance = Instance::identical(2, &[long, long + 2, long + 5]).unwrap();
    assert_eq!(value(&instance, Relaxation::Config), 2 * long + 2);
}

#[test]
fn an_instance_without_jobs_is_bounded_by_its_initial_loads() {
    let mut builder = Instance::builder();
    builder.machines(2).unwrap();
    builder.initial_load(Machine::new(1), 7u64).unwrap();
    let instance = builder.build().unwrap();
    assert!(Relaxation::ALL.iter().all(|&relaxation| value(&instance, relaxation) == 7));
    let settings = Settings::new().relaxation(Relaxation::Config);
    let verdict = |target| test_target(&instance, &settings, target, 1).unwrap();
    assert!(verdict(6) == Verdict::Infeasible && verdict(7) != Verdict::Infeasible);
}

#[test]
fn large_times_need_an_epsilon_and_work_with_one() {
    let instance = random_instance(30, 4, 1 << 40, 1 << 41);
    let exact = Settings::new().relaxation(Relaxation::Config);
    let refusal = verified(&instance, exact.clone(), Objective::Makespan);
    assert!(matches!(refusal, Err(RelaxError::NeedsEpsilon)));
    let coarse = verified(&instance, exact.epsilon(0.001), Objective::Makespan).unwrap();
    assert!(coarse.ticks().unwrap() > value(&instance, Relaxation::Lst));
}

#[test]
fn bad_requests_are_refused_by_name() {
    let instance = Instance::identical(2, &[1, 2, 3]).unwrap();
    let refusal =
        |instance, settings: Settings| bound(instance, &settings).unwrap_err().to_string();
    let [config, cuts] =
        [Relaxation::Config, Relaxation::LstCuts].map(|lp| Settings::new().relaxation(lp));
    assert!(
        refusal(&instance, cuts.clone().objective(Objective::MaxMin)).contains("makespan only")
    );
    assert!(refusal(&instance, cuts.clone().epsilon(0.1)).contains("config relaxation only"));
    for epsilon in [0.0, -1.0, 1.5, f64::NAN] {
        assert!(refusal(&instance, config.clone().epsilon(epsilon)).contains("above 0"));
    }
    let vast = Instance::identical(100_000, &[1; 1000]).unwrap();
    assert!(refusal(&vast, cuts).contains("has 100000000"));
    let undefined = test_target(&instance, &config, 1, 0);
    assert!(matches!(undefined, Err(RelaxError::ZeroDenominator)));
}

#[test]
fn custom_rows_of_both_senses_are_met() {
    let instance = random_instance(40, 8, 1, 100);
    let mut lp = AssignmentLp::new(&instance, |_, machine, _| machine.index() > 0).unwrap();
    assert_ne!(lp.solve(&Interrupt::new()).unwrap(), Verdict::Infeasible);
    instance.machines().for_each(|machine| lp.at_most(machine, u64::MAX, |_, time| time));
    instance.machines().skip(3).for_each(|machine| lp.at_least(machine, 8, |_, _| 1));
    let Verdict::Feasible(fractional) = lp.solve(&Interrupt::new()).unwrap() else { panic!() };
    let mut counts = [0.0; 8];
    for &(machine, share) in instance.jobs().flat_map(|job| fractional.shares(job)) {
        counts[machine.index()] += share;
    }
    assert!(counts[3..].iter().all(|count| (count - 8.0).abs() < 1e-9), "{counts:?}");
    lp.at_least(Machine::new(1), 1, |_, _| 1);
    assert_eq!(lp.solve(&Interrupt::new()).unwrap(), Verdict::Infeasible);
}

#[test]
fn sets_see_what_counts_of_equal_jobs_allow() {
    // A machine holds two jobs of 10 at any target below 30, so the count decides.
    let instance = Instance::identical(100, &[&[10; 201][..], &[1; 50]].concat()).unwrap();
    assert_eq!([Relaxation::Lst, Relaxation::Config].map(|lp| value(&instance, lp)), [21, 30]);
}
