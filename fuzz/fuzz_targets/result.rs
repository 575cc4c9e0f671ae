//! A result in JSON or a `job,machine` table, checked against a small instance.

#![no_main]

use sched_model::report::{Document, Placements};
use sched_model::{Instance, Objective};

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    let instance = Instance::from_rows(&[[1, 2], [4, 3]]).unwrap();
    if let Ok(mut document) = Document::from_json(file) {
        // The fuzzer cannot guess a digest, and would never see the checks behind it.
        document.instance = instance.fingerprint();
        let _ = sched_check::check_result(&instance, &document, None);
        Placements::from(document).start(&instance);
    }
    if let Ok(placements) = Placements::from_csv(file) {
        let _ = sched_check::check_placements(&instance, Objective::Makespan, &placements, None);
    }
});
