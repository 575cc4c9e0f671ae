//! Reads instances from files as people and benchmarks save them.

#![allow(dead_code)]

mod benchmark;
mod error;
mod options;
mod text;
mod words;

use std::fs::File;
use std::io::Read;
use std::path::Path;

pub use crate::Format;
use crate::Instance;
use crate::format::extension;
use error::Result;
pub use error::{ErrorKind, ReadError};
pub use options::{DecimalMark, Options};
use text::Text;

/// An instance, and how its file was understood.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loaded {
    /// The instance, with the constraints from the options.
    pub instance: Instance,
    /// The format that was given or detected.
    pub format: Format,
    /// What was assumed, skipped or rounded. Show these to the user on every run.
    pub notes: Vec<String>,
    /// The plain facts of the reading, each as `topic: finding`, for a user who asks.
    pub details: Vec<String>,
}

/// The notes and details of a reading in progress.
#[derive(Debug, Default)]
struct Remarks {
    notes: Vec<String>,
    details: Vec<String>,
}

impl Remarks {
    fn note(&mut self, note: impl Into<String>) {
        self.notes.push(note.into());
    }

    fn detail(&mut self, detail: impl Into<String>) {
        self.details.push(detail.into());
    }
}

/// Reads the instance in a file.
pub fn read_path(path: impl AsRef<Path>, options: &Options) -> Result<Loaded, ReadError> {
    let name = path.as_ref().display().to_string();
    let file = File::open(path).map_err(|error| ReadError::io(error).in_file(&name))?;
    read(file, &name, options)
}

/// Reads an instance from a stream or a byte slice, which needs no buffer of its own.
///
/// `name` stands for the file in messages, and its extension helps detection.
pub fn read(mut source: impl Read, name: &str, options: &Options) -> Result<Loaded, ReadError> {
    load(&mut source, name, options).map_err(|error| error.in_file(name))
}

fn load(source: &mut dyn Read, name: &str, options: &Options) -> Result<Loaded> {
    let mut remarks = Remarks::default();
    let mut text = Text::open(source, options.encoding.as_deref())?;
    let detected = || benchmark::detect(text.rest(), &extension(Path::new(name)));
    let format = (options.format.or_else(detected))
        .filter(|f| matches!(f, Format::Fanjul | Format::Hcsp | Format::Pcmax | Format::Spliddit))
        .ok_or_else(|| ReadError::unsupported("this is not a benchmark file"))?;
    let instance = benchmark::read(&mut text, format)?.build()?;
    text.describe(&mut remarks);
    Ok(Loaded { instance, format, notes: remarks.notes, details: remarks.details })
}
