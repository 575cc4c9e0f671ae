//! `sched check`

use std::io::{self, BufRead, BufReader, Write};
use std::path::PathBuf;
use std::time::Instant;

use console::style;
use sched_check::{CheckError, Confirmed, VerifyError, check_placements, check_result};
use sched_model::report::{Document, DocumentError, Placements};
use sched_model::{Decimal, Objective};

use crate::exit::{Exit, Refusal, Result};
use crate::input::{Input, one_standard_input, open, read_result};
use crate::messages::{self, Messages};
use crate::output;
use crate::words::Words;

const EXAMPLES: &str = "\
Give the same reading and constraint flags as to `sched solve`. The objective comes from the result.

Examples:
  sched check jobs.csv result.json                          the schedule and its value
  sched check jobs.csv result.json --certificate proof.txt  the bound too
  sched check times.txt theirs.csv --machines 8             another tool's job,machine table";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The instance, or - for standard input
    file: PathBuf,
    /// A result or a bound in JSON, or a job,machine table
    result: PathBuf,
    /// The proof of the result's bound, or of infeasibility
    #[arg(long, value_name = "PROOF")]
    certificate: Option<PathBuf>,
    /// Print valid, value and bound_checked as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    input: Input,
}

/// What passed the check, and under which objective.
struct Passed {
    objective: Objective,
    claimed_bound: Option<Decimal>,
    confirmed: Confirmed,
    rounded_to: Option<u32>,
}

impl Args {
    pub fn run(&self, messages: Messages) -> Result<Exit> {
        let verdict = self.check(messages)?;
        if let Err(fault) = &verdict {
            messages::verdict("invalid", fault);
        }
        match &verdict {
            _ if self.json => output::print(|out| write_json(out, &verdict))?,
            Ok(passed) => output::print(|out| write_text(out, passed))?,
            Err(_) => false,
        };
        Ok(if verdict.is_ok() { Exit::Success } else { Exit::CheckFailed })
    }

    /// The outer error is a file that cannot be read; the inner one is a result that is wrong.
    fn check(&self, messages: Messages) -> Result<Result<Passed, String>> {
        let paths = [&self.file, &self.result].into_iter().chain(&self.certificate);
        one_standard_input(paths.map(PathBuf::as_path))?;
        let unreadable = |cause: &dyn std::fmt::Display| Refusal::of(self.result.display(), cause);
        let mut proof = self.certificate.as_deref().map(open).transpose()?.map(BufReader::new);
        let proof = proof.as_mut().map(|text| text as &mut dyn BufRead);
        let (bytes, is_json) = read_result(&self.result)?;
        let instance = self.input.load(&self.file, messages)?;
        let _line = messages.progress(Instant::now(), "checking");

        let (objective, claimed_bound, outcome) = if is_json {
            let result = match Document::from_json(&bytes) {
                Ok(result) => result,
                Err(error @ DocumentError::Invalid { .. }) => return Ok(Err(error.to_string())),
                Err(error) => return Err(unreadable(&error)),
            };
            if let Some(asked) = self.input.objective.filter(|&asked| asked != result.objective) {
                return Ok(Err(format!("the result is for {}, not {asked}", result.objective)));
            }
            (result.objective, result.bound, check_result(&instance, &result, proof))
        } else {
            let placements = Placements::from_csv(&bytes).map_err(|error| unreadable(&error))?;
            let objective = self.input.objective();
            (objective, None, check_placements(&instance, objective, &placements, proof))
        };
        if let (Err(CheckError::Proof(VerifyError::Format(error))), Some(path)) =
            (&outcome, &self.certificate)
            && error.is_inconclusive()
        {
            return Err(Refusal::of(path.display(), error));
        }
        Ok(match outcome {
            Ok(confirmed) => Ok(Passed {
                objective,
                claimed_bound,
                confirmed,
                rounded_to: instance.rounded_to(),
            }),
            Err(error @ CheckError::OtherInstance { .. }) => Err(format!(
                "{error}\nconstraints given as flags count too: repeat those of `sched solve`"
            )),
            Err(error) if is_json => Err(error.to_string()),
            Err(error) => {
                Err(format!("{error}\n{} was read as a job,machine table", self.result.display()))
            }
        })
    }
}

fn write_json(out: &mut impl Write, verdict: &Result<Passed, String>) -> io::Result<()> {
    let confirmed = verdict.as_ref().ok().map(|passed| &passed.confirmed);
    let proved = confirmed.and_then(|confirmed| confirmed.proved);
    let number = |number: Option<Decimal>| number.map_or("null".to_owned(), |it| it.to_string());
    write!(
        out,
        r#"{{"format": "sched-check/1", "valid": {}, "value": {}, "bound_checked": {}, "bound": {}, "optimal": {}"#,
        verdict.is_ok(),
        number(confirmed.and_then(|confirmed| confirmed.value)),
        proved.is_some(),
        number(proved.and_then(|claim| claim.bound)),
        confirmed.is_some_and(|confirmed| confirmed.is_optimal()),
    )?;
    if proved.is_some_and(|claim| claim.bound.is_none()) {
        write!(out, r#", "infeasible": true"#)?;
    }
    if let Ok(Passed { rounded_to: Some(places), .. }) = verdict {
        write!(out, r#", "rounded_to": {places}"#)?;
    }
    if let Err(fault) = verdict {
        write!(out, r#", "error": {}"#, serde_json::Value::from(fault.as_str()))?;
    }
    writeln!(out, "}}")
}

fn write_text(out: &mut impl Write, passed: &Passed) -> io::Result<()> {
    let Passed { objective, claimed_bound, confirmed, .. } = passed;
    let words @ Words { schedule, beats, .. } = Words::of(*objective);
    write!(out, "{}: ", style("Valid").green().bold())?;
    match confirmed.value {
        Some(value) => {
            write!(out, "the {schedule} keeps every constraint, with {} {value}", words.value)?
        }
        None => write!(out, "the result has no {schedule}")?,
    }
    if confirmed.splits > 0 {
        write!(out, " and {} split in two", words.job_count(confirmed.splits))?;
    }
    writeln!(out, ".")?;
    match (confirmed.proved.map(|claim| claim.bound), claimed_bound) {
        (Some(None), _) => writeln!(out, "Proved: the instance is infeasible."),
        (Some(Some(bound)), _) => {
            let whole = if confirmed.splits > 0 {
                format!(" of whole {}", words.jobs)
            } else {
                String::new()
            };
            let end = if confirmed.is_optimal() { ", so this one is optimal" } else { "" };
            writeln!(out, "Proved: no {schedule}{whole} {beats} {bound}{end}.")
        }
        (None, Some(bound)) => {
            writeln!(out, "The bound {bound} is unchecked; that takes --certificate.")
        }
        (None, None) => writeln!(out, "Any bound is unchecked; that takes --certificate."),
    }
}
