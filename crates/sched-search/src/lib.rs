#![doc = include_str!("../README.md")]

#[macro_use]
mod parameters;

mod anneal;
mod backjump;
mod beliefs;
mod budget;
mod error;
mod even;
mod idle;
mod incumbent;
mod kernels;
mod lp;
mod occupancy;
mod pairs;
mod patterns;
mod peeling;
mod portfolio;
mod problem;
mod progress;
mod random;
mod repartition;
#[cfg(test)]
mod samples;
mod scheduler;
mod search;
mod searcher;
mod settings;
mod side_rows;
mod sides;
mod simple_bounds;
mod specialist;
mod start;
mod statistics;
mod subset_sums;
mod threads;
mod tree;
mod twins;
mod work;

pub use error::SearchError;
pub use progress::Progress;
pub use search::{search, search_observed};
pub use settings::Settings;
pub use start::greedy;
pub use statistics::{Counter, Method, Statistics};
