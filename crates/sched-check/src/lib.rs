#![doc = include_str!("../README.md")]

mod proof;
mod result;

pub use proof::{Bin, Item, Node, ProofError, Verifier, certify, verify, verify_certificate};
pub use result::{Confirmed, ResultError, check_placements, check_result};
