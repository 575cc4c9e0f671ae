use sched_gen::{Family, GenerateError, Recipe};

#[test]
fn refusals_name_the_cause() {
    let (ik, uniform) = (|| Recipe::new(Family::Ik), || Recipe::new(Family::Uniform));
    for (recipe, message) in [
        (ik().k(2), "k is 2, but must be at least 3"),
        (ik().height(0), "height is 0, but must be at least 1"),
        (ik().k(7), "this needs 24980804 machines, but the limit is 2000000"),
        (ik().k(99), "this needs astronomically many machines, but the limit is 2000000"),
        (ik().jobs(5), "the family ik has no parameter jobs; it has k, height"),
        (uniform().allowed(11), "machines is 10, but must be at least 11"),
        (uniform().min_time(200), "max-time is 100, but must be at least 200"),
        (
            uniform().jobs(1_000_000).machines(1000),
            "this needs 1000000000 pairs, but the limit is 200000000",
        ),
    ] {
        assert_eq!(recipe.generate().unwrap_err().to_string(), message);
    }
}

#[test]
fn extreme_parameters_are_served_or_refused_before_building() {
    for &family in Family::ALL {
        assert_eq!(Family::from_name(family.name()), Some(family));
        let pairs = family.parameters().iter().flat_map(|&parameter| {
            [0, 1, 2, 1 << 40, 1 << 63, u64::MAX].map(|value| (parameter, value))
        });
        for (first, second) in pairs.clone().flat_map(|x| pairs.clone().map(move |y| (x, y))) {
            let recipe = Recipe::new(family).set(first.0, first.1).set(second.0, second.1);
            assert!(!matches!(recipe.generate(), Err(GenerateError::Build(_))), "{recipe:?}");
        }
    }
}
