//! The white furnace: how much of a uniform light a surface sends toward the eye, at each angle.

use std::f32::consts::{FRAC_PI_2, PI, TAU};

use glam::{DVec3, Vec3};
use rayon::prelude::*;

use crate::analysis::directions::{at_height, polar};
use crate::brdf::{Directions, FileModel, Values};

/// Samples of each of the two kinds. A Fibonacci number, so that the lattice closes.
const SAMPLES: usize = 4181;
const LATTICE_STEP: usize = 2584;

/// The directional albedo at one angle: 1 is all of the light.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Albedo {
    /// From N to V, in degrees.
    pub angle: f32,
    /// For an anisotropic model, the φ of V at which it is largest.
    pub azimuth: f32,
    /// Per channel.
    pub color: Vec3,
}

/// The albedo at every 5°, from 0° to 85°.
pub fn run(model: &FileModel, values: &Values) -> Vec<Albedo> {
    let azimuths: &[f32] = if model.uses_tangents() { &[0.0, 45.0, 90.0, 135.0] } else { &[0.0] };
    let largest = |step: u8| {
        let angle = 5.0 * f32::from(step);
        let at = |&azimuth: &f32| Albedo { angle, azimuth, color: albedo(model, values, polar(angle, azimuth)) };
        azimuths.iter().map(at).max_by(|a, b| a.color.max_element().total_cmp(&b.color.max_element()))
    };
    (0..18).into_par_iter().filter_map(largest).collect()
}

/// (1/π) ∫ bracket dω. A lattice of directions finds what is broad, and one of half vectors crowded round N finds a
/// highlight however narrow. The balance heuristic joins them: Veach and Guibas, "Optimally Combining Sampling
/// Techniques for Monte Carlo Rendering", 1995, section 3.3.
pub fn albedo(model: &FileModel, values: &Values, v: Vec3) -> Vec3 {
    let lights = |index: usize| {
        let [u, turn] = [index, index * LATTICE_STEP % SAMPLES].map(|it| (it as f32 + 0.5) / SAMPLES as f32);
        [at_height(u, turn), (-v).reflect(polar(90.0 * u.powi(3), 360.0 * turn))]
    };
    let pairs: Vec<_> = (0..SAMPLES).flat_map(lights).filter(|l| l.z > 0.0).map(|l| Directions::local(l, v)).collect();
    let pdf_sum = |l: Vec3| {
        let h = (l + v).normalize();
        let sine = h.truncate().length().max(1e-12);
        let u = (sine.atan2(h.z) / FRAC_PI_2).cbrt();
        // dω_h = sin θ · (3π/2) u² du · 2π d(turn), and dω_l = 4 (V·H) dω_h.
        1.0 / TAU + 1.0 / (sine * 3.0 * PI * PI * u * u * 4.0 * v.dot(h))
    };
    let finite = model.evaluate_all(values, &pairs).into_iter().zip(&pairs).filter(|(it, _)| it.is_finite());
    let sum: DVec3 = finite.map(|(bracket, pair)| bracket.as_dvec3() / f64::from(pdf_sum(pair.l))).sum();
    (sum / f64::from(PI * SAMPLES as f32)).as_vec3().min(Vec3::MAX)
}
