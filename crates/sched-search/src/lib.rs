#![doc = include_str!("../README.md")]

mod anneal;
mod crew;
mod even;
mod kernels;
mod lp;
mod meter;
mod portfolio;
mod problem;
mod random;
mod record;
mod repartition;
#[cfg(test)]
mod samples;
mod search;
mod searcher;
mod settings;
mod simple_bounds;
mod start;
mod tree;

pub use search::{Progress, SearchError, search};
pub use settings::Settings;
pub use start::greedy;
