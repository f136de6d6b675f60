//! A GGX lobe that stands in for any model's highlight, to choose directions by.
//!
//! Its width is measured by evaluating the model, so models from files need say nothing about themselves.

use std::f32::consts::{FRAC_1_PI, FRAC_1_SQRT_2, TAU};

use glam::{Vec3, Vec4, vec3};

use super::panorama::brightness;
use crate::lanes::{Real, Vector};
use crate::optics::{Input, LightingModel, Model, ShadingGeometry, Surface, distribution, reflect_about};
use crate::scene::Distribution;

/// The least slope that the stand-in has. environment.wgsl has the same.
const NARROWEST: f32 = 0.002;
/// 1/φ, the step that spreads points most evenly round a circle.
pub const GOLDEN: f32 = 0.618_034;

/// How wide a model's highlight is, as a function of the parameters that maps can change.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct SpecularLobe {
    /// The width is this dotted with (1, roughness, 1/√(shininess + 2)). Zero means that there is no highlight.
    pub coefficients: Vec3,
}

impl SpecularLobe {
    /// The lobe of `model` on `surface`: the slope of the half vector at which it has fallen to a quarter.
    pub fn measure(model: &Model, surface: &Surface) -> Self {
        const STEPS: i32 = 20;
        const RATIO: f32 = 1.38;
        // Not head on, where Fresnel's factor may be 0.
        let at = seen_at(0.87);
        let brdf = |tilt: Vec3| {
            let l = reflect_about(at.v, (Vec3::Z + tilt).normalize());
            brightness(model.evaluate(surface, &at, l).specular) / l.z.max(0.2)
        };
        let peak = brdf(Vec3::ZERO);
        let width_along = |axis: Vec3| {
            let values: Vec<_> = (0..STEPS).map(|step| brdf(NARROWEST * RATIO.powi(step) * axis)).collect();
            // What is left far from the peak is a file model's diffuse term.
            let floor = values.iter().copied().fold(peak, f32::min);
            let quarter = floor + 0.25 * (peak - floor);
            let step = values.iter().position(|&value| value < quarter).filter(|_| peak - floor > 0.02 * peak)?;
            let before = if step == 0 { peak } else { values[step - 1] };
            Some(NARROWEST * RATIO.powf(step as f32 - (quarter - values[step]) / (before - values[step])))
        };
        let width = width_along(Vec3::X).zip(width_along(Vec3::Y)).map_or(0.0, |(x, y)| (x * y).sqrt());
        let coefficients = if model.reads(Input::Roughness) {
            Vec3::Y / surface.roughness
        } else if model.reads(Input::Shininess) {
            Vec3::Z * (surface.shininess + 2.0).sqrt()
        } else {
            Vec3::X
        };
        Self { coefficients: width * coefficients }
    }

    /// The GGX roughness that stands in for it on `surface`.
    #[inline(always)]
    pub fn width<V: Vector>(&self, surface: &Surface<V>) -> V::Real {
        let Vec3 { x, y, z } = self.coefficients;
        (surface.roughness * y + (surface.shininess + 2.0).sqrt().recip() * z + x).max(NARROWEST)
    }

    /// For `preview` in environment.wgsl: the highlight's albedo over its peak and its squared width, as N·V goes
    /// from 0 to 1 in thirds.
    pub fn gains(&self, model: &Model, surface: &Surface) -> Vec4 {
        const COUNT: usize = 24;
        const MOST: f32 = 16.0;
        if self.coefficients == Vec3::ZERO {
            return Vec4::ZERO;
        }
        let width = self.width(surface);
        let gain = |n_dot_v: f32| {
            let at = seen_at(n_dot_v);
            let (stand_in, specular) =
                (VisibleNormals::new(&at, width), |l| brightness(model.evaluate(surface, &at, l).specular));
            let floor = specular(FRAC_1_SQRT_2 * vec3(0.0, 1.0, 1.0)) / FRAC_1_SQRT_2;
            let estimate =
                |l: Vec3| (specular(l) - floor * l.z.max(0.0)) / (stand_in.pdf(l) + l.z.max(0.0) * FRAC_1_PI);
            let both_ways = |index: usize| {
                let (u, (sin, cos)) = ((index as f32 + 0.5) / COUNT as f32, (TAU * GOLDEN * index as f32).sin_cos());
                let cosine_weighted = vec3(u.sqrt() * cos, u.sqrt() * sin, (1.0 - u).sqrt());
                estimate(stand_in.sample(vec3(cos, sin, u))) + estimate(cosine_weighted)
            };
            let albedo = (0..COUNT).map(both_ways).sum::<f32>() * FRAC_1_PI / COUNT as f32;
            let peak = specular(reflect_about(at.v, at.n)) - floor * n_dot_v;
            if peak > 0.0 && albedo > 0.0 { (albedo / (peak * width * width)).min(MOST) } else { 0.0 }
        };
        Vec4::from([0.03, 1.0 / 3.0, 2.0 / 3.0, 1.0].map(gain))
    }
}

/// A surface that faces +Z with its tangent along X, seen from the side of +X.
fn seen_at(n_dot_v: f32) -> ShadingGeometry {
    ShadingGeometry {
        bitangent: Vec3::Y,
        ..ShadingGeometry::new(Vec3::Z, vec3((1.0 - n_dot_v * n_dot_v).sqrt(), 0.0, n_dot_v))
    }
}

/// Mirror directions about GGX's visible normals: Dupuy and Benyoub, "Sampling Visible GGX Normals with Spherical
/// Caps", 2023, listing 3. N·V must be above 0.
pub struct VisibleNormals<V: Vector> {
    n: V,
    v: V,
    /// Across the plane of N and V, and along it.
    tangents: [V; 2],
    width: V::Real,
    /// V's parts along the second tangent and N, once the lobe is stretched to a hemisphere.
    stretched: [V::Real; 2],
    /// G1(V) / (4 N·V).
    scale: V::Real,
}

impl<V: Vector> VisibleNormals<V> {
    /// The lobe of roughness `width`.
    #[inline(always)]
    pub fn new(&ShadingGeometry { n, v, .. }: &ShadingGeometry<V>, width: V::Real) -> Self {
        // A frame that follows the eye has no seam across a smooth surface. Seen head on, any frame will do.
        let across = cross(n, v);
        let across = across.select(across.dot(across).above(1e-8), cross(n, V::from(vec3(0.31, 0.57, 0.76))));
        let across = across.normalize_or_zero();
        let along = cross(across, n);
        let (side, up) = (along.dot(v) * width, n.dot(v));
        let length = (side * side + up * up).sqrt();
        let (stretched, scale) = ([side / length, up / length], ((up + length) * 2.0).recip());
        Self { n, v, tangents: [across, along], width, stretched, scale }
    }

    /// The direction for `point`: the cosine and sine of an angle, and a number in 0..1.
    #[inline(always)]
    pub fn sample(&self, point: Vec3) -> V {
        let ([side, up], [across, along]) = (self.stretched, self.tangents);
        let z = (up + 1.0) * (1.0 - point.z) - up;
        let radius = (z * z).one_minus().max(0.0).sqrt();
        let tilt = across * (radius * point.y) + along * (radius * point.x + side);
        reflect_about(self.v, (tilt * self.width + self.n * (z + up)).normalize_or_zero())
    }

    /// The density of `l` per solid angle.
    #[inline(always)]
    pub fn pdf(&self, l: V) -> V::Real {
        distribution(Distribution::Ggx, self.n.dot((l + self.v).normalize_or_zero()), self.width) * self.scale
    }
}

#[inline(always)]
fn cross<V: Vector>(a: V, b: V) -> V {
    let ([ax, ay, az], [bx, by, bz]) = (a.to_array(), b.to_array());
    V::from([ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx])
}
