//! A medium in the terms that people think in: a colour, and a distance that light travels.

use glam::Vec3;

use crate::scene::{Color, Material, limits};

/// No colour is darker, since black would need an endless coefficient.
const DARKEST: f32 = 1e-4;

/// What a medium does to light.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Nothing.
    Clear,
    /// It only absorbs. The colour is what is left of white light after the distance.
    Tinted,
    /// It scatters. The colour is a thick block's, and the distance is the mean free path.
    Cloudy,
}

/// A material's `absorption` and `scattering`, as they look.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Appearance {
    /// What the other two mean.
    pub kind: Kind,
    /// See [`Kind`].
    pub color: Color,
    /// See [`Kind`].
    pub distance: f32,
}

impl Appearance {
    /// That of `material`. A tint could be given at any distance; this is the power of ten at which it shows well.
    pub fn of(material: &Material) -> Self {
        let &Material { absorption, scattering, anisotropy, .. } = material;
        if scattering != Vec3::ZERO {
            let reduced = absorption + (1.0 - anisotropy) * scattering;
            let bare = (absorption / reduced.max(Vec3::splat(f32::MIN_POSITIVE))).map(|s2| bare_albedo(s2.sqrt()));
            let held = internal_reflectance(material.ior);
            let color = (1.0 - held) * bare / (1.0 - held * bare);
            Self { kind: Kind::Cloudy, color, distance: 3.0 / (absorption + scattering).element_sum() }
        } else if absorption != Vec3::ZERO {
            let distance = 10_f32.powf((4.0 / absorption.max_element()).log10().floor()).min(limits::MAGNITUDE);
            Self { kind: Kind::Tinted, color: (-absorption * distance).exp(), distance }
        } else {
            Self { kind: Kind::Clear, color: Vec3::ONE, distance: 1.0 }
        }
    }

    /// Something to start from, which shows on an object of size 1.
    pub fn typical(kind: Kind) -> Self {
        match kind {
            Kind::Clear => Self { kind, color: Vec3::ONE, distance: 1.0 },
            Kind::Tinted => Self { kind, color: Vec3::new(0.45, 0.8, 0.6), distance: 1.0 },
            Kind::Cloudy => Self { kind, color: Vec3::new(0.85, 0.65, 0.4), distance: 0.15 },
        }
    }

    /// Sets the coefficients of `material`. A cloudy one keeps the ratios of its channels' free paths.
    pub fn apply(&self, material: &mut Material) {
        let color = self.color.clamp(Vec3::splat(DARKEST), Vec3::ONE);
        let (absorption, scattering) = match self.kind {
            Kind::Clear => (Vec3::ZERO, Vec3::ZERO),
            Kind::Tinted => (color.recip().ln() / self.distance, Vec3::ZERO),
            Kind::Cloudy => {
                let (g, held) = (material.anisotropy, internal_reflectance(material.ior));
                let s2 = (color / (1.0 - held + held * color)).map(similarity).powf(2.0);
                let absorbed = ((1.0 - g) * s2 / (1.0 - g * s2)).min(Vec3::ONE);
                let before = material.absorption + material.scattering;
                let is_kept = material.scattering != Vec3::ZERO && before.min_element() > 0.0;
                let extinction = if is_kept { 3.0 * before / before.element_sum() } else { Vec3::ONE } / self.distance;
                (absorbed * extinction, (1.0 - absorbed) * extinction)
            }
        };
        let most = Vec3::splat(limits::MAGNITUDE);
        (material.absorption, material.scattering) = (absorption.min(most), scattering.min(most));
    }
}

/// What a deep medium with no surface reflects, by van de Hulst's fit. `s`² is σa / (σa + (1 − g)·σs).
fn bare_albedo(s: f32) -> f32 {
    (1.0 - s) * (1.0 - 0.139 * s) / (1.0 + 1.17 * s)
}

/// The inverse of [`bare_albedo`].
fn similarity(albedo: f32) -> f32 {
    let (b, c) = (1.139 + 1.17 * albedo, (1.0 - albedo).max(0.0));
    2.0 * c / (b + (b * b - 4.0 * 0.139 * c).sqrt())
}

/// The share of diffuse light that the surface sends back in: F_dr of Jensen, Marschner, Levoy and Hanrahan, "A
/// Practical Model for Subsurface Light Transport", 2001, section 2.1.
fn internal_reflectance(ior: f32) -> f32 {
    let ior = ior.clamp(1.0, 3.0);
    -1.44 / (ior * ior) + 0.71 / ior + 0.668 + 0.0636 * ior
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::picture::{Progress, Request};
    use crate::scene::{Renderer, View};
    use crate::stage::Stage;
    use crate::trace::Tracer;

    #[test]
    fn a_colour_and_a_distance_come_back_as_they_were_given() {
        for (kind, anisotropy) in [(Kind::Tinted, 0.0), (Kind::Cloudy, -0.5), (Kind::Cloudy, 0.9)] {
            let given = Appearance { kind, color: Vec3::new(1.0, 0.5, 0.05), distance: 0.1 };
            let mut material = Material { anisotropy, ..Material::DEFAULT };
            given.apply(&mut material);
            let back = Appearance::of(&material);
            assert!(back.kind == kind && back.color.abs_diff_eq(given.color, 1e-3), "{back:?}");
            assert!((back.distance - 0.1).abs() < 1e-6);
        }
    }

    #[test]
    fn a_thick_block_has_the_colour_that_was_asked_for() {
        let color = Vec3::new(0.7, 0.4, 0.1);
        let mut material = Material { ior: 1.3, anisotropy: 0.3, ..Material::DEFAULT };
        Appearance { kind: Kind::Cloudy, color, distance: 0.05 }.apply(&mut material);
        let [absorption, scattering] = [material.absorption, material.scattering].map(<(f32, f32, f32)>::from);
        let stage = Stage::from_ron(&format!(
            r#"(version: 1, background: (1, 1, 1), camera: (position: (0, 0, 20), projection: Orthographic(height: 10)),
            materials: {{"m": (transmission: 1, ior: 1.3, anisotropy: 0.3, absorption: {absorption:?}, scattering: {scattering:?})}},
            objects: [(shape: Sphere(radius: 8), material: "m")])"#
        ));
        let view = View { renderer: Renderer::Path, samples: Some(64), depth: 64, ..View::default() };
        let picture = Tracer::default().render(&stage, &view, &Request::new(8, 8), &Progress::default()).unwrap();
        let got = picture.pixels.iter().sum::<Vec3>() / 64.0;
        assert!(got.abs_diff_eq(color, 0.06), "{got}");
    }
}
