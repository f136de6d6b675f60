//! Respells a file as typed into standard RON.
//!
//! What cannot be respelt is reported and left out, or gets a stand-in, so that the rest can still be checked.

use std::collections::HashSet;

use super::advice;
use super::diagnostic::Diagnostics;
use super::outline::Node;
use super::schema::{COLORS, Kind, Members, REQUIRED, SCENE};
use super::tokens::unquoted;
use super::trial::Trial;
use crate::scene::validate::{closest, excerpt, folded};

/// The standard spelling of the scene at `root`, which is the whole of `text`. A `trial` leaves valid pieces out.
pub fn normalise(root: Node, text: &str, trial: Option<Trial>, diagnostics: &mut Diagnostics) -> String {
    let mut normaliser = Normaliser { text, out: String::new(), trial, diagnostics };
    normaliser.entry(Some(root), &SCENE, "");
    normaliser.out
}

struct Normaliser<'a> {
    text: &'a str,
    out: String,
    trial: Option<Trial>,
    diagnostics: &'a mut Diagnostics,
}

fn is_spelling_of(typed: &str, name: &str) -> bool {
    typed == name || folded(typed).eq(folded(name))
}

impl Normaliser<'_> {
    /// Writes a value that cannot be left out: `node`, or else a stand-in.
    fn entry(&mut self, node: Option<Node>, kind: &Kind, field: &str) {
        if !node.is_some_and(|node| self.value(node, kind, field)) {
            self.out += &advice::example(kind);
        }
    }

    /// Writes `node` as a `kind`, or reports it and writes nothing. `field` is the nearest field's name.
    fn value(&mut self, node: Node, kind: &Kind, field: &str) -> bool {
        let (start, head) = (self.out.len(), node.head());
        let (inner, is_optional) = if let Kind::Optional(inner) = kind { (&**inner, true) } else { (kind, false) };
        if is_optional && !node.is_some() && node.value().eq_ignore_ascii_case("None") {
            self.out += "None";
            return true;
        }
        self.out += if is_optional { "Some(" } else { "" };
        let is_named = |name| head.is_empty() || is_spelling_of(head, name);
        let written = match (inner, node.brackets().map(|(open, _)| open)) {
            _ if self.diagnostics.is_full() || (node.is_some() && !is_optional) => None,
            (Kind::Parameter, None) if matches!(head, "true" | "false") => {
                self.out += head;
                Some(())
            }
            (Kind::Parameter, None) => hex_color(head).map(|it| self.out += &it).or_else(|| self.number(head)),
            (Kind::Parameter, Some('(' | '[')) if is_named("Vec3") => {
                self.tuple(node, &[("", Kind::Number), ("", Kind::Number), ("", Kind::Number)], field)
            }
            (Kind::Flag, None) => matches!(head, "true" | "false").then(|| self.out += head),
            (Kind::Number, None) => self.number(head),
            (Kind::Whole(most), None) => whole(head).filter(|it| it <= most).map(|it| self.out += &it.to_string()),
            (Kind::Text, None) => unquoted(head).map(|_| self.out += head),
            (Kind::Tuple("Vec3", _), None) if COLORS.contains(&field) => hex_color(head).map(|it| self.out += &it),
            (Kind::Tuple(name, parts), Some('(' | '[')) if is_named(name) => self.tuple(node, parts, field),
            (Kind::List(inner), Some('[')) if head.is_empty() => self.list(node, inner, field),
            (Kind::Table(inner), Some('{')) if head.is_empty() => self.table(node, inner, field),
            (Kind::Record(name, fields), Some('(')) if is_named(name) => self.record(node, fields),
            (Kind::Choice(_, variants), None | Some('(')) => self.variant(node, variants),
            _ => None,
        };
        self.out += if is_optional { ")" } else { "" };
        if written.is_none() {
            self.out.truncate(start);
            self.diagnostics.error(node.value_span(), || advice::wrong_value(node, kind, field, self.text));
        }
        written.is_some()
    }

    fn number(&mut self, word: &str) -> Option<()> {
        let value = word.parse::<f32>().ok().or_else(|| ron::from_str(word).ok())?;
        value.is_finite().then(|| self.out += word)
    }

    fn tuple(&mut self, node: Node, parts: &Members, field: &str) -> Option<()> {
        (node.children().count() == parts.len() && node.children().all(|part| part.key().is_empty())).then_some(())?;
        if advice::has_uneven_commas(node, self.text) {
            self.diagnostics.warning(node.value_span(), || advice::doubtful_commas(node));
        }
        self.out.push('(');
        for (part, (_, kind)) in node.children().zip(parts) {
            self.entry(Some(part), kind, field);
            self.out.push(',');
        }
        self.out.push(')');
        Some(())
    }

    fn list(&mut self, node: Node, kind: &Kind, field: &str) -> Option<()> {
        let start = self.out.len();
        self.out.push('[');
        for child in node.children() {
            if !child.key().is_empty() {
                let help = || format!("each entry is written like `{}`", advice::example(kind));
                self.diagnostics.error(child.key_span(), || ("a list's entries have no keys".into(), help()));
            }
            self.entry(Some(child).filter(|child| child.key().is_empty()), kind, field);
            self.out.push(',');
        }
        self.out.push(']');
        if self.can_drop(node, field, start) {
            self.out.replace_range(start.., "[]");
        }
        Some(())
    }

    /// Whether this is a trial that can do without `node`, which was written from `start` on.
    fn can_drop(&mut self, node: Node, field: &str, start: usize) -> bool {
        self.trial.as_mut().is_some_and(|trial| trial.can_drop(node, field, &self.out[start..]))
    }

    fn table(&mut self, node: Node, kind: &Kind, field: &str) -> Option<()> {
        let mut seen = HashSet::new();
        self.out.push('{');
        for child in node.children() {
            let start = self.out.len();
            if unquoted(child.key()).is_none() {
                self.diagnostics.error(child.span(), || advice::unquoted_key(child, kind));
                self.out += &format!("{:?}", child.key());
            } else {
                self.out += child.key();
            }
            if !seen.insert(child.name()) && !child.key().is_empty() {
                let words =
                    || (format!("duplicate key {}", excerpt(child.key())), "rename or remove one of them".into());
                self.diagnostics.error(child.key_span(), words);
            }
            self.out.push(':');
            let value = self.out.len();
            self.entry(Some(child), kind, "");
            if self.can_drop(child, field, value) { self.out.truncate(start) } else { self.out.push(',') }
        }
        self.out.push('}');
        Some(())
    }

    fn variant(&mut self, node: Node, variants: &Members) -> Option<()> {
        let head = node.head().trim_start_matches("r#");
        let exact = variants.iter().find(|(name, _)| *name == head);
        let (name, kind) = exact.or_else(|| variants.iter().find(|(name, _)| is_spelling_of(head, name)))?;
        self.out += name;
        match kind {
            Kind::Record(_, fields) => self.record(node, fields),
            _ => node.children().next().is_none().then_some(()),
        }
    }

    fn record(&mut self, node: Node, fields: &Members) -> Option<()> {
        let place = |name: &str| fields.iter().position(|field| field.0 == name);
        // One bit for each field that was given, and for each that was written.
        let (mut given, mut written) = (0_u64, 0_u64);
        self.out.push('(');
        for child in node.children() {
            if self.diagnostics.is_full() {
                break;
            }
            let Some(index) = place(child.key()) else {
                let meant = closest(&child.name(), fields.iter().map(|field| field.0));
                let (span, words) = advice::unknown_field(child, meant, fields, self.text);
                self.diagnostics.error(span, || words);
                // Reading it as what was meant spares the user errors that only follow from this one.
                if let Some(index) = meant.filter(|name| node.field(name).is_none()).and_then(place) {
                    let quiet = &mut Diagnostics::default();
                    let mut guess = Normaliser {
                        text: self.text,
                        out: String::new(),
                        trial: self.trial.as_ref().map(|_| Trial::default()),
                        diagnostics: quiet,
                    };
                    if given & 1 << index == 0 && guess.field(child, &fields[index]) {
                        self.out += &guess.out;
                        written |= 1 << index;
                    }
                    given |= 1 << index;
                }
                continue;
            };
            if given & 1 << index != 0 {
                let words = || (format!("duplicate field `{}`", child.key()), "remove one of them".into());
                self.diagnostics.error(child.key_span(), words);
            } else if self.field(child, &fields[index]) {
                written |= 1 << index;
            }
            given |= 1 << index;
        }
        for (index, (name, kind)) in fields.iter().enumerate() {
            if written & 1 << index == 0 && REQUIRED.contains(name) {
                let example = format!("{name}: {}", advice::example(kind));
                if given & 1 << index == 0 {
                    let words = || (format!("missing field `{name}`"), format!("add it, as in `{example}`"));
                    self.diagnostics.error(node.value_span(), words);
                }
                self.out.extend([&example, ","]);
            }
        }
        self.out.push(')');
        Some(())
    }

    fn field(&mut self, node: Node, (name, kind): &(&str, Kind)) -> bool {
        let start = self.out.len();
        self.out.extend([name, ":"]);
        let is_written = self.value(node, kind, name);
        if is_written {
            self.out.push(',')
        } else {
            self.out.truncate(start)
        }
        is_written
    }
}

/// The whole number that `word` spells, as `48` or as `48.0`.
pub fn whole(word: &str) -> Option<u64> {
    let digits = word.split_once('.').filter(|(_, rest)| rest.bytes().all(|it| it == b'0')).map_or(word, |it| it.0);
    digits.parse().ok().or_else(|| ron::from_str(word).ok())
}

/// The linear vector for an sRGB colour written `"#ff8800"` or `"#f80"`.
fn hex_color(literal: &str) -> Option<String> {
    let text = unquoted(literal)?;
    let digits: Vec<_> = text.strip_prefix('#')?.chars().take(7).map(|it| it.to_digit(16)).collect::<Option<_>>()?;
    let bytes = match digits[..] {
        [red, green, blue] => [red, green, blue].map(|digit| 17 * digit),
        [a, b, c, d, e, f] => [16 * a + b, 16 * c + d, 16 * e + f],
        _ => return None,
    };
    let linear = |value: f64| if value <= 0.04045 { value / 12.92 } else { ((value + 0.055) / 1.055).powf(2.4) };
    let [red, green, blue] = bytes.map(|byte| linear(f64::from(byte) / 255.0) as f32);
    Some(format!("({red},{green},{blue})"))
}
