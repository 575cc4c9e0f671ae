use sched_model::testing::{brute_force, constrained_instance, plain_instance};
use sched_model::{Instance, Objective, Stop};
use sched_search::Settings;

use crate::solve_checked;

fn assert_proves_the_optimum(instance: &Instance, seed: u64) {
    for objective in [Objective::Makespan, Objective::MaxMin] {
        let settings = Settings::new().objective(objective).seed(seed).work_limit(200_000);
        let solution = solve_checked(instance, &settings.threads(1 + usize::from(seed % 16 == 0)));
        let optimum = brute_force(instance, objective).map(|best| best.value(objective));
        assert_eq!(solution.value(), optimum, "seed {seed}, {objective}");
        assert_eq!(solution.bound, optimum, "seed {seed}, {objective}");
        assert_eq!(solution.stop, Stop::Proved, "seed {seed}, {objective}");
    }
}

#[test]
fn proves_the_optimum_with_bans_zeros_ties_and_huge_times() {
    (0..1500).for_each(|seed| assert_proves_the_optimum(&plain_instance(seed), seed));
}

#[test]
fn proves_the_optimum_with_initial_loads_and_count_limits() {
    (1500..4000).for_each(|seed| assert_proves_the_optimum(&constrained_instance(seed), seed));
}
