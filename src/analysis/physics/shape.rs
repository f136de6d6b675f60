//! A BRDF's shape, for drawing: its lobe for one light, and its θh/θd slice.

use std::f32::consts::FRAC_PI_2;

use glam::{Quat, UVec2, Vec3};

use super::brdf;
use crate::analysis::directions::polar;
use crate::analysis::luminance;
use crate::brdf::{Directions, FileModel, Values};
use crate::picture::Picture;

/// The BRDF over all directions to the eye, as a grid of [`Lobe::RINGS`] by [`Lobe::SECTORS`] points.
#[derive(Clone, Debug)]
pub struct Lobe {
    /// Each direction, and the BRDF's luminance there; 0 where that is negative or not finite.
    pub points: Vec<(Vec3, f32)>,
}

impl Lobe {
    /// Rings, from the mirror direction out to the horizon.
    pub const RINGS: usize = 49;
    /// Points in a ring.
    pub const SECTORS: usize = 72;

    /// The lobe for light from `l`. The rings crowd round the mirror direction, so that a narrow peak is drawn whole.
    pub fn new(model: &FileModel, values: &Values, l: Vec3) -> Self {
        let mirror = (-l).reflect(Vec3::Z);
        let pair = |index: usize| {
            let out = (index / Self::SECTORS) as f32 / (Self::RINGS - 1) as f32;
            let horizon = polar(89.0, 360.0 * (index % Self::SECTORS) as f32 / Self::SECTORS as f32);
            // Blending in the plane, and lifting from there, keeps every point above the surface.
            let [from, to] = [mirror, horizon].map(|it| it.truncate() / (1.0 + it.z));
            let flat = from.lerp(to, out * out);
            Directions::local(l, (2.0 * flat).extend(1.0 - flat.length_squared()) / (1.0 + flat.length_squared()))
        };
        let pairs: Vec<_> = (0..Self::RINGS * Self::SECTORS).map(pair).collect();
        let size = |value: Vec3| if value.is_finite() { luminance(value).max(0.0) } else { 0.0 };
        Self { points: pairs.iter().zip(brdf(model, values, &pairs)).map(|(it, value)| (it.v, size(value))).collect() }
    }

    /// The corners of each of the grid's cells, as indices of [`Lobe::points`].
    pub fn cells() -> impl Iterator<Item = [usize; 4]> {
        (0..(Self::RINGS - 1) * Self::SECTORS).map(|at| {
            let beside = at - at % Self::SECTORS + (at + 1) % Self::SECTORS;
            [at, at + Self::SECTORS, beside + Self::SECTORS, beside]
        })
    }
}

/// L and V for the half angle θh and the difference angle θd, in radians, at φd = 90°. Rusinkiewicz, "A New Change of
/// Variables for Efficient BRDF Representation", 1998, section 3.
pub fn half_and_difference(theta_h: f32, theta_d: f32) -> Directions {
    let ((sin, cos), tilt) = (theta_d.sin_cos(), Quat::from_rotation_y(theta_h));
    Directions::local(tilt * Vec3::new(0.0, sin, cos), tilt * Vec3::new(0.0, -sin, cos))
}

/// π times the BRDF, with θh from 0° at the left to 90° and θd from 0° at the bottom to 90°. Burley, "Physically-Based
/// Shading at Disney", 2012, section 4.1.
pub fn slice(model: &FileModel, values: &Values, side: u32) -> Picture {
    let angle = |step: u32| FRAC_PI_2 * (step as f32 + 0.5) / side as f32;
    let pair = |index: u32| half_and_difference(angle(index % side), angle(side - 1 - index / side));
    let pairs: Vec<_> = (0..side * side).map(pair).collect();
    let pixels = model.evaluate_all(values, &pairs).into_iter().zip(&pairs).map(|(bracket, it)| bracket / it.l.z);
    Picture { size: UVec2::splat(side), pixels: pixels.collect() }
}
