//! Errors and warnings in the style of rustc: the place, the user's own line, and what to do.

use std::ops::Range;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};

use super::tokens::is_hidden;
use crate::scene::validate::MOST_PROBLEMS;

/// How many characters of a long line are shown on either side of a problem's start.
const CONTEXT: usize = 70;

struct Diagnostic {
    span: Range<usize>,
    message: String,
    help: String,
}

/// What has been found in one file.
#[derive(Default)]
pub struct Diagnostics {
    errors: Vec<Diagnostic>,
    warnings: Vec<Diagnostic>,
}

impl Diagnostics {
    /// Records an error. `words` gives the message and the advice.
    #[cold]
    pub fn error(&mut self, span: Range<usize>, words: impl FnOnce() -> (String, String)) {
        record(&mut self.errors, span, words);
    }

    /// Records a warning.
    #[cold]
    pub fn warning(&mut self, span: Range<usize>, words: impl FnOnce() -> (String, String)) {
        record(&mut self.warnings, span, words);
    }

    /// Adds what `other` found.
    pub fn extend(&mut self, other: Self) {
        self.errors.extend(other.errors);
        self.warnings.extend(other.warnings);
    }

    /// Where the errors are.
    pub fn error_spans(&self) -> Vec<Range<usize>> {
        self.errors.iter().map(|error| error.span.clone()).collect()
    }

    /// The message and the advice of the error that was found first.
    pub fn first_error(&self) -> Option<(String, String)> {
        self.errors.first().map(|error| (error.message.clone(), error.help.clone()))
    }

    /// Whether further errors would go unrecorded.
    pub fn is_full(&self) -> bool {
        self.errors.len() > MOST_PROBLEMS
    }

    /// The errors and the warnings, ready to print, each in the order of `text`.
    pub fn render(self, text: &str, origin: &str) -> (Vec<String>, Vec<String>) {
        (render(self.errors, &Level::ERROR, text, origin), render(self.warnings, &Level::WARNING, text, origin))
    }
}

fn record(list: &mut Vec<Diagnostic>, span: Range<usize>, words: impl FnOnce() -> (String, String)) {
    if list.len() <= MOST_PROBLEMS {
        let (message, help) = words();
        list.push(Diagnostic { span, message, help });
    }
}

fn render(mut list: Vec<Diagnostic>, level: &Level, text: &str, origin: &str) -> Vec<String> {
    let has_more = list.len() > MOST_PROBLEMS;
    list.truncate(MOST_PROBLEMS);
    list.sort_by_key(|diagnostic| diagnostic.span.start);
    let (mut at, mut line, mut column) = (0, 1, 1);
    let one = |Diagnostic { span, message, help }| {
        for letter in text[at..span.start].chars() {
            (line, column) = if letter == '\n' { (line + 1, 1) } else { (line, column + 1) };
        }
        at = span.start;
        let (shown, marked) = line_around(text, span, column - 1);
        let snippet =
            Snippet::source(shown).path("?").line_start(line).annotation(AnnotationKind::Primary.span(marked));
        let title = level.clone().primary_title(printable(&message));
        let group = title.element(snippet).element(Level::HELP.message(printable(&help)));
        // The renderer sees only part of the line, so the column that it gives is replaced by the true one.
        let rendered = Renderer::plain().term_width(usize::from(u16::MAX)).render(&[group]);
        let place = |row: &str| {
            let (indent, _) = row.split_once("--> ?").filter(|(indent, _)| indent.trim().is_empty())?;
            Some(format!("{indent}--> {}:{line}:{column}", printable(origin)))
        };
        rendered.lines().map(|row| place(row).unwrap_or_else(|| row.to_owned())).collect::<Vec<_>>().join("\n")
    };
    let mut rendered: Vec<_> = list.into_iter().map(one).collect();
    rendered.extend(has_more.then(|| format!("note: there are more than these {MOST_PROBLEMS}")));
    rendered
}

/// The part of the line around `span`, which has `indent` characters before it, and the span's place in that part.
fn line_around(text: &str, span: Range<usize>, indent: usize) -> (String, Range<usize>) {
    let kept = if indent > 2 * CONTEXT { CONTEXT } else { indent };
    let from = text[..span.start].char_indices().rev().take(kept).last().map_or(span.start, |(at, _)| at);
    let after = text[span.start..].chars().take(CONTEXT.max((2 * CONTEXT).saturating_sub(kept)));
    let to = span.start + after.take_while(|letter| *letter != '\n').map(char::len_utf8).sum::<usize>();
    let clean = |range: Range<usize>| printable(&text[range].replace('\t', "    "));
    let before = format!("{}{}", if kept < indent { "..." } else { "" }, clean(from..span.start));
    let (marked, rest) = (clean(span.start..span.end.min(to)), clean(span.end.min(to)..to));
    let cut = if to == text.len() || text[to..].starts_with('\n') { "" } else { "..." };
    (format!("{before}{marked}{rest}{cut}"), before.len()..before.len() + marked.len())
}

/// `text` with a visible stand-in for each character that could steer a terminal.
pub fn printable(text: &str) -> String {
    text.replace(is_hidden, "\u{fffd}")
}
