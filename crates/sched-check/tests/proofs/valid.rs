//! Proofs that must be accepted. Each also fails for the next stronger bound, which is false.

use sched_check::{certify, verify};
use sched_model::certificate::{Branch, Claim, Step};
use sched_model::testing::brute_force;
use sched_model::{Instance, Job, Machine, Objective};

use crate::{check, constrained, identical, table, text};

/// The steps prove the optimum, and nothing beyond it.
#[track_caller]
fn proves_optimum(instance: &Instance, objective: Objective, steps: &str) {
    let optimum = brute_force(instance, objective).unwrap().value(objective);
    let claim = |bound| format!("{objective} {}", instance.decimal(bound));
    let proved = check(instance, &claim(optimum), steps).unwrap();
    assert_eq!(proved, Claim::bound(instance, objective, optimum));
    let beyond = if objective == Objective::Makespan { optimum + 1 } else { optimum - 1 };
    assert!(check(instance, &claim(beyond), steps).is_err());
}

#[track_caller]
fn makespan(instance: &Instance, steps: &str) {
    proves_optimum(instance, Objective::Makespan, steps);
}

#[track_caller]
fn max_min(instance: &Instance, steps: &str) {
    proves_optimum(instance, Objective::MaxMin, steps);
}

#[test]
fn average_load() {
    makespan(&identical(2, &[3, 3, 2, 2, 1]), "weights 1*2 ;");
    max_min(&identical(2, &[3, 3, 2, 2, 1]), "weights 1*2 ;");
}

#[test]
fn loads_are_multiples_of_the_unit() {
    makespan(&identical(2, &[30, 30, 20, 20, 10]), "weights 1*2 ;");
    max_min(&table("0.5 0.5 / 1 1 / 1 1"), "weights 1*2 ;");
}

#[test]
fn a_job_that_fits_nowhere() {
    makespan(&table("9 8 / 1 1"), "weights 0 0 ;");
    makespan(&table("9 8 / 1 1"), "");
}

#[test]
fn unequal_weights() {
    makespan(&table("1 2 / 1 2 / 1 2 / 1 2 / 1 2 / 1 2"), "weights 2 1 ;");
}

#[test]
fn a_good_counts_for_no_more_than_the_need() {
    max_min(&identical(2, &[100, 2, 1]), "weights 1 1 ;");
}

#[test]
fn initial_loads() {
    let instance = constrained(identical(2, &[2, 2, 1]), &[(4, 0, 3)]);
    makespan(&instance, "weights 1 1 ;");
    max_min(&instance, "weights 1 1 ;");
    makespan(&constrained(identical(2, &[1]), &[(7, 0, 1)]), "weights 0 0 ;");
}

#[test]
fn counts_that_follow_from_the_room() {
    makespan(&identical(2, &[10, 11, 12]), "weights 0 0 ; 1 1");
    max_min(&identical(2, &[10, 11, 12]), "weights 0 0 ; -1 -1");
}

#[test]
fn cuts() {
    let instance = identical(2, &[10, 10, 10, 1]);
    makespan(&instance, "weights 0 0 ; ; 0 1 1 from 10 ; 1 1 1 from 10");
    makespan(&instance, "weights 0 0 ; ; 0 1 1 of 0 1 2 ; 1 1 1 of 0 1 2");
}

#[test]
fn count_limits_that_leave_no_schedule() {
    let crowded = constrained(table("1 - / 2 - / 1 1"), &[(0, 0, 1)]);
    let starved = constrained(table("1 - / 2 - / 1 1"), &[(0, 0, 3), (0, 2, 3)]);
    for claim in ["makespan infeasible", "maxmin infeasible"] {
        assert_eq!(check(&crowded, claim, "weights 0 0 ; 1 0").unwrap().bound, None);
        assert_eq!(check(&starved, claim, "weights 0 0 ; 0 -1").unwrap().bound, None);
        assert_eq!(check(&starved, claim, "").unwrap().bound, None);
    }
}

#[test]
fn a_chain_of_forced_goods_needs_no_step() {
    max_min(&table("5 5 - / - 5 5 / - - 1 / 2 - - / - 3 -"), "");
}

#[test]
fn prices_see_that_jobs_do_not_pack() {
    let instance = identical(2, &[4, 4, 4, 1, 1]);
    makespan(&instance, "prices 0 ; 1*3 0*2 ; 0,0,0,1*2");
    makespan(&instance, "prices 0 ; 1*3 0*2 ; 0,0,0,4*2");
    makespan(&instance, "prices 0 ; 1*3 0*2 ; 0,0,0,1,1 0,0,0,1 0,0,0,1");
    max_min(&instance, "prices 0 ; -1*3 0*2 ; 0,0,0,1*2");
}

#[test]
fn prices_without_a_table_serve_huge_times() {
    let times = [3, 3, 2, 2, 1, 1].map(|time| time << 55);
    let instance = constrained(identical(2, &times), &[(1, 0, 6), (1, 0, 6)]);
    makespan(&instance, "prices 45 ; 3072*2 2048*2 1024*2 ; 1,0,0,0*2");
}

#[test]
fn twins_shorten_a_tree() {
    let instance = identical(3, &[6, 6, 6, 6, 1, 1, 1, 1]);
    let plain = "branch 0 ; 0\nbranch 1 ; 1\n";
    assert!(check(&instance, "makespan 12", plain).is_err());
    makespan(&instance, &format!("{plain}branch 0 ; 1\nbranch 1 ; 0\nbranch 1 ; 0"));
    makespan(&instance, "branch 0 ; 0 1 2\nbranch 1 ; 1");
    makespan(&instance, "branch 0 1 2 3 ; 0\nbranch 1 ; 1\nbranch 0 ; 1");
}

#[test]
fn count_splits() {
    let instance = identical(2, &[6, 6, 6, 1, 1, 1, 1]);
    let prices = "prices 0 ; 1*3 0*4 ; 0,0,0,1*2";
    makespan(&instance, &format!("at-most 0 3\n{prices}\n{prices}"));
    makespan(&instance, &format!("at-least 0 4\n{prices}\n{prices}"));
}

#[test]
fn a_weaker_bound_holds_too() {
    let instance = identical(2, &[3, 3, 2, 2, 1]);
    for claim in ["makespan 0", "makespan 5", "maxmin 6", "maxmin 4611686018427387903"] {
        check(&instance, claim, "weights 1 1 ;").unwrap();
    }
}

#[test]
fn text_from_another_system() {
    let instance = identical(2, &[3, 3, 2, 2, 1]);
    let plain = text(&instance, "makespan 6", "\n  weights\t1  1;\n");
    verify(&instance, format!("\u{feff}{}", plain.replace('\n', "\r\n")).as_bytes()).unwrap();
}

#[test]
fn certify_drops_the_steps_that_are_not_needed() {
    let instance = table("9 8 / 1 1");
    let branch = Step::Branch(Branch::new(Job::new(1), Machine::new(0)));
    let claim = Claim::bound(&instance, Objective::Makespan, 8);
    let mut written = Vec::new();
    certify(&instance, claim, &[branch]).unwrap().write_to(&mut written).unwrap();
    assert!(written.ends_with(b"bound 8\nend\n"));
}
