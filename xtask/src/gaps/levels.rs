//! I_k past any size that can be built. All vertices of a level are alike, so one stands for each.

use anyhow::{Context, Result, ensure};
use num_rational::{BigRational, Ratio};

use super::Claims;
use super::ik::gap;
use super::lemma4::Link;

fn fraction(numerator: u64, denominator: u64) -> BigRational {
    BigRational::new(numerator.into(), denominator.into())
}

/// `first`·(k/(k−1))^h for h = 0, 1, …, up to the first that is at least 1/2.
fn shares(first: BigRational, k: u64) -> Vec<BigRational> {
    let next = |share: &BigRational| (*share < fraction(1, 2)).then(|| share * fraction(k, k - 1));
    std::iter::successors(Some(first), next).collect()
}

/// The least N with (1/(k−1))·(k/(k−1))^N ≥ 1/2.
pub(super) fn papers_height(k: u64) -> usize {
    shares(fraction(1, k - 1), k).len() - 1
}

pub(super) fn verify(claims: &mut Claims) -> Result<()> {
    let mut short_of_two = Ratio::from(2);
    for k in [7, 8, 10, 20, 50, 100] {
        let alpha = shares(fraction(1, k), k);
        let height = alpha.len() - 1;
        claims.equal(format!("I_{k}: height, one above the paper's"), papers_height(k) + 1, height);
        let found = Ratio::new(optimum(k, height)?, target_met(k, &alpha)?);
        claims.equal(format!("I_{k}: gap, at least"), gap(k), found);
        short_of_two = Ratio::from(2) - found;
    }
    claims.at_most("I_100: distance of the gap from 2", Ratio::new(3, 100), short_of_two);
    Ok(())
}

/// Checks the LP's rows on each level, where a vertex of height h takes `alpha[h]` of the job above
/// it, and gives the largest load of any set.
fn target_met(k: u64, alpha: &[BigRational]) -> Result<u64> {
    let (one, children) = (fraction(1, 1), fraction(k, 1));
    ensure!(&alpha[0] * &children <= one, "a leaf's sets weigh more than 1");
    for (height, (below, own)) in (1..).zip(alpha.iter().zip(&alpha[1..])) {
        // Each short job is in one set with the long job, and in the set of all short ones.
        let (with_long, all_short) = (own / &children, &one - own);
        ensure!(all_short >= fraction(0, 1), "a weight at height {height} is negative");
        ensure!(with_long + all_short + below == one, "a job at height {height} is not covered");
    }
    let at_root = alpha.last().context("there are no levels")?;
    ensure!(at_root + at_root >= one, "the roots do not cover the job between them");
    let sets = [vec![k], vec![k, 1], vec![1; k as usize]];
    sets.iter().map(|times| times.iter().sum()).max().context("there are no sets")
}

/// The least target that Lemma 4's argument does not refute.
fn optimum(k: u64, height: usize) -> Result<u64> {
    let link = |jobs| Link { jobs, time_above: 1, time_below: k };
    let root_load = |target| {
        let lowest = link(k).kept(0, target)?;
        (1..height).try_fold(lowest, |load, _| Some(k * link(1).kept(load, target)?))
    };
    let fits = |&target: &u64| root_load(target).is_some_and(|load| load + k <= target);
    (0..).find(fits).context("no target fits")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_shares_of_the_papers_lemma_6_are_refused() {
        let mut alpha = shares(fraction(1, 7), 7);
        assert_eq!(target_met(7, &alpha).unwrap(), 8);
        assert!(target_met(7, &alpha[..alpha.len() - 1]).is_err());
        // Lemma 6 would have α(2) follow on Lemma 5's α(1) with one factor too many.
        alpha.remove(2);
        assert!(target_met(7, &alpha).is_err());
    }
}
