//! The parameters of the methods on the configuration LP.

parameters! {
    /// The choice of targets, and the share of the work that goes to proofs. Set by trial.
    PROVER: ProverParameters {
        /// With more pairs than this, a single node takes too long.
        max_pairs: u64 = 4_000_000,
        /// Up to this many jobs, attempts take turns with and without prices.
        max_unpriced_jobs: usize = 36,
        /// Up to this many, a tree on scaled sizes gains more than a root on exact ones.
        max_scaled_jobs: usize = 128,
        /// The least work that an attempt gets before another target or effort is tried.
        min_patience: u64 = 500_000,
        /// Or this many times the work of all earlier ones. Less loses more trees that were nearly done.
        patience: u64 = 2,
        /// That much again, times this and the part of its tree that is closed.
        extra_patience: f64 = 3.0,
        /// Only this part of it, if the search is deep and has closed next to nothing.
        hopeless_patience: f64 = 0.05,
        /// The depth that counts as deep.
        deep: u32 = 14,
        /// The part of the tree that counts as next to nothing.
        next_to_nothing: f64 = 1e-3,
        /// After a refutation with less than one part in this many of all work, the step grows twice.
        cheap_part: u64 = 5,
        /// A gap of more units than this is not closed one target at a time.
        max_coarse_gap: i64 = 64,
        /// Less than one part in this many of the gap is a sliver, and worth no further root.
        sliver: i64 = 12,
        /// The part of the work for a proof that seems hopeless; the rest finds schedules.
        min_share: f64 = 0.15,
        /// The part while nothing is known.
        even_share: f64 = 0.5,
        /// The part for a proof that seems more than half done.
        max_share: f64 = 0.75,
        /// A tree is hopeless if it seems to need this many times the work done so far.
        hopeless: f64 = 30.0,
        /// The share shrinks by this factor whenever an attempt gains little or nothing.
        share_decay: f64 = 0.75,
        /// The first step size is the gap, halved this often. Longer steps take fewer trees, and
        /// larger ones.
        first_halvings: u32 = 3,
        /// The further halvings after an attempt is given up.
        retreat: u32 = 2,
        /// Lets the prices choose among jobs that the LP has decided.
        min_fractionality: f32 = 0.01,
        /// Lets the fractionality choose among jobs of the lowest price.
        min_price: f32 = 1e-3,
        /// The part of the blame that goes to the latest refutation.
        new_blame: f32 = 0.05,
        /// A job with all the blame gets its score this many times more.
        blame_weight: f32 = 100.0,
    }
}

parameters! {
    /// The proximal bundle method. Set by trial; `stage.rs` says for how long it runs at a node.
    BUNDLE: BundleParameters {
        /// The first proximal parameter, relative to the price scale. More moves the prices faster,
        /// with more null steps.
        first_proximal: f64 = 0.04,
        /// Fixing pairs is not worth tables of more cells than this.
        max_fixing_cells: u64 = 20_000_000,
        /// With exact sizes in place of scaled ones, a root that stands this long mostly stands for good.
        max_finer_rounds: usize = 200,
        /// The cells that the checker may take over exact sizes, in any case and if there is time.
        max_finer_cells: [u64; 2] = [100_000_000, 600_000_000],
        /// Grow the proximal parameter after a step that gains this part of the predicted decrease.
        good_step: f64 = 0.5,
        /// The factor by which it grows.
        growth: f32 = 1.5,
        /// Shrink it after repeated null steps that lose this many times the predicted decrease.
        bad_step: f64 = 3.0,
        /// The factor by which it shrinks.
        shrinkage: f32 = 0.8,
        /// Passes over the master for each round of knapsacks; the two then take about as long.
        sweeps: usize = 6,
        /// A column without weight is dropped after this many rounds. More give a truer model, and
        /// slower sweeps.
        max_idle: u32 = 4,
        /// With no more columns than this, a sweep makes one shift; with more, it pairs them all
        /// off.
        few_columns: usize = 16,
        /// Jobs longer than this tend to differ by less than their size, so the price scale stops
        /// growing.
        long_job: f64 = 100.0,
        /// But it is at least this part of a job.
        min_difference: f64 = 0.02,
    }
}

parameters! {
    /// The knapsacks of the pricing subproblems. Set by trial; they trade exactness for time.
    KNAPSACK: KnapsackParameters {
        /// The width of a table that sizes are scaled to fit, if tables are many.
        narrow_table: i64 = 8192,
        /// The same if they are few.
        wide_table: i64 = 65_536,
        /// Between those, the width times the number of items is about this.
        cells_per_round: i64 = 2_000_000,
        /// Once sizes are rounded at all, a table this many times narrower loses little more.
        coarsening: i64 = 4,
        /// On unrelated machines lists of sets replace wide tables, and rounding costs the tree far more
        /// nodes than it saves time. So there the width times the items may be this.
        listed_cells: i64 = 20_000_000,
        /// But the checker fixes pairs by tables, so the width is at most this.
        listed_table: i64 = 131_072,
        /// Up to this width, a table can afford to count jobs exactly.
        small_table: i64 = 600,
        /// A table need not be wider than this many of the longest jobs, as only the core is in it.
        jobs_per_span: i64 = 4,
        /// Knapsacks that take more work than this in one round are not worth their bound.
        max_work_per_round: usize = 25_000_000,
        /// The same with exact sizes in place of scaled ones, which bound far better.
        max_finer_work: usize = 100_000_000,
        /// Those may leave this part of a job's room unused, which spares them solving subset sum.
        tolerance: f64 = 4e-4,
        /// A list gets at most this much work. They take its best set rather than fill a table of more.
        max_finer_table: usize = 250_000,
        /// They get this much more for each item, since merely looking at it takes some.
        extra_work_per_item: usize = 10,
        /// With no more items than this, all are in the core.
        small_core: usize = 14,
        /// The core's width follows a running mean of the losses, with this memory.
        memory: f32 = 0.8,
        /// The factor on that mean. More makes tables larger, and second tries rarer.
        margin: f32 = 2.0,
        /// A core that was too narrow grows by this factor.
        widening: f32 = 3.0,
        /// It grows to at least this part of a typical gain.
        min_core: f32 = 0.01,
        /// The search for the critical rate takes steps that grow by this factor.
        rate_step_growth: f32 = 3.0,
        /// It ends after this many.
        max_rate_steps: usize = 24,
        /// Or when the rate is known to this part of the core's width.
        rate_to_width: f32 = 0.6,
        /// Or to this part of itself.
        rate_to_itself: f32 = 1e-4,
    }
}

parameters! {
    /// Diving. Set by trial.
    DIVING: DivingParameters {
        /// With more pairs than this, the root alone takes too long.
        max_pairs: u64 = 500_000,
        /// Caps the memory: a dive keeps the open pairs for each machine that it fills.
        max_kept_pairs: u64 = 30_000_000,
        /// With longer jobs than this the knapsacks round their sizes, and their sets no longer
        /// fit.
        max_job: u64 = 10_000,
        /// The chance to stop backtracking at each node. More searches deep nodes more thoroughly,
        /// and undoes early mistakes later.
        stay: f64 = 0.4,
        /// The chance to go back to any depth first, since early nodes may have used up the slack.
        leap: f64 = 0.01,
        /// The heaviest column is tried first, after each weight has grown by up to this part at
        /// random.
        rank_noise: f32 = 0.3,
        /// What is left of a column's weight after each try.
        tried: f32 = 0.6,
        /// Columns lighter than this part of their machine's heaviest are not tried.
        min_weight: f32 = 0.4,
    }
}

parameters! {
    /// Set packing. Set by trial; costs count in excuses.
    PACKING: PackingParameters {
        /// With more pairs than this, the checker takes too long over each node.
        max_pairs: u64 = 500_000,
        /// A machine whose table would be wider than this does not count as tight.
        max_room: i64 = 8192,
        /// The most cells in all their tables, since a round cannot be interrupted.
        max_cells: i64 = 50_000_000,
        /// The work that the first attempts get.
        patience: u64 = 200_000_000,
        /// It gives up once more attempts than this were about more than the tight machines.
        max_misfits: u32 = 3,
        /// What a set pays for each job too few.
        missing_job: f32 = 4.0,
        /// A step aims this far below a slack of 0.
        overshoot: f32 = 0.1,
        /// Its factor at first.
        step: f32 = 0.3,
        /// The part of the newest round in the running means.
        news: f32 = 0.2,
        /// The factor is halved after more rounds than this without a gain.
        idle_rounds: usize = 8,
        /// The tolls are settled once it has shrunk to this part.
        min_stride: f32 = 0.02,
        /// Or after so many rounds.
        max_rounds: usize = 400,
        /// Lets the fuller machine go first among those that are in no doubt.
        full_first: f32 = 0.1,
        /// The rounds of negotiation at a node, for each machine that must be full.
        talks_each: usize = 40,
        /// What a job costs more for each other machine that has it.
        congestion: f32 = 0.3,
        /// What that adds to its cost for good.
        grudge: f32 = 0.03,
        /// The most that it costs more at random.
        noise: f32 = 0.02,
    }
}
