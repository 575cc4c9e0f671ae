//! Exact search on the configuration LP, with the checker holding the nodes.
//!
//! `prover` picks targets, and `subtree` searches them depth first; `dive` uses the same nodes to
//! look for schedules. `cursor` bounds a node, as hard as its `stage` says: `bundle` and `master`
//! move the job prices, starting from the parent's `legacy`, and
//! `relaxation`, `knapsack` and `table` tell what the machines collect at them.

mod branching;
mod bundle;
mod cursor;
mod dive;
mod knapsack;
mod legacy;
mod master;
mod prover;
mod relaxation;
mod stage;
mod subtree;
mod table;
mod tariff;
#[cfg(test)]
mod tests;
mod waste;

pub(crate) use dive::Diver;
pub(crate) use knapsack::Knapsack;
pub(crate) use prover::Prover;
pub(crate) use subtree::Subtree;
