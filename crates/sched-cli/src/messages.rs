//! Standard error: notes, errors and the progress line.

use std::fmt::Display;
use std::io::{self, Write};
use std::time::{Duration, Instant};

use console::{StyledObject, style};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use itertools::Itertools;

use crate::words::printable;

/// How much to say on standard error.
#[derive(Clone, Copy, Debug, clap::Args)]
#[command(next_help_heading = "Messages")]
pub struct Messages {
    /// No notes and no progress line; errors are still shown
    #[arg(short, long, global = true, conflicts_with = "verbose", display_order = 100)]
    quiet: bool,
    /// Tell how the file was read, log each improvement, and list every machine and job
    #[arg(short, long, global = true, display_order = 100)]
    pub verbose: bool,
}

fn say(label: StyledObject<&str>, text: impl Display) {
    let text = text.to_string().lines().map(printable).join("\n  ");
    // If standard error is closed there is nowhere left to complain.
    let _ = writeln!(io::stderr(), "{} {text}", label.for_stderr());
}

pub fn error(text: impl Display) {
    say(style("error:").red().bold(), text);
}

/// An outcome that must be heard even when standard output goes to a script.
pub fn verdict(label: &str, text: impl Display) {
    say(style(&*format!("{label}:")).red().bold(), text);
}

impl Messages {
    pub fn note(self, text: impl Display) {
        if !self.quiet {
            say(style("note:").yellow().bold(), text);
        }
    }

    pub fn detail(self, text: impl Display) {
        if self.verbose {
            say(style("info:").dim(), text);
        }
    }

    /// Starts a line that shows on a terminal only, and goes away when dropped.
    pub fn progress(self, started: Instant, text: &'static str) -> ProgressLine {
        let bar = if self.quiet { ProgressBar::hidden() } else { ProgressBar::new_spinner() };
        let look = ProgressStyle::with_template("{spinner:.cyan} {elapsed:>3}  {wide_msg}");
        let bar = bar
            .with_style(look.expect("the template is valid"))
            .with_elapsed(started.elapsed())
            .with_finish(ProgressFinish::AndClear)
            .with_message(text);
        if !bar.is_hidden() {
            bar.enable_steady_tick(Duration::from_millis(100));
        }
        ProgressLine { bar, messages: self, started }
    }
}

pub struct ProgressLine {
    bar: ProgressBar,
    messages: Messages,
    started: Instant,
}

impl ProgressLine {
    pub fn show(&self, text: String) {
        if self.bar.message() == text {
            return;
        }
        if self.messages.verbose {
            let seconds = self.started.elapsed().as_secs_f64();
            self.bar.suspend(|| self.messages.detail(format_args!("{seconds:8.3} s  {text}")));
        }
        self.bar.set_message(text);
    }
}
