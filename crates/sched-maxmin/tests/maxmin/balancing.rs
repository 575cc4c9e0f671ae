use sched_gen::{Family, Recipe};
use sched_maxmin::{Settings, balancing};
use sched_model::testing::Dice;
use sched_model::{Infeasibility, Instance, Interrupt, Job, Machine, Objective, Outcome, Stop};

use crate::{assert_sound, best, seeded};

/// A multigraph with loops, zeros and ties.
fn graph(seed: u64) -> Instance {
    let dice = &mut Dice::new(seed);
    let (machines, longest) = (dice.roll(2, 6), [2, 9, 1000][seed as usize % 3]);
    let mut builder = Instance::builder();
    builder.machines(machines as usize).unwrap();
    for _ in 0..dice.roll(machines, 11) {
        let mut ends = vec![dice.roll(1, machines), dice.roll(1, machines)];
        ends.dedup();
        let side = |end| (Machine::new(end as usize - 1), dice.roll(0, longest));
        builder.job("", ends.into_iter().map(side)).unwrap();
    }
    builder.build().unwrap()
}

#[test]
fn reaches_half_the_optimum() {
    let others = (0..3000).map(seeded).filter(|x| x.jobs().all(|job| x.times(job).len() <= 2));
    for instance in (0..6000).map(graph).chain(others) {
        let solution = balancing(&instance, &Settings::new()).unwrap();
        let optimum = best(&instance).value(Objective::MaxMin);
        assert_eq!(assert_sound(&instance, &solution, optimum), Some((2, 1)));
    }
}

#[test]
fn large_reductions_keep_the_guarantee() {
    for answer in [true, false] {
        let generated =
            Recipe::new(Family::SatMaxMin).size(5000).answer(answer).generate().unwrap();
        let solution = balancing(generated.instance(), &Settings::new()).unwrap();
        assert_sound(generated.instance(), &solution, generated.optimum().unwrap()).unwrap();
    }
}

/// Large instances are solved on a thread with the default stack, where recursion would overflow.
#[test]
fn a_path_or_cycle_of_a_million_jobs_needs_no_stack() {
    const EDGES: usize = 1_000_000;
    // On the path one chain of forced jobs proves the bound; the cycle is coloured in one piece.
    for (machines, optimum) in [(EDGES + 1, 3), (EDGES, 10)] {
        let mut builder = Instance::builder();
        builder.machines(machines).unwrap();
        for edge in 0..EDGES {
            let ends = [edge, (edge + 1) % machines];
            builder.job("", ends.map(|end| (Machine::new(end), 10))).unwrap();
        }
        builder.job("", [(Machine::new(EDGES / 2), 3)]).unwrap();
        let solution = balancing(&builder.build().unwrap(), &Settings::new()).unwrap();
        assert_eq!((solution.value(), solution.bound), (Some(optimum), Some(optimum)));
    }
}

#[test]
fn an_interrupt_leaves_a_schedule_and_a_true_bound() {
    let interrupt = Interrupt::new();
    interrupt.request();
    let mut interrupted = 0;
    for instance in (0..300).map(graph) {
        let solution = balancing(&instance, &Settings::new().interrupt(interrupt.clone())).unwrap();
        let (value, bound) = (solution.value().unwrap(), solution.bound.unwrap());
        assert!(bound >= best(&instance).value(Objective::MaxMin));
        assert_eq!(solution.guarantee.is_some(), 2 * value >= bound);
        interrupted += usize::from(solution.stop == Stop::Interrupted);
    }
    assert!(interrupted > 0);
}

#[test]
fn a_job_without_a_machine_is_proved_infeasible() {
    let mut builder = Instance::identical(2, &[4]).unwrap().into_builder();
    builder.job::<u64>("", []).unwrap();
    let instance = builder.build().unwrap();
    let solution = balancing(&instance, &Settings::new()).unwrap();
    assert_eq!(solution.outcome, Outcome::Infeasible(Infeasibility::NoMachine(vec![Job::new(1)])));
    let claim = sched_check::verify_certificate(&instance, &solution.certificate.unwrap());
    assert_eq!(claim.unwrap().bound, None);
}

#[test]
fn refusals_name_the_cause() {
    let refusal = |instance| balancing(&instance, &Settings::new()).unwrap_err().to_string();
    assert_eq!(
        refusal(Instance::identical(3, &[4]).unwrap()),
        "balancing needs at most two machines for each job, but job \"1\" has 3; \
         use half-integral or auto"
    );
    let mut builder = Instance::identical(2, &[4, 4]).unwrap().into_builder();
    builder.max_jobs(Machine::new(0), 1).unwrap();
    assert_eq!(
        refusal(builder.build().unwrap()),
        "balancing does not cover limits on the number of jobs; use auto"
    );
}
