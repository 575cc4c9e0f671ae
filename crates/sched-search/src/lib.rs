//! A fast solver for scheduling on unrelated machines, with bounds that can be checked.

// The engine, which is not here yet, is the caller.
#[allow(dead_code)]
mod even;
#[cfg(test)]
mod samples;
#[allow(dead_code, unused_imports)]
mod start;

pub use start::greedy;
