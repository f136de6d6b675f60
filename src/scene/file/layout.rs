//! Lines and indents: a value stays on one line if it fits, and otherwise its fields fill lines.

use super::comments::{Comments, Notes};
use super::outline::Node;
use super::tokens::{is_hidden, unquoted};

/// The bytes in a line, unless a single string or comment needs more.
const WIDTH: usize = 120;

/// The text of the scene at `root`. Fields that are `at_default` are left out unless they have comments.
pub fn lay_out(root: Node, at_default: &[bool], comments: &Comments) -> String {
    let mut page = Page { out: String::new(), line_start: 0, at_default, comments };
    let none = Notes::default();
    let notes = comments.0.get(&root.id).unwrap_or(&none);
    notes.above.iter().for_each(|comment| page.out.extend([comment, "\n"]));
    page.spread(root, 0);
    page.beside(&notes.beside);
    page.on_own_lines(&notes.below, 0);
    page.out + "\n"
}

struct Page<'a> {
    out: String,
    line_start: usize,
    at_default: &'a [bool],
    comments: &'a Comments<'a>,
}

impl<'a> Page<'a> {
    fn shown(&self, node: Node<'a>) -> impl Iterator<Item = Node<'a>> + use<'a> {
        let Self { at_default, comments, .. } = *self;
        node.children().filter(move |child| !at_default[child.id] || comments.touch(*child))
    }

    fn new_line(&mut self, depth: usize) {
        self.out.push('\n');
        self.line_start = self.out.len();
        self.out.extend(std::iter::repeat_n("    ", depth));
    }

    fn beside(&mut self, comments: &[&str]) {
        comments.iter().for_each(|comment| self.out.extend([" ", comment]));
    }

    fn on_own_lines(&mut self, comments: &[&str], depth: usize) {
        for comment in comments {
            self.new_line(depth);
            self.out += comment;
        }
    }

    /// Writes a word or a string, undoing `ron`'s escapes of apostrophes and of the vowel signs of many scripts.
    /// Code, which ends in a brace and a line end, keeps its lines.
    fn word(&mut self, word: &str) {
        let Some(text) = word.contains('\\').then(|| unquoted(word)).flatten() else { return self.out += word };
        self.out.push('"');
        for letter in text.chars() {
            let is_line_end = letter == '\n' && text.ends_with("}\n");
            if matches!(letter, '"' | '\\') || (is_hidden(letter) && !is_line_end) {
                self.out.extend(letter.escape_default());
            } else {
                self.out.push(letter);
            }
        }
        self.out.push('"');
    }

    fn open(&mut self, node: Node) {
        self.word(node.key());
        self.out += if node.key().is_empty() { "" } else { ": " };
        self.out += if node.is_some() { "Some(" } else { "" };
        self.word(node.head());
        self.out.extend(node.brackets().map(|(open, _)| open));
    }

    fn close(&mut self, node: Node) {
        self.out.extend(node.brackets().map(|(_, close)| close));
        self.out += if node.is_some() { ")" } else { "" };
    }

    /// Writes `node` without breaks, but gives up once the line is full.
    fn flat(&mut self, node: Node<'a>) -> Option<()> {
        self.open(node);
        for (index, child) in self.shown(node).enumerate() {
            self.out += if index == 0 { "" } else { ", " };
            self.flat(child)?;
        }
        self.close(node);
        (self.out.len() - self.line_start < WIDTH).then_some(())
    }

    /// Writes `gap` and `node` if they fit on this line, and says whether they did.
    fn fit(&mut self, gap: &str, node: Node<'a>) -> bool {
        let start = self.out.len();
        self.out += gap;
        let fits = !self.comments.are_inside(node) && self.flat(node).is_some();
        if !fits {
            self.out.truncate(start);
        }
        fits
    }

    /// Writes `node` with its children on lines between its brackets.
    fn spread(&mut self, node: Node<'a>, depth: usize) {
        let (none, comments) = (Notes::default(), self.comments);
        let notes_on = |node: Node| comments.0.get(&node.id).unwrap_or(&none);
        self.open(node);
        if node.brackets().is_some() {
            self.beside(&notes_on(node).opening);
            let (fills, mut has_room) = (depth > 0 && !is_collection(node), false);
            for child in self.shown(node) {
                // A field with a comment has its line to itself, so that it is plain what the comment is about.
                let (notes, is_plain) = (notes_on(child), !comments.touch(child));
                if !(has_room && is_plain && self.fit(" ", child)) {
                    self.on_own_lines(&notes.above, depth + 1);
                    self.new_line(depth + 1);
                    let is_long_list = depth == 0 && is_collection(child) && child.children().nth(1).is_some();
                    let fits = !is_long_list && self.fit("", child);
                    if !fits {
                        self.spread(child, depth + 1);
                    }
                    has_room = fills && fits && is_plain;
                }
                self.out.push(',');
                self.beside(&notes.beside);
            }
            self.on_own_lines(&notes_on(node).closing, depth + 1);
            self.new_line(depth);
        }
        self.close(node);
    }
}

fn is_collection(node: Node) -> bool {
    matches!(node.brackets(), Some(('[' | '{', _)))
}
