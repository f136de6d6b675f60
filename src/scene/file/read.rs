//! From text to a valid scene, or to everything that is wrong with it.

use super::diagnostic::Diagnostics;
use super::normalise::{normalise, whole};
use super::outline::Outline;
use super::tokens::{Token, tokens};
use super::trial::{self, Trial};
use crate::scene::{Scene, VERSION, validate};

/// The scene in `text`, as far as it can be made out. It is valid only if `diagnostics` gains no errors.
pub fn read(text: &str, diagnostics: &mut Diagnostics) -> Option<Scene> {
    refuse_newer(text, diagnostics)?;
    let outline = Outline::of(text, diagnostics)?;
    if trial::is_needed(outline.root()) {
        let mut found = Diagnostics::default();
        if let Some(thinned) = from_standard(&outline, text, Some(Trial::default()), &mut found) {
            report(validate::errors_but_references(&thinned), &outline, &mut found);
        }
        if !found.error_spans().is_empty() || !diagnostics.error_spans().is_empty() {
            diagnostics.extend(found);
            return None;
        }
    }
    let scene = deserialize(&outline, text, diagnostics)?;
    report(validate::errors(&scene), &outline, diagnostics);
    for problem in validate::warnings(&scene) {
        diagnostics.warning(outline.find(&problem.path).value_span(), || (problem.message, problem.help));
    }
    Some(scene)
}

fn report(errors: Vec<validate::Problem>, outline: &Outline, diagnostics: &mut Diagnostics) {
    let mistyped = diagnostics.error_spans();
    for problem in errors {
        let node = outline.find(&problem.path);
        // A value that was mistyped has been replaced, so what is wrong with it now is not the user's doing.
        if !mistyped.iter().any(|span| node.span().contains(&span.start)) {
            diagnostics.error(node.value_span(), || (problem.message, problem.help));
        }
    }
}

/// The scene that `outline` spells, not yet validated.
pub fn deserialize(outline: &Outline, text: &str, diagnostics: &mut Diagnostics) -> Option<Scene> {
    from_standard(outline, text, None, diagnostics)
}

fn from_standard(outline: &Outline, text: &str, trial: Option<Trial>, diagnostics: &mut Diagnostics) -> Option<Scene> {
    let standard = normalise(outline.root(), text, trial, diagnostics);
    if diagnostics.is_full() {
        return None;
    }
    let report = |cause: ron::error::SpannedError| {
        diagnostics.error(outline.root().span(), || (cause.code.to_string(), "this is not valid RON".into()));
    };
    ron::from_str(&standard).map_err(report).ok()
}

/// Looks at `version` alone, since nothing else in a newer file need make sense to this release.
fn refuse_newer(text: &str, diagnostics: &mut Diagnostics) -> Option<()> {
    let (mut depth, mut before) = (0, ["", ""]);
    for (token, span) in tokens(text).filter(|(token, _)| *token != Token::Comment) {
        match token {
            Token::Mark(b'(' | b'[' | b'{') => depth += 1,
            Token::Mark(b')' | b']' | b'}') => depth -= 1,
            _ if depth == 1 && before == ["version", ":"] => {
                let Some(version) = whole(&text[span.clone()]).filter(|it| *it > VERSION.into()) else { break };
                let message = format!("this file is version {version}, newer than this Shadelab reads ({VERSION})");
                diagnostics.error(span, || (message, "update Shadelab to open it".into()));
                return None;
            }
            _ => {}
        }
        before = [before[1], &text[span]];
    }
    Some(())
}
