//! Checks schedules and certificates of their bounds in exact integer arithmetic.

mod proof;

pub use proof::{Bin, Item, Node, ProofError, Verifier, certify, verify, verify_certificate};
