//! The live line on a terminal.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use console::{Term, style, truncate_str};

use crate::messages::Messages;

/// Also the wait before the first drawing, so that a quick run shows nothing.
const REFRESH: Duration = Duration::from_millis(100);
/// Kept free for the `^C` that a terminal echoes. If that wrapped, the line could not be erased.
const ECHO_COLUMNS: usize = 6;

pub struct ProgressLine {
    messages: Messages,
    started: Instant,
    text: String,
    /// A thread of its own keeps the clock running while the solver is silent.
    painter: Option<(Sender<String>, JoinHandle<()>)>,
}

impl ProgressLine {
    /// With `--verbose` each change is logged instead, on a terminal or not.
    pub fn start(messages: Messages, wanted: bool, started: Instant, text: &str) -> Self {
        let is_dumb = std::env::var_os("TERM").is_some_and(|name| name == "dumb");
        let live = wanted && !messages.verbose && Term::stderr().is_term() && !is_dumb;
        let start_painter = || {
            let ((sender, news), text) = (mpsc::channel(), text.to_owned());
            let painter = thread::Builder::new().spawn(move || paint(started, text, &news));
            // A run can do without the line, if the system allows no further thread.
            Some((sender, painter.ok()?))
        };
        let painter = live.then(start_painter).flatten();
        Self { messages, started, text: text.to_owned(), painter }
    }

    pub fn show(&mut self, text: String) {
        if text == self.text {
            return;
        }
        let seconds = self.started.elapsed().as_secs_f64();
        self.messages.detail(format_args!("{seconds:8.3} s  {text}"));
        if let Some((sender, _)) = &self.painter {
            let _ = sender.send(text.clone());
        }
        self.text = text;
    }
}

impl Drop for ProgressLine {
    fn drop(&mut self) {
        if let Some((sender, painter)) = self.painter.take() {
            drop(sender);
            let _ = painter.join();
        }
    }
}

/// Runs until the sender is dropped. A terminal that fails is no reason to stop a run.
fn paint(started: Instant, mut text: String, news: &Receiver<String>) {
    let terminal = Term::buffered_stderr();
    let (mut due, mut drawn) = (Instant::now() + REFRESH, false);
    let draw = |line: &str| {
        let _ = terminal.clear_line().and(terminal.write_str(line)).and(terminal.flush());
    };
    loop {
        match news.recv_timeout(due.saturating_duration_since(Instant::now())) {
            Ok(newer) => text = newer,
            Err(RecvTimeoutError::Timeout) => {
                let clock = style(format!("{:5.1} s", started.elapsed().as_secs_f64()));
                let line = format!("{}  {text}", clock.cyan().for_stderr());
                let width = usize::from(terminal.size().1).saturating_sub(ECHO_COLUMNS);
                draw(&truncate_str(&line, width, ""));
                (due, drawn) = (Instant::now() + REFRESH, true);
            }
            Err(RecvTimeoutError::Disconnected) => break,
        }
    }
    if drawn {
        draw("");
    }
}
