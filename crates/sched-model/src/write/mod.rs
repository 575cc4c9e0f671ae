//! Writes instances in every format, and says what a format cannot hold.
//!
//! ```
//! use sched_model::write::{Loss, Target};
//! use sched_model::{Format, Instance};
//!
//! let instance = Instance::identical(2, &[3, 4])?;
//! let mut file = Vec::new();
//! let losses = Target::new(Format::List).write(&instance, &mut file)?;
//! assert_eq!(file, b"job,time\n1,3\n2,4\n");
//! assert_eq!(losses, [Loss::Machines]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod benchmark;
mod json;
mod loss;
mod table;

use std::io::{self, BufWriter, Write};
use std::path::Path;

use crate::format::extension;
use crate::{Format, Instance};
pub use loss::Loss;

const BUFFER_BYTES: usize = 1 << 16;

/// Why an instance was not written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum WriteError {
    /// The format cannot express the times, so nothing was written.
    #[error("the {format} format cannot hold this instance: {reason}; json holds every instance")]
    #[non_exhaustive]
    CannotHold {
        /// The format.
        format: Format,
        /// The first thing that stands against it.
        reason: String,
    },
    /// The file's name calls for a workbook.
    #[error("workbooks are only read; write a .csv, which every spreadsheet opens")]
    Workbook,
    /// The output failed.
    #[error(transparent)]
    Io(#[from] io::Error),
}

/// A format to write, and for a table or list its kind of file: CSV, TSV or JSON.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Target {
    format: Format,
    dress: Dress,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Dress {
    Usual,
    Tabs,
    TestDurations,
}

impl Target {
    /// This format; tables are CSV.
    pub fn new(format: Format) -> Self {
        Self { format, dress: Dress::Usual }
    }

    /// What a file's name calls for, in `format` if one is given.
    ///
    /// `.csv` and `.tsv` get the table that suits the instance, `.test_durations` a list for
    /// pytest-split, `.instance` the spliddit format, and any other name JSON.
    pub fn for_path(
        path: impl AsRef<Path>,
        format: Option<Format>,
        instance: &Instance,
    ) -> Result<Self, WriteError> {
        let (usual, dress) = match &extension(path.as_ref())[..] {
            "xlsx" | "xlsm" | "xls" | "ods" => return Err(WriteError::Workbook),
            "csv" => (table::best_for(instance), Dress::Usual),
            "tsv" | "tab" => (table::best_for(instance), Dress::Tabs),
            "test_durations" => (Format::List, Dress::TestDurations),
            "json" => (Format::Json, Dress::TestDurations),
            "instance" => (Format::Spliddit, Dress::Usual),
            _ => (Format::Json, Dress::Usual),
        };
        Ok(Self { format: format.unwrap_or(usual), dress })
    }

    /// The format.
    pub fn format(self) -> Format {
        self.format
    }

    /// What the file would lack, or an error if it could not even hold the times.
    pub fn losses(self, instance: &Instance) -> Result<Vec<Loss>, WriteError> {
        match loss::obstacle(instance, self.format) {
            Some(reason) => Err(WriteError::CannotHold { format: self.format, reason }),
            None => Ok(loss::losses(instance, self.format)),
        }
    }

    /// Writes the instance through a buffer, and gives its [`losses`](Self::losses).
    pub fn write(self, instance: &Instance, mut out: impl Write) -> Result<Vec<Loss>, WriteError> {
        let losses = self.losses(instance)?;
        let out = &mut BufWriter::with_capacity(BUFFER_BYTES, &mut out as &mut dyn Write);
        let delimiter = if self.dress == Dress::Tabs { '\t' } else { ',' };
        match self.format {
            Format::Json => json::instance(instance, out),
            Format::List if self.dress == Dress::TestDurations => json::durations(instance, out),
            Format::Wide => table::wide(instance, delimiter, out),
            Format::Long => table::long(instance, delimiter, out),
            Format::List => table::list(instance, delimiter, out),
            Format::Edges => table::edges(instance, delimiter, out),
            Format::Fanjul => benchmark::fanjul(instance, out),
            Format::Hcsp => benchmark::hcsp(instance, out),
            Format::Pcmax => benchmark::pcmax(instance, out),
            Format::Spliddit => benchmark::spliddit(instance, out),
        }?;
        out.flush()?;
        Ok(losses)
    }
}

/// The time of a job that is known to have one time for every machine.
fn uniform_time(instance: &Instance, job: crate::Job) -> crate::Decimal {
    instance.decimal(instance.uniform_time(job).expect("other jobs are an obstacle"))
}
