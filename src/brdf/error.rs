//! What is wrong with a model file, and where.

use std::fmt;
use std::ops::Range;

use crate::scene::file::printable;

/// Why a model cannot be used. It prints as `file:line:column: message`.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub struct ModelError {
    /// The file's name.
    pub file: String,
    /// The place in the user's own text, unless the whole file is at fault.
    pub place: Option<Place>,
    /// The cause, in plain words. It may have several lines.
    pub message: String,
}

/// A stretch of one line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Place {
    /// From 1.
    pub line: usize,
    /// In characters, from 1.
    pub column: usize,
    /// In characters; at least 1.
    pub length: usize,
    /// The whole line.
    pub text: String,
}

impl ModelError {
    /// The message, with the user's line under it and a mark at the place.
    pub fn report(&self) -> String {
        const SHOWN: usize = 120;
        let Some(Place { line, column, length, text }) = &self.place else { return format!("error: {self}") };
        let skipped = if *column > SHOWN - 20 { column - SHOWN / 2 } else { 0 };
        let shown: String = text.replace('\t', " ").chars().skip(skipped).take(SHOWN).collect();
        let indent = column - 1 - skipped;
        let mark = " ".repeat(indent) + &"^".repeat((*length).min(SHOWN - indent));
        format!("error: {self}\n{line:>5} | {}\n      | {mark}", printable(&shown))
    }
}

impl fmt::Display for ModelError {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let place = self.place.as_ref().map(|it| format!(":{}:{}", it.line, it.column)).unwrap_or_default();
        let message: Vec<_> = self.message.lines().map(printable).collect();
        write!(out, "{}{place}: {}", printable(&self.file), message.join("\n"))
    }
}

/// An error that has not yet been given its file and line.
#[derive(Clone, Debug)]
pub struct Fault {
    /// The bytes at fault.
    pub span: Option<Range<usize>>,
    /// The cause.
    pub message: String,
}

impl Fault {
    /// A fault in some bytes of the text.
    pub fn at(span: Range<usize>, message: impl Into<String>) -> Self {
        Self { span: Some(span), message: message.into() }
    }

    /// A fault at a place that naga recorded, if it did.
    pub fn at_span(span: naga::Span, message: impl Into<String>) -> Self {
        Self { span: span.to_range(), message: message.into() }
    }

    /// A fault of the whole file.
    pub fn whole(message: impl Into<String>) -> Self {
        Self { span: None, message: message.into() }
    }

    /// The error in `file`, which holds `text`.
    pub fn locate(self, file: &str, text: &str) -> ModelError {
        let place = self.span.map(|span| {
            let start = text.floor_char_boundary(span.start);
            let line_start = text[..start].rfind('\n').map_or(0, |at| at + 1);
            let line_end = text[start..].find('\n').map_or(text.len(), |at| start + at);
            Place {
                line: text[..start].matches('\n').count() + 1,
                column: text[line_start..start].chars().count() + 1,
                length: text[start..text.floor_char_boundary(span.end.clamp(start, line_end))].chars().count().max(1),
                text: text[line_start..line_end].to_owned(),
            }
        });
        ModelError { file: file.to_owned(), place, message: self.message }
    }
}
