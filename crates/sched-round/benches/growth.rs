//! How the CPU time of rounding grows from 100,000 jobs to a million.

use std::env;
use std::process::Command;

use cpu_time::ProcessTime;
use sched_model::testing::Dice;
use sched_model::{Fractional, Instance, Machine};

/// For a job and the number of jobs, the machines that share it, each with a weight.
type Sharing = fn(u64, u64, &mut Dice) -> Vec<(u64, u64)>;

/// Multiplying by this prime scatters the numbers below a power of ten, and repeats none.
const SHUFFLE: u64 = 618_031;

const SHAPES: [(&str, Sharing); 7] = [
    ("1 job in 1,000 split, as by an LP", |job, jobs, dice| {
        scattered(1 + u64::from(job % 1000 == 0), jobs / 1000, dice)
    }),
    ("all split along one path", |job, _, dice| weighed(vec![job, job + 1], dice)),
    ("all halved, around one shuffled cycle", |job, jobs, _| {
        [0, 1].map(|end| ((job * SHUFFLE + end) * SHUFFLE % jobs, 1)).into()
    }),
    ("all split along a tree", |job, _, dice| weighed(vec![job / 6, job + 1], dice)),
    ("all split at random, 3 a machine", |_, jobs, dice| scattered(2, jobs / 3, dice)),
    ("all split three ways, 1 a machine", |_, jobs, dice| scattered(3, jobs, dice)),
    ("all split at random, 1,000 a machine", |_, jobs, dice| scattered(2, jobs / 1000, dice)),
];

fn scattered(ways: u64, machines: u64, dice: &mut Dice) -> Vec<(u64, u64)> {
    weighed((0..ways).map(|_| dice.roll(0, machines - 1)).collect(), dice)
}

fn weighed(machines: Vec<u64>, dice: &mut Dice) -> Vec<(u64, u64)> {
    machines.into_iter().map(|machine| (machine, dice.roll(1, 100))).collect()
}

/// One run, with random times and shares.
fn seconds_here(jobs: u64, sharing: Sharing) -> f64 {
    let (dice, mut fractional, mut machines) = (&mut Dice::new(0), Fractional::new(), 0);
    for job in 0..jobs {
        let weigh = |(machine, weight)| (Machine::new(machine as usize), weight as f64);
        let row: Vec<_> = sharing(job, jobs, &mut Dice::new(job)).into_iter().map(weigh).collect();
        let total: f64 = row.iter().map(|(_, weight)| weight).sum();
        machines = row.iter().fold(machines, |most, (machine, _)| most.max(machine.index() + 1));
        fractional.push_job(row.into_iter().map(|(machine, weight)| (machine, weight / total)));
    }
    let times: Vec<_> = (0..jobs).map(|_| dice.roll(10, 1000)).collect();
    let instance = Instance::identical(machines, &times).expect("within the limits");
    let start = ProcessTime::now();
    sched_round::round(&instance, &fractional).expect("valid shares");
    start.elapsed().as_secs_f64()
}

/// The least of five runs. Each has its own process, or small ones would find their memory ready.
fn seconds(shape: usize, jobs: usize) -> f64 {
    let mut again = Command::new(env::current_exe().expect("this program"));
    again.args([shape.to_string(), jobs.to_string()]);
    let printed = |_| String::from_utf8(again.output().expect("a run").stdout).expect("text");
    (0..5).map(printed).map(|text| text.trim().parse().expect("a time")).fold(f64::MAX, f64::min)
}

fn main() {
    let numbers: Vec<u64> = env::args().filter_map(|argument| argument.parse().ok()).collect();
    if let [shape, jobs] = numbers[..] {
        return println!("{}", seconds_here(jobs, SHAPES[shape as usize].1));
    }
    println!("{:<38}{:>10}{:>10}{:>8}", "shape", "100,000", "1,000,000", "growth");
    for (shape, (name, _)) in SHAPES.iter().enumerate() {
        let [small, large] = [100_000, 1_000_000].map(|jobs| seconds(shape, jobs));
        println!("{name:<38}{small:>9.3}s{large:>9.3}s{:>8.1}", large / small);
    }
}
