//! The scene's camera.

use glam::Vec3;
use serde::{Deserialize, Serialize};

use super::{Animation, Pose, defaults};

/// Where the scene is seen from.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Camera {
    /// The eye.
    pub position: Vec3,
    /// The point in the middle of the picture.
    pub target: Vec3,
    /// The direction that appears upright.
    pub up: Vec3,
    /// How the scene is flattened.
    pub projection: Projection,
    /// Everything nearer than this depth is cut away. 0 cuts nothing that can be seen.
    pub near: f32,
    /// The radius of the path tracer's lens. 0 is a pinhole.
    pub aperture: f32,
    /// The depth that is sharp under an aperture. 0 focuses on the target.
    pub focus_distance: f32,
    /// Motions, applied in order.
    pub animations: Vec<Animation>,
}

impl Default for Camera {
    fn default() -> Self {
        Self {
            position: Vec3::new(0.0, 2.0, 6.0),
            target: Vec3::ZERO,
            up: Vec3::Y,
            projection: Projection::Perspective { fov_y: fov_y() },
            near: 0.0,
            aperture: 0.0,
            focus_distance: 0.0,
            animations: Vec::new(),
        }
    }
}

impl Camera {
    /// Its authored pose.
    pub fn rest(&self) -> Pose {
        Pose { position: self.position, target: self.target, ..Pose::REST }
    }

    /// Where the camera is at `time`.
    pub fn pose(&self, time: f32) -> Pose {
        self.rest().animated(&self.animations, time)
    }
}

/// How the scene is flattened onto the picture.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub enum Projection {
    /// Rays spread from the eye.
    Perspective {
        /// The vertical field of view, in degrees.
        #[serde(default = "fov_y")]
        fov_y: f32,
    },
    /// Rays are parallel.
    Orthographic {
        /// How much of the scene fits between the picture's top and bottom.
        #[serde(default = "height")]
        height: f32,
    },
}

defaults! {
    fov_y: f32 = 45.0;
    height: f32 = 4.0;
}
