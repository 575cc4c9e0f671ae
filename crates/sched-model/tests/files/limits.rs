//! Past a limit, the refusal names it.

use std::io::{Read, repeat};

use sched_model::limits;
use sched_model::read::ErrorKind::{Invalid, PastLimit};
use sched_model::report::Document;

use super::*;

#[test]
fn headers_that_promise_too_much() {
    refuses("p p_cmax 900000000000 4\n3 2 1 0\n", &plain(), PastLimit, "900000000000 jobs");
    refuses(format!("p p_cmax 1 {}\n3 0", "9".repeat(40)), &plain(), PastLimit, "2000000 machines");
    refuses("20000000 2000000\n1\n2\n", &plain(), PastLimit, "200000000 pairs");
    refuses("100 2000000\n1\n2\n", &plain(), Invalid, "the file ends");
    refuses(r#"{"machines": 1e18, "jobs": []}"#, &plain(), PastLimit, "2000000 machines");
    refuses("a,1\n", &plain().machines(usize::MAX), PastLimit, "2000000 machines");
}

#[test]
fn deep_json_long_names_and_large_totals() {
    refuses("[".repeat(100_000), &plain(), PastLimit, "column 17: more than 16 levels");
    let name = "n".repeat(limits::NAME_BYTES + 1);
    refuses(
        format!("job,time\n{name},1\n"),
        &one_machine(),
        PastLimit,
        "line 2: more than 4096 bytes",
    );
    refuses("a,4000000000000000000\nb,4000000000000000000\n", &one_machine(), PastLimit, "add up");
    let loaded = reads("a,4000000000000000.123456\n", &one_machine(), "a: 1=4000000000000000.123");
    notes(&loaded, "rounded to 3 decimal places, so that");
}

#[test]
fn endless_rows() {
    let commas = format!("job,time\na,1{}\n", ",".repeat(limits::COLUMNS));
    refuses(commas, &one_machine(), PastLimit, "line 2: more than 4000000 columns");
    for (start, byte, mention) in [
        ("job,time\na,1\n", b'x', "line 3: more than 67108864 bytes in a row"),
        ("p p_cmax 1 1\n", b'1', "4096 bytes in a word"),
    ] {
        let error = read::read(start.as_bytes().chain(repeat(byte)), "file", &plain()).unwrap_err();
        assert!(error.to_string().contains(mention), "{error}");
    }
}

/// A stream that says the same for ever.
struct Endless(&'static [u8], usize);

impl Read for Endless {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        for byte in buffer.iter_mut() {
            *byte = self.0[self.1];
            self.1 = if self.1 + 1 == self.0.len() { 0 } else { self.1 + 1 };
        }
        Ok(buffer.len())
    }
}

#[test]
fn json_is_refused_as_it_arrives() {
    for (start, again, mention) in [
        ("", "[", "16 levels"),
        ("{\"a", "\\\"", "column 2: more than 4096 bytes in a name"),
        ("[", "1,", "more than 20000000 jobs"),
    ] {
        let file = start.as_bytes().chain(Endless(again.as_bytes(), 0));
        let error = read::read(file, "file", &one_machine()).unwrap_err();
        assert!(error.kind() == PastLimit && error.to_string().contains(mention), "{error}");
    }
    let longest = format!("{{\"{}\": 1}}", "\\u0001".repeat(limits::NAME_BYTES));
    assert_eq!(load(longest, &one_machine()).unwrap().instance.job_count(), 1);
    let result = Document::from_json(format!("{{\"a\": {}", "[".repeat(99)).as_bytes());
    assert!(result.unwrap_err().to_string().contains("16 levels"));
}

#[test]
#[cfg(unix)] // Where a file's unwritten end takes no space.
fn a_json_file_is_refused_by_its_size() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, format!("[1,{}", " ".repeat(4 << 20))).unwrap();
    file.as_file().set_len(limits::JSON_BYTES as u64 + 1).unwrap();
    let error = read::read_path(&file, &one_machine()).unwrap_err();
    assert!(error.to_string().contains("4000000000 bytes in a JSON file"), "{error}");
}

#[test]
fn a_long_name_in_a_long_table() {
    let file = format!("job,machine,time\na,m,1\n{},m,1\n", "n".repeat(limits::NAME_BYTES + 1));
    refuses(file, &plain(), PastLimit, "line 3: more than 4096 bytes");
}

#[test]
fn only_digits_that_are_lost_count_as_rounding() {
    for (times, shown, rounded_to) in [
        ("1.500000000000\n2", "1: 1=1.5; 2: 1=2", None),
        ("0.0000000015\n2", "1: 1=0.000000002; 2: 1=2", Some(9)),
        ("0.500000000\n400000000000000000", "1: 1=0.5; 2: 1=400000000000000000", None),
        ("0.25\n400000000000000000", "1: 1=0.3; 2: 1=400000000000000000", Some(1)),
    ] {
        let durations = format!("[{}]", times.replace('\n', ","));
        // Zeros fill the rows that decide the layout, so that these are read the fast way.
        let table = format!("time\n0.0\n{}{times}\n\n\n\n\n\n\n\n\n", "0\n".repeat(2100));
        assert_eq!(reads(durations, &one_machine(), shown).instance.rounded_to(), rounded_to);
        let instance = load(table, &one_machine().totals(false)).unwrap().instance;
        assert_eq!(instance.rounded_to(), rounded_to);
        assert!(
            show(&instance).ends_with(&shown.replace("1: ", "2102: ").replace("; 2: ", "; 2103: "))
        );
    }
}

#[test]
fn the_manual_states_the_limits() {
    let manual = include_str!("../../../../docs/formats.md").replace(',', "");
    let counts =
        [limits::JOBS, limits::MACHINES, limits::PAIRS, limits::COLUMNS, limits::WORKBOOK_CELLS];
    let mut stated = Vec::from(counts.map(|count| format!(" {count} ")));
    stated.extend(
        [limits::ROW_BYTES, limits::WORKBOOK_BYTES].map(|size| format!("{} MiB", size >> 20)),
    );
    stated.extend([
        format!("{} bytes", limits::NAME_BYTES),
        format!("{} GB", limits::JSON_BYTES / 1_000_000_000),
        format!("{} levels", limits::NESTING),
        format!("{} sheets", limits::SHEETS),
    ]);
    stated.iter().for_each(|limit| assert!(manual.contains(limit), "{limit}"));
}
