//! Cook-Torrance's D, G and F. `m` is the roughness.
//!
//! "Walter" is Walter, Marschner, Li and Torrance, "Microfacet Models for Refraction through Rough Surfaces", 2007.

use std::f32::consts::PI;

use crate::lanes::Real;
use crate::scene::{Distribution, Masking};

/// D: the density of microfacets whose normal is H.
#[inline(always)]
pub fn distribution<R: Real>(kind: Distribution, n_dot_h: R, m: R) -> R {
    // Below 1e-8, cos⁴ would underflow; Beckmann's exponential is 0 long before that.
    let cos2 = (n_dot_h * n_dot_h).max(1e-8).min(1.0);
    match kind {
        Distribution::Beckmann => distribution_beckmann(cos2, m * m),
        Distribution::Ggx => distribution_ggx(cos2, m * m),
    }
}

/// Beckmann and Spizzichino, "The Scattering of Electromagnetic Waves from Rough Surfaces", 1963; Walter, equation 25.
#[inline(always)]
fn distribution_beckmann<R: Real>(cos2: R, m2: R) -> R {
    ((cos2 - 1.0) / (cos2 * m2)).exp() / (m2 * PI * cos2 * cos2)
}

/// Trowbridge and Reitz, "Average Irregularity Representation of a Rough Surface for Ray Reflection", 1975; Walter,
/// equation 33.
#[inline(always)]
fn distribution_ggx<R: Real>(cos2: R, m2: R) -> R {
    let root = cos2.one_minus() + cos2 * m2;
    m2 / (root * PI * root)
}

/// G: the share of those microfacets that both the light and the eye can see.
#[inline(always)]
pub fn masking<R: Real>(kind: Masking, shape: Distribution, [n_dot_l, n_dot_v, n_dot_h, v_dot_h]: [R; 4], m: R) -> R {
    match (kind, shape) {
        (Masking::VCavity, _) => masking_v_cavity(n_dot_l, n_dot_v, n_dot_h, v_dot_h),
        (Masking::Smith, Distribution::Beckmann) => smith_beckmann(n_dot_l, m) * smith_beckmann(n_dot_v, m),
        (Masking::Smith, Distribution::Ggx) => smith_ggx(n_dot_l, m) * smith_ggx(n_dot_v, m),
    }
}

/// Torrance and Sparrow, "Theory for Off-Specular Reflection from Roughened Surfaces", 1967, as Blinn 1977 writes it.
#[inline(always)]
fn masking_v_cavity<R: Real>(n_dot_l: R, n_dot_v: R, n_dot_h: R, v_dot_h: R) -> R {
    (n_dot_h * 2.0 * n_dot_l.min(n_dot_v) / v_dot_h).min(1.0)
}

/// Smith's G1, by the rational fit of Walter, equation 27, which reaches 1 at a = 1.6.
#[inline(always)]
fn smith_beckmann<R: Real>(cos: R, m: R) -> R {
    let a = (cos / (m * (cos * cos).one_minus().max(1e-12).sqrt())).min(1.6);
    ((a * 3.535 + a * a * 2.181) / (a * 2.276 + a * a * 2.577 + 1.0)).min(1.0)
}

/// Smith's G1; Walter, equation 34.
#[inline(always)]
fn smith_ggx<R: Real>(cos: R, m: R) -> R {
    cos * 2.0 / (cos + (cos * cos + m * m * (cos * cos).one_minus().max(0.0)).sqrt())
}

/// F for unpolarised light that meets relative index `eta` at cosine `cos`; 1 under total internal reflection.
///
/// Walter, equation 22.
#[inline(always)]
pub fn fresnel_exact<R: Real>(cos: R, eta: R) -> R {
    let g2 = (eta * eta - 1.0) + cos * cos;
    let g = g2.sqrt();
    let a = (g - cos) / (g + cos);
    let b = (cos * (g + cos) - 1.0) / (cos * (g - cos) + 1.0);
    (a * a * 0.5 * (b * b + 1.0)).select(g2.above(0.0), 1.0)
}

/// Schlick, "An Inexpensive BRDF Model for Physically-based Rendering", 1994, equation 15.
#[inline(always)]
pub fn fresnel_schlick<R: Real>(cos: R, f0: R) -> R {
    let x = cos.one_minus().max(0.0);
    f0 + f0.one_minus() * (x * x) * (x * x) * x
}
