//! A byte of options, and then a text in any encoding.

#![no_main]

use sched_fuzz::{TABLES, options, read_and_write};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    if let [choice, file @ ..] = data {
        read_and_write(file, "file.csv", &options(*choice, TABLES));
    }
});
