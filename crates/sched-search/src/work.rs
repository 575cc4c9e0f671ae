//! What each piece of work counts for, in *work units* of about a nanosecond of one core.
//!
//! The figures are rough fits to profiles. They share out the work and decide where a work limit
//! ends a run, so changing one changes results, though never their validity.

use sched_model::Instance;

/// The user's unit of work.
pub const PER_STEP: u64 = 1000;

// The run as a whole.

/// From the first incumbent to the first moment at which the search can be interrupted.
pub fn setup(instance: &Instance) -> usize {
    let has_copies = instance.kinds().len() < instance.machine_count();
    let stored = |job| match instance.size(job) {
        Some(_) => 1,
        None if has_copies => instance.runs(job).count(),
        None => instance.times(job).len(),
    };
    instance.jobs().map(|job| 60 + 15 * stored(job)).sum()
}

pub fn validation(jobs: usize) -> usize {
    10 * jobs
}

pub fn assignment_copy(jobs: usize) -> usize {
    2 * jobs
}

/// Comparing every machine with a new target.
pub fn retargeting(machines: usize) -> usize {
    4 * machines
}

// The assignment LP.

/// All of it, roughly.
pub fn assignment_lp(pairs: usize) -> u64 {
    300 * pairs as u64
}

/// Finding each job's cheapest pair.
pub fn pricing_pass(pairs: usize) -> usize {
    2 * pairs
}

pub fn smoothing_pass(pairs: usize, jobs: usize, shares: usize, machines: usize) -> usize {
    3 * pairs + 30 * jobs + 12 * shares + 20 * machines
}

pub fn conjugate_step(shares: usize, machines: usize) -> usize {
    5 * shares + 20 * machines
}

pub fn rounding(pairs: usize, jobs: usize) -> usize {
    4 * pairs + 100 * jobs
}

pub fn sorting_by_machine(pairs: usize) -> usize {
    15 * pairs
}

pub fn weights_check(pairs: usize) -> usize {
    6 * pairs
}

// Annealing.

/// A proposal, without its scans and moves.
pub const PROPOSAL: usize = 22;

pub fn listing_candidates(pairs: usize, jobs: usize) -> usize {
    30_000 + 9 * pairs + 100 * jobs
}

pub fn listing_moves(candidates: usize) -> usize {
    30 * candidates
}

pub fn scan(blocks: usize) -> usize {
    40 + 16 * blocks
}

pub fn moving_a_job(candidates: usize) -> usize {
    25 + 8 * candidates
}

pub fn adapting_penalties(machines: usize) -> usize {
    25 + machines
}

// Belief propagation.

pub fn machine_messages(jobs: usize, cells: usize) -> usize {
    400 + 30 * jobs + cells / 2
}

pub fn reinforcing(pairs: usize, jobs: usize) -> usize {
    100 + 5 * pairs + 15 * jobs
}

// Repartition.

/// Drawing two machines.
pub const DRAW: usize = 40;

pub fn repartition(subset_sums: usize) -> usize {
    200 + 9 * subset_sums
}

/// Merging sorted subset sums, for peeling.
pub fn merging(sums: usize) -> usize {
    20 + 6 * sums
}

// Backjumping.

/// Looking at a machine's pairs, or a job's.
pub fn propagating(pairs: usize) -> usize {
    20 + 4 * pairs
}

// Side constraints.

pub fn tournament(draws: usize) -> usize {
    100 + 50 * draws
}

pub fn pooling(looks: usize, dimensions: usize) -> usize {
    looks * (50 + 25 * dimensions)
}

pub fn exchanging(cells: usize, moved: usize) -> usize {
    cells / 2 + 70 * moved
}

/// Sorting all jobs, or placing them.
pub fn ordering(jobs: usize) -> usize {
    100 * jobs
}

/// A value and a gradient of the dual with side constraints, and the step that follows.
pub fn side_dual_pass(pairs: usize, dimensions: usize, variables: usize) -> usize {
    pairs * (6 + 2 * dimensions) + 30 * variables
}

// Patterns.

/// The pivot row and the ratio test, over columns with so many entries in all.
pub fn choosing_a_pivot(entries: usize, rows: usize) -> usize {
    100 + 3 * entries + 8 * rows
}

pub fn dense_row(rows: usize) -> usize {
    10 + rows / 5
}

/// The inverse fills up only towards the end.
pub fn inverting(rows: usize) -> usize {
    rows * rows / 4 * dense_row(rows)
}

/// A table, and tracing a pattern for each lot.
pub fn pricing_table(lots: usize, cells: usize) -> usize {
    200 + 150 * lots + cells / 5
}

pub fn choosing_a_pattern(rows: usize, kinds: usize) -> usize {
    80 * rows + kinds
}

pub fn starting_a_dive(patterns: usize, rows: usize) -> usize {
    1000 + 60 * patterns + rows * rows
}

// The tree.

/// A shift between two columns that turns out to gain nothing.
pub const IDLE_SHIFT: usize = 5;

pub fn root_node(pairs: usize) -> usize {
    pairs.saturating_mul(50)
}

/// A step of the checker that visits so many pairs. One that fixes pairs sets up a table for each machine.
pub fn checker_step(visits: usize, machines: usize, fixes: bool) -> usize {
    400 + 5 * visits + machines * if fixes { 250 } else { 60 }
}

pub fn relaxing(items: usize, pairs: usize, jobs: usize) -> usize {
    500 + 6 * items + pairs + 2 * jobs
}

pub fn inheriting_a_column(members: usize) -> usize {
    30 + 5 * members
}

/// Turning a node's best prices into a step for the checker and a warm start.
pub fn leaving_a_node(items: usize, variables: usize) -> usize {
    5 * items + 40 * variables
}

/// A round of the bundle method, without its knapsacks and its master.
pub fn bundle_round(items: usize, chosen: usize, variables: usize, subproblems: usize) -> usize {
    items + 6 * chosen + 5 * variables + 60 * subproblems
}

pub fn refreshing_the_master(members: usize, jobs: usize, subproblems: usize) -> usize {
    members + jobs + 30 * subproblems
}

pub fn ranking_columns(columns: usize, members_each: usize) -> usize {
    20 + columns * (8 + members_each)
}

/// Sorting ranked columns and pairing them off, with shifts that count for so much by themselves.
pub fn pairing_off(columns: usize, shifts: usize) -> usize {
    15 * columns + 3 * shifts / 2
}

pub fn shift(members: usize) -> usize {
    30 + 2 * members
}

pub fn rate_pass(items: usize) -> usize {
    10 + items / 10
}

pub fn finding_the_core(items: usize, near: usize) -> usize {
    30 + items + 6 * near
}

pub fn sifting_flips(flips: usize) -> usize {
    20 + 3 * flips
}

pub fn table(flips: usize, cells: usize) -> usize {
    let fits_the_cache = cells <= 1 << 17;
    14 * flips + cells / if fits_the_cache { 9 } else { 4 }
}

pub fn frontier(flips: usize, sets: usize) -> usize {
    60 * flips + 7 * sets
}

pub fn greedy_flips(flips: usize) -> usize {
    60 * flips
}

// Evening out.

/// Looking at a machine as a partner.
pub const LOOK_AT_PARTNER: usize = 80;
/// Turning to another machine or pair of machines, or moving a job.
pub const TURN: usize = 330;
/// Finding one job's times on two machines, and sorting it among others.
pub const OFFER: usize = 130;

/// Listing where the jobs are, and validating the schedule at the end.
pub fn placement(narrow_pairs: usize, jobs: usize, machines: usize) -> usize {
    33 * narrow_pairs + 50 * jobs + TURN * machines
}

pub fn ranking_machines(machines: usize) -> usize {
    16 * machines
}

pub fn gathering(entries: usize, neighbours: usize) -> usize {
    16 * entries + 66 * neighbours
}
