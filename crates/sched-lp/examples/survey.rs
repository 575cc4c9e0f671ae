//! Prints a relaxation's bound and its CPU time for each of some files, as CSV.
//!
//! `cargo run --release -p sched-lp --example survey -- RELAXATION OBJECTIVE SECONDS FILE...`

use std::error::Error;
use std::time::{Duration, Instant};

use cpu_time::ProcessTime;
use sched_lp::{Relaxation, Settings, bound};
use sched_model::{Interrupt, Objective, read};

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let [relaxation, objective, seconds, files @ ..] = &arguments[..] else {
        return Err("usage: survey RELAXATION OBJECTIVE SECONDS FILE...".into());
    };
    let settings = Settings::new(Relaxation::from_name(relaxation).ok_or("unknown relaxation")?)
        .objective(Objective::from_name(objective).ok_or("unknown objective")?);
    let limit = Duration::try_from_secs_f64(seconds.parse()?)?;
    println!("file,bound,finished,cpu_seconds,wall_seconds");
    for file in files {
        let instance = read::read_path(file, &read::Settings::default())?.instance;
        let (cpu, wall) = (ProcessTime::now(), Instant::now());
        let interrupt = Interrupt::new().with_deadline(wall + limit);
        let found = bound(&instance, &settings, &interrupt, &mut |_| {})?;
        let [cpu, wall] = [cpu.elapsed(), wall.elapsed()].map(|time| time.as_secs_f64());
        let value = found.value().map(|ticks| instance.decimal(ticks).to_string());
        println!("{file},{},{},{cpu:.3},{wall:.3}", value.unwrap_or_default(), found.finished());
    }
    Ok(())
}
