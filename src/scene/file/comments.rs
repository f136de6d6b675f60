//! Which value each comment describes.

use std::collections::{BTreeMap, VecDeque};
use std::ops::Range;

use super::outline::Node;
use super::tokens::{Token, tokens};

/// The comments around one value.
#[derive(Default)]
pub struct Notes<'a> {
    /// On the lines above it.
    pub above: Vec<&'a str>,
    /// On the line of its opening bracket.
    pub opening: Vec<&'a str>,
    /// On the lines before its closing bracket.
    pub closing: Vec<&'a str>,
    /// After it, on its line.
    pub beside: Vec<&'a str>,
    /// On the lines after the whole scene.
    pub below: Vec<&'a str>,
}

/// Notes by the number of their value in an outline.
#[derive(Default)]
pub struct Comments<'a>(pub BTreeMap<usize, Notes<'a>>);

impl<'a> Comments<'a> {
    /// The comments of `text`, whose outline starts at `root`.
    pub fn of(text: &'a str, root: Node) -> Self {
        let waiting = tokens(text).filter(|(token, _)| *token == Token::Comment).map(|(_, span)| span).collect();
        let mut finder = Finder { text, waiting, found: Self::default() };
        finder.visit(root);
        finder.rest_of_line(root.span().end, text.len(), root, |notes| &mut notes.beside);
        finder.all_before(text.len(), root, |notes| &mut notes.below);
        finder.found
    }

    /// Whether there is any on `node` or within it.
    pub fn touch(&self, node: Node) -> bool {
        self.0.range(node.ids()).next().is_some()
    }

    /// Whether there is any between the brackets of `node`.
    pub fn are_inside(&self, node: Node) -> bool {
        self.0.range(node.ids()).any(|(id, it)| *id != node.id || !it.opening.is_empty() || !it.closing.is_empty())
    }

    /// Moves the comments on and within `from` to their counterparts in `to`. `pair` matches up two values' children.
    pub fn carry<'n>(
        &mut self,
        from: Node<'n>,
        to: Node<'n>,
        carried: &mut Self,
        pair: &impl Fn(Node<'n>, Node<'n>) -> Vec<(Node<'n>, Node<'n>)>,
    ) {
        if let Some(mut notes) = self.0.remove(&from.id) {
            if to.brackets().is_none() {
                notes.above.extend(notes.opening.drain(..).chain(notes.closing.drain(..)));
            }
            carried.0.insert(to.id, notes);
        }
        if self.touch(from) {
            pair(from, to).into_iter().for_each(|(from, to)| self.carry(from, to, carried, pair));
        }
    }
}

struct Finder<'a> {
    text: &'a str,
    waiting: VecDeque<Range<usize>>,
    found: Comments<'a>,
}

type Side<'a> = for<'n> fn(&'n mut Notes<'a>) -> &'n mut Vec<&'a str>;

impl<'a> Finder<'a> {
    fn visit(&mut self, node: Node) {
        self.all_before(node.value_span().start, node, |notes| &mut notes.above);
        if node.brackets().is_none() || self.waiting.front().is_none_or(|next| next.start >= node.span().end) {
            return;
        }
        let (mut end, mut owner, mut side): (usize, Node, Side) =
            (node.head_span().end, node, |notes| &mut notes.opening);
        for child in node.children() {
            let gap = &self.text[end..child.span().start];
            // In `a, /* note */ b` the note is about b; in `a /* note */, b` it is about a.
            let is_before_comma =
                |next: &Range<usize>| self.text[end..next.start.min(end + gap.len())].trim().is_empty();
            if gap.contains('\n') || (owner.id != node.id && self.waiting.front().is_some_and(is_before_comma)) {
                self.rest_of_line(end, child.span().start, owner, side);
            }
            self.visit(child);
            (end, owner) = (child.span().end, child);
            side = |notes| &mut notes.beside;
        }
        self.rest_of_line(end, node.span().end, owner, side);
        self.all_before(node.span().end, node, |notes| &mut notes.closing);
    }

    /// Gives `owner` the comments before `end` that start on the same line as `start`.
    fn rest_of_line(&mut self, mut start: usize, end: usize, owner: Node, side: Side<'a>) {
        while let Some(next) = self.waiting.front().cloned()
            && next.start < end
            && !self.text[start..next.start].contains('\n')
        {
            self.all_before(next.end, owner, side);
            start = next.end;
        }
    }

    fn all_before(&mut self, end: usize, owner: Node, side: Side<'a>) {
        while let Some(next) = self.waiting.pop_front_if(|next| next.start < end) {
            side(self.found.0.entry(owner.id).or_default()).push(self.text[next].trim_end());
        }
    }
}
