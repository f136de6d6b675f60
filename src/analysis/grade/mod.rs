//! Compares a model with a reference by what it computes, never by its text, and names the likely mistakes.

mod cases;
mod hints;
mod mistakes;
pub mod pictures;
mod proportion;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use glam::Vec3;

use super::directions::describe;
use super::rounded;
use crate::brdf::{Directions, Field, FileModel, ModelError, Mutation, Values};
use cases::{PAIRS, Subject, all_agree};
use mistakes::Trial;

/// How many cases a hand-in is tried in.
pub const CASES: usize = cases::MATERIALS * PAIRS;

/// A reference, ready for any number of hand-ins.
pub struct Grader {
    reference: Arc<FileModel>,
    mutants: Vec<(Mutation, FileModel)>,
    directions: Vec<Directions>,
}

/// How one hand-in compares.
#[derive(Clone, Debug, PartialEq)]
pub struct Verdict {
    /// Whether it agrees with the reference in every case.
    pub matches: bool,
    /// The likely mistakes. There is at least one unless it matches.
    pub hints: Vec<String>,
    /// Remarks that do not count against it.
    pub notes: Vec<String>,
    /// The case in which it differs most; none if it could not be run.
    pub worst: Option<Case>,
}

/// One material and pair of directions, and what each model gives there.
#[derive(Clone, Debug, PartialEq)]
pub struct Case {
    /// The difference in pixel value, or as a share of the reference where that is above 1. NaN counts as 0.
    pub error: f32,
    /// The five vectors.
    pub directions: Directions,
    /// What the hand-in and the reference were given.
    pub values: [Values; 2],
    /// What they gave.
    pub results: [Vec3; 2],
}

impl Verdict {
    /// For a hand-in that cannot be run.
    pub fn broken(error: &ModelError) -> Self {
        Self { matches: false, hints: vec![error.to_string()], notes: Vec::new(), worst: None }
    }
}

impl Grader {
    /// Prepares the cases, and the reference's likely slips.
    pub fn new(reference: Arc<FileModel>) -> Self {
        Self { mutants: reference.mutants(16), directions: cases::directions(), reference }
    }

    /// The model that hand-ins should match.
    pub fn reference(&self) -> &Arc<FileModel> {
        &self.reference
    }

    /// Compares `model` with the reference.
    pub fn grade(&self, model: &FileModel) -> Verdict {
        let (directions, partners) = (&self.directions[..], cases::pair_parameters(model, &self.reference));
        let (yours, reference) = Subject::pair(model, &self.reference, &partners);
        let endless = |(values, pairs)| model.try_directions(values, pairs).err();
        if let Some(error) = yours.values.iter().zip(directions.chunks(PAIRS)).find_map(endless) {
            return Verdict::broken(&error);
        }
        let (found, expected) = (yours.terms(directions), reference.terms(directions));
        let cosines = self.usable_cosines(&reference, &expected.whole);
        let usable = || (0..CASES).filter(|at| cosines[*at].is_some());
        let is_wrong = |at: usize| !all_agree(found.whole[at], expected.whole[at]);
        let error = |at: usize| {
            let drawn = if found.whole[at].is_finite() { found.whole[at] } else { Vec3::ZERO };
            ((drawn - expected.whole[at]).abs() / expected.whole[at].abs().max(Vec3::ONE)).max_element()
        };
        let Some(at) = usable().max_by(|a, b| is_wrong(*a).cmp(&is_wrong(*b)).then(error(*a).total_cmp(&error(*b))))
        else {
            let message = "the reference is NaN or infinite in every case".to_owned();
            return Verdict::broken(&ModelError { file: self.reference.name().to_owned(), place: None, message });
        };
        let worst = Case {
            error: usable().map(error).fold(0.0, f32::max),
            directions: directions[at],
            values: [&yours, &reference].map(|it| it.values[at / PAIRS].clone()),
            results: [found.whole[at], expected.whole[at]],
        };
        if !is_wrong(at) {
            return Verdict {
                matches: true,
                hints: Vec::new(),
                notes: self.notes(&yours, &partners),
                worst: Some(worst),
            };
        }
        let (yours, reference, expected, mutants) = (&yours, &reference, &expected, &self.mutants[..]);
        let trial = Trial { yours, reference, expected, mutants, partners: &partners, directions, cosines: &cosines };
        let mut hints = hints::diagnose(&trial, &found);
        if hints.is_empty() {
            let wrong = usable().filter(|at| is_wrong(*at)).count();
            hints.push(format!("It differs in {wrong} of {CASES} cases, and none of the usual mistakes explains how."));
        }
        Verdict { matches: false, hints, notes: Vec::new(), worst: Some(worst) }
    }

    /// N·L in each case that is fair to ask: where the reference is finite, and not on the edge of a step.
    fn usable_cosines(&self, reference: &Subject, expected: &[Vec3]) -> Vec<Option<f32>> {
        let nudged = [-2e-5, 2e-5].map(|step: f32| {
            let nudge =
                |it: &Directions| Directions { l: (it.l + step * (it.n + 0.7 * it.x + 0.4 * it.y)).normalize(), ..*it };
            reference.evaluate(&self.directions.iter().map(nudge).collect::<Vec<_>>())
        });
        let is_steady = |at: usize| expected[at].is_finite() && nudged.iter().all(|it| all_agree(it[at], expected[at]));
        self.directions.iter().enumerate().map(|(at, it)| is_steady(at).then(|| it.n.dot(it.l))).collect()
    }

    fn notes(&self, yours: &Subject, partners: &[Option<usize>]) -> Vec<String> {
        let fixed = self.reference.parameters().iter().zip(partners).filter(|(_, partner)| partner.is_none());
        let names: Vec<_> = fixed.map(|(it, _)| format!("`{}`", it.name)).collect();
        let mut notes = Vec::new();
        if !names.is_empty() {
            notes.push(format!(
                "It has no parameter for the reference's {}, so only the default was tried.",
                names.join(", ")
            ));
        }
        let behind: Vec<_> = self.directions.iter().map(|it| Directions { l: it.l.reflect(it.n), ..*it }).collect();
        if !yours.model.is_brdf() && yours.evaluate(&behind).iter().any(|it| it.min_element() < -1e-3) {
            notes.push(
                "It is negative for a light behind the surface. Shadelab skips such lights; most shaders must clamp."
                    .to_owned(),
            );
        }
        notes
    }

    /// `case` in a sentence, with the fields of the material that the reference reads.
    pub fn describe(&self, case: &Case) -> String {
        let color = |it: Vec3| format!("({})", it.to_array().map(number).join(", "));
        let material = &case.values[1].material;
        let field = |field: Field| {
            let value = match field {
                Field::Diffuse => color(material.diffuse),
                Field::Specular => color(material.specular),
                Field::F0 => color(material.f0),
                Field::Shininess => number(material.shininess),
                Field::SpecularWeight => number(material.specular_weight),
                Field::Roughness => number(material.roughness),
                Field::Ior => number(material.ior),
            };
            format!(", {} {value}", field.name())
        };
        let mut given: String = Field::ALL.into_iter().filter(|it| self.reference.reads(*it)).map(field).collect();
        for (parameter, value) in self.reference.parameters().iter().zip(&case.values[1].parameters) {
            let is_one = value.x == value.y && value.y == value.z;
            given +=
                &format!(", {} {}", parameter.name, if is_one { number(value.x) } else { color(value.truncate()) });
        }
        let [found, expected] = case.results.map(color);
        format!("It gives {found} where the reference gives {expected}, with {}{given}.", describe(&case.directions))
    }
}

/// Three figures, with an exponent where that is shorter.
pub fn number(value: f32) -> String {
    if value == 0.0 || (1e-3..1e5).contains(&value.abs()) {
        rounded(value, 3).to_string()
    } else {
        format!("{value:.1e}")
    }
}
