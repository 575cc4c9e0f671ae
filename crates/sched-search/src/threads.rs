//! The threads of a run, which start only when some work is first shared out.

use std::sync::OnceLock;

use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

pub(crate) struct Threads {
    pub count: usize,
    /// `None` if the system would not start them.
    pool: OnceLock<Option<ThreadPool>>,
}

impl Threads {
    pub fn new(count: usize) -> Self {
        Self { count, pool: OnceLock::new() }
    }

    /// Runs the tasks side by side, and gives their results in order.
    pub fn map<T: Send, R: Send>(
        &self,
        tasks: Vec<T>,
        run: impl Fn(T) -> R + Sync + Send,
    ) -> Vec<R> {
        let start = || ThreadPoolBuilder::new().num_threads(self.count).build().ok();
        match (tasks.len() > 1).then(|| self.pool.get_or_init(start)) {
            Some(Some(pool)) => {
                pool.install(|| tasks.into_par_iter().with_max_len(1).map(run).collect())
            }
            _ => tasks.into_iter().map(run).collect(),
        }
    }
}
