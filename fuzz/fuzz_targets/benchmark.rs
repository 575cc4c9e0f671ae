//! A byte of settings, and then a file in a benchmark format.

#![no_main]

use sched_fuzz::{read_and_write, settings};
use sched_model::Format::{Fanjul, Hcsp, Pcmax, Spliddit};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    if let [choice, file @ ..] = data {
        read_and_write(file, "file.txt", &settings(*choice, [Fanjul, Hcsp, Pcmax, Spliddit]));
    }
});
