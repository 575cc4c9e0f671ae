//! Compares reading an instance with a bare pass of the `csv` crate. Run each step under `time`.
//!
//! - `read_speed make FOLDER` writes the large tables.
//! - `read_speed csv FILE` only splits a file into records.
//! - `read_speed floats FILE` also parses each cell as a float.
//! - `read_speed read FILE [MACHINES]` reads it as an instance.

use std::error::Error;
use std::fs::File;
use std::hint::black_box;
use std::io::{BufWriter, Write};
use std::path::Path;

use sched_model::read::{Settings, read_path};
use sched_model::testing::Dice;

type Result = std::result::Result<(), Box<dyn Error>>;

fn main() -> Result {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    match &arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["make", folder] => make(Path::new(folder)),
        ["csv", file] => split(file, |record| record.len()),
        ["floats", file] => split(file, |record| {
            record.iter().filter_map(|cell| cell.parse::<f64>().ok()).map(black_box).count()
        }),
        ["read", file] => read(file, Settings::new()),
        ["read", file, machines] => read(file, Settings::new().machines(machines.parse()?)),
        _ => {
            Err("usage: read_speed make FOLDER | csv FILE | floats FILE | read FILE [MACHINES]"
                .into())
        }
    }
}

fn make(folder: &Path) -> Result {
    let dice = &mut Dice::new(1);
    let create = |name| File::create(folder.join(name)).map(BufWriter::new);
    let (mut long, mut wide, mut list) =
        (create("long.csv")?, create("wide.csv")?, create("list.csv")?);
    writeln!(long, "job,machine,time")?;
    writeln!(list, "job,time")?;
    for job in 0..1_000_000 {
        let size = dice.roll(10, 1000);
        writeln!(list, "j{job},{size}")?;
        for tenth in 0..10 {
            let machine = 100 * tenth + dice.roll(0, 99);
            writeln!(long, "j{job},m{machine},{}", dice.roll(size, 2 * size))?;
        }
    }
    writeln!(wide, "job{}", (0..100).map(|machine| format!(",m{machine}")).collect::<String>())?;
    for job in 0..100_000 {
        let size = dice.roll(1000, 100_000);
        write!(wide, "j{job}")?;
        for hundredths in (0..100).map(|_| dice.roll(size, 2 * size)) {
            write!(wide, ",{}.{:02}", hundredths / 100, hundredths % 100)?;
        }
        writeln!(wide)?;
    }
    Ok([long, wide, list].iter_mut().try_for_each(Write::flush)?)
}

fn split(file: &str, count: impl Fn(&csv::StringRecord) -> usize) -> Result {
    let (mut reader, mut record) = (csv::Reader::from_path(file)?, csv::StringRecord::new());
    let mut cells = 0;
    while reader.read_record(&mut record)? {
        cells += count(&record);
    }
    println!("{cells} cells");
    Ok(())
}

fn read(file: &str, settings: Settings) -> Result {
    let instance = read_path(file, &settings)?.instance;
    println!("{} jobs, {} machines", instance.job_count(), instance.machine_count());
    Ok(())
}
