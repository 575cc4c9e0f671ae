//! How hard a node is priced, by where it stands in its tree.

/// How far the pricing of a tree has come.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stage {
    /// The LP's own prices rule out most pairs in one round.
    Sifting,
    /// The first prices that are optimised.
    Opening,
    Root,
    Branched,
}

/// How a node is priced at one stage.
pub(super) struct Plan {
    /// Prices start at this multiple of what they were.
    pub lift: f64,
    /// The limit of the proximal parameter, in mean job sizes.
    pub max_proximal: f64,
    /// Pricing ends after this many rounds, or once the last `window` rounds, `horizon` times
    /// over, would not refute the node.
    pub most_rounds: usize,
    pub window: usize,
    pub horizon: f64,
    /// The node is priced again if at most this part of its pairs is left.
    pub again_below: f64,
    pub next: Stage,
}

/// What the root fixes, every node below it is spared, so it is priced with patience.
const ROOT: Plan = Plan {
    lift: 1.0,
    max_proximal: 400.0,
    most_rounds: 600,
    window: 20,
    horizon: 30.0,
    again_below: 0.9,
    next: Stage::Root,
};
const SIFTING: Plan = Plan { most_rounds: 1, again_below: 1.0, next: Stage::Opening, ..ROOT };
/// A knapsack earns its base weight for unused room, which weakens the bound unless the prices are far above
/// the LP's costs. They are lifted only this once, since single floats lose their differences.
const OPENING: Plan = Plan { lift: 1000.0, ..ROOT };
/// Below the root, another branch soon gains more than another round.
const BRANCHED: Plan = Plan {
    max_proximal: 25.0,
    most_rounds: 50,
    window: 4,
    horizon: 5.0,
    again_below: 0.8,
    next: Stage::Branched,
    ..ROOT
};

impl Stage {
    pub fn plan(self) -> Plan {
        match self {
            Self::Sifting => SIFTING,
            Self::Opening => OPENING,
            Self::Root => ROOT,
            Self::Branched => BRANCHED,
        }
    }
}
