//! Cuts a file's text into words, strings, marks and comments. Their meaning is left to `ron`.

use std::borrow::Cow;
use std::ops::Range;

/// What a stretch of text is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Token {
    /// A number or a name.
    Word,
    /// Text in quotes.
    Quoted,
    /// A bracket or a separator.
    Mark(u8),
    /// A comment of either kind.
    Comment,
    /// The opening of a string or comment that never ends.
    Unclosed,
}

/// The tokens of `text`, each with its place.
pub fn tokens(text: &str) -> impl Iterator<Item = (Token, Range<usize>)> {
    let mut at = 0;
    std::iter::from_fn(move || {
        let mut rest = text[at..].trim_start_matches(is_space);
        // What RON's `#![enable(...)]` would allow is allowed anyway.
        while let Some((_, after)) = rest.strip_prefix("#![").and_then(|rest| rest.split_once(']')) {
            rest = after.trim_start_matches(is_space);
        }
        let start = text.len() - rest.len();
        let (token, length) = match rest.as_bytes() {
            [] => return None,
            [mark, ..] if is_mark(*mark) => (Token::Mark(*mark), Some(1)),
            [b'/', b'/', ..] => (Token::Comment, Some(rest.find('\n').unwrap_or(rest.len()))),
            [b'/', b'*', ..] => (Token::Comment, block_comment_length(rest.as_bytes())),
            [b'"', ..] => (Token::Quoted, string_length(rest.as_bytes())),
            [b'r', ..] if rest[1..].trim_start_matches('#').starts_with('"') => (Token::Quoted, raw_length(rest)),
            [b'#', b'!', b'[', ..] => (Token::Unclosed, None),
            _ => (Token::Word, Some(word_length(rest))),
        };
        at = length.map_or(text.len(), |length| start + length);
        Some(if length.is_some() { (token, start..at) } else { (Token::Unclosed, start..start + 1) })
    })
}

/// `value` as `ron` writes it, but with a variant called `None` spelt as people type it rather than as `r#None`.
pub fn spell(value: &impl serde::Serialize) -> ron::Result<String> {
    let text = ron::to_string(value)?;
    if !text.contains("r#None") {
        return Ok(text);
    }
    let plain = |(_, span): (Token, Range<usize>)| if &text[span.clone()] == "r#None" { "None" } else { &text[span] };
    Ok(tokens(&text).map(plain).collect())
}

/// Text pasted from slides and web pages brings invisible spaces along.
fn is_space(letter: char) -> bool {
    letter.is_whitespace() || matches!(letter, '\u{200b}' | '\u{200e}' | '\u{200f}' | '\u{feff}' | '\u{1a}')
}

fn is_mark(byte: u8) -> bool {
    matches!(byte, b'(' | b')' | b'[' | b']' | b'{' | b'}' | b',' | b':' | b';' | b'=')
}

fn word_length(text: &str) -> usize {
    let ends_word = |&(at, letter): &(usize, char)| match letter {
        '/' => text[at + 1..].starts_with(['/', '*']),
        _ => letter == '"' || is_space(letter) || u8::try_from(letter).is_ok_and(is_mark),
    };
    text.char_indices().find(ends_word).map_or(text.len(), |(at, _)| at)
}

fn string_length(bytes: &[u8]) -> Option<usize> {
    let mut at = 1;
    while *bytes.get(at)? != b'"' {
        at += if bytes[at] == b'\\' { 2 } else { 1 };
    }
    Some(at + 1)
}

fn raw_length(text: &str) -> Option<usize> {
    let quote = text.find('"')?;
    let closing = format!("\"{}", &text[1..quote]);
    Some(quote + 1 + text[quote + 1..].find(&closing)? + closing.len())
}

fn block_comment_length(bytes: &[u8]) -> Option<usize> {
    let (mut at, mut depth) = (2, 1);
    while depth > 0 {
        (at, depth) = match bytes.get(at..at + 2)? {
            b"/*" => (at + 2, depth + 1),
            b"*/" => (at + 2, depth - 1),
            _ => (at + 1, depth),
        };
    }
    Some(at)
}

/// `text` with every line ended by `\n` alone. Lines and columns stay as they were.
pub fn with_plain_line_ends(text: &str) -> Cow<'_, str> {
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n").into() } else { text.into() }
}

/// The string that `literal` spells, if it is one.
pub fn unquoted(literal: &str) -> Option<Cow<'_, str>> {
    match literal.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
        Some(plain) if !plain.contains('\\') => Some(plain.into()),
        None if !literal.starts_with("r#") && !literal.starts_with("r\"") => None,
        _ => ron::from_str::<String>(literal).ok().map(Into::into),
    }
}

/// Whether `letter` would steer a terminal or reorder the text around it, rather than show.
pub fn is_hidden(letter: char) -> bool {
    letter.is_control()
        || matches!(letter, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}
