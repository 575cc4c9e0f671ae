//! A byte of settings, and then a text in any encoding.

#![no_main]

use sched_fuzz::{TABLES, read_and_write, settings};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    if let [choice, file @ ..] = data {
        read_and_write(file, "file.csv", &settings(*choice, TABLES));
    }
});
