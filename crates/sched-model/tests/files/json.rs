use sched_model::Format;
use sched_model::read::ErrorKind::{Invalid, Unsupported};

use super::*;

#[test]
fn keys_come_in_any_order_and_numbers_stay_exact() {
    let file = r#"{"jobs": [
        {"times": {"mill": 9007199254740993, "lathe": null}, "name": "c\u00e4se"},
        {"time": 1e-1},
        {"name": "foot", "time": 2, "on": ["mill"]}
    ], "machines": ["lathe", {"name": "mill"}], "format": "sched-instance/1"}"#;
    reads(file, &plain(), "cäse: mill=9007199254740993; 2: lathe=0.1 mill=0.1; foot: mill=2");
    reads(r#"{"machines": 2, "jobs": [{"times": {"2": 1}}]}"#, &plain(), "1: 2=1");
    reads(r#"{"jobs": [{"time": 1}]}"#, &one_machine(), "1: 1=1");
}

#[test]
fn test_durations_in_both_layouts() {
    for file in [r#"{"jobs": 0.5, "t::b[1]": 2}"#, "[\n[\"jobs\",\n0.5], [\"t::b[1]\", 2]]"] {
        for settings in [one_machine(), one_machine().format(Format::List)] {
            assert_eq!(reads(file, &settings, "jobs: 1=0.5; t::b[1]: 1=2").format, Format::List);
        }
    }
    reads("[3, 4]", &one_machine(), "1: 1=3; 2: 1=4");
    reads("[draft] plan,3\n", &one_machine(), "[draft] plan: 1=3");
    refuses("{\"a\": 1,\n\"a\": 2}", &one_machine(), Invalid, "named \"a\", on lines 1 and 2");
}

#[test]
fn faults_name_their_place() {
    for (job, mention) in [
        (r#"{"time": -1}"#, "line 2, column 10: the time \"-1\" is negative"),
        (r#"{"time": "1"}"#, "expected a time as a number, but found the text \"1\""),
        (r#"{"times": {"saw": 1}}"#, "\"saw\" is not among the \"machines\""),
        (r#"{"times": {"m": 1, "m": 2}}"#, "two times"),
        (r#"{"time": 1, "time": 2}"#, "given twice"),
        (r#"{"time": 1, "only": ["m"]}"#, "a job has no key \"only\""),
        (r#"{"time": 1, "times": {}}"#, "either"),
        (r#"{"time": 1,}"#, "line 2, column 12: this is not valid JSON"),
    ] {
        refuses(
            format!("{{\"machines\": [\"m\"], \"jobs\": [\n{job}]}}"),
            &plain(),
            Invalid,
            mention,
        );
    }
}

#[test]
fn other_versions_and_formats_are_named() {
    let later = r#"{"stages": [], "format": "sched-instance/2"}"#;
    refuses(later, &plain(), Unsupported, "reads only \"sched-instance/1\"; update sched");
    refuses(r#"{"format": "sched-result/1"}"#, &plain(), Invalid, "a result, not an instance");
}

#[test]
fn flags_for_tables_are_refused() {
    let file = r#"{"format": "sched-instance/1", "machines": ["a"], "jobs": [{"time": 1}]}"#;
    reads(file, &plain(), "1: a=1");
    for (settings, flag) in [
        (plain().ignore_column("a"), "--ignore-column"),
        (plain().totals(true), "--totals"),
        (plain().delimiter(';'), "--delimiter"),
    ] {
        refuses(file, &settings, ErrorKind::Invalid, flag);
    }
}
