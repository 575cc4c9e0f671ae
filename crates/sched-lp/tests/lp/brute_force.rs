//! Bounds never pass the optimum, grow from one relaxation to the next, and verify.

use sched_lp::{Bound, RelaxError, Relaxation, Settings, bound};
use sched_model::certificate::Claim;
use sched_model::testing::{brute_force, constrained_instance, plain_instance};
use sched_model::{Instance, Objective};

const OBJECTIVES: [Objective; 2] = [Objective::Makespan, Objective::MaxMin];

/// Solves, and verifies the certificate against the bound.
pub fn verified(
    instance: &Instance,
    settings: Settings,
    objective: Objective,
) -> Result<Bound, RelaxError> {
    let found = bound(instance, &settings.objective(objective))?;
    let claim = match found.ticks() {
        Some(value) => Claim::bound(instance, objective, value),
        None => Claim::infeasible(instance, objective),
    };
    assert_eq!(sched_check::verify_certificate(instance, found.certificate()).unwrap(), claim);
    assert!(found.finished());
    assert_eq!(found.fractional().is_some(), found.ticks().is_some());
    Ok(found)
}

/// Every job is shared out once, and the loads meet the bound.
fn check_shares(seed: u64, instance: &Instance, found: &Bound, objective: Objective, counts: bool) {
    let Some((fractional, value)) = found.fractional().zip(found.ticks()) else { return };
    let mut loads: Vec<_> =
        instance.machines().map(|machine| instance.initial_load(machine) as f64).collect();
    for job in instance.jobs() {
        let shares = fractional.shares(job);
        assert!(
            (shares.iter().map(|(_, share)| share).sum::<f64>() - 1.0).abs() < 1e-12,
            "seed {seed}"
        );
        for &(machine, share) in shares {
            loads[machine.index()] += share * instance.time(job, machine).unwrap() as f64;
        }
    }
    // Multipliers on counts have 62 bits, which leaves few for the weights on huge loads.
    let tolerance = 1e-8 + if counts { value as f64 / (1u64 << 60) as f64 } else { 0.0 };
    for load in loads {
        let is_met = (load < value as f64) == (objective == Objective::Makespan);
        assert!(
            is_met || (load - value as f64).abs() <= tolerance * load,
            "seed {seed}: {load} at {value}"
        );
    }
}

fn check_chain(seed: u64, instance: &Instance) {
    for objective in OBJECTIVES {
        let optimum = brute_force(instance, objective).map(|schedule| schedule.value(objective));
        let mut chain = Vec::new();
        for &relaxation in Relaxation::ALL {
            match verified(instance, Settings::new().relaxation(relaxation), objective) {
                Ok(found) => {
                    let counts = relaxation == Relaxation::LstCuts || instance.has_count_limits();
                    check_shares(seed, instance, &found, objective, counts);
                    chain.push(found.ticks());
                }
                Err(RelaxError::MakespanOnly(_)) => assert_eq!(objective, Objective::MaxMin),
                Err(RelaxError::CountLimits(Relaxation::Config)) => {
                    assert!(instance.has_count_limits())
                }
                Err(error) => panic!("seed {seed}, {relaxation}, {objective}: {error}"),
            }
        }
        chain.push(optimum);
        let place = format!("seed {seed}, {objective}: {chain:?}");
        assert!(chain.iter().all(|value| value.is_some() == optimum.is_some()), "{place}");
        assert!(chain.is_sorted_by(|weak, strong| !objective.is_better(strong, weak)), "{place}");
    }
}

#[test]
fn relaxations_grow_towards_the_optimum() {
    (0..500).for_each(|seed| check_chain(seed, &plain_instance(seed)));
}

#[test]
fn initial_loads_and_count_limits_are_honoured() {
    // On the last seed, rounding favours the preemptive LP by one unit in 2⁵⁵.
    (500..1000).chain([13_378]).for_each(|seed| check_chain(seed, &constrained_instance(seed)));
}

#[test]
fn epsilon_keeps_within_its_factor() {
    for (seed, objective) in (0..200).flat_map(|seed| OBJECTIVES.map(|objective| (seed, objective)))
    {
        let instance = plain_instance(seed);
        let epsilon = [1.0, 0.2, 0.01][seed as usize % 3];
        let exact = Settings::new().relaxation(Relaxation::Config);
        let [coarse, exact] = [exact.clone().epsilon(epsilon), exact]
            .map(|settings| verified(&instance, settings, objective).unwrap().ticks().unwrap());
        assert!(!objective.is_better(exact, coarse), "seed {seed}, {objective}");
        let (low, high) = (coarse.min(exact) as f64, coarse.max(exact) as f64);
        assert!(high <= low * (1.0 + epsilon), "seed {seed}, {objective}: {low} and {high}");
    }
}
