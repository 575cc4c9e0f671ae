//! Random multipliers on the assignment LP.

use sched_check::{certify, verify_certificate};
use sched_model::certificate::Step;

use crate::random::{self, problems};
use crate::{is_true, reference};

#[test]
fn weights_prove_only_true_claims_and_just_those_that_the_manual_says() {
    let (mut tight, mut with_cuts) = (0, 0);
    for (problem, mut dice) in problems(2000) {
        let (instance, seed) = (&problem.instance, problem.seed);
        for _ in 0..20 {
            let claim = problem.some_claim(&mut dice);
            let weights = random::weights(instance, problem.objective, &mut dice);
            let expected = reference::Node::root(instance, claim).falls_to(&weights);
            let outcome = certify(instance, claim, &[Step::Weights(weights.clone())]);
            assert_eq!(outcome.is_ok(), expected, "{seed}: {claim:?} by {weights:?}");
            if let Ok(certificate) = outcome {
                assert!(is_true(instance, claim, problem.optimum), "{seed}");
                assert_eq!(verify_certificate(instance, &certificate).unwrap(), claim);
                tight += usize::from(claim == problem.best_claim());
                with_cuts += usize::from(!weights.cuts.is_empty());
            }
        }
    }
    assert!(tight > 1000 && with_cuts > 500, "{tight} {with_cuts}");
}
