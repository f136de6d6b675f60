//! Puts the likeliest mistakes of a hand-in into words.

use std::f32::consts::PI;

use glam::{Vec3, Vec4};

use super::cases::{PAIRS, Subject, Terms, all_agree, material};
use super::mistakes::{Mistake, NOT_CLAMPED, Side, Trial};
use super::proportion::Proportion;
use crate::analysis::rounded;
use crate::brdf::{Field, ModelMaterial, library};

const TERMS: [&str; 2] = ["The diffuse term", "The highlight"];

/// Hints for a hand-in that gave `found`, which is not what the reference gives.
pub fn diagnose(trial: &Trial, found: &Terms) -> Vec<String> {
    if let Some(hint) = whole_mistake(trial, found) {
        return vec![hint.to_owned()];
    }
    let mistakes = trial.mistakes();
    let [diffuse, highlight] = [0, 1].map(|part| explain(trial, found, &mistakes, part));
    let has_both = trial.expected.parts.iter().all(|part| !is_dark(part));
    let is_unlit = [0, 1].map(|part| is_dark(&found.parts[part]) && !is_dark(&trial.expected.parts[part]));
    // The terms are told apart by `material.diffuse`, so a matte term that ignores it would pass for the highlight.
    if is_unlit[0]
        && !trial.yours.model.reads(Field::Diffuse)
        && highlight.as_ref().is_none_or(|texts| !texts.is_empty())
    {
        return ignored_inputs(trial, found);
    }
    let mut hints = Vec::new();
    for (part, texts) in [&diffuse, &highlight].into_iter().enumerate() {
        for text in texts.iter().flatten() {
            let is_shared = [&diffuse, &highlight].iter().all(|it| it.as_ref().is_some_and(|it| it.contains(text)));
            let is_whole = is_shared || (!has_both && !is_dark(&trial.expected.parts[part]));
            let hint = format!("{} {text}.", if is_whole { "The result" } else { TERMS[part] });
            hints.extend((!hints.contains(&hint)).then_some(hint));
        }
    }
    hints.sort_by_key(|hint| !hint.starts_with("The result"));
    let unexplained = [&diffuse, &highlight].map(Option::is_none);
    let follows_material = hints.iter().any(|hint| hint.contains(BY_MATERIAL));
    let is_right_where_finite = holds_everywhere(trial, |at| {
        !found.whole[at].is_finite() || all_agree(found.whole[at], trial.expected.whole[at])
    });
    // A term that is black for a known reason ignores everything.
    if (unexplained.contains(&true) && !is_right_where_finite) || follows_material {
        let ignored = ignored_inputs(trial, found);
        if ignored.is_empty() {
            hints.extend(other_model(trial, found));
        } else {
            hints.retain(|hint| !hint.contains(BY_MATERIAL));
        }
        for part in (0..2).filter(|part| unexplained[*part]) {
            if is_unlit[part] {
                hints.push(format!("{} is missing: it is 0 in every case.", TERMS[part]));
            } else if ignored.is_empty() && has_both && !unexplained[1 - part] {
                hints.push(format!("{} has the wrong shape; the rest is accounted for.", TERMS[part]));
            }
        }
        hints.extend(ignored.into_iter().filter(|_| !is_unlit.contains(&true)));
    }
    let broken = found.whole.iter().zip(trial.cosines).filter(|(it, used)| used.is_some() && !it.is_finite()).count();
    if broken > 0 && unexplained.contains(&true) {
        hints.push(format!(
            "The result is NaN or infinite in {broken} of {} cases. Look for a missing clamp before pow, sqrt or acos, \
             and for a division by 0.",
            found.whole.len()
        ));
    }
    hints
}

const BY_MATERIAL: &str = "has the right shape, but a factor that depends on the material is lost or extra, such as a \
                           weight or a normalisation by the exponent";

fn is_dark(term: &[Vec3]) -> bool {
    term.iter().all(|it| it.abs().max_element() < 1e-3 || it.is_nan()) && !term.iter().all(|it| it.is_nan())
}

fn holds_everywhere(trial: &Trial, mut test: impl FnMut(usize) -> bool) -> bool {
    (0..trial.cosines.len()).all(|at| trial.cosines[at].is_none() || test(at))
}

/// Work that belongs to the renderer, done to a correct result.
fn whole_mistake(trial: &Trial, found: &Terms) -> Option<&'static str> {
    let (found, expected) = (&found.whole, &trial.expected.whole);
    let is = |change: fn(Vec3) -> Vec3| holds_everywhere(trial, |at| all_agree(found[at], change(expected[at])));
    let added = |at: usize| found[at - at % PAIRS] - expected[at - at % PAIRS];
    let is_with_specular = |color: fn(&ModelMaterial) -> Vec3| {
        let tinted = trial.reference.changed(|values, _| values.material.specular = color(&values.material));
        let tinted = tinted.evaluate(trial.directions);
        holds_everywhere(trial, |at| all_agree(found[at], tinted[at]))
    };
    if is(|it| it.min(Vec3::ONE)) {
        Some("The result is cut off at 1. Leave that to the renderer, which first adds up all the lights.")
    } else if is(|it| it.powf(1.0 / 2.2)) {
        Some("The result is gamma-encoded. Return linear light; the renderer encodes the finished pixel.")
    } else if holds_everywhere(trial, |at| {
        added(at).min_element() >= 0.0 && all_agree(found[at], expected[at] + added(at))
    }) {
        Some("The result has a constant added, such as an ambient term. The renderer adds ambient light itself.")
    } else if is_with_specular(|it| it.diffuse * it.specular) {
        Some("The highlight is multiplied by `material.diffuse`. Its colour is `material.specular` alone.")
    } else if is_with_specular(|it| it.diffuse) {
        Some("`material.specular` is ignored: the highlight has `material.diffuse` in its place.")
    } else {
        None
    }
}

/// The fewest mistakes that account for one term: an empty list if it is right, and none if no guess fits.
fn explain(trial: &Trial, found: &Terms, mistakes: &[Mistake], part: usize) -> Option<Vec<String>> {
    // The diffuse term is a difference, which a huge or broken highlight leaves nothing of.
    let is_readable = |at: usize| part == 1 || found.parts[1][at].abs().cmplt(Vec3::splat(100.0)).all();
    let cosines: Vec<_> = trial.cosines.iter().enumerate().map(|(at, it)| it.filter(|_| is_readable(at))).collect();
    let (term, expected) = (&found.parts[part], &trial.expected.parts[part]);
    if (0..cosines.len()).all(|at| cosines[at].is_none() || all_agree(term[at], expected[at])) {
        return Some(Vec::new());
    }
    if is_dark(expected) {
        return Some(vec!["is not in the reference at all".to_owned()]);
    }
    let guesses = mistakes.iter().map(|it| match it.side {
        Side::Yours => (Some(&it.text), &it.terms.parts[part], expected),
        Side::Reference => (Some(&it.text), term, &it.terms.parts[part]),
    });
    let all = std::iter::once((None, term, expected)).chain(guesses);
    let fitting = all.filter_map(|(text, term, basis)| Some((text, Proportion::find(term, basis, &cosines)?)));
    let cost = |(text, proportion): &(Option<&String>, Proportion)| proportion.cost() + usize::from(text.is_some());
    // A fit at no cost differs in too few cases to say how.
    let (text, proportion) = fitting.min_by_key(cost).filter(|it| cost(it) > 0)?;
    let mut texts: Vec<_> =
        text.cloned().into_iter().chain(describe(&proportion, trial.yours.model.is_brdf())).collect();
    texts.dedup();
    Some(texts)
}

fn describe(proportion: &Proportion, is_brdf: bool) -> Vec<String> {
    let cosine = match (proportion.cosines, is_brdf) {
        (0, _) => None,
        (..0, false) => Some("is missing the cosine, dot(N, L). `shade` must include it; only `brdf` leaves it out"),
        (..0, true) => Some("is missing a cosine: it is divided by dot(N, L) once too often"),
        (_, false) => Some("has an extra cosine, dot(N, L), which the reference does not have there"),
        (_, true) => Some("has an extra cosine. What `brdf` returns is multiplied by dot(N, L) for you"),
    };
    let factor = proportion.constant().map_or(Some(BY_MATERIAL.to_owned()), describe_factor);
    let clamp = proportion.lacks_clamp.then_some(NOT_CLAMPED);
    [clamp.map(str::to_owned), cosine.map(str::to_owned), factor].into_iter().flatten().collect()
}

fn describe_factor(factor: f32) -> Option<String> {
    let is = |value: f32| (factor / value - 1.0).abs() < 0.005;
    if is(1.0) {
        return None;
    }
    if factor < 0.0 {
        return Some(
            "has its sign flipped, as from a flipped vector. L, V and N all point away from the surface".to_owned(),
        );
    }
    for (multiple, name) in [(PI, "π"), (2.0 * PI, "2π"), (4.0 * PI, "4π"), (PI * PI, "π²")] {
        if is(multiple) {
            return Some(format!("is {name} times too bright: a division by PI is lost, or a factor of PI is extra"));
        } else if is(multiple.recip()) {
            return Some(format!("is {name} times too dark: a factor of PI is lost, or a division by PI is extra"));
        }
    }
    let (times, way) = if factor > 1.0 { (factor, "bright") } else { (factor.recip(), "dark") };
    Some(format!("is {} times too {way}: a constant factor is lost or extra", rounded(times, 3)))
}

/// The fields and parameters that change one model's result and not the other's.
fn ignored_inputs(trial: &Trial, found: &Terms) -> Vec<String> {
    let differs = |changed: Subject, before: &Terms| {
        let after = changed.evaluate(trial.directions);
        !holds_everywhere(trial, |at| all_agree(after[at], before.whole[at]))
    };
    let mut hints = Vec::new();
    for field in Field::ALL {
        let matters = |subject: &Subject, before| {
            let other =
                || subject.changed(|values, index| values.material = values.material.with(field, &material(index + 1)));
            subject.model.reads(field) && differs(other(), before)
        };
        match (matters(trial.yours, found), matters(trial.reference, trial.expected), field.name()) {
            (false, true, name) => hints.push(format!("`material.{name}` is ignored: changing it changes nothing.")),
            (true, false, name) => hints.push(format!("`material.{name}` is used, and the reference does not use it.")),
            _ => {}
        }
    }
    for (at, partner) in trial.partners.iter().enumerate() {
        let Some(partner) = *partner else { continue };
        let matters = |subject: &Subject, at: usize, before| {
            let others: Vec<Vec4> = subject.values.iter().map(|it| it.parameters[at]).collect();
            differs(subject.changed(|values, index| values.parameters[at] = others[(index + 1) % others.len()]), before)
        };
        if matters(trial.reference, at, trial.expected) && !matters(trial.yours, partner, found) {
            let name = &trial.yours.model.parameters()[partner].name;
            hints.push(format!("The parameter `{name}` is ignored: changing it changes nothing."));
        }
    }
    hints
}

/// The right answer to another question.
fn other_model(trial: &Trial, found: &Terms) -> Option<String> {
    let is_same = |entry: &&library::Entry| {
        let other = Subject::new(&entry.model()).evaluate(trial.directions);
        holds_everywhere(trial, |at| all_agree(found.whole[at], other[at]))
    };
    let entry = library::CLASSIC.iter().chain(&library::LIBRARY).find(is_same)?;
    Some(format!("It is the {} model, which is not the reference.", entry.title()))
}
