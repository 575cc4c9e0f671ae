//! `fixtures/cases`: small inputs of kinds that other tools get wrong.

use itertools::Itertools;
use serde_json::Value;

use crate::Folder;

fn texts(list: &Value) -> impl Iterator<Item = &str> {
    list.as_array().into_iter().flatten().map(|text| text.as_str().unwrap())
}

fn run_case(folder: &Folder, case: &Value) {
    let expect = &case["expect"];
    let instance = format!("{} {}", case["file"].as_str().unwrap(), texts(&case["args"]).join(" "));
    let exit = expect["exit"].as_i64().unwrap() as i32;
    let solve = format!("solve {instance} --json --work-limit 10000000 --certificate proof.txt");
    let run = folder.ends(exit, &solve);
    for mention in texts(&expect["mentions"]) {
        run.mentions(mention);
    }
    if exit == 2 {
        assert_eq!(run.stdout, "");
        return;
    }
    let result = run.json();
    assert_eq!((&result["status"], &result["value"]), (&expect["status"], &expect["value"]));
    let machines = || result["machines"].as_array().unwrap().iter();
    if let Some(loads) = expect.get("loads") {
        let found = machines().map(|machine| machine["load"].as_u64()).sorted().rev();
        assert_eq!(&Value::from_iter(found), loads);
    }
    if let Some(names) = expect.get("machines") {
        assert_eq!(&Value::from_iter(machines().map(|machine| machine["name"].clone())), names);
    }
    folder.write("result.json", &run.stdout);
    let check = format!("check {instance} result.json --certificate proof.txt --json");
    let verdict = folder.run(&check).json();
    assert_eq!((&verdict["value"], &verdict["bound_checked"]), (&result["value"], &true.into()));
}

#[test]
fn every_case_gets_its_answer_and_a_proof_that_checks() {
    let folder = Folder::with("cases");
    let cases: Vec<Value> = serde_json::from_str(&folder.read("cases.json")).unwrap();
    let fails = |case: &&Value| std::panic::catch_unwind(|| run_case(&folder, case)).is_err();
    let failed = cases.iter().filter(fails).map(|case| &case["name"]).join(", ");
    assert!(!cases.is_empty() && failed.is_empty(), "these cases failed: {failed}");
}
