//! A byte that picks the instance, and then its machine table.

#![no_main]

use std::sync::LazyLock;

use sched_model::read::Settings;
use tempfile::NamedTempFile;

static TABLE: LazyLock<NamedTempFile> = LazyLock::new(|| NamedTempFile::new().unwrap());

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    if let [choice, table @ ..] = data {
        let file = ["job,time\nj,3\n", "job,a,b\nj,3,4\n"][usize::from(choice % 2)];
        std::fs::write(&*TABLE, table).unwrap();
        let settings = Settings::new().machine_table(TABLE.path());
        sched_fuzz::read_and_write(file.as_bytes(), "file.csv", &settings);
    }
});
