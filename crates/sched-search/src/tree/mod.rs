//! Branch and bound on the configuration LP, with the checker holding the nodes.
//!
//! The decomposition into a knapsack for each machine is that of Savelsbergh, "A branch-and-price
//! algorithm for the generalized assignment problem" (Operations Research 45, 1997). As in Posta,
//! Ferland and Michelon, "An exact method with variable fixing for solving the generalized assignment
//! problem" (Computational Optimization and Applications 52, 2012), the search decides one target at a
//! time, and fixes pairs by their Lagrangian reduced costs. Here every refutation, fixing and branch
//! is a step that the checker applies in integers, so the search is its own proof.
//!
//! | Module | Its part |
//! |---|---|
//! | `prover` | Picks targets, and shares a tree among threads |
//! | `subtree`, `branching` | Depth-first search |
//! | `processor`, `stage` | Bounds one node, as hard as its stage says |
//! | `bundle`, `master` | Optimise the job prices, from the parent's `warm_start` |
//! | `relaxation`, `knapsack`, `table`, `frontier` | Solve the pricing subproblems |
//! | `dive` | Looks for schedules on the same nodes |
//! | `packing` | A tree of its own, for near-equal times |

mod base_duals;
mod branching;
mod bundle;
mod dive;
mod frontier;
mod knapsack;
mod master;
mod packing;
mod parameters;
mod processor;
mod prover;
mod relaxation;
mod stage;
mod subtree;
mod table;
#[cfg(test)]
mod tests;
mod warm_start;
mod waste;

pub(crate) use dive::Diver;
pub(crate) use knapsack::Knapsack;
pub(crate) use packing::Packing;
pub(crate) use prover::Prover;
pub(crate) use subtree::{Decision, Subtree, decide};
