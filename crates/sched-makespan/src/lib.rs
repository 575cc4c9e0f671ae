#![doc = include_str!("../README.md")]

mod algorithm;
mod big;
mod error;
mod graph;
mod orient;
mod rounding;

pub use algorithm::Algorithm;
pub use big::{big_jobs, big_machines};
pub use error::MakespanError;
pub use graph::graph_balancing;
pub use rounding::{config_lp, lst, lst_cuts};
