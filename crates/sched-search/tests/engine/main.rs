//! The engine against brute force, and its promises about stopping and repeating.

mod exact;
mod kernel_inputs;
mod kernel_twins;
#[path = "../../src/kernels.rs"]
#[expect(dead_code, reason = "some fields are only for the engine")]
mod kernels;
mod stopping;
mod varied;

use sched_model::{Instance, Outcome, Solution};
use sched_search::{Settings, search};

/// Solves, and checks that the certificate proves exactly what the solution says.
fn solve_checked(instance: &Instance, settings: &Settings) -> Solution {
    let solution = search(instance, settings).unwrap();
    let certificate = solution.certificate.as_ref().expect("a certificate");
    let claim = sched_check::verify_certificate(instance, certificate).unwrap();
    assert_eq!(claim.objective, solution.objective);
    assert_eq!(claim.bound, solution.bound.map(|bound| instance.decimal(bound)));
    assert_eq!(claim.bound.is_none(), matches!(solution.outcome, Outcome::Infeasible(_)));
    solution
}
