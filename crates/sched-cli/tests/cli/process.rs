//! Signals and pipes.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Output, Stdio};

use crate::{Folder, HARD, Run};

fn send(signal: &str, child: &Child) {
    let kill = format!("kill -{signal} {}", child.id());
    assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
}

/// Sends the signal once the run has logged its first progress.
fn interrupted(folder: &Folder, signal: &str, flags: &str) -> Output {
    let mut command = folder.command(&format!("solve hard.json --verbose {flags}"));
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let mut log = BufReader::new(child.stderr.take().unwrap()).lines();
    assert!(log.any(|line| line.unwrap().contains(" s  ")));
    drop(log);
    send(signal, &child);
    child.wait_with_output().unwrap()
}

#[test]
fn a_signal_writes_the_best_schedule_so_far() {
    for signal in ["INT", "TERM"] {
        let folder = Folder::with("examples");
        folder.run(HARD);
        let stopped = |flags: &str| {
            Run::new(interrupted(&folder, signal, &format!("{flags} --work-limit 1e9")), 130)
        };
        assert_eq!(stopped("--json -o r.json --certificate p.txt").json()["stop"], "interrupted");
        folder.run("check hard.json r.json --certificate p.txt");
        assert_eq!(stopped("--only 1").stdout, "");
        assert_eq!(stopped("gpus.csv --jsonl").stdout.lines().count(), 1);
    }
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let folder = Folder::with("examples");
    for arguments in [
        "solve gpus.csv -o r.json",
        "solve gpus.csv --json",
        "solve gpus.csv gpus.csv --jsonl",
        "check gpus.csv r.json",
        "solve gpus.csv --only t4",
        "solve gpus.csv --plot /dev/stdout",
        "check gpus.csv r.json --json",
        #[cfg(feature = "lp")]
        "bound gpus.csv --relaxation lst",
        "convert gpus.csv -o -",
        "info gpus.csv",
        "solve --help",
        "gen uniform --jobs 10000",
        "completions zsh",
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = folder.command(arguments).stdout(writer).output().unwrap();
        assert_eq!(Run::new(output, 0).stderr, "", "{arguments}");
    }
}

#[test]
fn a_signal_in_the_middle_of_writing_leaves_no_temporary_file() {
    let folder = Folder::with("examples");
    // Opening a pipe that nobody reads holds the run after it has written the result.
    assert!(folder.program("mkfifo").arg("pipe").status().unwrap().success());
    let names = || std::fs::read_dir(folder.path("")).unwrap().count();
    let before = names();
    let mut command = folder.command("solve gpus.csv --verbose -o r.json --certificate pipe");
    let mut child = command.stderr(Stdio::piped()).spawn().unwrap();
    let mut log = BufReader::new(child.stderr.take().unwrap()).lines();
    assert!(log.any(|line| line.unwrap().contains("writing r.json")));
    assert_eq!(names(), before + 1);
    // The first signal only asks the search to stop, so it takes a later one.
    while child.try_wait().unwrap().is_none() {
        send("INT", &child);
        std::thread::sleep(std::time::Duration::from_millis(50));
    }
    assert_eq!((child.wait().unwrap().code(), names()), (Some(130), before));
}
