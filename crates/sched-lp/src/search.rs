//! The search for the lowest level at which a relaxation is feasible.

use sched_model::certificate::{Claim, Step, Weights};
use sched_model::{Certificate, Fractional, Instance, Interrupt, Objective, Ticks};

use crate::target::easiest_level;
use crate::{LpError, Progress, worker};

/// Levels tried one after the other before the steps begin to double. Duals usually carry a
/// refutation most of the way, so the next level is the best guess.
const SINGLE_STEPS: u32 = 2;

/// What a relaxation says about one level.
pub(crate) enum Probe {
    Feasible(Fractional),
    /// The steps refute this level, which is the one asked about or a higher one.
    Refuted(i64, Vec<Step>),
}

/// The best bound so far, with its checked proof.
pub(crate) struct Search<'a> {
    pub instance: &'a Instance,
    pub objective: Objective,
    /// The lowest level that is not refuted.
    pub level: i64,
    pub certificate: Certificate,
    /// The latest weights on the machines.
    pub weights: Weights,
    /// The solution at the latest feasible level.
    pub solution: Option<Fractional>,
    pub interrupt: &'a Interrupt,
    probes: u64,
    observer: &'a mut dyn FnMut(Progress),
}

/// The claim that no schedule meets the level.
pub(crate) fn claim_refuted(instance: &Instance, objective: Objective, level: i64) -> Claim {
    Claim::bound(instance, objective, ticks(instance, level + 1))
}

pub(crate) fn certify(
    instance: &Instance,
    claim: Claim,
    steps: &[Step],
) -> Result<Certificate, LpError> {
    sched_check::certify(instance, claim, steps).map_err(LpError::uncertified)
}

/// Like [`certify`], but walks away from knapsack tables, which can take seconds to fill.
pub(crate) fn certify_in_time(
    instance: &Instance,
    claim: Claim,
    steps: &[Step],
    interrupt: &Interrupt,
) -> Result<Certificate, LpError> {
    if !matches!(steps, [Step::Prices(_)]) {
        return certify(instance, claim, steps);
    }
    let (instance, steps) = (instance.clone(), steps.to_vec());
    worker::run(interrupt, move || certify(&instance, claim, &steps))
}

fn ticks(instance: &Instance, level: i64) -> Ticks {
    level.unsigned_abs() * instance.unit()
}

impl<'a> Search<'a> {
    /// Starts from a level and the weights that refute it.
    pub fn new(
        instance: &'a Instance,
        objective: Objective,
        (refuted, weights): (i64, Weights),
        interrupt: &'a Interrupt,
        observer: &'a mut dyn FnMut(Progress),
    ) -> Result<Self, LpError> {
        let certificate = certify(
            instance,
            claim_refuted(instance, objective, refuted),
            &[Step::Weights(weights.clone())],
        )?;
        Ok(Self {
            instance,
            objective,
            level: refuted + 1,
            certificate,
            weights,
            solution: None,
            interrupt,
            probes: 0,
            observer,
        })
    }

    pub fn bound(&self) -> Ticks {
        ticks(self.instance, self.level)
    }

    /// Raises the bound until a feasible level lies within `tolerance` times it.
    ///
    /// No monotonicity is needed: one refuted and one feasible level close in on each other.
    pub fn run(
        &mut self,
        tolerance: f64,
        mut probe: impl FnMut(i64) -> Result<Probe, LpError>,
    ) -> Result<(), LpError> {
        let (mut feasible, mut refutations) = (None, 0);
        self.report(feasible);
        while let Some(level) = self.next_level(feasible, refutations, tolerance) {
            match probe(level)? {
                Probe::Feasible(solution) => {
                    (feasible, self.solution) = (Some(level), Some(solution))
                }
                Probe::Refuted(refuted, steps) => {
                    self.accept(refuted, steps)?;
                    refutations += 1;
                }
            }
            self.probes += 1;
            self.report(feasible);
        }
        Ok(())
    }

    /// Gallops up to a feasible level, then bisects.
    fn next_level(&self, feasible: Option<i64>, refutations: u32, tolerance: f64) -> Option<i64> {
        let nearest_zero = self.level.abs().min(feasible.map_or(i64::MAX, i64::abs));
        let slack = (tolerance * nearest_zero as f64) as i64;
        if let Some(high) = feasible {
            return (high - self.level > slack).then(|| self.level + (high - self.level) / 2);
        }
        let doublings = refutations.saturating_sub(SINGLE_STEPS).min(62);
        let stride = (slack + 1).saturating_mul(1 << doublings);
        Some(
            self.level.saturating_add(stride - 1).min(easiest_level(self.instance, self.objective)),
        )
    }

    fn accept(&mut self, refuted: i64, mut steps: Vec<Step>) -> Result<(), LpError> {
        let claim = claim_refuted(self.instance, self.objective, refuted);
        self.certificate = certify_in_time(self.instance, claim, &steps, self.interrupt)?;
        self.level = refuted + 1;
        if let Some(Step::Weights(weights)) = steps.pop() {
            self.weights = weights;
        }
        Ok(())
    }

    fn report(&mut self, feasible: Option<i64>) {
        let feasible = feasible.map(|level| ticks(self.instance, level));
        let progress = Progress { bound: self.bound(), feasible, targets: self.probes };
        (self.observer)(progress);
    }
}

/// The last level from `refuted` on and below `end` for which `refutes` holds, if it is monotone;
/// in any case one for which it holds.
pub(crate) fn last_refuted(
    mut refuted: i64,
    mut end: i64,
    mut refutes: impl FnMut(i64) -> bool,
) -> i64 {
    let mut stride = 1i64;
    while end - refuted > 1 {
        let level = refuted + stride.min((end - refuted) / 2);
        if refutes(level) {
            refuted = level;
            stride = stride.saturating_mul(4);
        } else {
            end = level;
        }
    }
    refuted
}
