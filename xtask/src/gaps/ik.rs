//! The claims about I_k that are checked on the generated instance.

use anyhow::{Context, Result, ensure};
use num_rational::Ratio;
use sched_gen::{Configuration, Generated, Ik};
use sched_lp::Relaxation;
use sched_model::Objective::Makespan;
use sched_model::{Instance, Ticks};

use super::{Claims, lemma4, levels, lp_bound};

pub(super) fn solved(claims: &mut Claims) -> Result<()> {
    for (k, size) in [(3, [1, 4, 7]), (4, [3, 74, 169]), (5, [5, 2812, 7811])] {
        let (generated, optimum) = size_and_optimum(claims, k, Ik::new(k as usize)?, size)?;
        let config = lp_bound(generated.instance(), Relaxation::Config, Makespan)?;
        claims.equal(format!("I_{k}: configuration LP"), k + 1, config);
        claims.equal(format!("I_{k}: gap"), gap(k), Ratio::new(optimum, config));
    }
    Ok(())
}

pub(super) fn with_cuts(claims: &mut Claims) -> Result<()> {
    for k in 3..=5 {
        let generated = Ik::new(k as usize)?.generate()?;
        let cuts = lp_bound(generated.instance(), Relaxation::LstCuts, Makespan)?;
        claims.at_most(format!("I_{k}: LST-LP with all cuts"), k + 1, cuts);
    }
    Ok(())
}

pub(super) fn explicit(claims: &mut Claims) -> Result<()> {
    let (k, ik) = (6, Ik::new(6)?);
    let (generated, optimum) = size_and_optimum(claims, k, ik, [7, 205_286, 671_845])?;
    let configurations = ik.configurations().context("the lemmas give no solution")?;
    let target = target_met(generated.instance(), configurations, ik.denominator())?;
    claims.equal(format!("I_{k}: target of the exact solution"), k + 1, target);
    claims.equal(format!("I_{k}: gap, at least"), gap(k), Ratio::new(optimum, target));
    Ok(())
}

pub(super) fn papers_height(claims: &mut Claims) -> Result<()> {
    for (k, size) in [(4, [2, 18, 41]), (5, [4, 562, 1561])] {
        let ik = Ik::with_height(k as usize, levels::papers_height(k))?;
        let (generated, _) = size_and_optimum(claims, k, ik, size)?;
        let config = lp_bound(generated.instance(), Relaxation::Config, Makespan)?;
        claims.equal(format!("I_{k}: configuration LP, which misses k + 1"), k + 2, config);
    }
    Ok(())
}

pub(super) fn gap(k: u64) -> Ratio<u64> {
    Ratio::new(2 * k - 1, k + 1)
}

fn size_and_optimum(
    claims: &mut Claims,
    k: u64,
    ik: Ik,
    size: [usize; 3],
) -> Result<(Generated, Ticks)> {
    let generated = ik.generate()?;
    let instance = generated.instance();
    let found = [ik.height(), instance.machine_count(), instance.job_count()];
    let [expected, found] =
        [size, found].map(|size| size.map(|count| count.to_string()).join(", "));
    claims.equal(format!("I_{k}: height, machines, jobs"), expected, found);
    let makespan = generated.schedule().context("there is no schedule")?.value(Makespan);
    claims.equal(format!("I_{k}: makespan of a schedule"), 2 * k - 1, makespan);
    let bound = lemma4::bound(instance)?;
    claims.equal(format!("I_{k}: bound by Lemma 4"), 2 * k - 1, bound);
    Ok((generated, bound))
}

/// Checks every row of the configuration LP exactly, and gives the largest load of any set.
fn target_met(
    instance: &Instance,
    configurations: impl Iterator<Item = Configuration>,
    denominator: u64,
) -> Result<Ticks> {
    let mut machine_rows = vec![0; instance.machine_count()];
    let mut job_rows = vec![0; instance.job_count()];
    let mut target = 0;
    for Configuration { machine, jobs, weight, .. } in configurations {
        ensure!(jobs.is_sorted_by(|a, b| a < b), "a set repeats a job");
        let load: Option<Ticks> = jobs.iter().map(|&job| instance.time(job, machine)).sum();
        target = target.max(load.context("a set has a job that may not go to its machine")?);
        machine_rows[machine.index()] += weight;
        jobs.iter().for_each(|job| job_rows[job.index()] += weight);
    }
    let wrong = machine_rows.iter().chain(&job_rows).filter(|&&row| row != denominator).count();
    ensure!(wrong == 0, "{wrong} rows do not add up to 1");
    Ok(target)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_solution_that_lacks_any_one_set_is_refused() {
        let ik = Ik::new(3).unwrap();
        let (generated, sets) = (ik.generate().unwrap(), || ik.configurations().unwrap());
        assert_eq!(target_met(generated.instance(), sets(), ik.denominator()).unwrap(), 4);
        for missing in sets() {
            let rest = sets().filter(|set| *set != missing);
            assert!(target_met(generated.instance(), rest, ik.denominator()).is_err());
        }
    }
}
