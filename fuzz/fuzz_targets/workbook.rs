//! A byte of settings, and then the parts of a workbook, each as `~name~content`.
//!
//! They are packed here, since a mutated archive would seldom get past its checksums.

#![no_main]

use std::io::{Cursor, Write};

use sched_fuzz::{TABLES, read_and_write, settings};
use zip::write::SimpleFileOptions;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let [choice, parts @ ..] = data else { return };
    let settings = settings(*choice, TABLES);
    let Some(parts) = parts.strip_prefix(b"~") else {
        return read_and_write(parts, "file.xlsx", &settings);
    };
    let stored = SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let mut pieces = parts.split(|&byte| byte == b'~');
    while let (Some(name), Some(content)) = (pieces.next(), pieces.next()) {
        if archive.start_file(String::from_utf8_lossy(name), stored).is_ok() {
            archive.write_all(content).unwrap();
        }
    }
    if let Ok(file) = archive.finish() {
        read_and_write(file.get_ref(), "file.xlsx", &settings);
    }
});
