//! The rough part of the path tracer's BSDF: Cook-Torrance, with a way to choose directions in proportion to it.

use std::f32::consts::FRAC_1_PI;

use crate::lanes::{Isa, Wide, Wide3};
use crate::optics::{Model, Real, Surface, Vector, distribution, fresnel_schlick, masking, mirrored};
use crate::scene::{Distribution, Masking};

/// A surface point as seen from one direction, for each lane.
pub struct Bsdf<'a, I: Isa> {
    model: Model,
    surface: &'a Surface<Wide3<I>>,
    n: Wide3<I>,
    v: Wide3<I>,
    /// The chance of following the highlight rather than the diffuse lobe.
    gloss: Wide<I>,
}

impl<'a, I: Isa> Bsdf<'a, I> {
    /// `surface`, with normal `n`, seen from `v`.
    #[inline(always)]
    pub fn new(model: Model, surface: &'a Surface<Wide3<I>>, n: Wide3<I>, v: Wide3<I>) -> Self {
        // Roughly the two albedos. The highlight's is kept above 0, since F can be 0 head on and not elsewhere.
        let shine = surface.specular.greatest() * (fresnel_schlick(n.dot(v), surface.f0.greatest()) + 0.02);
        let gloss =
            (shine / (shine + surface.diffuse.greatest())).where_else(shine.above(0.0) & n.dot(v).above(0.0), 0.0);
        Self { model, surface, n, v, gloss }
    }

    /// The BRDF times N·L, and the density per solid angle with which [`Bsdf::choose`] gives `l`.
    #[inline(always)]
    pub fn evaluate(&self, l: Wide3<I>) -> (Wide3<I>, Wide<I>) {
        let Self { model, surface, n, v, gloss } = *self;
        let lobes = model.reflect(surface, n, l, v);
        let mut density = gloss.complement() * n.dot(l).max(0.0) * FRAC_1_PI;
        if gloss.above(0.0).any() {
            let h = (l + v).unit();
            let (n_dot_v, n_dot_h) = (n.dot(v), n.dot(h));
            let cosines = [Wide::from(1.0), n_dot_v, n_dot_h, v.dot(h)];
            let visible = masking(Masking::VCavity, model.distribution, cosines, surface.roughness);
            let highlight = distribution(model.distribution, n_dot_h, surface.roughness) * visible / (n_dot_v * 4.0);
            density = density + (gloss * highlight).where_else(gloss.above(0.0) & n_dot_h.above(0.0), 0.0);
        }
        ((lobes.diffuse + lobes.specular) * Wide::from(FRAC_1_PI), density)
    }

    /// A direction, by three numbers in 0..1. It may lie below the surface, where the BRDF is 0.
    #[inline(always)]
    pub fn choose(&self, lobe: Wide<I>, [u, turn]: [Wide<I>; 2]) -> Wide3<I> {
        let Self { model, surface, n, v, gloss } = *self;
        let ((across, up), (cos, sin)) = (n.tangents(), turn.on_circle());
        let around = (across * cos).moved(up, sin);
        let diffuse = (around * u.sqrt()).moved(n, u.complement().sqrt());
        let glossy = lobe.below(gloss);
        if !glossy.any() {
            return diffuse;
        }
        let slope2 = match model.distribution {
            Distribution::Beckmann => -u.complement().ln(),
            Distribution::Ggx => u / u.complement(),
        };
        // A groove has two walls: take each as often as the eye sees it (Heitz and d'Eon 2014).
        let tilt = around * (surface.roughness * slope2.max(0.0).sqrt());
        let (seen, other_seen) = ((n + tilt).dot(v).max(0.0), (n - tilt).dot(v).max(0.0));
        let h = (n + tilt).where_else((lobe * (seen + other_seen)).below(seen * gloss), n - tilt);
        mirrored(v, h.unit()).where_else(glossy, diffuse)
    }
}
