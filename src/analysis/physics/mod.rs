//! Whether a lighting model keeps the physical laws: reciprocity, conservation of energy, and values that are finite
//! and not negative. Pharr, Jakob and Humphreys, "Physically Based Rendering", 4th edition, 2023, section 4.3.1.

mod furnace;
pub mod shape;
#[cfg(test)]
mod tests;

use std::f32::consts::PI;
use std::sync::Arc;

use glam::Vec3;

use super::directions::{describe, polar, spread};
use super::plot::{Axis, Plot};
use super::rounded;
use crate::brdf::{Directions, Field, FileModel, ModelFiles, ModelMaterial, Values, library};
use crate::scene::{Lighting, Material, ParameterValue, View};
pub use furnace::Albedo;

/// A law counts as broken past this share, which is well above the error of the quadrature and of 32-bit floats.
const TOLERANCE: f32 = 0.01;
/// Rounding can leave a difference such as 1 − cos θ a little below 0.
const LEAST_VALUE: f32 = -1e-6;

/// One of the laws.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Law {
    /// Light and eye can change places.
    Reciprocity,
    /// No more light leaves than arrives.
    Energy,
    /// No value is below 0.
    NotNegative,
    /// No value is NaN or infinite.
    Finite,
}

impl Law {
    /// Its name for people.
    pub fn label(self) -> &'static str {
        ["reciprocity", "energy", "negative values", "non-finite values"][self as usize]
    }
}

/// How a model stands with one law.
#[derive(Clone, Debug, PartialEq)]
pub struct Finding {
    /// The law.
    pub law: Law,
    /// Whether it is kept.
    pub holds: bool,
    /// What was measured, and where, in a sentence.
    pub text: String,
    /// Where a broken law is broken most, with N along z.
    pub worst: Option<Directions>,
}

/// All that was found.
#[derive(Clone, Debug, PartialEq)]
pub struct Report {
    /// One for each law.
    pub findings: [Finding; 4],
    /// The white furnace for each material, with the material's name.
    pub furnace: Vec<(String, Vec<Albedo>)>,
}

/// A pane's lighting model with one material's values.
#[derive(Clone, Debug, PartialEq)]
pub struct Specimen {
    /// The model; a built-in one as it is spelt in GLSL.
    pub model: Arc<FileModel>,
    /// What it is given.
    pub values: Values,
}

impl Specimen {
    /// What `view` makes of `material` on an object that pins `pinned`; none if the model's file is not loaded.
    pub fn new(view: &View, pinned: Option<Lighting>, material: &Material, files: &ModelFiles) -> Option<Self> {
        let lighting = view.lighting_for(pinned);
        let (model, mut given) = (files.spelt(lighting)?, material.parameters.clone());
        if lighting == Lighting::CookTorrance {
            given.extend(
                library::microfacet_switches(view).map(|(name, is_on)| (name.to_owned(), ParameterValue::Bool(is_on))),
            );
        }
        let mut values = Values { parameters: model.parameter_values(&given), ..model.values(material) };
        values.material.shininess *= view.exponent_scale;
        Some(Self { model, values })
    }
}

impl Report {
    /// The albedo of each material's strongest channel, against the angle of V.
    pub fn furnace_plot(&self) -> Plot {
        let angles = self.furnace.iter().take(1).flat_map(|(_, albedos)| albedos).map(|it| it.angle).collect();
        let mut plot =
            Plot::new(Axis { label: "Angle of V", unit: "degrees" }, Axis { label: "Albedo", unit: "" }, angles);
        for (name, albedos) in &self.furnace {
            plot.add(name, |angle| {
                albedos.iter().find(|it| it.angle == angle).map_or(0.0, |it| it.color.max_element())
            });
        }
        plot.add("all of the light", |_| 1.0).is_guide = true;
        plot
    }
}

/// The brightest materials that a sound model can be given: all matte and all gloss. A model that reads no material
/// has only itself.
pub fn white_materials(model: &FileModel, base: &Values) -> Vec<(String, Values)> {
    let white = |name: &str, gloss: f32| {
        let (diffuse, specular) = (Vec3::splat(1.0 - gloss), Vec3::splat(gloss));
        // At an f0 of 1 the index of refraction is infinite, and the textbook's Fresnel equation gives NaN.
        let material =
            ModelMaterial { diffuse, specular, f0: 0.9999 * specular, specular_weight: gloss, ..base.material };
        (name.to_owned(), Values { material, ..base.clone() })
    };
    let mut materials = Vec::new();
    materials.extend(model.reads(Field::Diffuse).then(|| white("white matte", 0.0)));
    let has_gloss = [Field::Specular, Field::F0, Field::SpecularWeight].into_iter().any(|field| model.reads(field));
    materials.extend(has_gloss.then(|| white("white gloss", 1.0)));
    if materials.is_empty() {
        materials.push(("its own values".to_owned(), base.clone()));
    }
    materials
}

/// Tests `model` with each of the named `materials`.
pub fn examine(model: &FileModel, materials: &[(String, Values)]) -> Report {
    let furnace: Vec<_> = materials.iter().map(|(name, values)| (name.clone(), furnace::run(model, values))).collect();
    let pairs: Vec<_> = (0..4096).map(|index| spread(index, 0.02)).chain(special_pairs()).collect();
    let brdfs = |(_, values): &(String, Values)| brdf(model, values, &pairs).into_iter().zip(pairs.iter().copied());
    let samples: Vec<_> = materials.iter().flat_map(brdfs).collect();
    let findings = [reciprocity(model, materials), energy(&furnace), negative(&samples), non_finite(&samples)];
    Report { findings, furnace }
}

/// The BRDF itself, per steradian, in directions whose N is z.
fn brdf(model: &FileModel, values: &Values, pairs: &[Directions]) -> Vec<Vec3> {
    model.evaluate_all(values, pairs).into_iter().zip(pairs).map(|(bracket, it)| bracket / (PI * it.l.z)).collect()
}

/// Where formulas divide by 0: along the normal, at the horizon, and with L equal to V or its mirror image.
fn special_pairs() -> impl Iterator<Item = Directions> {
    const ANGLES: [f32; 7] = [0.0, 15.0, 30.0, 45.0, 60.0, 80.0, 89.9];
    let lights = |eye| ANGLES.into_iter().flat_map(move |light| [0.0, 90.0, 180.0].map(|turn| (eye, light, turn)));
    ANGLES.into_iter().flat_map(lights).map(|(eye, light, turn)| Directions::local(polar(light, turn), polar(eye, 0.0)))
}

fn reciprocity(model: &FileModel, materials: &[(String, Values)]) -> Finding {
    /// Two BRDFs this small are both black.
    const DARK: f32 = 1e-3;
    let there: Vec<_> = (0..4096).map(|index| spread(index, 0.05)).collect();
    let back: Vec<_> = there.iter().map(|it| Directions::local(it.v, it.l)).collect();
    let (mut most, mut worst) = (0.0, None);
    for (_, values) in materials {
        for ((a, b), pair) in brdf(model, values, &there).into_iter().zip(brdf(model, values, &back)).zip(&there) {
            let errors = (a - b).abs() / a.abs().max(b.abs()).max(Vec3::splat(DARK));
            if errors.is_finite() && errors.max_element() > most {
                let channel = errors.max_position();
                (most, worst) = (errors[channel], Some((*pair, rounded(a[channel], 3), rounded(b[channel], 3))));
            }
        }
    }
    match worst.filter(|_| most > TOLERANCE) {
        Some((pair, a, b)) => {
            let text = format!("the BRDF is {a} with {}, but {b} with the two swapped", describe(&pair));
            Finding { law: Law::Reciprocity, holds: false, text, worst: Some(pair) }
        }
        None => kept(Law::Reciprocity, format!("swapping L and V changes the BRDF by at most {:.2}%", 100.0 * most)),
    }
}

fn energy(furnace: &[(String, Vec<Albedo>)]) -> Finding {
    let all = furnace.iter().flat_map(|(name, albedos)| albedos.iter().map(move |it| (name, it)));
    let Some((name, most)) = all.max_by(|a, b| a.1.color.max_element().total_cmp(&b.1.color.max_element())) else {
        return kept(Law::Energy, "there is no material to test".to_owned());
    };
    let (share, angle, turn) = (most.color.max_element(), most.angle, most.azimuth);
    let (holds, percent) = (share <= 1.0 + TOLERANCE, rounded(100.0 * share, 3));
    let bound = if holds { "at most" } else { "up to" };
    let text = format!("it reflects {bound} {percent}% of the light ({name}, with V at θ {angle:.0}° φ {turn:.0}°)");
    let worst = (!holds).then(|| Directions::local(polar(angle, turn + 180.0), polar(angle, turn)));
    Finding { law: Law::Energy, holds, text, worst }
}

fn negative(samples: &[(Vec3, Directions)]) -> Finding {
    let found: Vec<_> = samples.iter().filter(|(it, _)| it.is_finite() && it.min_element() < LEAST_VALUE).collect();
    let Some((least, pair)) = found.iter().min_by(|a, b| a.0.min_element().total_cmp(&b.0.min_element())) else {
        return kept(Law::NotNegative, format!("none in {} samples", samples.len()));
    };
    let (count, all, least) = (found.len(), samples.len(), rounded(least.min_element(), 3));
    let text = format!("{count} of {all} samples; the least is {least}, with {}", describe(pair));
    Finding { law: Law::NotNegative, holds: false, text, worst: Some(*pair) }
}

fn non_finite(samples: &[(Vec3, Directions)]) -> Finding {
    let found: Vec<_> = samples.iter().filter(|(value, _)| !value.is_finite()).collect();
    // The pair farthest from the horizon is the one that most pictures show.
    let height = |pair: &Directions| pair.l.z.min(pair.v.z);
    let Some((value, pair)) = found.iter().max_by(|a, b| height(&a.1).total_cmp(&height(&b.1))) else {
        return kept(Law::Finite, format!("none in {} samples", samples.len()));
    };
    let kind = if value.is_nan() { "NaN" } else { "infinite" };
    let text = format!("{} of {} samples; it is {kind} with {}", found.len(), samples.len(), describe(pair));
    Finding { law: Law::Finite, holds: false, text, worst: Some(*pair) }
}

fn kept(law: Law, text: String) -> Finding {
    Finding { law, holds: true, text, worst: None }
}
