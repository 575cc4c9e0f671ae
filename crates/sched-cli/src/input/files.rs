//! Opens the inputs other than instances: results and certificates.

use std::io::Read;
use std::path::Path;

use sched_model::limits;

use crate::exit::{Refusal, Result};
use crate::output::{extension, is_standard};
use crate::words::grouped;

pub fn open(path: &Path) -> Result<Box<dyn Read>> {
    if is_standard(path) {
        return Ok(Box::new(std::io::stdin()));
    }
    if path.is_dir() {
        return Err(Refusal::of(path.display(), "this is a folder, not a file"));
    }
    Ok(Box::new(std::fs::File::open(path).map_err(|error| Refusal::of(path.display(), error))?))
}

/// The bytes of a result, and whether they are JSON rather than a table.
pub fn read_result(path: &Path) -> Result<(Vec<u8>, bool)> {
    const MOST: u64 = limits::JSON_BYTES as u64;
    let within_limit = |size| {
        let cause = format!("more than {} bytes, which is the limit", grouped(MOST));
        if size > MOST { Err(Refusal::of(path.display(), cause)) } else { Ok(()) }
    };
    within_limit(path.metadata().map_or(0, |file| file.len()))?;
    let mut bytes = Vec::new();
    let size = open(path)?.take(MOST + 1).read_to_end(&mut bytes);
    within_limit(size.map_err(|error| Refusal::of(path.display(), error))? as u64)?;
    // What `>` writes in Windows PowerShell.
    if let Some(rest) = bytes.strip_prefix(b"\xff\xfe") {
        let units: Vec<_> =
            rest.as_chunks().0.iter().map(|&pair| u16::from_le_bytes(pair)).collect();
        bytes = String::from_utf16_lossy(&units).into_bytes();
    }
    let text = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes).trim_ascii_start();
    if text.is_empty() {
        return Err(Refusal::of(path.display(), "the file is empty"));
    }
    let is_json = text.starts_with(b"{") || extension(path) == "json";
    Ok((bytes, is_json))
}

/// Standard input can be read only once.
pub fn one_standard_input<'a>(paths: impl IntoIterator<Item = &'a Path>) -> Result<()> {
    match paths.into_iter().filter(|path| is_standard(path)).count() {
        0 | 1 => Ok(()),
        _ => Err(Refusal("only one file can be `-`, the standard input".to_owned())),
    }
}
