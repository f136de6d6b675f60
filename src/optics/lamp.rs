//! How much of a light arrives at a point, and from where.

use glam::Vec3;

use super::power;
use crate::scene::{Color, Light, LightKind, Pose};

/// A light at one moment.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Lamp {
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

/// A lamp as seen from a point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Incident {
    /// L; zero at the lamp itself.
    pub to_light: Vec3,
    /// d; infinite for a directional light.
    pub distance: f32,
    /// The share of the lamp's colour that arrives.
    pub falloff: f32,
}

impl Lamp {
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

    /// This lamp as seen from `point`.
    pub fn incident(&self, point: Vec3) -> Incident {
        let offset = self.position - point;
        let distance = offset.length();
        let to_light = offset / distance;
        let cos = -to_light.dot(self.direction);
        let falloff = match self.kind {
            LightKind::Directional => {
                return Incident { to_light: -self.direction, distance: f32::INFINITY, falloff: 1.0 };
            }
            // A lamp on the surface lies in no direction, and so lights nothing there.
            _ if distance < 1e-9 => return Incident { to_light: Vec3::ZERO, distance, falloff: 0.0 },
            LightKind::Point => attenuation(self.attenuation, distance),
            LightKind::Spot { exponent, .. } if cos >= self.cos_angle => {
                attenuation(self.attenuation, distance) * power(cos, exponent)
            }
            LightKind::Spot { .. } => 0.0,
            LightKind::Area { .. } => cos.max(0.0) / (distance * distance),
        };
        Incident { to_light, distance, falloff }
    }
}

/// min(1 / (c1 + c2·d + c3·d²), 1).
pub fn attenuation(c: Vec3, distance: f32) -> f32 {
    1.0 / (c.x + distance * (c.y + distance * c.z)).max(1.0)
}
