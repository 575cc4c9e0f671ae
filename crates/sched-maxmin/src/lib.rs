#![doc = include_str!("../README.md")]

mod alternate;
mod balancing;
#[cfg(feature = "lp")]
mod big;
#[cfg(feature = "lp")]
mod halves;
#[cfg(feature = "lp")]
mod lst;

pub use balancing::balancing;
use sched_approx::Algorithm;
use sched_approx::frame::Task;
pub use sched_approx::{ApproximateError, Settings};
use sched_model::{Instance, Objective};
#[cfg(feature = "lp")]
pub use {
    big::{big_jobs, big_machines},
    halves::{half_integral, half_integral_sparse},
    lst::lst,
};

fn task<'a>(algorithm: Algorithm, instance: &'a Instance, settings: &'a Settings) -> Task<'a> {
    Task { algorithm, objective: Objective::MaxMin, instance, settings }
}
