//! Just enough lexing to find declarations and enforce limits before naga parses the text.

use std::ops::Range;

use crate::brdf::error::Fault;

/// A name, a number or one sign.
#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub text: &'a str,
    pub start: usize,
}

impl Token<'_> {
    pub fn end(&self) -> usize {
        self.start + self.text.len()
    }

    pub fn span(&self) -> Range<usize> {
        self.start..self.end()
    }

    pub fn is_name(&self) -> bool {
        self.text.starts_with(|letter: char| letter.is_alphabetic() || letter == '_')
    }

    /// 1 for an opening bracket, −1 for a closing one, else 0.
    pub fn nesting(&self) -> isize {
        isize::from(matches!(self.text, "(" | "[" | "{")) - isize::from(matches!(self.text, ")" | "]" | "}"))
    }

    pub fn fault(&self, message: impl Into<String>) -> Fault {
        Fault::at(self.span(), message)
    }
}

/// A text, sorted into its parts.
#[derive(Default)]
pub struct Tokens<'a> {
    /// All but the preprocessor's lines.
    pub code: Vec<Token<'a>>,
    /// Each of the preprocessor's lines, from its `#`.
    pub directives: Vec<Vec<Token<'a>>>,
    /// Comments, and spaces that a compiler would not take for spaces.
    pub blanks: Vec<Range<usize>>,
}

impl<'a> Tokens<'a> {
    /// Block comments nest in WGSL and not in GLSL.
    pub fn new(text: &'a str, comments_nest: bool) -> Result<Self, Fault> {
        let (mut tokens, mut at, mut in_directive) = (Self::default(), 0, false);
        while let Some(first) = text[at..].chars().next() {
            let (start, rest) = (at, &text[at..]);
            at += first.len_utf8();
            if rest.starts_with("\\\n") {
                at += 1;
            } else if matches!(first, ' ' | '\t' | '\n') {
                in_directive &= first != '\n';
            } else if first.is_whitespace() || matches!(first, '\u{feff}' | '\u{200b}' | '\u{1a}') {
                tokens.blanks.push(start..at);
            } else if rest.starts_with("//") {
                at = start + rest.find('\n').unwrap_or(rest.len());
                tokens.blanks.push(start..at);
            } else if rest.starts_with("/*") {
                let length = comment_length(rest.as_bytes(), comments_nest);
                at = start
                    + length.ok_or_else(|| Fault::at(start..start + 2, "this comment is never closed with `*/`"))?;
                tokens.blanks.push(start..at);
            } else {
                let is_word = |it: char| it.is_alphanumeric() || it == '_' || (it == '.' && first.is_ascii_digit());
                if is_word(first) {
                    at = start + rest.find(|it| !is_word(it)).unwrap_or(rest.len());
                } else if !first.is_ascii_graphic() {
                    let message = format!(
                        "`{first}` (U+{:04X}) has no meaning in code; type it again as a plain sign",
                        u32::from(first)
                    );
                    return Err(Fault::at(start..at, message));
                }
                if first == '#' && !in_directive {
                    tokens.directives.push(Vec::new());
                    in_directive = true;
                }
                let list = tokens.directives.last_mut().filter(|_| in_directive).unwrap_or(&mut tokens.code);
                list.push(Token { text: &text[start..at], start });
            }
        }
        Ok(tokens)
    }

    /// The declarations outside all functions, each up to its `;` or `}`.
    pub fn declarations(&self) -> impl Iterator<Item = &[Token<'a>]> {
        let mut depth = 0;
        self.code.split_inclusive(move |token| {
            depth += token.nesting();
            depth <= 0 && matches!(token.text, ";" | "}")
        })
    }

    /// The first bracket that has no partner.
    pub fn unmatched_bracket(&self) -> Option<Fault> {
        let unclosed = |token: &Token| token.fault(format!("this `{}` is never closed", token.text));
        let mut open: Vec<&Token> = Vec::new();
        for token in &self.code {
            match (open.last().map(|it| it.text), token.text) {
                (_, "(" | "[" | "{") => open.push(token),
                (Some("("), ")") | (Some("["), "]") | (Some("{"), "}") => drop(open.pop()),
                (Some("(" | "["), ")" | "]" | "}") => return open.pop().map(unclosed),
                (_, ")" | "]" | "}") => return Some(token.fault(format!("this `{}` closes nothing", token.text))),
                _ => {}
            }
        }
        open.pop().map(unclosed)
    }
}

fn comment_length(text: &[u8], nests: bool) -> Option<usize> {
    let (mut at, mut depth) = (2, 1);
    while depth > 0 {
        (at, depth) = match text.get(at..at + 2)? {
            b"*/" => (at + 2, depth - 1),
            b"/*" if nests => (at + 2, depth + 1),
            _ => (at + 1, depth),
        };
    }
    Some(at)
}

/// Turns part of `text` into spaces, so that the rest keeps its place.
pub fn blank(text: &mut String, span: Range<usize>) {
    let spaces: String = text[span.clone()].bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' }).collect();
    text.replace_range(span, &spaces);
}
