//! The text that OBJ and MTL files share: one keyword and its words to a line.

use std::borrow::Cow;

use anyhow::Context;

/// `text` with one statement to a line, each on the line where it began, and with plain spaces and minus signs.
pub fn tidied(text: &str) -> Cow<'_, str> {
    let lone_return = text.match_indices('\r').any(|(at, _)| !text[at + 1..].starts_with('\n'));
    if !lone_return && text.is_ascii() && !text.contains('\\') {
        return text.into();
    }
    let (mut tidy, mut joined) = (String::with_capacity(text.len() + 1), 0);
    for line in text.lines().flat_map(|line| line.trim_end().split('\r')) {
        let line = line.trim_start_matches('\u{feff}').trim();
        // A comment may well end in a Windows folder.
        let continued = line.strip_suffix('\\').filter(|start| !start.contains('#'));
        tidy.push_str(continued.unwrap_or(line));
        joined += 1;
        if continued.is_some() {
            tidy.push(' ');
        } else {
            tidy.extend(std::iter::repeat_n('\n', std::mem::take(&mut joined)));
        }
    }
    if tidy.is_ascii() { tidy } else { tidy.replace('\u{a0}', " ").replace('−', "-") }.into()
}

/// A line's first word, and the rest of it. Both are empty for a comment.
pub fn keyword(line: &str) -> (&str, &str) {
    let line = line.trim_ascii();
    if line.starts_with('#') {
        return ("", "");
    }
    let (keyword, rest) = line.split_at(line.bytes().position(|byte| byte <= b' ').unwrap_or(line.len()));
    (keyword, rest.trim_ascii_start())
}

/// The words of `rest`, up to any comment.
pub fn words(rest: &str) -> impl Iterator<Item = &str> {
    rest.split_ascii_whitespace().take_while(|word| !word.starts_with('#'))
}

/// `rest` as one name, without any quotes or comment. A `#` with no space after it is part of the name.
pub fn name(rest: &str) -> &str {
    let name = rest.split(" # ").next().unwrap_or(rest).trim_end_matches('\0').trim();
    name.strip_prefix('"').and_then(|name| name.strip_suffix('"')).unwrap_or(name)
}

/// A finite number. Words are parted by spaces, so a comma can only be a decimal one.
pub fn number(word: &str) -> anyhow::Result<f64> {
    let value = word.parse().or_else(|_| word.trim_end_matches(',').replace(',', ".").parse::<f64>());
    value.ok().filter(|value| value.is_finite()).with_context(|| format!("{} is not a number", quoted(word)))
}

/// A word for a message: in quotes, escaped, and cut short if it is a run of rubbish.
pub fn quoted(word: &str) -> String {
    format!("{:?}", word.chars().take(40).collect::<String>())
}

/// The first few of `words` for a message, each quoted, and how many more there are.
pub fn listed(words: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let mut words = words.into_iter();
    let shown = words.by_ref().take(10).map(|word| quoted(word.as_ref())).collect::<Vec<_>>().join(", ");
    match words.count() {
        0 => shown,
        more => format!("{shown} and {more} more"),
    }
}
