//! The text that naga is given, and the way back from its places to the user's.

use std::ops::{Range, RangeInclusive};

use super::tokens::{Token, Tokens, blank};
use crate::brdf::error::Fault;

/// A parameter as the text declares it.
#[derive(Clone, Debug)]
pub struct Declared {
    pub name: String,
    pub range: Option<RangeInclusive<f32>>,
}

/// The user's text with some parts blanked, and some added.
pub struct Draft {
    /// As long as the user's text.
    pub body: String,
    /// What to put in, and before which byte, in order.
    pub insertions: Vec<(usize, String)>,
    pub parameters: Vec<Declared>,
}

impl Draft {
    /// `text` without its comments.
    pub fn new(text: &str, tokens: &Tokens) -> Self {
        let mut body = text.to_owned();
        tokens.blanks.iter().for_each(|span| blank(&mut body, span.clone()));
        Self { body, insertions: Vec::new(), parameters: Vec::new() }
    }

    /// Records a parameter, with the range in the comment on the line where its declaration ends.
    pub fn declare(&mut self, name: &Token, end: usize, text: &str) -> Result<(), Fault> {
        let line = text[end..].lines().next().unwrap_or_default();
        let range =
            line.split_once("//").or_else(|| line.split_once("/*")).and_then(|(_, comment)| slider_range(comment));
        if range.as_ref().is_some_and(|range| range.start() >= range.end()) {
            return Err(name.fault(format!("the range of `{}` must rise, as in `// 0.01 .. 1`", name.text)));
        }
        self.parameters.push(Declared { name: name.text.to_owned(), range });
        Ok(())
    }

    /// The whole text for naga.
    pub fn text(&self) -> String {
        let mut text = self.body.clone();
        self.insertions.iter().rev().for_each(|(at, inserted)| text.insert_str(*at, inserted));
        text
    }

    /// The user's bytes that became `span`.
    pub fn original(&self, span: Range<usize>) -> Range<usize> {
        let back = |mut offset: usize| {
            for (at, inserted) in &self.insertions {
                offset -= offset.saturating_sub(*at).min(inserted.len());
            }
            offset.min(self.body.trim_end().len())
        };
        back(span.start)..back(span.end)
    }
}

/// The numbers on either side of `..`, whatever else the comment says.
fn slider_range(comment: &str) -> Option<RangeInclusive<f32>> {
    let (before, after) = comment.split_once("..").or_else(|| comment.split_once('…'))?;
    let is_gap = |letter: char| letter.is_whitespace() || "()[],;:*=".contains(letter);
    let number = |word: &str| word.trim_end_matches('.').parse::<f32>().ok().filter(|it| it.is_finite());
    let after = after.strip_prefix(". ").unwrap_or(after);
    let (least, most) =
        (before.rsplit(is_gap).find(|it| !it.is_empty())?, after.split(is_gap).find(|it| !it.is_empty())?);
    Some(number(least)?..=number(most)?)
}
