//! How the CPU time of `balancing`, with its check, grows from 100,000 edges to a million.

use std::process::ExitCode;

use cpu_time::ProcessTime;
use sched_gen::{Family, Recipe};
use sched_model::{Instance, Interrupt, Machine};

const MOST_GROWTH: f64 = 20.0;

fn random(edges: usize, edges_each: usize) -> Instance {
    let recipe = Recipe::new(Family::UnrelatedGraph).jobs(edges).machines(edges / edges_each);
    recipe.max_time(1000).generate().expect("within the limits").into_instance()
}

/// A path on which one chain of forced jobs runs from end to end, at every target.
fn chain(edges: usize) -> Instance {
    let mut builder = Instance::builder();
    builder.machines(edges + 1).expect("within the limits");
    for edge in 0..edges {
        let ends = [edge, edge + 1].map(|end| (Machine::new(end), 1_000_000));
        builder.job("", ends).expect("within the limits");
    }
    builder.job("", [(Machine::new(edges), 1)]).expect("within the limits");
    builder.build().expect("within the limits")
}

/// The least of three runs, each on a copy that has no fingerprint yet.
fn seconds(instance: &Instance) -> f64 {
    let run = |_| {
        let (instance, start) = (instance.clone(), ProcessTime::now());
        sched_maxmin::balancing(&instance, &Interrupt::new()).expect("a graph");
        start.elapsed().as_secs_f64()
    };
    (0..3).map(run).fold(f64::INFINITY, f64::min)
}

fn main() -> ExitCode {
    let shapes = [
        ("random, 1,000 edges a machine", (|edges| random(edges, 1000)) as fn(_) -> _),
        ("random, 10 edges a machine", |edges| random(edges, 10)),
        ("random, 2 edges a machine", |edges| random(edges, 2)),
        ("one chain", chain),
    ];
    println!("{:<32}{:>10}{:>10}{:>8}", "shape", "100,000", "1,000,000", "growth");
    let growths = shapes.map(|(shape, make)| {
        let [small, large] = [100_000, 1_000_000].map(|edges| seconds(&make(edges)));
        println!("{shape:<32}{small:>9.3}s{large:>9.3}s{:>8.1}", large / small);
        large / small
    });
    ExitCode::from(u8::from(growths.iter().any(|&growth| growth > MOST_GROWTH)))
}
