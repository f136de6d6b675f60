//! What every lighting model offers, after the BxDF of Pharr, Jakob and Humphreys, "Physically Based Rendering",
//! 4th edition, 2023, section 9.1.

use std::f32::consts::FRAC_1_PI;

use crate::lanes::{Isa, Real, Vector, Wide, Wide3};
use crate::optics::explanation::Explanation;
use crate::optics::surface::{Lobes, ShadingGeometry, Surface};

/// A setting that some models read and others ignore.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Input {
    /// The material's `specular`.
    Specular,
    /// The material's `shininess`, and the view's `exponent_scale`.
    Shininess,
    /// The material's `specular_weight`.
    SpecularWeight,
    /// The material's `roughness`.
    Roughness,
    /// The material's `f0`.
    F0,
    /// The view's `distribution`, `masking` and `fresnel`.
    MicrofacetOptions,
    /// The geometry's tangents.
    Tangents,
}

/// How a surface reflects light. Renderers, the probe, plots and sweeps know a model only by this.
///
/// Generic methods must be `#[inline(always)]`, so that they compile for the caller's instruction set.
pub trait LightingModel {
    /// What a light of intensity 1 in direction `l` adds: π · BRDF · (N·L). It may be anything where N·L ≤ 0.
    fn evaluate<V: Vector>(&self, surface: &Surface<V>, at: &ShadingGeometry<V>, l: V) -> Lobes<V>;

    /// A direction for the path tracer to follow, from three numbers in 0..1. It may lie below the surface.
    #[inline(always)]
    fn sample<I: Isa>(
        &self,
        _surface: &Surface<Wide3<I>>,
        at: &ShadingGeometry<Wide3<I>>,
        _lobe: Wide<I>,
        [u, turn]: [Wide<I>; 2],
    ) -> Wide3<I> {
        sample_cosine(at.n, sample_azimuth(at.n, turn), u)
    }

    /// The density per solid angle with which [`LightingModel::sample`] gives `l`.
    #[inline(always)]
    fn pdf<I: Isa>(&self, _surface: &Surface<Wide3<I>>, at: &ShadingGeometry<Wide3<I>>, l: Wide3<I>) -> Wide<I> {
        cosine_pdf(at.n, l)
    }

    /// The named terms behind [`LightingModel::evaluate`].
    fn explain(&self, surface: &Surface, at: &ShadingGeometry, l: glam::Vec3) -> Explanation;

    /// Whether `input` changes the result.
    fn reads(&self, input: Input) -> bool;

    /// [`LightingModel::evaluate`] for the GPU: the body of a WGSL function of `surface`, `at` and `l`. It may also
    /// read `pane`, and `tinted_afterwards`, which says whether the two terms must be kept apart.
    fn wgsl(&self) -> String;
}

/// The unit vector at right angles to `n`, a fraction `turn` of the way round it.
#[inline(always)]
pub fn sample_azimuth<I: Isa>(n: Wide3<I>, turn: Wide<I>) -> Wide3<I> {
    let ((tangent, bitangent), (cos, sin)) = (n.orthonormal_basis(), turn.cos_sin_turns());
    (tangent * cos).add_scaled(bitangent, sin)
}

/// A direction between `n` and `azimuth`, cosine-weighted by Malley's method.
#[inline(always)]
pub fn sample_cosine<I: Isa>(n: Wide3<I>, azimuth: Wide3<I>, u: Wide<I>) -> Wide3<I> {
    (azimuth * u.sqrt()).add_scaled(n, u.one_minus().sqrt())
}

/// The pdf of [`sample_cosine`].
#[inline(always)]
pub fn cosine_pdf<I: Isa>(n: Wide3<I>, l: Wide3<I>) -> Wide<I> {
    n.dot(l).max(0.0) * FRAC_1_PI
}
