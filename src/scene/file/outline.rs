//! Where each value of a file stands: the places that messages point at and that comments belong to.

use std::borrow::Cow;
use std::ops::Range;

use super::diagnostic::Diagnostics;
use super::tokens::{Token, tokens, unquoted};
use crate::scene::limits;
use crate::scene::validate::{Step, excerpt};

/// A value's byte offsets. Its descendants follow it directly, up to the index `after`.
#[derive(Clone, Copy, Default)]
struct Entry {
    start: u32,
    key_end: u32,
    value_start: u32,
    head_end: u32,
    end: u32,
    after: u32,
    bracket: u8,
    is_some: bool,
}

/// The nesting of a file's values.
pub struct Outline<'a> {
    text: &'a str,
    entries: Vec<Entry>,
}

/// One value, of the form `key: Some(Head(children))` with any of the parts missing.
#[derive(Clone, Copy)]
pub struct Node<'a> {
    outline: &'a Outline<'a>,
    /// Its number in the outline.
    pub id: usize,
}

impl<'a> Outline<'a> {
    /// Outlines a user's text, within the limits. Slips that leave the nesting clear are reported and passed over.
    pub fn of(text: &'a str, diagnostics: &mut Diagnostics) -> Option<Self> {
        Self::within(limits::VALUES, text, diagnostics)
    }

    /// Outlines what `ron` wrote, which spells out every default and so may have more values than any file.
    pub fn of_written(text: &'a str) -> Option<Self> {
        u32::try_from(text.len()).ok()?;
        Self::within(usize::MAX, text, &mut Diagnostics::default())
    }

    fn within(most: usize, text: &'a str, diagnostics: &mut Diagnostics) -> Option<Self> {
        let tokens = tokens(text).filter(|(token, _)| *token != Token::Comment);
        let mut reader = Reader { text, tokens, next: None, last: 0..0, entries: Vec::new(), most, diagnostics };
        reader.advance();
        reader.entry(0)?;
        if reader.next.is_some() {
            reader.unexpected("the end of the file", "remove this, or look for a `)` too many above it");
        }
        Some(Self { text, entries: reader.entries })
    }

    /// The outermost value.
    pub fn root(&self) -> Node<'_> {
        Node { outline: self, id: 0 }
    }

    /// How many values there are.
    pub fn size(&self) -> usize {
        self.entries.len()
    }

    /// The value at `path`, or the nearest one around it that is written out.
    pub fn find(&self, path: &[Step]) -> Node<'_> {
        let found = path.iter().try_fold(self.root(), |node, step| {
            let child = match step {
                Step::Field(name) => node.field(name),
                Step::Index(index) => node.children().nth(*index),
                Step::Key(name) => node.children().find(|child| child.name() == *name),
            };
            child.ok_or(node)
        });
        found.unwrap_or_else(|around| around)
    }
}

impl<'a> Node<'a> {
    fn entry(self) -> &'a Entry {
        &self.outline.entries[self.id]
    }

    /// The place of the key and the value together.
    pub fn span(self) -> Range<usize> {
        self.entry().start as usize..self.entry().end as usize
    }

    /// The place of the key.
    pub fn key_span(self) -> Range<usize> {
        self.entry().start as usize..self.entry().key_end as usize
    }

    /// The place of the value.
    pub fn value_span(self) -> Range<usize> {
        self.entry().value_start as usize..self.entry().end as usize
    }

    /// The place of the word or string that the value starts with.
    pub fn head_span(self) -> Range<usize> {
        self.entry().value_start as usize..self.entry().head_end as usize
    }

    /// The key as it is typed; empty if there is none.
    pub fn key(self) -> &'a str {
        &self.outline.text[self.key_span()]
    }

    /// The key without any quotes and escapes.
    pub fn name(self) -> Cow<'a, str> {
        unquoted(self.key()).unwrap_or(self.key().into())
    }

    /// The value as it is typed.
    pub fn value(self) -> &'a str {
        &self.outline.text[self.value_span()]
    }

    /// The word or string that the value starts with; empty if it starts with a bracket.
    pub fn head(self) -> &'a str {
        &self.outline.text[self.head_span()]
    }

    /// The brackets around the children.
    pub fn brackets(self) -> Option<(char, char)> {
        closing(self.entry().bracket).map(|close| (self.entry().bracket.into(), close.into()))
    }

    /// Whether the value is inside `Some(..)`.
    pub fn is_some(self) -> bool {
        self.entry().is_some
    }

    /// The numbers of this value and all within it.
    pub fn ids(self) -> Range<usize> {
        self.id..self.entry().after as usize
    }

    /// The values directly within.
    pub fn children(self) -> impl Iterator<Item = Self> + Clone {
        let at = move |id| self.ids().contains(&id).then_some(Self { id, ..self });
        std::iter::successors(at(self.id + 1), move |child| at(child.ids().end))
    }

    /// This value and all within it.
    pub fn descendants(self) -> impl Iterator<Item = Self> {
        self.ids().map(move |id| Self { id, ..self })
    }

    /// The child with that key.
    pub fn field(self, name: &str) -> Option<Self> {
        self.children().find(|child| child.key() == name)
    }
}

fn closing(bracket: u8) -> Option<u8> {
    match bracket {
        b'(' => Some(b')'),
        b'[' => Some(b']'),
        b'{' => Some(b'}'),
        _ => None,
    }
}

struct Reader<'a, T> {
    text: &'a str,
    tokens: T,
    next: Option<(Token, Range<usize>)>,
    last: Range<usize>,
    entries: Vec<Entry>,
    most: usize,
    diagnostics: &'a mut Diagnostics,
}

impl<T: Iterator<Item = (Token, Range<usize>)>> Reader<'_, T> {
    fn advance(&mut self) {
        if let Some((_, span)) = std::mem::replace(&mut self.next, self.tokens.next()) {
            self.last = span;
        }
    }

    fn take(&mut self, wanted: impl Fn(Token) -> bool) -> Option<Range<usize>> {
        self.next.as_ref().filter(|(token, _)| wanted(*token))?;
        self.advance();
        Some(self.last.clone())
    }

    fn take_head(&mut self) -> Option<Range<usize>> {
        self.take(|token| matches!(token, Token::Word | Token::Quoted))
    }

    /// Takes `mark`, or with an error the `slip` that other languages have in its place.
    fn take_mark(&mut self, mark: u8, slip: u8) -> bool {
        let Some(span) = self.take(|token| token == Token::Mark(mark) || token == Token::Mark(slip)) else {
            return false;
        };
        if self.text.as_bytes()[span.start] != mark {
            let (mark, slip) = (char::from(mark), char::from(slip));
            self.diagnostics.error(span, || (format!("expected `{mark}`, found `{slip}`"), format!("write `{mark}`")));
        }
        true
    }

    fn stop(&mut self, span: Range<usize>, message: String, help: &str) -> Option<()> {
        self.diagnostics.error(span, || (message, help.into()));
        None
    }

    fn unexpected(&mut self, expected: &str, help: &str) -> Option<()> {
        let Some((token, span)) = self.next.clone() else {
            return self.stop(self.last.clone(), format!("expected {expected}, but the file ends"), help);
        };
        match (token, &self.text[span.clone()]) {
            (Token::Unclosed, "/") => self.stop(span, "this comment is never closed".into(), "end it with `*/`"),
            (Token::Unclosed, "#") => self.stop(span, "this attribute is never closed".into(), "end it with `]`"),
            (Token::Unclosed, _) => {
                self.stop(span, "this string is never closed".into(), "a `\"` is missing, here or further up")
            }
            (_, found) => self.stop(span, format!("expected {expected}, found `{}`", excerpt(found)), help),
        }
    }

    fn entry(&mut self, depth: usize) -> Option<()> {
        let start = self.next.as_ref().map_or(self.text.len(), |(_, span)| span.start);
        if self.entries.len() >= self.most {
            let message = format!("the file is past the limit on values of {}", self.most);
            return self.stop(start..start, message, "split the scene into smaller ones");
        }
        let (mut key, mut head) = (start..start, self.take_head());
        if let Some(word) = head.clone().filter(|word| matches!(&self.text[word.clone()], "#" | "%" | "--")) {
            return self.stop(word, "this does not start a comment".into(), "comments start with `//`");
        }
        if let Some(word) = head.clone().filter(|_| self.take_mark(b':', b'=')) {
            (key, head) = (word, self.take_head());
        }
        let is_some = head.clone().is_some_and(|word| &self.text[word] == "Some") && self.take_mark(b'(', b'(');
        if is_some {
            head = self.take_head();
        }
        let is_name = |word: &Range<usize>| self.text[word.clone()].starts_with(char::is_alphabetic);
        let opens = head.as_ref().is_none_or(is_name);
        let open = self.take(|token| opens && matches!(token, Token::Mark(b'(' | b'[' | b'{')));
        let Some(head) = head.or_else(|| open.as_ref().map(|open| open.start..open.start)) else {
            let help =
                if depth == 0 { "the smallest scene is `(version: 1)`" } else { "a value is missing before this" };
            return self.unexpected(if depth == 0 { "a scene" } else { "a value" }, help);
        };
        let id = self.entries.len();
        self.entries.push(Entry::default());
        let bracket = open.as_ref().map_or(0, |open| self.text.as_bytes()[open.start]);
        if let Some(open) = open {
            self.children(open, key.clone(), depth + 1)?;
        }
        let [start, key_end, value_start, head_end, end, after] =
            [start, key.end, head.start, head.end, self.last.end, self.entries.len()].map(|offset| offset as u32);
        self.entries[id] = Entry { start, key_end, value_start, head_end, end, after, bracket, is_some };
        if is_some {
            self.take_mark(b',', b',');
            if !self.take_mark(b')', b')') {
                return self.unexpected("`)`", "`Some` holds one value, so a vector needs brackets of its own");
            }
        }
        Some(())
    }

    fn children(&mut self, open: Range<usize>, key: Range<usize>, depth: usize) -> Option<()> {
        if depth > limits::NESTING {
            let message = format!("brackets go past the limit on nesting of {}", limits::NESTING);
            return self.stop(open, message, "no scene needs so many; look for brackets that are not closed");
        }
        let (text, bracket) = (self.text, self.text.as_bytes()[open.start]);
        let close = closing(bracket)?;
        let (bracket, wanted) = (char::from(bracket), char::from(close));
        let mut count = 0;
        while !self.take_mark(close, close) {
            match self.next.clone() {
                None => {
                    return self.stop(open, format!("this `{bracket}` is never closed"), &format!("add `{wanted}`"));
                }
                Some((Token::Mark(b')' | b']' | b'}'), _)) => {
                    let line = text[..open.start].matches('\n').count() + 1;
                    let help = format!("the `{bracket}` on line {line} is still open");
                    return self.unexpected(&format!("`{wanted}`"), &help);
                }
                // The lower limits of some lists are left to validation, which goes on to find other problems.
                Some((_, span)) if count == limits::ENTRIES => {
                    let name = if key.is_empty() { "entries" } else { &text[key] };
                    let message = format!("this is past the limit on {} of {}", excerpt(name), limits::entries(name));
                    return self.stop(span, message, "remove some");
                }
                _ => self.entry(depth)?,
            }
            count += 1;
            let goes_on = matches!(self.next, Some((Token::Word | Token::Quoted | Token::Mark(b'(' | b'[' | b'{'), _)));
            if !self.take_mark(b',', b';') && goes_on {
                let last = &text[self.last.clone()];
                if last.ends_with('"') && last.contains('\n') {
                    return self.stop(
                        self.last.clone(),
                        "this string runs on past its line".into(),
                        "end it with `\"`",
                    );
                }
                self.diagnostics.error(self.last.clone(), || {
                    let help = "put `,` between values, `:` after a field's name, and \"straight quotes\" around text";
                    (format!("expected `,` after `{}`", excerpt(last)), help.into())
                });
            }
        }
        Some(())
    }
}
