//! What a scene must satisfy beyond its syntax.

mod checker;
mod rules;
#[cfg(test)]
mod tests;

use std::borrow::Cow;

use super::Scene;
use checker::Checker;

/// One thing wrong with a scene.
#[derive(Clone, Debug, PartialEq)]
pub struct Problem {
    /// What is wrong, and with which object, light or material.
    pub message: String,
    /// What to do about it.
    pub help: String,
    /// The way from the scene to the value.
    pub path: Vec<Step<'static>>,
}

/// One step from a value to a part of it.
#[derive(Clone, Debug, PartialEq)]
pub enum Step<'a> {
    /// A field, as a file spells it.
    Field(&'static str),
    /// A place in a list, from 0.
    Index(usize),
    /// A name in a table, such as the materials.
    Key(Cow<'a, str>),
}

/// A list of problems ends after this many, so that a hopeless scene is refused quickly.
pub const MOST_PROBLEMS: usize = 500;

/// Everything that would stop `scene` from loading.
pub fn errors(scene: &Scene) -> Vec<Problem> {
    Checker::run(scene, false).errors
}

/// Everything in `scene` that is legal but probably not meant.
pub fn warnings(scene: &Scene) -> Vec<Problem> {
    Checker::run(scene, true).warnings
}

/// `name` in lower case and without separators, so that `cook_torrance` and `CookTorrance` compare equal.
pub(super) fn folded(name: &str) -> impl Iterator<Item = char> {
    name.chars().filter(|letter| !matches!(letter, '_' | '-' | ' ')).flat_map(char::to_lowercase)
}

/// The one of `choices` that `typed` is most likely a slip for.
pub(super) fn closest<'a>(typed: &str, choices: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let start = |name| folded(name).take(40).collect::<String>();
    let typed: String = folded(typed).take(40).collect();
    let likeness = |choice: String| {
        let is_part = typed.len().min(choice.len()) >= 3 && (choice.contains(&typed) || typed.contains(&choice));
        strsim::normalized_damerau_levenshtein(&typed, &choice).max(if is_part { 0.6 } else { 0.0 })
    };
    let scored = choices.take(500).map(|choice| (likeness(start(choice)), choice));
    scored.filter(|it| it.0 >= 0.6).reduce(|best, next| if next.0 > best.0 { next } else { best }).map(|it| it.1)
}

/// The start of `text`, short enough for a message.
pub(super) fn excerpt(text: &str) -> Cow<'_, str> {
    text.char_indices().nth(60).map_or(text.into(), |(end, _)| format!("{}…", &text[..end]).into())
}
