//! The lighting models: what one light adds at one point.

use std::f32::consts::PI;

use glam::Vec3;

use super::microfacet::{distribution, fresnel_exact, fresnel_schlick, masking};
use super::{Real, Vector};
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
pub struct Surface<V: Vector = Vec3> {
    /// The emissive term.
    pub emissive: V,
    /// The ambient term: the material's ambient colour times the ambient light.
    pub ambient: V,
    /// The diffuse colour; for Cook-Torrance, times 1 − s.
    pub diffuse: V,
    /// What multiplies the highlight: the specular colour, or for Cook-Torrance s.
    pub specular: V,
    /// The exponent.
    pub shininess: V::Real,
    /// m.
    pub roughness: V::Real,
    /// Reflectance at normal incidence.
    pub f0: V,
    /// The index of refraction that gives `f0`.
    pub eta: V,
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
pub struct Lobes<V: Vector = Vec3> {
    /// The diffuse term.
    pub diffuse: V,
    /// The specular term.
    pub specular: V,
}

/// Cook-Torrance's three factors.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Factors<V: Vector = Vec3> {
    /// The distribution.
    pub d: V::Real,
    /// Masking and shadowing.
    pub g: V::Real,
    /// Fresnel reflectance.
    pub f: V,
}

/// A point's colour, term by term.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Terms<V: Vector = Vec3> {
    /// The surface's own light.
    pub emissive: V,
    /// Reflected ambient light.
    pub ambient: V,
    /// The diffuse terms of all lights.
    pub diffuse: V,
    /// The specular terms of all lights.
    pub specular: V,
}

impl<V: Vector> Terms<V> {
    /// The colour, where a colour map or vertex colours give `tint`.
    #[inline(always)]
    pub fn total(&self, tint: V) -> V {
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
    #[inline(always)]
    pub fn reflect<V: Vector>(&self, surface: &Surface<V>, n: V, l: V, v: V) -> Lobes<V> {
        let n_dot_l = n.dot(l);
        let (diffuse, shines) = (surface.diffuse * n_dot_l.max(0.0), surface.specular.greatest().above(0.0));
        let shines = shines & n_dot_l.above(0.0);
        if !V::Real::any(shines) {
            return Lobes { diffuse, specular: V::from(Vec3::ZERO) };
        }
        let specular = match self.lighting {
            Lighting::Phong => surface.specular * specular_phong(surface, n, l, v),
            Lighting::BlinnPhong => surface.specular * specular_blinn_phong(surface, n, l, v),
            Lighting::CookTorrance => surface.specular * self.specular_cook_torrance(surface, n, l, v),
        };
        Lobes { diffuse, specular: specular.where_else(shines, Vec3::ZERO) }
    }

    /// D, G and F; none where the light or the eye is behind the surface.
    pub fn factors(&self, surface: &Surface, n: Vec3, l: Vec3, v: Vec3) -> Option<Factors> {
        let (factors, defined) = self.factors_where(surface, n, l, v);
        defined.then_some(factors)
    }

    /// F at cosine `cos`.
    #[inline(always)]
    pub fn fresnel<V: Vector>(&self, surface: &Surface<V>, cos: V::Real) -> V {
        V::from(match self.fresnel {
            Fresnel::Exact => {
                let [r, g, b] = surface.eta.parts();
                [fresnel_exact(cos, r), fresnel_exact(cos, g), fresnel_exact(cos, b)]
            }
            Fresnel::Schlick => {
                let [r, g, b] = surface.f0.parts();
                [fresnel_schlick(cos, r), fresnel_schlick(cos, g), fresnel_schlick(cos, b)]
            }
        })
    }

    /// D, G and F, and where they mean anything.
    #[inline(always)]
    fn factors_where<V: Vector>(
        &self,
        surface: &Surface<V>,
        n: V,
        l: V,
        v: V,
    ) -> (Factors<V>, <V::Real as Real>::Mask) {
        let h = (l + v).unit();
        let cosines @ [n_dot_l, n_dot_v, n_dot_h, v_dot_h] = [n.dot(l), n.dot(v), n.dot(h), v.dot(h)];
        let factors = Factors {
            d: distribution(self.distribution, n_dot_h, surface.roughness),
            g: masking(self.masking, self.distribution, cosines, surface.roughness),
            f: self.fresnel(surface, v_dot_h),
        };
        (factors, n_dot_l.above(0.0) & n_dot_v.above(0.0) & v_dot_h.above(0.0))
    }

    /// Cook and Torrance 1982, normalised as by Walter et al. 2007.
    #[inline(always)]
    fn specular_cook_torrance<V: Vector>(&self, surface: &Surface<V>, n: V, l: V, v: V) -> V {
        let (Factors { d, g, f }, defined) = self.factors_where(surface, n, l, v);
        (f * (d * PI * g / (n.dot(v) * 4.0))).where_else(defined, Vec3::ZERO)
    }
}

/// Phong 1975.
#[inline(always)]
fn specular_phong<V: Vector>(surface: &Surface<V>, n: V, l: V, v: V) -> V::Real {
    power(mirrored(l, n).dot(v), surface.shininess)
}

/// Blinn 1977.
#[inline(always)]
fn specular_blinn_phong<V: Vector>(surface: &Surface<V>, n: V, l: V, v: V) -> V::Real {
    power(n.dot((l + v).unit()), surface.shininess)
}

/// R: the mirror image of `l` about the unit normal `n`.
#[inline(always)]
pub fn mirrored<V: Vector>(l: V, n: V) -> V {
    n * (n.dot(l) * 2.0) - l
}

/// A cosine to a power: 0 where it is not positive, even for exponent 0.
#[inline(always)]
pub fn power<R: Real>(cos: R, exponent: R) -> R {
    // Rounding can leave a cosine just above 1, which a large exponent would blow up.
    cos.min(1.0).powf(exponent).where_else(cos.above(0.0), 0.0)
}
