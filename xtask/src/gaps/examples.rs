//! The small examples and the hardness reductions.

use anyhow::{Context, Result};
use itertools::Itertools;
use sched_gen::{Family, Recipe};
use sched_lp::{Relaxation, Settings, Verdict, test_target};
use sched_model::Instance;
use sched_model::Objective::Makespan;
use sched_model::testing::brute_force;

use super::{Claims, lp_bound};

/// The seeds tried for each side of a reduction.
const SEEDS: u64 = 20;

pub(super) fn lst(claims: &mut Claims) -> Result<()> {
    let three = Instance::identical(2, &[1, 1, 1])?;
    for (relaxation, numerator, denominator, expected) in [
        (Relaxation::Lst, 149, 100, "infeasible"),
        (Relaxation::Lst, 3, 2, "feasible"),
        (Relaxation::Config, 3, 2, "infeasible"),
        (Relaxation::Config, 199, 100, "infeasible"),
        (Relaxation::Config, 2, 1, "feasible"),
    ] {
        let settings = Settings::new().relaxation(relaxation);
        let found = match test_target(&three, &settings, numerator, denominator)? {
            Verdict::Feasible(_) => "feasible",
            _ => "infeasible",
        };
        let target = num_rational::Ratio::new(numerator, denominator.into());
        claims.equal(
            format!("three unit jobs, two machines: {relaxation} at {target}"),
            expected,
            found,
        );
    }
    for m in [3, 10, 100] {
        let generated = Recipe::new(Family::LstGap).machines(m as usize).generate()?;
        let bound = |relaxation| lp_bound(generated.instance(), relaxation, Makespan);
        claims.equal(format!("lst-gap, m = {m}: LST-LP"), m + 2, bound(Relaxation::Lst)?);
        let makespan = generated.optimum().context("there is no schedule")?;
        claims.equal(format!("lst-gap, m = {m}: makespan of a schedule"), 2 * m, makespan);
        claims.equal(
            format!("lst-gap, m = {m}: bound with cuts"),
            2 * m,
            bound(Relaxation::LstCuts)?,
        );
    }
    for m in [3, 30] {
        let generated = Recipe::new(Family::TightRounding).machines(m as usize).generate()?;
        let makespan = generated.optimum().context("there is no schedule")?;
        claims.equal(format!("tight-rounding, m = {m}: makespan of a schedule"), m, makespan);
        let shares = generated.fractional().context("there are no shares")?;
        let rounded = sched_round::round(generated.instance(), shares)?.value(Makespan);
        claims.equal(format!("tight-rounding, m = {m}: rounded"), 2 * m - 1, rounded);
    }
    Ok(())
}

pub(super) fn reductions(claims: &mut Claims) -> Result<()> {
    for (family, size, [yes, no]) in
        [(Family::Matching, 3, [2, 3]), (Family::Sat, 4, [2, 3]), (Family::SatMaxMin, 4, [2, 1])]
    {
        for (answer, side, expected) in [(true, "yes", yes), (false, "no", no)] {
            let objective = family.objective();
            let optimum = |seed| -> Result<_> {
                let generated =
                    Recipe::new(family).size(size).answer(answer).seed(seed).generate()?;
                let best = brute_force(generated.instance(), objective).context("infeasible")?;
                Ok(best.value(objective))
            };
            let optima: Vec<_> = (0..SEEDS).map(optimum).try_collect()?;
            let claim = format!("{family}, {side}: optimal {objective} over {SEEDS} seeds");
            claims.equal(claim, expected.to_string(), optima.iter().unique().join(", "));
        }
    }
    Ok(())
}
