//! Compares reading an instance with a pass of the `csv` crate that only splits the same file.
//!
//! `cargo bench -p sched-model --features testing --bench reading [-- NAME]` prints a table of CPU
//! times, each the least of several runs. `NAME` picks the files whose description has it.

use std::error::Error;
use std::hint::black_box;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use cpu_time::ProcessTime;
use sched_model::read::{Settings, read_path};
use sched_model::testing::Dice;

const RUNS: usize = 5;
const JOBS: u64 = 1_000_000;
const MACHINES: usize = 1000;

type Writer = fn(&mut dyn Write, &mut Dice) -> io::Result<()>;

const FILES: [(&str, Writer); 7] = [
    ("long, 10,000,000 rows, numbered names", |out, dice| long(out, dice, numbered)),
    ("long, the same with names in no order", |out, dice| long(out, dice, scrambled)),
    ("long, numbered names, rows in no order", shuffled_long),
    ("wide, 100,000 × 100, whole numbers", |out, dice| wide(out, dice, 0)),
    ("wide, the same with two decimal places", |out, dice| wide(out, dice, 2)),
    ("list, 1,000,000 numbered names", |out, dice| list(out, dice, numbered)),
    ("list, the same with names in no order", |out, dice| list(out, dice, scrambled)),
];

fn main() -> Result<(), Box<dyn Error>> {
    let wanted = std::env::args().skip(1).find(|word| !word.starts_with('-')).unwrap_or_default();
    println!("| File | Size | Reading | `csv` | Ratio |\n|---|---|---|---|---|");
    for (description, write) in FILES.into_iter().filter(|file| file.0.contains(&wanted)) {
        let file = tempfile::NamedTempFile::new()?;
        let mut out = BufWriter::new(&file);
        write(&mut out, &mut Dice::new(1))?;
        out.flush()?;
        let settings = match description.starts_with("list") {
            true => Settings::new().machines(MACHINES),
            false => Settings::new(),
        };
        let (mut reading, mut splitting) = (f64::INFINITY, f64::INFINITY);
        for _ in 0..RUNS {
            reading = reading.min(seconds(|| read_path(file.path(), &settings))?);
            splitting = splitting.min(seconds(|| split(file.path()))?);
        }
        let (size, ratio) = (file.as_file().metadata()?.len() as f64 / 1e6, reading / splitting);
        println!(
            "| {description} | {size:.0} MB | {reading:.3} s | {splitting:.3} s | {ratio:.1} |"
        );
    }
    Ok(())
}

fn seconds<T, E>(run: impl FnOnce() -> Result<T, E>) -> Result<f64, E> {
    let start = ProcessTime::now();
    let _kept = black_box(run()?);
    Ok(start.elapsed().as_secs_f64())
}

fn split(file: &Path) -> csv::Result<usize> {
    let (mut reader, mut record) = (csv::Reader::from_path(file)?, csv::StringRecord::new());
    let mut cells = 0;
    while reader.read_record(&mut record)? {
        cells += record.len();
    }
    Ok(cells)
}

fn numbered(job: u64) -> String {
    format!("j{job}")
}

/// An odd factor maps different jobs to different names.
fn scrambled(job: u64) -> String {
    format!("job-{:08x}", (job as u32).wrapping_mul(0x9E37_79B1))
}

/// Each job with one machine from each tenth of them, and its time there.
fn pairs(dice: &mut Dice) -> Vec<[u64; 3]> {
    let (mut pairs, tenth) = (Vec::new(), MACHINES as u64 / 10);
    for job in 0..JOBS {
        let size = dice.roll(10, 1000);
        for first in (0..10).map(|part| part * tenth) {
            pairs.push([job, first + dice.roll(0, tenth - 1), dice.roll(size, 2 * size)]);
        }
    }
    pairs
}

fn write_pairs(out: &mut dyn Write, pairs: &[[u64; 3]], name: fn(u64) -> String) -> io::Result<()> {
    writeln!(out, "job,machine,time")?;
    pairs
        .iter()
        .try_for_each(|&[job, machine, time]| writeln!(out, "{},m{machine},{time}", name(job)))
}

fn long(out: &mut dyn Write, dice: &mut Dice, name: fn(u64) -> String) -> io::Result<()> {
    write_pairs(out, &pairs(dice), name)
}

fn shuffled_long(out: &mut dyn Write, dice: &mut Dice) -> io::Result<()> {
    let mut pairs = pairs(dice);
    for last in (1..pairs.len()).rev() {
        pairs.swap(last, dice.roll(0, last as u64) as usize);
    }
    write_pairs(out, &pairs, numbered)
}

fn wide(out: &mut dyn Write, dice: &mut Dice, places: usize) -> io::Result<()> {
    let scale = 10u64.pow(places as u32);
    writeln!(out, "job{}", (0..100).map(|machine| format!(",m{machine}")).collect::<String>())?;
    for job in 0..JOBS / 10 {
        let size = dice.roll(10 * scale, 1000 * scale);
        write!(out, "j{job}")?;
        for ticks in (0..100).map(|_| dice.roll(size, 2 * size)) {
            write!(out, ",{}", ticks / scale)?;
            if places > 0 {
                write!(out, ".{:0places$}", ticks % scale)?;
            }
        }
        writeln!(out)?;
    }
    Ok(())
}

fn list(out: &mut dyn Write, dice: &mut Dice, name: fn(u64) -> String) -> io::Result<()> {
    writeln!(out, "job,time")?;
    (0..JOBS).try_for_each(|job| writeln!(out, "{},{}", name(job), dice.roll(10, 1000)))
}
