//! Materials in MATLAB's terms.

use glam::Vec3;

use super::with_microfacets;
use crate::scene::{Color, Material};

/// A material as MATLAB's `material([ka kd ks n sc])` and an object's colour give it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Matlab {
    /// The object's colour, C.
    pub color: Color,
    /// Ambient strength: ambient = ka·C.
    pub ka: f32,
    /// Diffuse strength: diffuse = kd·C.
    pub kd: f32,
    /// Specular strength: specular = ks·(scr + (1 − scr)·C).
    pub ks: f32,
    /// The exponent of R·V.
    pub exponent: f32,
    /// Specular colour reflectance: the highlight has the object's colour at 0, and the light's at 1.
    pub scr: f32,
}

impl Matlab {
    /// The four named materials, for an object of `color`.
    pub fn presets(color: Color) -> [(&'static str, Self); 4] {
        let terms = |ka, kd, ks, exponent, scr| Self { color, ka, kd, ks, exponent, scr };
        [
            ("MATLAB ambient", terms(1.0, 0.0, 0.0, 1.0, 1.0)),
            ("MATLAB diffuse", terms(0.1, 0.7, 0.0, 1.0, 1.0)),
            ("MATLAB shiny", terms(0.1, 0.6, 0.7, 5.0, 1.0)),
            ("MATLAB metal", terms(0.1, 0.1, 1.0, 5.0, 0.5)),
        ]
    }

    /// `base` with these terms, and a Cook-Torrance highlight to match. Its maps and other fields stay.
    pub fn to_material(self, base: &Material) -> Material {
        let Self { color, ka, kd, ks, exponent, scr } = self;
        let specular = ks * color.lerp(Vec3::ONE, scr);
        let material =
            Material { ambient: ka * color, diffuse: kd * color, specular, shininess: exponent, ..base.clone() };
        with_microfacets(material, 4.0 * exponent)
    }

    /// The terms nearest to `material`, with a colour whose strongest channel is 1.
    ///
    /// They are exact if its three colours share one hue, as those from [`Matlab::to_material`] do.
    pub fn nearest(material: &Material) -> Self {
        let Material { ambient, diffuse, specular, shininess, .. } = *material;
        let hue = [ambient + diffuse, specular].into_iter().find(|color| color.max_element() > 0.0);
        let color = hue.map_or(Vec3::ONE, |hue| hue / hue.max_element());
        let share = |of: Color, along: Color| of.dot(along) / along.length_squared();
        let ks = specular.max_element();
        // With no highlight, or on a white object, scr makes no difference.
        let scr = share(specular / ks - color, 1.0 - color);
        let scr = if scr.is_finite() { scr.clamp(0.0, 1.0) } else { 1.0 };
        Self { color, ka: share(ambient, color), kd: share(diffuse, color), ks, exponent: shininess, scr }
    }
}
