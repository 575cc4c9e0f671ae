//! A fast solver for scheduling on unrelated machines, with bounds that can be checked.

mod anneal;
mod crew;
mod even;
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

macro_rules! tune {
    ($name:literal, $default:expr) => {{
        static VALUE: std::sync::OnceLock<f64> = std::sync::OnceLock::new();
        *VALUE.get_or_init(|| {
            std::env::var(concat!("T_", $name)).map_or($default, |v| v.parse().unwrap())
        })
    }};
}
pub(crate) use tune;
