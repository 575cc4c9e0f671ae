//! How the CPU time of rounding grows from 100,000 jobs to a million.

use cpu_time::ProcessTime;
use sched_model::testing::Dice;
use sched_model::{Fractional, Instance, Machine};

/// For a job and the number of jobs, the machines that share it.
type Sharing = fn(u64, u64, &mut Dice) -> Vec<u64>;

const SHAPES: [(&str, Sharing); 5] = [
    ("1 job in 1,000 split, as by an LP", |job, jobs, dice| {
        scattered(1 + u64::from(job % 1000 == 0), jobs / 1000, dice)
    }),
    ("all split along one path", |job, _, _| vec![job, job + 1]),
    ("all split along a tree", |job, _, _| vec![job / 6, job + 1]),
    ("all split at random, 3 a machine", |_, jobs, dice| scattered(2, jobs / 3, dice)),
    ("all split at random, 1,000 a machine", |_, jobs, dice| scattered(2, jobs / 1000, dice)),
];

fn scattered(ways: u64, machines: u64, dice: &mut Dice) -> Vec<u64> {
    (0..ways).map(|_| dice.roll(0, machines - 1)).collect()
}

/// The least of three runs, with random times and shares.
fn seconds(jobs: u64, sharing: Sharing) -> f64 {
    let (dice, mut fractional, mut machines) = (&mut Dice::new(0), Fractional::new(), 0);
    for job in 0..jobs {
        let weigh = |machine| (Machine::new(machine as usize), dice.roll(1, 100) as f64);
        let row: Vec<_> = sharing(job, jobs, &mut Dice::new(job)).into_iter().map(weigh).collect();
        let total: f64 = row.iter().map(|(_, weight)| weight).sum();
        machines = row.iter().fold(machines, |most, (machine, _)| most.max(machine.index() + 1));
        fractional.push_job(row.into_iter().map(|(machine, weight)| (machine, weight / total)));
    }
    let times: Vec<_> = (0..jobs).map(|_| dice.roll(10, 1000)).collect();
    let instance = Instance::identical(machines, &times).expect("within the limits");
    let run = |_| {
        let start = ProcessTime::now();
        sched_round::round(&instance, &fractional).expect("valid shares");
        start.elapsed().as_secs_f64()
    };
    (0..3).map(run).fold(f64::INFINITY, f64::min)
}

fn main() {
    println!("{:<38}{:>10}{:>10}{:>8}", "shape", "100,000", "1,000,000", "growth");
    for (shape, sharing) in SHAPES {
        let [small, large] = [100_000, 1_000_000].map(|jobs| seconds(jobs, sharing));
        println!("{shape:<38}{small:>9.3}s{large:>9.3}s{:>8.1}", large / small);
    }
}
