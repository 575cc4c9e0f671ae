//! How the time of rounding grows from 100,000 jobs to a million, all of them split.

use std::time::Instant;

use sched_model::testing::Dice;
use sched_model::{Fractional, Instance, Machine};

/// Each job has random shares on `ways` machines in a row, `stride` apart at most.
fn split(jobs: usize, machines: u64, ways: u64, stride: u64) -> (Instance, Fractional) {
    let dice = &mut Dice::new(0);
    let times: Vec<_> = (0..jobs).map(|_| dice.roll(10, 1000)).collect();
    let rows = (0..jobs).map(|_| {
        let (first, step) = (dice.roll(0, machines - 1), dice.roll(1, stride));
        let weights: Vec<_> = (0..ways).map(|_| dice.roll(1, 100) as f64).collect();
        let total: f64 = weights.iter().sum();
        let machine = move |way| Machine::new(((first + way * step) % machines) as usize);
        (0..).zip(weights).map(move |(way, weight)| (machine(way), weight / total))
    });
    (Instance::identical(machines as usize, &times).expect("within the limits"), rows.collect())
}

fn main() {
    println!("{:<34}{:>10}{:>10}{:>8}", "shape", "100,000", "1,000,000", "growth");
    for (shape, jobs_each, ways, stride) in [
        ("2 shares, 1,000 jobs a machine", 1000, 2, 99),
        ("5 shares, 1,000 jobs a machine", 1000, 5, 19),
        ("2 shares, 3 jobs a machine", 3, 2, 30_000),
        ("a ring, 10 jobs a machine", 10, 2, 1),
    ] {
        let [small, large] = [100_000, 1_000_000].map(|jobs| {
            let (instance, fractional) = split(jobs, jobs as u64 / jobs_each, ways, stride);
            let start = Instant::now();
            sched_round::round(&instance, &fractional).expect("valid shares");
            start.elapsed().as_secs_f64()
        });
        println!("{shape:<34}{small:>9.3}s{large:>9.3}s{:>8.1}", large / small);
    }
}
