//! The words for what is mistyped: a message, and a suggestion.

use std::ops::Range;

use super::outline::Node;
use super::schema::{COLORS, Kind, Members, REQUIRED};
use crate::scene::validate::{closest, excerpt};

type Words = (String, String);

/// A short, valid value of `kind`.
pub fn example(kind: &Kind) -> String {
    let joined = |parts: Vec<String>| format!("({})", parts.join(", "));
    match kind {
        Kind::Unknown | Kind::Unit => String::new(),
        Kind::Flag => "true".into(),
        Kind::Whole(_) => "1".into(),
        Kind::Number | Kind::Parameter => "0.5".into(),
        Kind::Text => "\"name\"".into(),
        Kind::Optional(_) => "None".into(),
        Kind::List(inner) => format!("[{}]", example(inner)),
        Kind::Table(inner) => format!("{{\"name\": {}}}", example(inner)),
        Kind::Tuple(_, parts) => joined(parts.iter().map(|(_, part)| example(part)).collect()),
        Kind::Record(_, fields) => {
            let required = fields.iter().filter(|(name, _)| REQUIRED.contains(name));
            joined(required.map(|(name, kind)| format!("{name}: {}", example(kind))).collect())
        }
        Kind::Choice(_, variants) => format!("{}{}", variants[0].0, example(&variants[0].1)),
    }
}

/// For a `node` that is no `kind`, in the field called `field`.
pub fn wrong_value(node: Node, kind: &Kind, field: &str, text: &str) -> Words {
    let (kind, is_optional) = if let Kind::Optional(inner) = kind { (&**inner, true) } else { (kind, false) };
    let (head, count) = (node.head(), node.children().count());
    let bare = excerpt(head.trim_matches(['"', '\'', '“', '”', '‘', '’']));
    let found = excerpt(node.value());
    let found = found.lines().next().unwrap_or_default();
    let expected = |what: &str, help: String| (format!("expected {what}, found `{found}`"), help);
    let like = || format!("write it like `{}`", example(kind));
    let is_leaf = node.brackets().is_none();
    match kind {
        _ if node.is_some() && !is_optional => {
            ("this value is not optional".into(), "remove the `Some(..)` around it".into())
        }
        Kind::Number if head.parse::<f32>().is_ok() => {
            expected("a finite number", "NaN and infinity cannot be drawn; write a number within ±1e9".into())
        }
        Kind::Number => expected("a number", "write it like `-1.5`, with no quotes, units or arithmetic".into()),
        Kind::Whole(_) if is_leaf && is_digits(head) => {
            (format!("`{field}` is {found}, far past its limit"), "use a smaller number".into())
        }
        Kind::Whole(_) => expected("a whole number", "write one that is not negative, like `8`".into()),
        Kind::Parameter => expected("a parameter's value", "write it like `0.3`, `true` or `(1, 0.5, 0.2)`".into()),
        Kind::Flag => expected("`true` or `false`", "write one of them, in lower case and without quotes".into()),
        Kind::Text if head.starts_with('"') => bad_escape(head),
        Kind::Text if head == "None" => expected("text in double quotes", "for none, leave the field out".into()),
        Kind::Text if is_leaf => expected("text in double quotes", format!("write `\"{bare}\"`")),
        Kind::Text => expected("text in double quotes", like()),
        Kind::Tuple("Vec3", _) if count == 4 && COLORS.contains(&field) => (
            "expected 3 values, found 4".into(),
            "a colour has no alpha, and decimals take a point: `0.5`, not `0,5`".into(),
        ),
        Kind::Tuple(_, parts) if count > parts.len() && node.children().any(|it| is_decimal_part(it, text)) => (
            format!("expected {} values, found {count}; are these decimal commas?", parts.len()),
            "write decimals with a point: `0.5`, not `0,5`".into(),
        ),
        Kind::Tuple(_, parts) if !is_leaf && count != parts.len() => {
            (format!("expected {} values, found {count}", parts.len()), like())
        }
        Kind::Tuple("Vec3", _) if COLORS.contains(&field) => {
            expected("a colour", "write linear `(1, 0.25, 0)`, or sRGB `\"#ff8800\"` in quotes".into())
        }
        Kind::Tuple(_, parts) => expected(&format!("{} values in brackets", parts.len()), like()),
        Kind::Choice(name, variants) => {
            let what = if matches!(field, "" | "animations" | "tools") { name.to_lowercase() } else { field.into() };
            match closest(&bare, variants.iter().map(|variant| variant.0)) {
                Some(meant) if meant == head && !is_leaf => {
                    let kind = variants.iter().find(|variant| variant.0 == meant).map(|variant| example(&variant.1));
                    (
                        format!("`{meant}` is not written this way"),
                        format!("write `{meant}{}`", kind.unwrap_or_default()),
                    )
                }
                Some(meant) => (format!("unknown {what} `{}`", excerpt(head)), format!("did you mean `{meant}`?")),
                None => {
                    let typed = if head.is_empty() { found.into() } else { excerpt(head) };
                    (format!("unknown {what} `{typed}`"), format!("the choices are {}", names(variants)))
                }
            }
        }
        Kind::List(_) => expected("a list in square brackets", like()),
        Kind::Table(_) => expected("names and values in braces", like()),
        Kind::Record("Scene", _) => {
            expected("a scene", "a scene file looks like `(version: 1, objects: [...])`".into())
        }
        _ => expected("fields in round brackets", like()),
    }
}

fn bad_escape(literal: &str) -> Words {
    let help = "a backslash starts an escape: write `\\\\` for one, or put `/` between folders";
    (format!("unknown escape in {}", excerpt(literal)), help.into())
}

/// For a `node` that is none of `fields`, but may be a slip for `meant`. Also gives the place to point at.
pub fn unknown_field(node: Node, meant: Option<&str>, fields: &Members, text: &str) -> (Range<usize>, Words) {
    if is_decimal_part(node, text) {
        let before = text[..node.span().start - 1].trim_end_matches(|it: char| it.is_ascii_digit() || it == '-');
        let span = before.len()..node.span().end;
        let typed = excerpt(&text[span.clone()]);
        return (span, (format!("`{typed}` has a decimal comma"), format!("write `{}`", typed.replace(',', "."))));
    }
    let all = || format!("the fields here are {}", names(fields));
    if node.key().is_empty() {
        return (node.span(), ("this value needs a field's name and a `:` before it".into(), all()));
    }
    let help = meant.map_or_else(all, |meant| format!("did you mean `{meant}`?"));
    (node.key_span(), (format!("unknown field `{}`", excerpt(node.key())), help))
}

/// For an entry of a table of `kind`s whose name is not a proper string.
pub fn unquoted_key(node: Node, kind: &Kind) -> Words {
    if node.key().starts_with('"') {
        return bad_escape(node.key());
    }
    let name = excerpt(if node.key().is_empty() { "name" } else { node.key() });
    ("expected a name in double quotes".into(), format!("write it like `\"{name}\": {}`", example(kind)))
}

/// Whether a vector is spaced like `(1,5, 2)`, which has three numbers but may have been meant as two.
pub fn has_uneven_commas(node: Node, text: &str) -> bool {
    node.children().any(|part| is_decimal_part(part, text))
        && node.children().skip(1).any(|part| text[..part.span().start].ends_with(' '))
}

/// For a vector that [`has_uneven_commas`].
pub fn doubtful_commas(node: Node) -> Words {
    let parts: Vec<_> = node.children().map(|part| excerpt(part.value())).collect();
    (format!("this is read as ({})", parts.join(", ")), "if one of the commas is a decimal comma, write a point".into())
}

/// Whether `node` is the `5` of `0,5`.
fn is_decimal_part(node: Node, text: &str) -> bool {
    let before = text[..node.span().start].strip_suffix(',').unwrap_or_default();
    let rest = before.trim_end_matches(|letter: char| letter.is_ascii_digit());
    node.key().is_empty() && is_digits(node.value()) && rest.len() < before.len() && !rest.ends_with('.')
}

fn is_digits(word: &str) -> bool {
    word.bytes().all(|byte| byte.is_ascii_digit())
}

fn names(members: &Members) -> String {
    members.iter().map(|(name, _)| format!("`{name}`")).collect::<Vec<_>>().join(", ")
}
