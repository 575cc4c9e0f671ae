//! The parameters of the assignment LP.

parameters! {
    /// How exactly, and at how many targets, the LP is solved. Set by trial.
    LP: LpParameters {
        /// The first temperature is this over the jobs for each machine, since many jobs smooth the
        /// dual by themselves. Warmer converges more surely, in more passes.
        start_temperature: f64 = 4.0,
        /// The least first temperature.
        min_start_temperature: f64 = 0.003,
        /// The greatest.
        max_start_temperature: f64 = 0.1,
        /// The first temperature when only the target has changed.
        resume_temperature: f64 = 0.01,
        /// Smoothing may cost this part of a job. Less gives a finer bound, in more passes.
        tolerance_in_jobs: f64 = 0.003,
        /// Or this part of the target, if that is more.
        fine_tolerance: f64 = 1e-5,
        /// With more pairs than this a pass is slow, so the rough tolerance has to do.
        many_pairs: usize = 1_000_000,
        /// The true error is far below it, as smoothing moves the optimum less than the value.
        rough_tolerance: f64 = 1e-3,
        /// The most targets to solve the LP at, since its rows depend on the target.
        max_targets: usize = 12,
        /// The first weights differ from 1 by at most this factor.
        first_weight_range: f64 = 1e4,
        /// Up to this many pairs, count rows pay for sorting every machine's sizes.
        max_pairs_to_sort: usize = 2_000_000,
        /// A thread takes a part of a pass only if that has so many pairs, since waking it takes time.
        min_pairs_each: usize = 15_000,
        /// And so many for each machine, since each part has sums of its own for all of those.
        min_pairs_per_machine: usize = 8,
        /// A pair this many temperatures above the job's cheapest gets no share. Less keeps the
        /// Hessian sparser, and the function less smooth.
        cutoff: f64 = 10.0,
        /// Rounding ignores a share below this part of an even one, as an artefact of smoothing.
        min_share: f32 = 0.05,
    }
}

parameters! {
    /// The damped Newton method. Set by trial.
    NEWTON: NewtonParameters {
        /// The factor from one temperature to the next. Less takes fewer temperatures, and more
        /// steps at each.
        cooling: f64 = 0.3,
        /// Cooling goes at least this far.
        max_end_temperature: f64 = 0.01,
        /// A temperature is done once a step predicts less than this part of what smoothing costs.
        converged: f64 = 0.02,
        /// The most steps at one temperature.
        max_steps: usize = 12,
        /// A weight falls to no less than this part of itself in one step, so it stays above 0.
        steepest_fall: f64 = 0.1,
        /// A rising weight is damped as if it were at least this large, so that it can recover.
        min_rising_weight: f64 = 0.01,
        /// A step that loses is shortened by this factor.
        backtracking: f64 = 0.3,
        /// The lengths to try for one step, at a pass each.
        max_tries: usize = 6,
        /// The factor on the damping after a step that gained at once.
        after_full_step: f64 = 0.25,
        /// The same after one that gained only when shortened.
        after_short_step: f64 = 2.0,
        /// The same after one that never gained.
        after_failure: f64 = 100.0,
        /// Less converges faster near the optimum, and overshoots more.
        min_damping: f64 = 1e-4,
        /// Every job's scale grows by this part of the mean, so that none is 0.
        scale_floor: f64 = 0.1,
        /// More give a truer direction, each at a pass over the spread jobs.
        max_conjugate_steps: usize = 40,
        /// They stop once the squared residual has shrunk by this factor.
        residual_shrink: f64 = 1e-3,
    }
}
