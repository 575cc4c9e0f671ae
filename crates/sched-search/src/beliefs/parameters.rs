//! The parameters of belief propagation.

parameters! {
    /// Set by trial on the everyday shapes. The *temperature* is the cost that makes a pair e times less
    /// likely, and about the room that a machine leaves unused.
    BELIEFS: BeliefParameters {
        /// With more jobs than this, a run takes too long and too much memory.
        max_jobs: usize = 200_000,
        /// The other searchers first get this much work for each pair.
        wait_per_pair: u64 = 100,
        /// A target closes at least 2 to minus this power of the gap.
        max_halvings: u32 = 5,
        /// For each halving, it is at most this part of a job above the bound. Looser ones harden badly,
        /// and local search meets them sooner.
        max_slack: f64 = 0.15,

        /// The part by which the entropy should fall in a sweep, at first. Less meets lower targets.
        first_pace: f32 = 0.06,
        /// The factor on it after each miss that no smaller step can follow.
        slowing: f32 = 0.75,
        /// The least.
        min_pace: f32 = 0.008,
        /// Sweeps without reinforcement, in which the messages settle.
        settling_sweeps: usize = 8,
        /// The reinforcement's rise in a sweep, relative to the pace and to its distance from 1.
        rise: f32 = 0.1,
        /// That distance counts as at least this, since beliefs that are all equal harden only past 1.
        min_distance: f32 = 0.15,
        /// The most reinforcement.
        max_part: f32 = 1.1,
        /// At this entropy of the average machine, it rises twice as fast.
        warm_entropy: f32 = 3.0,
        /// It rises at most this many times as fast.
        max_haste: f32 = 7.0,
        /// Its fall for each part by which the entropy outruns the pace.
        brake: f32 = 0.15,
        /// A run is over when it has come no nearer for this many sweeps, and is cold or old.
        idle_sweeps: usize = 20,
        /// It is cold below this entropy.
        cold_entropy: f32 = 0.3,
        /// It is old after this many sweeps, divided by the pace.
        old_age: f32 = 5.0,

        /// The temperature is estimated from about this many pairs.
        sampled_pairs: usize = 20_000,
        /// The iterations of that estimate.
        temperature_steps: usize = 6,
        /// The factor on it. Too cold a start misses candidates.
        heat: f64 = 1.2,
        /// A candidate's cost is within this many temperatures of its job's least.
        cost_window: f64 = 16.0,
        /// The most candidates for a job.
        max_candidates: usize = 10,
        /// The fewest, once the pace has slowed.
        later_candidates: usize = 3,
        /// Each pair's log-odds get up to this much at random, so that runs differ.
        bias: f32 = 0.1,
        /// A message moves by a part of the way to its new value. The whole way meets the lowest targets,
        /// but among few machines it oscillates. So the part grows by this much in a sweep.
        step_growth: f32 = 0.01,
        /// Unless the entropy has risen by this factor.
        oscillation: f32 = 1.03,
        /// Then it shrinks by this one.
        step_shrinkage: f32 = 0.9,
        /// Its least and its first.
        steps: [f32; 2] = [0.4, 0.9],
        /// Each run draws from up to this the log-odds against a set that does not fit. With less, a run
        /// that fails does so by less.
        max_overflow_penalty: f32 = 10.0,
        /// Below this entropy, they grow on each machine that is above the target.
        blaming_entropy: f32 = 0.7,
        /// By this much in a sweep.
        blame: f32 = 0.2,
        /// They grow by this much for each temperature of excess.
        steepness: f32 = 30.0,

        /// The Newton steps for a machine's rate in one update.
        rate_steps: usize = 3,
        /// The longest, times a job's size.
        max_rate_step: f32 = 3.0,
        /// They end once one is below this part of that.
        rate_tolerance: f32 = 0.03,
        /// Added to the variance in them, in squared jobs, since that of a decided machine is 0.
        min_variance: f32 = 0.3,
        /// The unused room counts as at most this part of a job, or of the load's deviation.
        max_waste: f32 = 0.3,
        /// With more likely sets than this near the room, the load counts as Gaussian.
        many_sets: f32 = 300.0,
        /// There, the other jobs count for at least this part of the variance.
        min_others: f32 = 0.05,
        /// A count multiplier of more temperatures than this rules that out.
        counted: f64 = 0.5,
        /// The core has the jobs with log-odds within this of 0.
        core_field: f32 = 6.0,
        /// Its fewest and most jobs.
        core: [usize; 2] = [10, 40],
        /// A table reaches both ways by these multiples of the core's longest job and of the deviation.
        reach: [f32; 2] = [1.1, 2.0],
        /// Its cells are this part of the temperature. Coarser ones take misfits for fits.
        cell: f32 = 0.04,
        /// Unless it would have more than this many each way.
        max_cells: f32 = 768.0,
        /// The most that a machine says for or against a job, beyond its rate.
        max_message: f32 = 30.0,
    }
}
