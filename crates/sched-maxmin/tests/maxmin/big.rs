use sched_maxmin::{ApproximateError, Settings, big_jobs, big_machines};
use sched_model::testing::Dice;
use sched_model::{Instance, Machine, Objective};

use crate::{assert_sound, best, seeded};

fn hints(big: &[Machine], small: &[Machine]) -> Settings {
    Settings::new().big_machines(big.to_vec()).small_machines(small.to_vec())
}

#[test]
fn big_machines_reaches_half_the_optimum_with_any_true_hints() {
    for seed in 0..900 {
        let (instance, dice) = (seeded(seed), &mut Dice::new(seed));
        let schedule = best(&instance);
        let optimum = schedule.value(Objective::MaxMin);
        let is_big = |&machine: &Machine| {
            let own = instance.jobs().filter(|&job| schedule.machine_of(job) == machine);
            own.filter_map(|job| instance.time(job, machine)).any(|time| 2 * time >= optimum)
        };
        let hinted = instance.machines().filter(|_| !dice.one_in(1 + seed % 4));
        let (big, small): (Vec<_>, Vec<_>) = hinted.partition(is_big);
        let solution = big_machines(&instance, &hints(&big, &small)).unwrap();
        assert_eq!(assert_sound(&instance, &solution, optimum), Some((2, 1)));
        assert_eq!(solution.guarantee.unwrap().is_conditional(), big.len() + small.len() > 0);
    }
}

#[test]
fn wrong_hints_never_spoil_the_bound() {
    let instance = Instance::from_rows(&[[90, 1], [1, 90], [2, 2], [2, 2]]).unwrap();
    let all: Vec<_> = instance.machines().collect();
    let solution = big_machines(&instance, &hints(&[], &all)).unwrap();
    assert!(solution.bound >= Some(92) && solution.guarantee.unwrap().is_conditional());
}

#[test]
fn bad_hints_are_refused() {
    let instance = Instance::identical(2, &[5, 5]).unwrap();
    let [first, second, third] = [0, 1, 2].map(Machine::new);
    let refusal = |big: &[_], small: &[_]| {
        big_machines(&instance, &hints(big, small)).unwrap_err().to_string()
    };
    assert_eq!(refusal(&[first], &[first]), "machine \"1\" cannot be both big and small");
    assert_eq!(refusal(&[third], &[]), "a hint names machine index 2, which does not exist");
    assert!(refusal(&[first], &[second]).contains("fit no target"));
    let many = Instance::identical(17, &[1; 20]).unwrap();
    assert!(big_machines(&many, &Settings::new()).unwrap_err().to_string().contains("2^17 cases"));
    assert!(big_machines(&many, &hints(&[first], &[])).unwrap().is_optimal());
}

#[test]
fn big_jobs_reaches_half_the_optimum() {
    let mut solved = 0;
    for instance in (0..400).map(seeded) {
        match big_jobs(&instance, &Settings::new()) {
            Err(ApproximateError::TooManyBigJobs { jobs, .. }) => assert_eq!(jobs, 9),
            solution => {
                let optimum = best(&instance).value(Objective::MaxMin);
                assert_eq!(assert_sound(&instance, &solution.unwrap(), optimum), Some((2, 1)));
                solved += 1;
            }
        }
    }
    assert!(solved > 385);
}

#[test]
fn jobs_that_are_big_only_at_lower_targets_do_not_matter() {
    // The LP reaches 32 and the optimum is 30, but at 20 all 31 jobs would be big.
    let times: Vec<_> = [10; 30].into_iter().chain([23]).collect();
    let instance = Instance::identical(10, &times).unwrap();
    assert_sound(&instance, &big_jobs(&instance, &Settings::new()).unwrap(), 30).unwrap();
}

#[test]
fn too_many_placements_are_refused_with_their_count() {
    let instance = Instance::identical(10, &[7; 12]).unwrap();
    let message = "big-jobs would try 1000000000000 placements of 12 big jobs, above the limit of \
                   65536; use half-integral or auto";
    assert_eq!(big_jobs(&instance, &Settings::new()).unwrap_err().to_string(), message);
}
