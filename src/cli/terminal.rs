//! Results to standard output; progress, warnings and errors to standard error.

use std::fmt::Display;
use std::io::{ErrorKind, IsTerminal, Write};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

use crate::scene::file::is_hidden;

/// Prints a result. A reader that has gone away, as `head` does, is no error.
pub fn result(text: impl Display) -> anyhow::Result<()> {
    verbatim(&escaped(text))
}

/// Prints a result that has nothing in it from a user's files.
pub fn verbatim(text: &str) -> anyhow::Result<()> {
    match writeln!(std::io::stdout(), "{text}") {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(()),
    }
}

/// Prints a warning or an error.
pub fn note(text: impl Display) {
    // There is nowhere left to report a failure to.
    let _ = writeln!(std::io::stderr(), "{}", escaped(text));
}

/// `text` with every character that could steer a terminal escaped as JSON does it, so JSON keeps its meaning.
fn escaped(text: impl Display) -> String {
    let mut escaped = String::new();
    for letter in text.to_string().chars() {
        if letter != '\n' && is_hidden(letter) {
            escaped += &format!("\\u{:04x}", u32::from(letter));
        } else {
            escaped.push(letter);
        }
    }
    escaped
}

/// Runs `work`. On a terminal, a bar with the time left follows `fraction` meanwhile.
pub fn with_bar<T>(fraction: impl Fn() -> f32 + Send, work: impl FnOnce() -> T) -> T {
    const STEPS: u64 = 10_000;
    if !std::io::stderr().is_terminal() {
        return work();
    }
    let (finished, waiting) = channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let style = ProgressStyle::with_template("{wide_bar} {percent:>3}%, {eta} left");
            let bar = ProgressBar::new(STEPS).with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()));
            while waiting.recv_timeout(Duration::from_millis(100)) == Err(RecvTimeoutError::Timeout) {
                bar.set_position((fraction() * STEPS as f32) as u64);
            }
            bar.finish_and_clear();
        });
        let _dropped_when_done = finished;
        work()
    })
}
