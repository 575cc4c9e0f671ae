//! `gen`, `info` and `convert`.

use std::fs::File;

use crate::{Folder, Run};

#[test]
fn a_generated_instance_is_read_back() {
    let folder = Folder::with("examples");
    folder.run("gen ik --k 4 -o i4.json").mentions("optimal makespan is 7");
    let info = folder.run("info i4.json --json").json();
    assert_eq!((&info["jobs"], &info["machines"]), (&169.into(), &74.into()));
    assert_eq!(info["class"], "unrelated-graph");
    assert_eq!(folder.run("gen ik --k 4").stdout, folder.read("i4.json"));
    folder.run("gen sat --answer no").mentions("is 3");
    folder.ends(2, "gen ik --k 7").mentions("limit");
    folder.ends(2, "gen ik --jobs 5").mentions("no parameter jobs");
}

#[test]
fn info_shows_the_reading_the_class_and_the_algorithms() {
    let folder = Folder::with("cases");
    folder.run("info european.csv").prints("wide").prints("2 (Fräse, Säge)");
    folder.run("info seven.csv --machines 3").prints("identical machines");
    let info = folder.run("info three.csv --objective maxmin");
    info.prints("no: balancing needs at most two machines");
}

#[test]
fn convert_keeps_the_instance_or_says_what_is_lost() {
    let folder = Folder::with("examples");
    let print = |file: &str| folder.run(&format!("info {file} --json")).json()["instance"].clone();
    assert_eq!(folder.run("convert gpus.csv --to long -o long.csv").stderr, "");
    assert_eq!(print("long.csv"), print("gpus.csv"));
    let limited = "gpus.csv --machine-table gpus.machines.csv";
    folder.run(&format!("convert {limited} -o all.json"));
    assert_eq!(print("all.json"), print(limited));
    assert_ne!(print("all.json"), print("gpus.csv"));
    folder.run("convert all.json -o lossy.csv").mentions("does not hold the initial loads");
    folder.ends(2, "convert gpus.csv --to list -o list.csv").mentions("cannot hold");
    assert!(!folder.path("list.csv").exists());
}

#[test]
fn a_dash_is_standard_input() {
    let folder = Folder::with("cases");
    let piped = folder
        .command("solve - --json")
        .stdin(File::open(folder.path("three.csv")).unwrap())
        .output();
    assert_eq!(Run::new(piped.unwrap(), 0).stdout, folder.run("solve three.csv --json").stdout);
}
