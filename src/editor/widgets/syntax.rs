//! Sorts GLSL and WGSL into the kinds of word that get a colour. Any text will do, however broken.

/// What a stretch of code is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A comment.
    Comment,
    /// A reserved word, or a word of the preprocessor.
    Keyword,
    /// A type.
    Type,
    /// A number or a truth value.
    Literal,
    /// A function that is called or defined.
    Function,
    /// Anything else.
    Plain,
}

const KEYWORDS: &str = "if else for while do loop break continue continuing return switch case default struct const \
                        uniform override in out inout let var fn precision highp mediump lowp";
const SCALARS: &str = "void bool int uint float f32 i32 u32 array";

/// The stretches of `code`, which together are all of it.
pub fn spans(code: &str) -> impl Iterator<Item = (&str, Kind)> {
    let mut rest = code;
    std::iter::from_fn(move || {
        let (length, kind) = first_span(rest)?;
        let span;
        (span, rest) = rest.split_at(length);
        Some((span, kind))
    })
}

fn first_span(code: &str) -> Option<(usize, Kind)> {
    let first = code.chars().next()?;
    let is_word = |it: char| it.is_alphanumeric() || it == '_' || (it == '.' && first.is_ascii_digit());
    if code.starts_with("//") || code.starts_with("# ") {
        return Some((code.find('\n').unwrap_or(code.len()), Kind::Comment));
    } else if let Some(inside) = code.strip_prefix("/*") {
        return Some((inside.find("*/").map_or(code.len(), |end| end + 4), Kind::Comment));
    } else if !is_word(first) && first != '#' {
        return Some((first.len_utf8(), Kind::Plain));
    }
    let length = code.char_indices().skip(1).find(|(_, it)| !is_word(*it)).map_or(code.len(), |(at, _)| at);
    let (word, after) = code.split_at(length);
    let is_among = |words: &str| words.split(' ').any(|it| it == word);
    let is_sized = |prefix| word.strip_prefix(prefix).is_some_and(|size| size.starts_with(['2', '3', '4']));
    let kind = match word {
        _ if first.is_ascii_digit() || is_among("true false PI") => Kind::Literal,
        _ if first == '#' || is_among(KEYWORDS) => Kind::Keyword,
        _ if is_among(SCALARS) || ["vec", "ivec", "uvec", "bvec", "mat"].into_iter().any(is_sized) => Kind::Type,
        _ if after.starts_with('(') => Kind::Function,
        _ => Kind::Plain,
    };
    Some((length, kind))
}

#[cfg(test)]
mod tests {
    use super::Kind::*;
    use super::*;

    #[test]
    fn words_get_their_kinds_and_no_text_is_lost() {
        let code = "#define K 1.5\nvec3 f(/* é */) { return material; } // ü\n/*/ never closed";
        assert_eq!(spans(code).map(|it| it.0).collect::<String>(), code);
        let coloured: Vec<_> = spans(code).filter(|it| it.1 != Plain).collect();
        let comments = ["/* é */", "// ü", "/*/ never closed"].map(|it| (it, Comment));
        let start = [("#define", Keyword), ("1.5", Literal), ("vec3", Type), ("f", Function), comments[0]];
        assert_eq!(coloured, [&start[..], &[("return", Keyword)], &comments[1..]].concat());
    }
}
