//! Every guarantee and bound against brute force, and every refusal.

mod balancing;
#[cfg(feature = "lp")]
mod big;
#[cfg(feature = "lp")]
mod rounding;

use sched_model::certificate::Claim;
use sched_model::testing::{Dice, brute_force, plain_instance};
use sched_model::{Instance, Machine, Objective, Outcome, Schedule, Solution};

/// A small instance, sometimes with initial loads.
fn seeded(seed: u64) -> Instance {
    let (plain, dice) = (plain_instance(seed), &mut Dice::new(!seed));
    let longest = plain.jobs().flat_map(|job| plain.times(job)).map(|(_, time)| time).max();
    let mut builder = plain.into_builder();
    if dice.one_in(4) {
        for machine in (0..builder.machine_count()).map(Machine::new) {
            builder.initial_load(machine, dice.roll(0, longest.unwrap_or(0))).unwrap();
        }
    }
    builder.build().unwrap()
}

fn best(instance: &Instance) -> Schedule {
    brute_force(instance, Objective::MaxMin).unwrap()
}

/// Checks the certificate, and the bound and the stated guarantee against the optimum.
#[track_caller]
fn assert_sound(instance: &Instance, solution: &Solution, optimum: u64) -> Option<(u64, u64)> {
    let bound = solution.bound.unwrap();
    let proved = sched_check::verify_certificate(instance, solution.certificate.as_ref().unwrap());
    assert_eq!(proved.unwrap(), Claim::bound(instance, Objective::MaxMin, bound));
    assert!(bound >= optimum, "{instance:?}");
    let doubled = match &solution.outcome {
        Outcome::Scheduled(schedule) => 2 * schedule.value(Objective::MaxMin),
        Outcome::Halved(halved) => halved.doubled_value(Objective::MaxMin),
        other => panic!("{other:?}"),
    };
    let (numerator, denominator) = solution.guarantee?.ratio();
    let reach = u128::from(doubled) * u128::from(numerator);
    assert!(reach >= 2 * u128::from(optimum) * u128::from(denominator), "{instance:?}");
    Some((numerator, denominator))
}
