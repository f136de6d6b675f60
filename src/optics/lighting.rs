//! The lighting models: what one light adds at one point.

use std::f32::consts::PI;

use glam::Vec3;

use super::microfacet::{distribution, fresnel_exact, fresnel_schlick, masking};
use crate::scene::{Color, Distribution, Fresnel, Lighting, Masking, Material, View};

/// A lighting model with its options.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Model {
    /// The model.
    pub lighting: Lighting,
    /// Cook-Torrance's D.
    pub distribution: Distribution,
    /// Cook-Torrance's G.
    pub masking: Masking,
    /// Cook-Torrance's F.
    pub fresnel: Fresnel,
}

/// A material as one model sees it, with every parameter in its safe range.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Surface {
    /// The emissive term.
    pub emissive: Color,
    /// The ambient term: the material's ambient colour times the ambient light.
    pub ambient: Color,
    /// The diffuse colour; for Cook-Torrance, times 1 − s.
    pub diffuse: Color,
    /// What multiplies the highlight: the specular colour, or for Cook-Torrance s.
    pub specular: Color,
    /// The exponent.
    pub shininess: f32,
    /// m.
    pub roughness: f32,
    /// Reflectance at normal incidence.
    pub f0: Color,
    /// The index of refraction that gives `f0`.
    pub eta: Vec3,
}

impl Surface {
    /// At 0, D would be a spike of infinite height and no width.
    pub const LEAST_ROUGHNESS: f32 = 0.01;

    /// `material` under `lighting` and the scene's ambient light.
    pub fn new(material: &Material, lighting: Lighting, ambient_light: Color) -> Self {
        let s = material.specular_weight;
        let (diffuse, specular) = match lighting {
            Lighting::Phong | Lighting::BlinnPhong => (material.diffuse, material.specular),
            Lighting::CookTorrance => ((1.0 - s) * material.diffuse, Vec3::splat(s)),
        };
        // At f0 = 1 the index would be infinite.
        let root = material.f0.map(|f0| f0.sqrt().min(0.99999));
        Self {
            emissive: material.emissive,
            ambient: material.ambient * ambient_light,
            diffuse,
            specular,
            shininess: material.shininess,
            roughness: material.roughness.max(Self::LEAST_ROUGHNESS),
            f0: material.f0,
            eta: (1.0 + root) / (1.0 - root),
        }
    }

    /// This surface with `view`'s muted terms and exponent scale.
    pub fn in_view(self, view: &View) -> Self {
        let kept = |on: bool, color: Color| if on { color } else { Vec3::ZERO };
        Self {
            emissive: kept(view.terms.emissive, self.emissive),
            ambient: kept(view.terms.ambient, self.ambient),
            diffuse: kept(view.terms.diffuse, self.diffuse),
            specular: kept(view.terms.specular, self.specular),
            shininess: self.shininess * view.exponent_scale,
            ..self
        }
    }
}

/// What a light of intensity 1 adds.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Lobes {
    /// The diffuse term.
    pub diffuse: Color,
    /// The specular term.
    pub specular: Color,
}

/// Cook-Torrance's three factors.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Factors {
    /// The distribution.
    pub d: f32,
    /// Masking and shadowing.
    pub g: f32,
    /// Fresnel reflectance.
    pub f: Color,
}

/// A point's colour, term by term.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Terms {
    /// The surface's own light.
    pub emissive: Color,
    /// Reflected ambient light.
    pub ambient: Color,
    /// The diffuse terms of all lights.
    pub diffuse: Color,
    /// The specular terms of all lights.
    pub specular: Color,
}

impl Terms {
    /// The colour, where a colour map or vertex colours give `tint`.
    pub fn total(&self, tint: Color) -> Color {
        self.emissive + tint * (self.ambient + self.diffuse) + self.specular
    }
}

impl Model {
    /// The model that `view` uses on an object that pins `pinned`.
    pub fn new(view: &View, pinned: Option<Lighting>) -> Self {
        let View { distribution, masking, fresnel, .. } = *view;
        Self { lighting: view.lighting_for(pinned), distribution, masking, fresnel }
    }

    /// What a light of intensity 1 in direction `l` adds. One behind the surface adds nothing.
    pub fn reflect(&self, surface: &Surface, n: Vec3, l: Vec3, v: Vec3) -> Lobes {
        let n_dot_l = n.dot(l);
        if n_dot_l <= 0.0 {
            return Lobes::default();
        }
        let highlight = match self.lighting {
            Lighting::Phong => Vec3::splat(specular_phong(surface, n, l, v)),
            Lighting::BlinnPhong => Vec3::splat(specular_blinn_phong(surface, n, l, v)),
            Lighting::CookTorrance => self.specular_cook_torrance(surface, n, l, v),
        };
        Lobes { diffuse: surface.diffuse * n_dot_l, specular: surface.specular * highlight }
    }

    /// D, G and F; none where the light or the eye is behind the surface.
    pub fn factors(&self, surface: &Surface, n: Vec3, l: Vec3, v: Vec3) -> Option<Factors> {
        let h = (l + v).normalize_or_zero();
        let cosines @ [n_dot_l, n_dot_v, n_dot_h, v_dot_h] = [n.dot(l), n.dot(v), n.dot(h), v.dot(h)];
        (n_dot_l > 0.0 && n_dot_v > 0.0 && v_dot_h > 0.0).then(|| Factors {
            d: distribution(self.distribution, n_dot_h, surface.roughness),
            g: masking(self.masking, self.distribution, cosines, surface.roughness),
            f: self.fresnel(surface, v_dot_h),
        })
    }

    /// F at cosine `cos`.
    pub fn fresnel(&self, surface: &Surface, cos: f32) -> Color {
        match self.fresnel {
            Fresnel::Exact => surface.eta.map(|eta| fresnel_exact(cos, eta)),
            Fresnel::Schlick => surface.f0.map(|f0| fresnel_schlick(cos, f0)),
        }
    }

    /// Cook and Torrance 1982, normalised as by Walter et al. 2007.
    fn specular_cook_torrance(&self, surface: &Surface, n: Vec3, l: Vec3, v: Vec3) -> Color {
        self.factors(surface, n, l, v).map_or(Vec3::ZERO, |Factors { d, g, f }| f * (PI * d * g / (4.0 * n.dot(v))))
    }
}

/// Phong 1975.
fn specular_phong(surface: &Surface, n: Vec3, l: Vec3, v: Vec3) -> f32 {
    power((2.0 * n.dot(l) * n - l).dot(v), surface.shininess)
}

/// Blinn 1977.
fn specular_blinn_phong(surface: &Surface, n: Vec3, l: Vec3, v: Vec3) -> f32 {
    power(n.dot((l + v).normalize_or_zero()), surface.shininess)
}

/// A cosine to a power: 0 where it is not positive, even for exponent 0.
pub fn power(cos: f32, exponent: f32) -> f32 {
    // Rounding can leave a cosine just above 1, which a large exponent would blow up.
    if cos > 0.0 { cos.min(1.0).powf(exponent) } else { 0.0 }
}
