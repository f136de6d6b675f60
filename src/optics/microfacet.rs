//! Cook-Torrance's D, G and F. `m` is the roughness.

use std::f32::consts::PI;

use crate::scene::{Distribution, Masking};

/// D: the density of microfacets whose normal is H.
pub fn distribution(kind: Distribution, n_dot_h: f32, m: f32) -> f32 {
    // Below 1e-8, cos⁴ would underflow; Beckmann's exponential is 0 long before that.
    let cos2 = (n_dot_h * n_dot_h).clamp(1e-8, 1.0);
    match kind {
        Distribution::Beckmann => distribution_beckmann(cos2, m * m),
        Distribution::Ggx => distribution_ggx(cos2, m * m),
    }
}

/// Beckmann and Spizzichino 1963.
fn distribution_beckmann(cos2: f32, m2: f32) -> f32 {
    ((cos2 - 1.0) / (cos2 * m2)).exp() / (PI * m2 * cos2 * cos2)
}

/// Trowbridge and Reitz 1975; Walter et al. 2007.
fn distribution_ggx(cos2: f32, m2: f32) -> f32 {
    let root = (1.0 - cos2) + cos2 * m2;
    m2 / (PI * root * root)
}

/// G: the share of those microfacets that both the light and the eye can see.
pub fn masking(kind: Masking, shape: Distribution, [n_dot_l, n_dot_v, n_dot_h, v_dot_h]: [f32; 4], m: f32) -> f32 {
    match (kind, shape) {
        (Masking::VCavity, _) => masking_v_cavity(n_dot_l, n_dot_v, n_dot_h, v_dot_h),
        (Masking::Smith, Distribution::Beckmann) => smith_beckmann(n_dot_l, m) * smith_beckmann(n_dot_v, m),
        (Masking::Smith, Distribution::Ggx) => smith_ggx(n_dot_l, m) * smith_ggx(n_dot_v, m),
    }
}

/// Torrance and Sparrow 1967.
fn masking_v_cavity(n_dot_l: f32, n_dot_v: f32, n_dot_h: f32, v_dot_h: f32) -> f32 {
    (2.0 * n_dot_h * n_dot_l.min(n_dot_v) / v_dot_h).min(1.0)
}

/// Smith's G1, by the rational fit of Walter et al. 2007, which reaches 1 at a = 1.6.
fn smith_beckmann(cos: f32, m: f32) -> f32 {
    let a = (cos / (m * (1.0 - cos * cos).max(1e-12).sqrt())).min(1.6);
    ((3.535 * a + 2.181 * a * a) / (1.0 + 2.276 * a + 2.577 * a * a)).min(1.0)
}

/// Smith's G1; Walter et al. 2007.
fn smith_ggx(cos: f32, m: f32) -> f32 {
    2.0 * cos / (cos + (m * m + (1.0 - m * m) * cos * cos).sqrt())
}

/// F for unpolarised light that meets relative index `eta` at cosine `cos`; 1 under total internal reflection.
pub fn fresnel_exact(cos: f32, eta: f32) -> f32 {
    let g2 = (eta * eta - 1.0) + cos * cos;
    if g2 <= 0.0 {
        return 1.0;
    }
    let g = g2.sqrt();
    let a = (g - cos) / (g + cos);
    let b = (cos * (g + cos) - 1.0) / (cos * (g - cos) + 1.0);
    0.5 * a * a * (1.0 + b * b)
}

/// Schlick 1994.
pub fn fresnel_schlick(cos: f32, f0: f32) -> f32 {
    f0 + (1.0 - f0) * (1.0 - cos).max(0.0).powi(5)
}
