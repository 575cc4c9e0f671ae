//! The solver stops when asked, reports progress, prints nothing and leaves signals alone.

use std::process::Command;
use std::time::Instant;

use sched_lp::{Relaxation, Settings, bound, bound_observed};
use sched_model::{Interrupt, Stop};

use crate::known::random_instance;

#[test]
fn a_run_that_is_stopped_at_any_report_keeps_its_proved_bound() {
    let instance = random_instance(30, 7, 100, 120);
    let settings = Settings::new().relaxation(Relaxation::Config);
    let mut reports = Vec::new();
    let full = bound_observed(&instance, &settings, &mut |now| reports.push(now.bound)).unwrap();
    assert!(reports.is_sorted() && reports.first() < reports.last());
    assert_eq!(reports.last().copied(), full.ticks());
    for (stop_at, &reached) in reports[..reports.len() - 1].iter().enumerate() {
        let (interrupt, mut seen) = (Interrupt::new(), 0..);
        let mut observer = |_| {
            if seen.next() == Some(stop_at) {
                interrupt.request();
            }
        };
        let stoppable = settings.clone().interrupt(interrupt.clone());
        let cut = bound_observed(&instance, &stoppable, &mut observer).unwrap();
        assert_eq!(
            (cut.finished(), cut.stop(), cut.ticks()),
            (false, Stop::Interrupted, Some(reached))
        );
        sched_check::verify_certificate(&instance, cut.certificate()).unwrap();
    }
}

#[test]
fn a_deadline_in_the_past_still_gives_a_bound() {
    let instance = random_instance(30, 7, 100, 120);
    let interrupt = Interrupt::new().with_deadline(Instant::now());
    for &relaxation in Relaxation::ALL {
        let cut =
            bound(&instance, &Settings::new().relaxation(relaxation).interrupt(interrupt.clone()))
                .unwrap();
        assert_eq!((cut.finished(), cut.stop()), (false, Stop::TimeLimit));
        assert!(cut.ticks() >= Some(30 * 100 / 7));
    }
}

/// Runs alone in a process of its own, because C++ output bypasses the test harness.
#[test]
#[ignore = "run by `nothing_is_printed_and_no_signal_is_caught`"]
fn solve_between_marks() {
    let instance = random_instance(120, 20, 1, 1000);
    let caught = || {
        let status = std::fs::read_to_string("/proc/self/status").ok()?;
        let mask = status.lines().find_map(|line| line.strip_prefix("SigCgt:"))?;
        // The real-time signals above these are the C library's, for threads.
        u64::from_str_radix(mask.trim(), 16).ok().map(|mask| mask & 0x7fff_ffff)
    };
    let before = caught();
    print!("[");
    std::thread::scope(|scope| {
        let solver = scope.spawn(|| {
            for &relaxation in Relaxation::ALL {
                bound(&instance, &Settings::new().relaxation(relaxation)).unwrap();
            }
        });
        // Clp's handler, where it has one, lasts only as long as a solve.
        while !solver.is_finished() {
            assert_eq!(caught(), before);
        }
    });
    println!("]");
}

#[test]
fn nothing_is_printed_and_no_signal_is_caught() {
    let arguments =
        ["--ignored", "--exact", "manners::solve_between_marks", "--nocapture", "--quiet"];
    let output = Command::new(std::env::current_exe().unwrap()).args(arguments).output().unwrap();
    let printed = String::from_utf8(output.stdout).unwrap();
    assert!(output.status.success() && output.stderr.is_empty(), "{printed}");
    let harness = |line: &str| {
        ["running 1 test", "[]", "."].contains(&line) || line.starts_with("test result")
    };
    assert!(
        printed.contains("[]") && printed.lines().all(|line| line.is_empty() || harness(line)),
        "{printed}"
    );
}
