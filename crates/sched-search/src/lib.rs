#![doc = include_str!("../README.md")]

mod anneal;
mod beats;
mod crew;
mod error;
mod even;
mod kernels;
mod lp;
mod meter;
mod pairs;
mod portfolio;
mod problem;
mod progress;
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

pub use error::SearchError;
pub use progress::Progress;
pub use search::{search, search_observed};
pub use settings::Settings;
pub use start::greedy;
