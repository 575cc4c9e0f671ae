//! `sched convert`

use std::io;
use std::path::{Path, PathBuf};

use itertools::Itertools;
use sched_model::write::{Target, WriteError};
use sched_model::{Format, Instance};

use crate::exit::{Exit, Refusal, Result};
use crate::flags::one_of;
use crate::input::Input;
use crate::messages::Messages;
use crate::output::{Destination, keep_apart};

const EXAMPLES: &str = "\
Only json holds every name and constraint. A note says what another format leaves out.

Examples:
  sched convert jobs.xlsx -o jobs.csv
  sched convert jobs.csv --to long -o pairs.csv
  sched convert times.txt --machines 8 --max-jobs 20 -o instance.json";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The instance, or - for standard input
    file: PathBuf,
    /// The file to write, or - for standard output
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// The format to write [default: by the extension, else json]
    #[arg(long, value_name = "NAME", value_parser = one_of(Format::ALL, Format::name))]
    to: Option<Format>,
    #[command(flatten)]
    input: Input,
}

impl Args {
    pub fn run(&self, messages: Messages) -> Result<Exit> {
        let file = InstanceFile::new(&self.output, self.to)?;
        keep_apart(self.input.paths(&self.file), [&file.destination])?;
        file.write(&self.input.load(&self.file, messages)?, messages)?;
        Ok(Exit::Success)
    }
}

/// Where an instance goes, and in which format.
pub struct InstanceFile {
    destination: Destination,
    format: Option<Format>,
}

impl InstanceFile {
    pub fn new(path: &Path, format: Option<Format>) -> Result<Self> {
        Ok(Self { destination: Destination::new(path)?, format })
    }

    pub fn write(&self, instance: &Instance, messages: Messages) -> Result<()> {
        let path = self.destination.path();
        let refuse = |error| Refusal::of(path.display(), error);
        let target = Target::for_path(path, self.format, instance).map_err(refuse)?;
        let losses = target.losses(instance).map_err(refuse)?;
        self.destination.write(|out| match target.write(instance, out) {
            Ok(_) => Ok(()),
            Err(WriteError::Io(error)) => Err(error),
            Err(error) => Err(io::Error::other(error)),
        })?;
        if !losses.is_empty() {
            let (format, losses) = (target.format(), losses.iter().join("; "));
            messages.note(format_args!("the {format} format does not hold {losses}"));
        }
        Ok(())
    }
}
