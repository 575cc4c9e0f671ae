#![doc = include_str!("../README.md")]

mod big;
mod graph;
mod rounding;

pub use big::{big_jobs, big_machines};
pub use graph::graph_balancing;
pub use rounding::{config_lp, lst, lst_cuts};
use sched_approx::Algorithm;
use sched_approx::frame::Task;
pub use sched_approx::{ApproximateError, Settings};
use sched_model::{Instance, Objective};

fn task<'a>(algorithm: Algorithm, instance: &'a Instance, settings: &'a Settings) -> Task<'a> {
    Task { algorithm, objective: Objective::Makespan, instance, settings }
}
