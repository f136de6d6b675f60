//! Names in messages: "did you mean", and excerpts.

use std::borrow::Cow;

/// `name` in lower case and without separators, so that `cook_torrance` and `CookTorrance` compare equal.
pub fn folded(name: &str) -> impl Iterator<Item = char> {
    name.chars().filter(|letter| !matches!(letter, '_' | '-' | ' ')).flat_map(char::to_lowercase)
}

/// The one of `choices` that `typed` is most likely a slip for.
pub fn closest<'a>(typed: &str, choices: impl Iterator<Item = &'a str>) -> Option<&'a str> {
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
pub fn excerpt(text: &str) -> Cow<'_, str> {
    text.char_indices().nth(60).map_or(text.into(), |(end, _)| format!("{}…", &text[..end]).into())
}
