use serde_json::json;

use crate::Folder;

#[test]
fn a_bound_is_checked_only_with_its_certificate() {
    let folder = Folder::with("cases");
    folder.run("solve three.csv -o r.json --certificate p.txt");
    folder.run("check three.csv r.json").prints("makespan 3").prints("bound 3 is unchecked");
    let verdict = |flags| folder.run(&format!("check three.csv r.json --json {flags}")).json();
    let expected = |checked, bound| {
        json!({
            "format": "sched-check/1", "valid": true, "value": 3,
            "bound_checked": checked, "bound": bound, "optimal": checked,
        })
    };
    assert_eq!(verdict(""), expected(false, None));
    assert_eq!(verdict("--certificate p.txt"), expected(true, Some(3)));
}

#[test]
fn a_wrong_result_fails_and_an_unreadable_one_is_bad_input() {
    let folder = Folder::with("cases");
    let result = folder.run("solve three.csv --json --certificate p.txt").stdout;
    for (truth, lie, code, mention) in [
        ("\"value\": 3", "\"value\": 2", 1, "value as 2, but it is 3"),
        ("\"assignment\": [", "\"assignment\": [-", 1, "malformed"),
        ("result/1", "result/2", 2, "later version"),
        ("\n}", "", 2, "not a JSON result"),
    ] {
        folder.write("r.json", result.replace(truth, lie));
        folder.ends(code, "check three.csv r.json").mentions(mention);
    }
    folder.write("r.json", &result);
    let other = folder.ends(1, "check three.csv r.json --min-jobs 1 --json");
    assert_eq!(other.mentions("fingerprint mismatch").json()["valid"], false);
    folder.ends(1, "check three.csv r.json --objective maxmin").mentions("is for makespan");
    folder.write("p.txt", folder.read("p.txt").replace("end", ""));
    folder.ends(1, "check three.csv r.json --certificate p.txt").mentions("does not hold");
    folder.ends(2, "check three.csv r.json --certificate none.txt").mentions("none.txt");
    folder.ends(2, "check - -").mentions("only one file");
}

#[test]
fn a_result_saved_as_utf16_is_read() {
    let folder = Folder::with("cases");
    let result = format!("\u{feff}{}", folder.run("solve european.csv --json").stdout);
    folder.write("r.json", result.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    folder.run("check european.csv r.json").prints("4.25");
}

#[test]
fn another_tools_table_is_valued() {
    let folder = Folder::with("cases");
    folder.write("theirs.csv", "job,machine\nj1,m1\nj2,m2\nj3,m3\n");
    folder.run("check three.csv theirs.csv").prints("makespan 5");
    folder.run("check three.csv theirs.csv --objective maxmin").prints("smallest share 2");
    folder.ends(1, "check three.csv theirs.csv --pin j1=m2").mentions("may not go to");
    folder.ends(1, "check long.csv three.csv").mentions("read as a job,machine table");
}

#[test]
fn the_verdict_says_if_it_is_about_rounded_times_or_infeasibility() {
    let folder = Folder::with("cases");
    folder.write("thirds.txt", "0.333333333333\n0.333333333333\n0.333333333333\n");
    folder.run("solve thirds.txt --machines 2 -o r.json");
    assert_eq!(folder.run("check thirds.txt r.json --machines 2 --json").json()["rounded_to"], 9);
    folder.ends(3, "solve nowhere.csv -o r.json --certificate p.txt");
    let verdict = folder.run("check nowhere.csv r.json --certificate p.txt --json").json();
    assert_eq!(verdict["infeasible"], true);
}
