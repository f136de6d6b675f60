//! Lights.

use glam::{Vec2, Vec3};
use serde::{Deserialize, Serialize};

use super::{Animation, Color, Pose, defaults, one, ones};

/// A source of light.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Light {
    /// What the outliner and the probe call it.
    #[serde(default)]
    pub name: String,
    /// How its light spreads.
    pub kind: LightKind,
    /// Where it is. A directional light only keeps its icon here.
    #[serde(default = "position")]
    pub position: Vec3,
    /// The way it shines; of any length but zero.
    #[serde(default = "direction")]
    pub direction: Vec3,
    /// Its colour.
    #[serde(default = "ones")]
    pub color: Color,
    /// Multiplies `color`. At 1 it makes a white matte surface that faces it white.
    #[serde(default = "one")]
    pub intensity: f32,
    /// (c1, c2, c3) of min(1 / (c1 + c2·d + c3·d²), 1), for point and spot lights.
    #[serde(default = "attenuation")]
    pub attenuation: Vec3,
    /// Switches it off.
    #[serde(default)]
    pub hidden: bool,
    /// Motions, applied in order.
    #[serde(default)]
    pub animations: Vec<Animation>,
}

impl Light {
    /// A light of `kind` with every other field at its default.
    pub fn new(kind: LightKind) -> Self {
        Self {
            name: String::new(),
            kind,
            position: position(),
            direction: direction(),
            color: ones(),
            intensity: one(),
            attenuation: attenuation(),
            hidden: false,
            animations: Vec::new(),
        }
    }

    /// Its authored pose.
    pub fn rest(&self) -> Pose {
        let Self { position, direction, color, intensity, .. } = *self;
        Pose { position, direction, color, intensity, ..Pose::REST }
    }

    /// Where and how bright the light is at `time`.
    pub fn pose(&self, time: f32) -> Pose {
        self.rest().animated(&self.animations, time)
    }
}

/// How a light's light spreads.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub enum LightKind {
    /// Equally in all directions.
    Point,
    /// In parallel rays, from infinitely far away.
    Directional,
    /// In a cone.
    Spot {
        /// The cone's half-angle, in degrees.
        #[serde(default = "angle")]
        angle: f32,
        /// How fast it fades away from the axis: the power of cos θ.
        #[serde(default = "one")]
        exponent: f32,
    },
    /// From the front of a rectangle.
    Area {
        /// Width and height.
        #[serde(default = "size")]
        size: Vec2,
    },
}

impl LightKind {
    /// Each kind, at its defaults.
    pub fn all() -> [Self; 4] {
        [Self::Point, Self::Directional, Self::Spot { angle: angle(), exponent: one() }, Self::Area { size: size() }]
    }

    /// The kind, as a file spells it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Point => "Point",
            Self::Directional => "Directional",
            Self::Spot { .. } => "Spot",
            Self::Area { .. } => "Area",
        }
    }
}

defaults! {
    position: Vec3 = Vec3::new(3.0, 4.0, 5.0);
    direction: Vec3 = Vec3::NEG_Y;
    attenuation: Vec3 = Vec3::X;
    angle: f32 = 30.0;
    size: Vec2 = Vec2::ONE;
}
