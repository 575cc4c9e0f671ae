//! Each algorithm's worst ratio over seeded instances of its class.

use std::ops::RangeInclusive;

use anyhow::{Context, Result, bail, ensure};
use itertools::Itertools;
use num_rational::Ratio;
use sched_gen::{Family, Recipe};
use sched_lp::Relaxation;
use sched_model::testing::brute_force;
use sched_model::{Instance, Machine, Objective, Outcome, Schedule, Ticks};
use sched_solve::{Algorithm, Settings, solve};

use super::{Claims, checked, lp_bound};

/// The instances drawn for each class. They have few jobs for each machine, where rounding hurts.
const SEEDS: u64 = 300;

struct Class {
    name: &'static str,
    families: &'static [Family],
    times: RangeInclusive<Ticks>,
}

const MIXED: &[Family] = &[Family::Uniform, Family::Identical, Family::Restricted];
const ANY: Class = Class { name: "any times", families: MIXED, times: 1..=60 };
const EQUAL: Class = Class { name: "equal times", families: MIXED, times: 7..=7 };
const FEW: Class = Class { name: "times 1 to 4", families: MIXED, times: 1..=4 };
const NARROW: Class = Class { name: "times 10 to 30", families: MIXED, times: 10..=30 };
const GRAPH: Class = Class { name: "graphs", families: &[Family::GraphBalancing], ..ANY };
const UNRELATED_GRAPH: Class =
    Class { name: "unrelated graphs", families: &[Family::UnrelatedGraph], ..ANY };

impl Class {
    /// Each instance with an optimal schedule.
    fn solved(&self, objective: Objective) -> impl Iterator<Item = Result<(Instance, Schedule)>> {
        let sizes = (2..=4).flat_map(|machines| (machines..=7).map(move |jobs| (jobs, machines)));
        let shapes = sizes.cartesian_product(self.families).cycle();
        (0..SEEDS).zip(shapes).map(move |(seed, ((jobs, machines), &family))| {
            let recipe = Recipe::new(family).jobs(jobs).machines(machines).seed(seed);
            let recipe = recipe.min_time(*self.times.start()).max_time(*self.times.end());
            let instance = recipe.generate()?.into_instance();
            let best = brute_force(&instance, objective).context("an instance is infeasible")?;
            Ok((instance, best))
        })
    }
}

pub(super) fn relaxations(claims: &mut Claims) -> Result<()> {
    let maxmin = &[Relaxation::Lst, Relaxation::Config][..];
    for (objective, order) in [(Objective::Makespan, Relaxation::ALL), (Objective::MaxMin, maxmin)]
    {
        let mut in_order = 0;
        for solved in ANY.solved(objective) {
            let (instance, best) = solved?;
            let bounds = order.iter().map(|&relaxation| lp_bound(&instance, relaxation, objective));
            let values: Vec<_> = bounds.chain([Ok(best.value(objective))]).try_collect()?;
            in_order += u64::from(values.is_sorted_by(|a, b| !objective.is_better(b, a)));
        }
        let sign = if objective == Objective::Makespan { " <= " } else { " >= " };
        let claim = format!("{objective}: instances with {}{sign}optimum", order.iter().join(sign));
        claims.equal(claim, SEEDS, in_order);
    }
    Ok(())
}

pub(super) fn makespan(claims: &mut Claims) -> Result<()> {
    let trials = [
        (Algorithm::Lst, ANY, (2, 1)),
        (Algorithm::Lst, FEW, (7, 4)),
        (Algorithm::Lst, EQUAL, (1, 1)),
        (Algorithm::LstCuts, ANY, (2, 1)),
        (Algorithm::LstCuts, NARROW, (11, 6)),
        (Algorithm::ConfigLp, ANY, (2, 1)),
        (Algorithm::ConfigLp, NARROW, (11, 6)),
        (Algorithm::BigMachines, ANY, (5, 3)),
        (Algorithm::BigJobs, ANY, (5, 3)),
        (Algorithm::GraphBalancing, GRAPH, (7, 4)),
    ];
    compare(claims, Objective::Makespan, &trials)
}

pub(super) fn maxmin(claims: &mut Claims) -> Result<()> {
    let trials = [
        // A load is less than one job short of the target, and is at least 1 if that is.
        (Algorithm::Lst, FEW, (4, 1)),
        (Algorithm::Lst, EQUAL, (1, 1)),
        (Algorithm::Balancing, UNRELATED_GRAPH, (2, 1)),
        (Algorithm::HalfIntegral, ANY, (2, 1)),
        (Algorithm::HalfIntegralSparse, ANY, (4, 1)),
        (Algorithm::BigMachines, ANY, (2, 1)),
        (Algorithm::BigJobs, ANY, (2, 1)),
    ];
    compare(claims, Objective::MaxMin, &trials)
}

fn compare(
    claims: &mut Claims,
    objective: Objective,
    trials: &[(Algorithm, Class, (u64, u64))],
) -> Result<()> {
    for &(algorithm, ref class, guarantee) in trials {
        let (mut worst, mut most_split) = (Ratio::from(1), Ratio::from(0));
        for (seed, solved) in class.solved(objective).enumerate() {
            let (instance, best) = solved?;
            let mut settings = Settings::new().objective(objective).algorithm(algorithm);
            if algorithm == Algorithm::BigMachines {
                let known = instance.machines().take(seed % (instance.machine_count() + 1));
                let (big, small) = known.partition(|&one| is_big(&instance, &best, objective, one));
                settings = settings.big_machines(big).small_machines(small);
            }
            let (ratio, splits) = measure(&instance, &settings, best.value(objective))
                .with_context(|| format!("{algorithm} on {}, seed {seed}", class.name))?;
            worst = worst.max(ratio);
            most_split = most_split.max(Ratio::new(splits, instance.machine_count()));
        }
        claims.at_most(format!("{algorithm}, {}", class.name), guarantee.into(), worst);
        if algorithm == Algorithm::HalfIntegralSparse {
            let claim = format!("{algorithm}: split jobs for each machine");
            claims.at_most(claim, Ratio::new(1, 2), most_split);
        }
    }
    Ok(())
}

/// Whether an optimal schedule gives the machine a job that Theorem 9 or 15 calls big.
fn is_big(instance: &Instance, best: &Schedule, objective: Objective, machine: Machine) -> bool {
    let part = if objective == Objective::Makespan { Ratio::new(2, 3) } else { Ratio::new(1, 2) };
    let own = instance.jobs().filter(|&job| best.machine_of(job) == machine);
    own.filter_map(|job| instance.time(job, machine))
        .any(|time| Ratio::from(time) >= part * best.value(objective))
}

/// A run's ratio and its number of split jobs. Its bound and its own guarantee must hold too.
fn measure(
    instance: &Instance,
    settings: &Settings,
    optimum: Ticks,
) -> Result<(Ratio<u64>, usize)> {
    let solution = solve(instance, settings)?;
    let objective = solution.objective;
    let bound = checked(instance, objective, solution.bound, solution.certificate.as_ref())?;
    ensure!(
        !objective.is_better(optimum, bound),
        "the bound {bound} is past the optimum {optimum}"
    );
    let (value, splits) = match &solution.outcome {
        Outcome::Scheduled(schedule) => (schedule.value(objective).into(), 0),
        Outcome::Halved(halved) => {
            (Ratio::new(halved.doubled_value(objective), 2), halved.splits().count())
        }
        other => bail!("there is no schedule: {other:?}"),
    };
    let optimum = Ratio::from(optimum);
    let (smaller, larger) = (value.min(optimum), value.max(optimum));
    let is_worse = objective.is_better(optimum, value);
    ensure!(!is_worse || smaller > 0.into(), "the value is {value}, and the optimum {optimum}");
    let ratio = if is_worse { larger / smaller } else { 1.into() };
    let stated = solution.guarantee.context("no guarantee is stated")?;
    ensure!(ratio <= stated.ratio().into(), "the ratio {ratio} breaks the stated {stated}");
    Ok((ratio, splits))
}
