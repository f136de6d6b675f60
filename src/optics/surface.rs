//! What a lighting model is given at a point, and what it gives back.

use glam::Vec3;

use crate::lanes::{Isa, Real, Vector, Wide3};
use crate::scene::{Color, Material, TermSet};

/// A material's parameters at one point, each in its safe range.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Surface<V: Vector = Vec3> {
    /// The emissive term.
    pub emissive: V,
    /// The ambient term: the material's ambient colour times the ambient light.
    pub ambient: V,
    /// The diffuse colour, kd.
    pub diffuse: V,
    /// The specular colour, ks.
    pub specular: V,
    /// The specular exponent, n.
    pub shininess: V::Real,
    /// 1 − s. It is kept apart from s, so that muting the highlight does not brighten the diffuse term.
    pub diffuse_weight: V::Real,
    /// s.
    pub specular_weight: V::Real,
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

    /// It neither reflects nor emits.
    pub const BLACK: Self = Self {
        emissive: Vec3::ZERO,
        ambient: Vec3::ZERO,
        diffuse: Vec3::ZERO,
        specular: Vec3::ZERO,
        shininess: 0.0,
        diffuse_weight: 1.0,
        specular_weight: 0.0,
        roughness: 1.0,
        f0: Vec3::ZERO,
        eta: Vec3::ONE,
    };

    /// `material` under the scene's ambient light.
    pub fn new(material: &Material, ambient_light: Color) -> Self {
        Self {
            emissive: material.emissive,
            ambient: material.ambient * ambient_light,
            diffuse: material.diffuse,
            specular: material.specular,
            shininess: material.shininess,
            diffuse_weight: 1.0 - material.specular_weight,
            specular_weight: material.specular_weight,
            roughness: material.roughness.max(Self::LEAST_ROUGHNESS),
            f0: material.f0,
            eta: eta_from_f0(material.f0),
        }
    }

    /// This surface with only the `terms` that are on.
    pub fn with_terms(self, terms: TermSet) -> Self {
        Self {
            emissive: self.emissive * f32::from(terms.emissive),
            ambient: self.ambient * f32::from(terms.ambient),
            diffuse: self.diffuse * f32::from(terms.diffuse),
            specular: self.specular * f32::from(terms.specular),
            specular_weight: self.specular_weight * f32::from(terms.specular),
            ..self
        }
    }

    /// This surface in every lane.
    #[inline(always)]
    pub fn splat<V: Vector>(&self) -> Surface<V> {
        Surface {
            emissive: self.emissive.into(),
            ambient: self.ambient.into(),
            diffuse: self.diffuse.into(),
            specular: self.specular.into(),
            shininess: self.shininess.into(),
            diffuse_weight: self.diffuse_weight.into(),
            specular_weight: self.specular_weight.into(),
            roughness: self.roughness.into(),
            f0: self.f0.into(),
            eta: self.eta.into(),
        }
    }
}

impl<V: Vector> Surface<V> {
    /// Gives the lanes of `mask` the parameters of `other`.
    #[inline(always)]
    pub fn set(&mut self, mask: <V::Real as Real>::Mask, other: &Surface) {
        let other = other.splat::<V>();
        self.emissive = other.emissive.select(mask, self.emissive);
        self.ambient = other.ambient.select(mask, self.ambient);
        self.diffuse = other.diffuse.select(mask, self.diffuse);
        self.specular = other.specular.select(mask, self.specular);
        self.shininess = other.shininess.select(mask, self.shininess);
        self.diffuse_weight = other.diffuse_weight.select(mask, self.diffuse_weight);
        self.specular_weight = other.specular_weight.select(mask, self.specular_weight);
        self.roughness = other.roughness.select(mask, self.roughness);
        self.f0 = other.f0.select(mask, self.f0);
        self.eta = other.eta.select(mask, self.eta);
    }
}

impl<I: Isa> Surface<Wide3<I>> {
    /// One lane's parameters.
    pub fn lane(&self, lane: usize) -> Surface {
        Surface {
            emissive: self.emissive.lane(lane),
            ambient: self.ambient.lane(lane),
            diffuse: self.diffuse.lane(lane),
            specular: self.specular.lane(lane),
            shininess: self.shininess[lane],
            diffuse_weight: self.diffuse_weight[lane],
            specular_weight: self.specular_weight[lane],
            roughness: self.roughness[lane],
            f0: self.f0.lane(lane),
            eta: self.eta.lane(lane),
        }
    }
}

/// The Fresnel equation at normal incidence, solved for the index.
pub fn eta_from_f0(f0: Color) -> Vec3 {
    // At f0 = 1 the index would be infinite.
    let root = f0.map(|f0| f0.sqrt().min(0.99999));
    (1.0 + root) / (1.0 - root)
}

/// The unit directions at a point that do not depend on the light, in the world.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ShadingGeometry<V: Vector = Vec3> {
    /// The normal, N. Zero takes no light.
    pub n: V,
    /// Towards the eye, V.
    pub v: V,
    /// Any vector whose cross product with N points along the tangent X; zero where the model reads no tangents.
    pub bitangent: V,
}

impl<V: Vector> ShadingGeometry<V> {
    /// A surface with normal `n`, seen from `v`.
    #[inline(always)]
    pub fn new(n: V, v: V) -> Self {
        Self { n, v, bitangent: V::from(Vec3::ZERO) }
    }

    /// H, for a light in direction `l`.
    #[inline(always)]
    pub fn half_vector(&self, l: V) -> V {
        (l + self.v).normalize_or_zero()
    }
}

/// Reflected light, in two parts.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Lobes<V: Vector = Vec3> {
    /// The diffuse term.
    pub diffuse: V,
    /// The specular term.
    pub specular: V,
}

impl<V: Vector> Lobes<V> {
    /// No light.
    #[inline(always)]
    pub fn zero() -> Self {
        Self { diffuse: V::from(Vec3::ZERO), specular: V::from(Vec3::ZERO) }
    }

    /// Both parts together.
    #[inline(always)]
    pub fn sum(&self) -> V {
        self.diffuse + self.specular
    }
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
    /// The terms of `surface` when it reflects `lobes`.
    #[inline(always)]
    pub fn new(surface: &Surface<V>, Lobes { diffuse, specular }: Lobes<V>) -> Self {
        Self { emissive: surface.emissive, ambient: surface.ambient, diffuse, specular }
    }

    /// The colour.
    #[inline(always)]
    pub fn total(&self) -> V {
        self.emissive + (self.ambient + self.diffuse) + self.specular
    }
}

/// R: the mirror image of `l` about the unit normal `n`.
#[inline(always)]
pub fn reflect_about<V: Vector>(l: V, n: V) -> V {
    n * (n.dot(l) * 2.0) - l
}

/// A cosine to a power: 0 where it is not positive, even for exponent 0.
#[inline(always)]
pub fn power<R: Real>(cos: R, exponent: R) -> R {
    // Rounding can leave a cosine just above 1, which a large exponent would blow up.
    cos.min(1.0).powf(exponent).select(cos.above(0.0), 0.0)
}
