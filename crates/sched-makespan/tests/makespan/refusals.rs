use sched_makespan::{
    ApproximateError, Settings, big_jobs, big_machines, config_lp, graph_balancing, lst, lst_cuts,
};
use sched_model::{Infeasibility, Instance, Interrupt, Job, Machine, Outcome, Solution, Stop};

use crate::hints;

fn run_all(instance: &Instance, settings: &Settings) -> [Result<Solution, ApproximateError>; 6] {
    [
        lst(instance, settings),
        lst_cuts(instance, settings),
        config_lp(instance, settings),
        big_machines(instance, settings),
        big_jobs(instance, settings),
        graph_balancing(instance, settings),
    ]
}

#[test]
fn count_limits_are_refused_by_name() {
    let mut builder = Instance::identical(2, &[1, 2, 3]).unwrap().into_builder();
    builder.max_jobs(Machine::new(0), 1).unwrap();
    let instance = builder.build().unwrap();
    let names = ["lst", "lst-cuts", "config-lp", "big-machines", "big-jobs", "graph-balancing"];
    for (algorithm, result) in names.iter().zip(run_all(&instance, &Settings::new())) {
        let expected = format!("{algorithm} does not cover limits on the number of jobs; use auto");
        assert_eq!(result.unwrap_err().to_string(), expected);
    }
}

#[test]
fn a_job_without_a_machine_is_proved_infeasible() {
    let mut builder = Instance::identical(2, &[1]).unwrap().into_builder();
    builder.job::<u64>("", []).unwrap();
    let instance = builder.build().unwrap();
    for solution in run_all(&instance, &Settings::new()).map(Result::unwrap) {
        assert_eq!(
            solution.outcome,
            Outcome::Infeasible(Infeasibility::NoMachine(vec![Job::new(1)]))
        );
        let claim = sched_check::verify_certificate(&instance, &solution.certificate.unwrap());
        assert_eq!((claim.unwrap().bound, solution.stop), (None, Stop::Proved));
    }
}

#[test]
fn an_interrupt_leaves_a_bound_and_no_guarantee() {
    let (instance, interrupt) = (Instance::identical(2, &[5, 5, 4]).unwrap(), Interrupt::new());
    interrupt.request();
    for solution in run_all(&instance, &Settings::new().interrupt(interrupt)).map(Result::unwrap) {
        assert_eq!(
            (solution.bound, solution.guarantee, solution.stop),
            (Some(7), None, Stop::Interrupted)
        );
    }
}

#[test]
fn graph_balancing_names_the_job_outside_its_class() {
    let refusal = |instance| graph_balancing(&instance, &Settings::new()).unwrap_err().to_string();
    assert!(refusal(Instance::identical(3, &[1]).unwrap()).contains("job \"1\" has 3; use lst"));
    assert!(refusal(Instance::from_rows(&[[1, 1], [1, 2]]).unwrap()).contains("job \"2\" has two"));
}

#[test]
fn bad_hints_are_refused() {
    let instance = Instance::identical(2, &[1; 10]).unwrap();
    let [first, absent] = [0, 2].map(|index| [Machine::new(index)]);
    let refusal = |big, small| big_machines(&instance, &hints(big, small)).unwrap_err();
    assert!(matches!(refusal(&first, &[]), ApproximateError::HintsFitNoTarget));
    assert!(matches!(refusal(&first, &first), ApproximateError::BigAndSmall { .. }));
    assert!(
        matches!(refusal(&[], &absent), ApproximateError::UnknownMachine(it) if it == absent[0])
    );
    let wide = Instance::identical(18, &[1]).unwrap();
    assert!(
        big_machines(&wide, &hints(&first, &[])).unwrap_err().to_string().contains("2^17 cases")
    );
}

#[test]
fn a_false_hint_does_not_raise_the_bound() {
    let instance = Instance::from_rows(&[[10, 10], [1, 1]]).unwrap();
    let both: Vec<_> = instance.machines().collect();
    let solution = big_machines(&instance, &hints(&[], &both)).unwrap();
    assert_eq!(solution.bound, Some(10));
    assert!(solution.guarantee.unwrap().is_conditional());
}

#[test]
fn many_big_jobs_are_refused_only_if_they_are_big_at_the_optimum() {
    let mut times = vec![10; 20];
    let refusal =
        big_jobs(&Instance::identical(20, &times).unwrap(), &Settings::new()).unwrap_err();
    assert!(refusal.to_string().contains("more than 2^64 placements of 20 big jobs"));
    times.push(11);
    let solution = big_jobs(&Instance::identical(20, &times).unwrap(), &Settings::new()).unwrap();
    assert_eq!((solution.bound, solution.guarantee.unwrap().ratio()), (Some(20), (5, 3)));
}

#[test]
fn a_large_run_answers_from_its_thread_and_does_not_start_once_stopped() {
    let (instance, interrupt) = (Instance::identical(2, &[3; 20_001]).unwrap(), Interrupt::new());
    let settings = Settings::new().interrupt(interrupt.clone());
    let solution = lst(&instance, &settings).unwrap();
    assert_eq!((solution.value(), solution.stop), (Some(30_003), Stop::Proved));
    interrupt.request();
    for solution in run_all(&instance, &settings).map(Result::unwrap) {
        assert_eq!((solution.outcome, solution.stop), (Outcome::Unknown, Stop::Interrupted));
    }
}
