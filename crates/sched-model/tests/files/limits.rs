//! Past a limit, the refusal names it.

use std::io::{Read, repeat};

use sched_model::limits;
use sched_model::read::ErrorKind::{Invalid, PastLimit};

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
