//! `sched bound`, in a build that has an LP solver.

use std::io::{self, Write};
use std::time::Instant;

use console::style;
use sched_lp::{Bound, Bracket, Relaxation, Settings};
use sched_model::report::{BoundReport, Report};
use sched_model::{Decimal, Interrupt, Stop};
use sched_solve::Algorithm;

use super::Args;
use crate::exit::{Exit, Refusal, Result};
use crate::flags::with;
use crate::messages::Messages;
use crate::output::{self, Destination, keep_apart};
use crate::words::Words;
use crate::{messages, signal};

impl Args {
    pub fn run(&self, messages: Messages, started: Instant) -> Result<Exit> {
        let proof = self.certificate.as_deref().map(Destination::new).transpose()?;
        keep_apart(self.input.paths(&self.file), &proof)?;
        let proof_takes_stdout = proof.as_ref().is_some_and(Destination::is_stdout);
        if proof_takes_stdout && self.json {
            return Err(Refusal("two outputs would go to standard output".to_owned()));
        }
        let instance = self.input.load(&self.file, messages)?;
        let objective = self.input.objective();
        let relaxation = Relaxation::from_name(&self.relaxation).expect("clap lists the names");
        let settings = Settings::new().relaxation(relaxation).objective(objective);
        let settings = with(settings, self.epsilon, Settings::epsilon);
        let deadline = self.time_limit.and_then(|limit| started.checked_add(limit));
        let interrupt = with(signal::interrupt(), deadline, Interrupt::with_deadline);

        let mut line = messages.progress(started, "solving the LP");
        let mut show = |Bracket { bound, feasible, .. }| {
            let end = feasible.map(|at| format!(", LP feasible at {}", instance.decimal(at)));
            line.show(format!("bound {}{}", instance.decimal(bound), end.unwrap_or_default()));
        };
        let bound = sched_lp::bound_observed(&instance, &settings.interrupt(interrupt), &mut show)?;
        drop(line);

        if let Some(proof) = &proof {
            proof.write(|out| bound.certificate().write_to(out))?;
        }
        if self.json {
            let report = BoundReport::new(&instance, objective, relaxation.name(), bound.ticks());
            output::print(|out| report.finished(bound.finished()).write_json(out))?;
        } else if let Some(value) = bound.ticks().filter(|_| !proof_takes_stdout) {
            output::print(|out| self.write_text(out, &bound, instance.decimal(value)))?;
        }
        if bound.ticks().is_none() {
            // The LP gives a proof; the greedy algorithm gives the reason in words.
            let greedy = sched_solve::Settings::new().algorithm(Algorithm::Greedy);
            let reason = Report::new(&instance, &sched_solve::solve(&instance, &greedy)?).reason();
            messages::verdict("infeasible", reason.unwrap_or_default());
            return Ok(Exit::Infeasible);
        }
        Ok(if bound.stop() == Stop::Interrupted { Exit::Interrupted } else { Exit::Success })
    }

    fn write_text(&self, out: &mut impl Write, bound: &Bound, value: Decimal) -> io::Result<()> {
        let Words { schedule, beats, .. } = Words::of(self.input.objective());
        let (head, relaxation) = (style(format!("Bound {value}")).bold(), &self.relaxation);
        writeln!(out, "{head}, by the {relaxation} relaxation: no {schedule} {beats} {value}.")?;
        if !bound.finished() {
            let why = match bound.stop() {
                Stop::Interrupted => "Interrupted",
                _ => "Stopped at the time limit",
            };
            writeln!(out, "{why}: this much is proved, but the relaxation may give more.")?;
        }
        Ok(())
    }
}
