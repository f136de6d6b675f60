//! How much of a light arrives at a point, and from where.

use glam::Vec3;

use super::surface::power;
use crate::lanes::{Real, Vector};
use crate::scene::{Color, Light, LightKind, Pose};

/// A light at one moment.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PosedLight {
    /// Its place in the scene's list of lights.
    pub index: usize,
    /// How its light spreads.
    pub kind: LightKind,
    /// Where it is.
    pub position: Vec3,
    /// The way it shines, of length 1.
    pub direction: Vec3,
    /// Colour times intensity.
    pub color: Color,
    /// (c1, c2, c3).
    pub attenuation: Vec3,
    /// The cosine of a spot light's half-angle.
    pub cos_angle: f32,
}

/// A light as seen from a point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Incident<V: Vector = Vec3> {
    /// L; zero at the light itself.
    pub to_light: V,
    /// d; infinite for a directional light.
    pub distance: V::Real,
    /// The share of the light's colour that arrives.
    pub falloff: V::Real,
}

impl PosedLight {
    /// Light number `index` in `pose`.
    pub fn new(index: usize, light: &Light, pose: &Pose) -> Self {
        Self {
            index,
            kind: light.kind,
            position: pose.position,
            direction: pose.direction.normalize_or(Vec3::NEG_Y),
            color: pose.color * pose.intensity * pose.pulse,
            attenuation: light.attenuation,
            cos_angle: if let LightKind::Spot { angle, .. } = light.kind { angle.to_radians().cos() } else { -1.0 },
        }
    }

    /// The unit directions of an area light's width and height.
    pub fn axes(&self) -> (Vec3, Vec3) {
        let width = Vec3::Y.cross(self.direction).normalize_or(Vec3::X);
        (width, self.direction.cross(width))
    }

    /// This light as seen from `point`.
    #[inline(always)]
    pub fn incident<V: Vector>(&self, point: V) -> Incident<V> {
        let offset = V::from(self.position) - point;
        let distance = offset.dot(offset).sqrt();
        // A light on the surface lies in no direction, and so lights nothing there.
        let apart = distance.at_least(1e-9);
        let to_light = offset * distance.recip().select(apart, 0.0);
        let cos = -to_light.dot(V::from(self.direction));
        let falloff = match self.kind {
            LightKind::Directional => {
                let (distance, falloff) = (V::Real::from(f32::INFINITY), V::Real::from(1.0));
                return Incident { to_light: V::from(-self.direction), distance, falloff };
            }
            LightKind::Point => attenuation(self.attenuation, distance),
            LightKind::Spot { exponent, .. } => {
                let beam = power(cos, V::Real::from(exponent)).select(cos.at_least(self.cos_angle), 0.0);
                attenuation(self.attenuation, distance) * beam
            }
            LightKind::Area { .. } => cos.max(0.0) / (distance * distance),
        };
        Incident { to_light, distance, falloff: falloff.select(apart, 0.0) }
    }
}

/// min(1 / (c1 + c2·d + c3·d²), 1).
#[inline(always)]
pub fn attenuation<R: Real>(c: Vec3, distance: R) -> R {
    (distance * (distance * c.z + c.y) + c.x).max(1.0).recip()
}
