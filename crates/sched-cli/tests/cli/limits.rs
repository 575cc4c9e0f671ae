//! Limits that the system sets: on memory, on threads and on the size of files.

use std::fs;

use crate::{Folder, Run, SCHED};

/// Runs `sched` under the limits that these arguments of `ulimit` set.
fn limited(folder: &Folder, limits: &str, arguments: &str) -> std::process::Output {
    let script = format!("ulimit {limits} && exec \"$0\" {arguments}");
    folder.program("bash").args(["-c", &script, SCHED]).output().unwrap()
}

/// Requires that the command fails in one line, and changes nothing in the folder.
#[track_caller]
fn fails_cleanly(folder: &Folder, limits: &str, arguments: &str, mention: &str) {
    let contents = || {
        let paths = fs::read_dir(folder.path("")).unwrap().map(|entry| entry.unwrap().path());
        let files = paths.map(|path| (path.clone(), fs::read(path).unwrap()));
        files.collect::<std::collections::BTreeMap<_, _>>()
    };
    let before = contents();
    let run = Run::new(limited(folder, limits, arguments), 2);
    assert_eq!(run.mentions(mention).stderr.lines().count(), 1, "{}", run.stderr);
    assert!(contents() == before, "{arguments} changed the folder");
}

#[test]
fn running_out_of_memory_is_an_error_like_any_other() {
    let folder = Folder::with("examples");
    folder.run("solve gpus.csv -o r.json");
    for arguments in [
        "solve suite.test_durations --machines 2000000 -o r.json",
        "gen uniform --jobs 1000000 --machines 100 -o r.json",
    ] {
        fails_cleanly(&folder, "-v 60000", arguments, "out of memory");
    }
}

#[test]
fn a_write_that_fails_replaces_no_file() {
    let folder = Folder::with("examples");
    folder.run("gen uniform --jobs 400 --machines 200 -o jobs.csv");
    folder.run("solve gpus.csv -o r.json --certificate p.txt --plot p.svg");
    folder.run("solve gpus.csv -o r.csv");
    for (limits, arguments, file) in [
        ("-f 0", "solve gpus.csv -o r.json", "r.json"),
        ("-f 0", "solve gpus.csv -o r.csv", "r.csv"),
        ("-f 0", "solve gpus.csv --certificate p.txt", "p.txt"),
        // The result and the proof fit, and still must wait for the plot.
        ("-f 20", "solve jobs.csv -a greedy -o r.json --certificate p.txt --plot p.svg", "p.svg"),
        ("-f 20", "convert jobs.csv -o r.json", "r.json"),
        ("-f 20", "gen uniform --jobs 5000 -o r.json", "r.json"),
        #[cfg(feature = "lp")]
        ("-f 0", "bound gpus.csv --relaxation lst --certificate p.txt", "p.txt"),
        ("-f 20", "solve gpus.csv -o r.csv --certificate /dev/full", "/dev/full: No space"),
        ("-f 0", "solve gpus.csv > /dev/full", "to standard output: No space"),
    ] {
        fails_cleanly(&folder, limits, arguments, &format!("cannot write {file}"));
    }
}

#[test]
fn a_run_that_can_start_no_thread_gives_the_same_result() {
    let folder = Folder::with("examples");
    folder.run("gen job-correlated --jobs 100 --machines 20 -o jobs.json");
    let solve = "solve jobs.json --json --work-limit 50000 --threads 4";
    // No system has room for a stack of this size.
    let alone = folder.command(solve).env("RUST_MIN_STACK", (1u64 << 60).to_string()).output();
    assert_eq!(Run::new(alone.unwrap(), 0).stdout, folder.run(solve).stdout);
}
