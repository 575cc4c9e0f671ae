#![doc = include_str!("../README.md")]

mod algorithm;
mod alternate;
mod balancing;
mod error;
#[cfg(feature = "lp")]
mod lp;

pub use algorithm::Algorithm;
pub use balancing::balancing;
pub use error::MaxMinError;
#[cfg(feature = "lp")]
pub use lp::{big_jobs, big_machines, half_integral, half_integral_sparse, lst};
