//! The cheapest bound: room on a machine that no free job fits is lost.

use sched_check::Node;
use sched_model::certificate::{Case, Prices};

use super::tariff::Tariff;

/// The jobs' cheapest pairs as prices, if those seem to exceed the room that can still be used.
pub(super) fn overfull(node: &Node, tariff: &Tariff) -> Option<Prices> {
    let mut cheapest = vec![f64::INFINITY; tariff.bases.len()];
    let (mut budget, mut weights) = (0.0, tariff.weights.clone());
    for (bin, weight) in node.bins().iter().zip(&mut weights) {
        if bin.items().is_empty() {
            *weight = 0.0;
        }
        budget += *weight * bin.room() as f64;
        for item in bin.items() {
            let least = &mut cheapest[item.job.index()];
            *least = least.min(*weight * item.size as f64);
        }
    }
    cheapest.iter_mut().filter(|cost| cost.is_infinite()).for_each(|cost| *cost = 0.0);
    (cheapest.iter().sum::<f64>() > budget).then(|| {
        let case = |&weight: &f64| {
            let mut case = Case::default();
            (case.weight, case.scale) = (Tariff::whole_weight(weight), 0);
            case
        };
        let jobs = cheapest.iter().map(|&cost| tariff.whole_price(cost)).collect();
        let mut prices = Prices::new(jobs, weights.iter().map(case).collect());
        prices.weight_bits = tariff.dropped_bits;
        prices
    })
}
