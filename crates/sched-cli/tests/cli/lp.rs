//! `bound`, and the algorithms that solve an LP.

use crate::{Folder, HARD};

#[test]
fn each_relaxation_gives_its_bound() {
    let folder = Folder::with("cases");
    folder.write("jobs.txt", "3\n3\n3\n1\n");
    for (relaxation, bound) in [("preemptive", 5), ("lst", 5), ("lst-cuts", 6), ("config", 6)] {
        let command = format!("bound jobs.txt --machines 2 --relaxation {relaxation}");
        folder.run(&command).prints(&format!("Bound {bound},"));
        let mut report = folder.run(&format!("{command} --json --certificate p.txt")).json();
        assert_eq!((&report["bound"], &report["finished"]), (&bound.into(), &true.into()));
        assert_eq!(report["relaxation"], relaxation);
        for (claimed, code) in [(bound, 0), (bound + 1, 1)] {
            report["bound"] = claimed.into();
            folder.write("b.json", report.to_string());
            folder.ends(code, "check jobs.txt --machines 2 b.json --certificate p.txt");
        }
    }
    folder.run("solve jobs.txt --machines 2 -o r.json");
    folder.run("check jobs.txt --machines 2 r.json --certificate p.txt").prints("is optimal");
    folder.ends(3, "bound nowhere.csv --relaxation lst").mentions("anodise");
    folder.ends(2, "bound three.csv --relaxation lst-cuts --objective maxmin").mentions("makespan");
}

#[test]
fn a_limit_that_has_passed_cuts_an_lp_short() {
    let folder = Folder::with("examples");
    folder.run(HARD);
    let report = folder.run("bound hard.json --relaxation lst --time-limit 0 --json").json();
    assert_eq!(report["finished"], false);
    let run = folder.ends(4, "solve hard.json --algorithm lst --time-limit 0 --json");
    assert_eq!(run.mentions("nothing found").json()["status"], "unknown");
}

#[test]
fn halves_go_through_every_output_and_the_check() {
    let folder = Folder::with("examples");
    folder.write_goods_that_get_split();
    let instance = "goods.json --objective maxmin";
    let solve = format!("solve {instance} --algorithm half-integral");
    folder.run(&format!("{solve} -o r.json --certificate p.txt --plot p.svg")).prints("½ ");
    assert!(folder.read("p.svg").contains("½ "));
    folder.run(&format!("check {instance} r.json --certificate p.txt")).prints("split in two");
    folder.run(&format!("{solve} -o r.csv"));
    folder.run(&format!("check {instance} r.csv")).prints("split in two");
    folder.ends(2, &format!("{solve} --only 1")).mentions("may split");
}

#[test]
fn hints_are_machine_names_and_make_the_guarantee_conditional() {
    let folder = Folder::with("cases");
    let solve = "solve giant.csv --machines 3 --algorithm big-machines";
    let result = folder.run(&format!("{solve} --big 1 --small 2 --json")).json();
    assert_eq!(result["guarantee"]["conditional"], true);
    folder.ends(2, &format!("{solve} --big 4")).mentions("there is no machine \"4\"");
    folder.ends(2, &format!("{solve} --big 1 --big 2 --big 3 --small 3")).mentions("both");
}
