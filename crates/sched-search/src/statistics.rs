//! What a run did, and where its work went.

use std::fmt;

use itertools::Itertools;

use crate::work;

/// Defines an enum of things to tally, each with its name in a report.
macro_rules! tallied {
    ($(#[$doc:meta])* $name:ident { $($variant:ident: $text:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum $name { $(#[doc = concat!("Reported as \"", $text, "\".")] $variant,)* }
        impl $name {
            /// Every variant.
            pub const ALL: &[Self] = &[$(Self::$variant),*];
        }
        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(match self { $(Self::$variant => $text,)* })
            }
        }
    };
}

tallied! {
    /// A part of the solver that finds schedules or bounds.
    Method {
        Start: "start",
        SimpleBounds: "simple bounds",
        AssignmentLp: "assignment LP",
        Annealing: "annealing",
        Diving: "diving",
        Repartition: "repartition",
        Exchange: "exchange",
        BranchAndBound: "branch and bound",
        Evening: "evening out",
        Balancing: "balancing",
        FewestMoves: "fewest moves",
        Patterns: "pattern LP",
        Peeling: "peeling",
        Backjumping: "backjumping",
        Forest: "forest",
        Beliefs: "belief propagation",
        Packing: "set packing",
    }
}

tallied! {
    /// Something that a run counts. A move is a chain, a repartition, an exchange, or a step of evening out.
    Counter {
        MovesTried: "moves tried",
        MovesAccepted: "moves accepted",
        NewtonSteps: "Newton steps",
        BundleRounds: "bundle rounds",
        Nodes: "nodes",
        PairsFixed: "pairs fixed",
        Pivots: "pivots",
        PricingRounds: "pricing rounds",
        Sweeps: "sweeps",
    }
}

/// The work and counts of a run, over all threads. They repeat whenever its result does.
///
/// It displays as a line for each method that did something.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Statistics {
    pub(crate) work: [u64; Method::ALL.len()],
    pub(crate) counts: [[u64; Counter::ALL.len()]; Method::ALL.len()],
}

impl Statistics {
    /// The method's steps; see [`Settings::work_limit`](crate::Settings::work_limit).
    pub fn work(&self, method: Method) -> u64 {
        self.work[method as usize].div_ceil(work::PER_STEP)
    }

    /// How often the method did this.
    pub fn count(&self, method: Method, counter: Counter) -> u64 {
        self.counts[method as usize][counter as usize]
    }

    pub(crate) fn add(&mut self, other: &Self) {
        let own = self.work.iter_mut().chain(self.counts.as_flattened_mut());
        own.zip(other.work.iter().chain(other.counts.as_flattened())).for_each(|(a, b)| *a += b);
    }
}

impl fmt::Display for Statistics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for &method in Method::ALL.iter().filter(|&&method| self.work(method) > 0) {
            let counts = Counter::ALL.iter().map(|&counter| (self.count(method, counter), counter));
            let counts = counts.filter(|it| it.0 > 0).map(|(count, it)| format!(", {it} {count}"));
            writeln!(f, "{method}: work {}{}", self.work(method), counts.format(""))?;
        }
        Ok(())
    }
}
