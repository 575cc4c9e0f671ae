//! Sorted lists of subset sums, and meeting in the middle between two of them.
//!
//! See Horowitz and Sahni, "Computing partitions with applications to the knapsack problem" (Journal of
//! the ACM 21, 1974). Both loops would mispredict every other branch, so they have none.

use std::hint::select_unpredictable;

/// A sum, and its items as bits.
pub(crate) type Subset = (i64, u64);

/// Subsets in ascending order of their sums.
#[derive(Default)]
pub(crate) struct SubsetSums {
    pub subsets: Vec<Subset>,
    merged: Vec<Subset>,
}

impl SubsetSums {
    /// Leaves only the empty set.
    pub fn reset(&mut self) {
        self.subsets.clear();
        self.subsets.push((0, 0));
    }

    /// Adds each subset with the item, as far as its sum is at most `most`.
    pub fn add(&mut self, size: i64, bit: usize, most: i64) {
        let count = self.subsets.len() + self.subsets.partition_point(|it| it.0 + size <= most);
        self.subsets.push((i64::MAX, 0));
        let (subsets, mut without, mut with) = (&self.subsets, 0, 0);
        self.merged.clear();
        self.merged.extend((0..count).map(|_| {
            let (old, (sum, items)) = (subsets[without], subsets[with]);
            let new = (sum.saturating_add(size), items | 1 << bit);
            let is_old = old.0 <= new.0;
            (without, with) = (without + usize::from(is_old), with + usize::from(!is_old));
            select_unpredictable(is_old, old, new)
        }));
        std::mem::swap(&mut self.subsets, &mut self.merged);
    }

    /// Visits the unions of one subset from each list whose sums are next to the goal.
    #[inline]
    pub fn meet(&self, other: &Self, goal: i64, mut visit: impl FnMut(i64, [u64; 2])) {
        let (mut low, mut high) = (0, other.subsets.len() - 1);
        while let (Some(first), Some(second)) = (self.subsets.get(low), other.subsets.get(high)) {
            let sum = first.0 + second.0;
            visit(sum, [first.1, second.1]);
            (low, high) =
                (low + usize::from(sum <= goal), high.wrapping_sub(usize::from(sum > goal)));
        }
    }
}

#[cfg(test)]
mod tests {
    use sched_model::testing::Dice;

    use super::*;

    #[test]
    fn the_list_has_each_subset_within_the_limit_once_and_in_order() {
        for seed in 0..300 {
            let (dice, mut sums) = (&mut Dice::new(seed), SubsetSums::default());
            let (sizes, most) = ([(); 7].map(|()| dice.roll(0, 9) as i64), dice.roll(0, 40) as i64);
            sums.reset();
            sizes.iter().enumerate().for_each(|(bit, &size)| sums.add(size, bit, most));
            assert!(sums.subsets.is_sorted_by_key(|it| it.0));
            let sum =
                |bits: u64| (0..7).filter(|bit| bits >> bit & 1 == 1).map(|it| sizes[it]).sum();
            let all = (0..1 << 7).map(|bits| (sum(bits), bits)).filter(|it: &Subset| it.0 <= most);
            sums.subsets.sort_unstable_by_key(|it| it.1);
            assert_eq!(sums.subsets, Vec::from_iter(all));
        }
    }
}
