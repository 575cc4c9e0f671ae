//! Runs the `console` blocks of the manual. A last line of `…` stands for the rest of the output.

use std::path::Path;
use std::{env, fs};

use crate::{Folder, Run, SCHED, repository};

fn run_page(page: &str) {
    let folder = Folder::with("examples");
    let text = fs::read_to_string(repository(page)).unwrap();
    let blocks = text.split("```console").skip(1).map(|rest| rest.split("\n```").next().unwrap());
    let steps: Vec<_> = blocks.flat_map(|block| block.split("\n$ ").skip(1)).collect();
    assert!(!steps.is_empty());
    let path =
        format!("{}:{}", Path::new(SCHED).parent().unwrap().display(), env::var("PATH").unwrap());
    for step in steps {
        let (command, shown) = step.split_once('\n').unwrap_or((step, ""));
        // What the page shows is judged by its text, so the exit code is left out of it.
        let script = format!("exec 2>&1; {command}\nexit 0");
        let output = folder.program("sh").args(["-c", &script]).env("PATH", &path).output();
        let printed = Run::new(output.unwrap(), 0).stdout;
        let agrees = match shown.strip_suffix("\n…") {
            Some(start) => printed.starts_with(start),
            None => printed.trim_end() == shown.trim_end(),
        };
        assert!(agrees, "$ {command}\n{printed}\nbut {page} shows\n{shown}");
    }
}

#[test]
fn the_readme_prints_what_it_shows() {
    run_page("README.md");
}

#[test]
fn the_examples_print_what_they_show() {
    run_page("docs/examples.md");
}

#[cfg(feature = "lp")]
#[test]
fn the_reference_prints_what_it_shows() {
    run_page("docs/cli.md");
}

#[test]
fn the_reference_has_every_flag() {
    let (folder, page) = (Folder::with("examples"), repository("docs/cli.md"));
    let page = fs::read_to_string(page).unwrap();
    for command in ["solve", "check", "bound", "gen", "info", "convert"] {
        let help = folder.run(&format!("{command} --help")).stdout;
        let words = help.split(|letter: char| !letter.is_alphanumeric() && letter != '-');
        for flag in words.filter(|word| word.starts_with("--")) {
            assert!(page.contains(flag), "{flag} of {command} is not in docs/cli.md");
        }
    }
}
