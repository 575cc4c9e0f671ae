//! What the targets share.

use sched_model::read::{self, Clock, DecimalMark, Format, Options};
use sched_model::write::Target;

/// Options from the bits of one byte. A `0` gives the defaults, so that seeds stay readable.
pub fn options(byte: u8, formats: [Format; 4]) -> Options {
    let bits = byte ^ b'0';
    let options = if bits & 1 == 1 { Options::new().machines(2) } else { Options::new() };
    let options = match bits >> 1 & 7 {
        choice @ 4.. => options.format(formats[usize::from(choice) - 4]),
        3 => options.transpose(true),
        _ => options,
    };
    match bits >> 4 {
        choice @ 1..=2 => options.header(choice == 1),
        choice @ 3..=4 => options.names(choice == 3),
        choice @ 5..=6 => options.totals(choice == 5),
        7 => options.decimal(DecimalMark::Comma),
        8 => options.clock(Clock::Hours),
        9 => options.ignore_column("2"),
        10 => options.delimiter(' '),
        11 => options.encoding("shift_jis"),
        12 => options.pin("1", "1").max_jobs(1),
        _ => options,
    }
}

/// The formats of tables.
pub const TABLES: [Format; 4] = [Format::Wide, Format::Long, Format::List, Format::Edges];

/// Reads a file. An error must be one harmless line, and an instance must survive being written.
pub fn read_and_write(file: &[u8], name: &str, options: &Options) {
    let instance = match read::read(file, name, options) {
        Ok(loaded) => loaded.instance,
        Err(error) => return assert!(!error.to_string().contains(char::is_control), "{error:?}"),
    };
    if (instance.job_count() + 1) * instance.machine_count() > 1000 {
        return;
    }
    for format in [Format::Json, Format::Wide, Format::Long] {
        let mut file = Vec::new();
        let written = Target::new(format).write(&instance, &mut file);
        if written.is_ok_and(|losses| losses.is_empty()) {
            let options = Options::new().format(format).totals(false);
            assert_eq!(read::read(&file[..], "written", &options).unwrap().instance, instance);
        }
    }
}
