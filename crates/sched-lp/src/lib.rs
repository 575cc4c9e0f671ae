#![doc = include_str!("../README.md")]

#[cfg(not(any(feature = "bundled-cbc", feature = "system-cbc")))]
compile_error!("the LPs need CBC: turn on the feature `bundled-cbc` or `system-cbc`");

// Nothing names this crate, so without this line its libraries are not linked.
#[cfg(all(feature = "bundled-cbc", not(feature = "system-cbc")))]
extern crate cbc_src;

mod assignment;
mod bound;
mod clp;
mod config;
mod cuts;
mod error;
mod lst;
mod preemptive;
mod search;
mod settings;
mod simplex;
mod target;
mod worker;

pub use assignment::{AssignmentLp, Verdict};
pub use bound::{Bound, Progress, bound, test_target};
pub use error::LpError;
pub use settings::{Relaxation, Settings};

/// The most allowed pairs of job and machine that an LP may have.
pub const MAX_PAIRS: u64 = 20_000_000;

/// The version of the CBC that is linked.
pub fn cbc_version() -> &'static str {
    coin_cbc::raw::Model::version()
}
