//! The files that a run writes.

use std::path::Path;

use sched_model::report::Report;

use super::Args;
use crate::exit::{Refusal, Result};
use crate::messages::Messages;
use crate::output::{Destination, extension, keep_apart};
use crate::plot;

pub struct Files {
    json: Option<Destination>,
    csv: Option<Destination>,
    certificate: Option<Destination>,
    plot: Option<Destination>,
}

impl Files {
    /// Finds out before the run whether each can be written.
    pub fn prepare<'a>(args: &Args, inputs: impl Iterator<Item = &'a Path>) -> Result<Self> {
        let [result, certificate, plot] = [&args.output, &args.certificate, &args.plot]
            .map(|path| path.as_deref().map(Destination::new).transpose());
        let mut files = Self { json: None, csv: None, certificate: certificate?, plot: plot? };
        if let Some(result) = result? {
            match &*extension(result.path()) {
                "csv" => files.csv = Some(result),
                name if name == "json" || !result.is_file() => files.json = Some(result),
                _ => return Err(misnamed(&result, "a result is written as .json or .csv")),
            }
        }
        if let Some(plot) = &files.plot
            && plot.is_file()
            && extension(plot.path()) != "svg"
        {
            return Err(misnamed(plot, "a plot is written as .svg"));
        }
        keep_apart(inputs, files.all())?;
        // Only a newer result may replace the one that the run starts from.
        keep_apart(args.search.start.as_deref(), files.certificate.iter().chain(&files.plot))?;
        if files.take_stdout() && (args.json || args.only.is_some()) {
            return Err(Refusal("two outputs would go to standard output".to_owned()));
        }
        Ok(files)
    }

    fn all(&self) -> impl Iterator<Item = &Destination> {
        [&self.json, &self.csv, &self.certificate, &self.plot].into_iter().flatten()
    }

    pub fn take_stdout(&self) -> bool {
        self.all().any(Destination::is_stdout)
    }

    /// No file is replaced until all are written, so a result and its proof stay a pair.
    pub fn write(&self, report: &Report, messages: Messages) -> Result<()> {
        let skip = |file: &Destination, lacking| {
            messages.note(format_args!("{} is not written: no {lacking}", file.path().display()));
        };
        let mut staged = Vec::new();
        if let Some(file) = &self.json {
            staged.push(file.stage(|out| report.write_json(out))?);
        }
        match (&self.certificate, &report.solution().certificate) {
            (Some(file), Some(proof)) => staged.push(file.stage(|out| proof.write_to(out))?),
            (Some(file), None) => skip(file, "bound was proved"),
            (None, _) => {}
        }
        if report.value().is_some() {
            staged.extend(
                self.csv.as_ref().map(|it| it.stage(|out| report.write_csv(out))).transpose()?,
            );
            staged.extend(
                self.plot
                    .as_ref()
                    .map(|it| it.stage(|out| plot::write(out, report)))
                    .transpose()?,
            );
        } else {
            self.csv.iter().chain(&self.plot).for_each(|file| skip(file, "schedule was found"));
        }
        staged.into_iter().try_for_each(|file| file.commit())
    }
}

fn misnamed(file: &Destination, rule: &str) -> Refusal {
    Refusal::of(file.path().display(), rule)
}
