//! The usual mistakes. Each is made in the reference, or undone in the hand-in, to see whether the two then agree.

use glam::Vec3;

use super::cases::{Subject, Terms};
use super::proportion::Proportion;
use crate::brdf::{Directions, Field, FileModel, ModelMaterial, Mutation, ParameterKind, library};

const NOT_NORMALISED: &str = "uses a vector that is not normalised. A sum such as L + V is not of length 1, even when \
                              halved; pass it through normalize()";
const FLIPPED: &str = "has a flipped vector. L and V both point away from the surface, so H is along L + V, and the \
                       mirror direction is reflect(-L, N)";
const OTHER_ORDER: &str = "has one vector in place of another. The arguments are L, V and N, in that order, whatever \
                           they are called";
/// What is said of a term that has light, or NaN, where the reference has none.
pub const NOT_CLAMPED: &str = "is missing a clamp. Where a dot product is negative it must count as 0, as in \
                               max(dot(a, b), 0.0)";

/// One guess at what went wrong.
pub struct Mistake {
    /// What is said of a term that has it, after the term's name.
    pub text: String,
    /// Which model was changed to test it, and that model's terms then.
    pub side: Side,
    pub terms: Terms,
}

/// One of the two models.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Side {
    Yours,
    Reference,
}

/// What the guesses are made from.
pub struct Trial<'a> {
    pub yours: &'a Subject<'a>,
    pub reference: &'a Subject<'a>,
    pub expected: &'a Terms,
    pub mutants: &'a [(Mutation, FileModel)],
    pub partners: &'a [Option<usize>],
    pub directions: &'a [Directions],
    pub cosines: &'a [Option<f32>],
}

impl Trial<'_> {
    /// Every guess, the more common first.
    pub fn mistakes(&self) -> Vec<Mistake> {
        let of_reference = self.other_highlight().into_iter().chain(self.slips()).chain(self.other_settings());
        let made = of_reference.map(|(text, terms)| Mistake { text, side: Side::Reference, terms });
        let of_yours = self.half_vectors().into_iter().chain(self.other_vectors());
        made.chain(of_yours.map(|(text, terms)| Mistake { text: text.to_owned(), side: Side::Yours, terms })).collect()
    }

    /// Phong's highlight for Blinn's or the reverse, with whatever factors the reference has.
    fn other_highlight(&self) -> Option<(String, Terms)> {
        let lobe =
            |index: usize| Subject::new(&library::CLASSIC[index].model()).terms(self.directions).parts[1].clone();
        let (phong, blinn) = (lobe(0), lobe(1));
        let guesses = [
            (
                &blinn,
                &phong,
                "is Phong's, from R·V. The reference has Blinn-Phong's, from N·H with H = normalize(L + V)",
            ),
            (&phong, &blinn, "is Blinn-Phong's, from N·H. The reference has Phong's, from R·V with R = reflect(-L, N)"),
        ];
        guesses.into_iter().find_map(|(right, wrong, text)| {
            let proportion = Proportion::find(&self.expected.parts[1], right, self.cosines)?;
            let mut terms = self.expected.clone();
            terms.parts[1] = proportion.apply(wrong, self.cosines);
            Some((text.to_owned(), terms))
        })
    }

    fn slips(&self) -> impl Iterator<Item = (String, Terms)> {
        self.mutants.iter().map(|(mutation, model)| {
            let text = match mutation {
                Mutation::NotNormalized | Mutation::Halved => NOT_NORMALISED,
                Mutation::NotClamped | Mutation::AbsoluteValue => NOT_CLAMPED,
            };
            (text.to_owned(), Subject { model, values: self.reference.values.clone() }.terms(self.directions))
        })
    }

    /// Other conventions for the material's fields, and the reference's own switches.
    fn other_settings(&self) -> Vec<(String, Terms)> {
        type Change = fn(&mut ModelMaterial);
        let conventions: [(Field, &str, Change); 4] = [
            (Field::Shininess, "has 4 times the exponent", |it| it.shininess *= 4.0),
            (Field::Shininess, "has a quarter of the exponent", |it| it.shininess /= 4.0),
            (Field::Roughness, "squares the roughness once more than the reference", |it| it.roughness *= it.roughness),
            (Field::Roughness, "has the roughness where the reference has its square", |it| {
                it.roughness = it.roughness.sqrt()
            }),
        ];
        let mut found = Vec::new();
        for (_, text, change) in conventions.into_iter().filter(|(field, ..)| self.reference.model.reads(*field)) {
            let changed = self.reference.changed(|values, _| change(&mut values.material));
            found.push((text.to_owned(), changed.terms(self.directions)));
        }
        for (at, parameter) in self.reference.model.parameters().iter().enumerate() {
            if parameter.kind == ParameterKind::Bool && self.partners[at].is_none() {
                let changed = self.reference.changed(|values, _| values.parameters[at] = 1.0 - values.parameters[at]);
                let text = format!("is what the reference gives with `{}` switched the other way", parameter.name);
                found.push((text, changed.terms(self.directions)));
            }
        }
        found
    }

    /// The hand-in with a sound vector in place of its sum or difference of L and V.
    fn half_vectors(&self) -> Vec<(&'static str, Terms)> {
        let Some(model) = self.yours.model.with_x_for_half_vector() else { return Vec::new() };
        let repaired = Subject { model: &model, values: self.yours.values.clone() };
        let with = |half: fn(Vec3) -> Vec3| {
            repaired
                .terms(&self.directions.iter().map(|it| Directions { x: half(it.l + it.v), ..*it }).collect::<Vec<_>>())
        };
        vec![
            (FLIPPED, with(|sum| sum)),
            (NOT_NORMALISED, with(Vec3::normalize)),
            (NOT_NORMALISED, with(|sum| 2.0 * sum.normalize())),
        ]
    }

    /// The hand-in, given its vectors reversed or exchanged.
    fn other_vectors(&self) -> Vec<(&'static str, Terms)> {
        type Change = fn(Directions) -> Directions;
        let changes: [(&str, Change); 10] = [
            (FLIPPED, |it| Directions { l: -it.l, ..it }),
            (FLIPPED, |it| Directions { v: -it.v, ..it }),
            (FLIPPED, |it| Directions { n: -it.n, ..it }),
            (FLIPPED, |it| Directions { l: -it.l, v: -it.v, ..it }),
            ("has V where the reference has L, or L where it has V", |it| Directions { l: it.v, v: it.l, ..it }),
            ("has the tangents X and Y exchanged", |it| Directions { x: it.y, y: it.x, ..it }),
            (OTHER_ORDER, |it| Directions { l: it.n, v: it.l, n: it.v, ..it }),
            (OTHER_ORDER, |it| Directions { l: it.n, n: it.l, ..it }),
            (OTHER_ORDER, |it| Directions { v: it.n, n: it.v, ..it }),
            (OTHER_ORDER, |it| Directions { l: it.v, v: it.n, n: it.l, ..it }),
        ];
        let terms = |change: Change| {
            let changed: Vec<_> = self.directions.iter().copied().map(change).collect();
            let mut terms = self.yours.terms(&changed);
            // The cosine that a BRDF is multiplied by is not the student's work, so it stays as it was.
            for part in terms.parts.iter_mut().filter(|_| self.yours.model.is_brdf()) {
                let cases = part.iter_mut().zip(self.directions).zip(&changed);
                cases.for_each(|((value, old), new)| *value *= old.n.dot(old.l) / new.n.dot(new.l));
            }
            terms
        };
        changes.into_iter().map(|(text, change)| (text, terms(change))).collect()
    }
}
