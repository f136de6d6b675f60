//! Objects and their shapes.

use std::collections::BTreeMap;

use glam::{Vec2, Vec3};
use serde::{Deserialize, Serialize};

use super::{Animation, Lighting, Pose, Shading, choice, defaults, one, ones};

/// A shape with a material and a place.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Object {
    /// What the outliner and the probe call it.
    #[serde(default)]
    pub name: String,
    /// Its geometry.
    pub shape: Shape,
    /// A key of the scene's materials. Empty means the default material.
    #[serde(default)]
    pub material: String,
    /// For a mesh file: the scene material for each of the file's materials. Other parts use `material`.
    #[serde(default)]
    pub part_materials: BTreeMap<String, String>,
    /// Where its origin is.
    #[serde(default)]
    pub position: Vec3,
    /// Degrees about the fixed X, then Y, then Z axis; applied after `scale`.
    #[serde(default)]
    pub rotation: Vec3,
    /// Stretch along its own axes. A negative value mirrors.
    #[serde(default = "ones")]
    pub scale: Vec3,
    /// Pins the lighting model, whatever the view says.
    #[serde(default)]
    pub lighting: Option<Lighting>,
    /// Pins the shading, whatever the view says.
    #[serde(default)]
    pub shading: Option<Shading>,
    /// Leaves it out of every picture.
    #[serde(default)]
    pub hidden: bool,
    /// Motions, applied in order.
    #[serde(default)]
    pub animations: Vec<Animation>,
}

impl Object {
    /// An object of `shape` with every other field at its default.
    pub fn new(shape: Shape) -> Self {
        Self {
            name: String::new(),
            shape,
            material: String::new(),
            part_materials: BTreeMap::new(),
            position: Vec3::ZERO,
            rotation: Vec3::ZERO,
            scale: Vec3::ONE,
            lighting: None,
            shading: None,
            hidden: false,
            animations: Vec::new(),
        }
    }

    /// The name of the material on the mesh part called `part`.
    pub fn material_of(&self, part: &str) -> &str {
        self.part_materials.get(part).unwrap_or(&self.material)
    }

    /// Its authored pose.
    pub fn rest(&self) -> Pose {
        Pose { position: self.position, rotation: self.rotation, scale: self.scale, ..Pose::REST }
    }

    /// Where the object is at `time`.
    pub fn pose(&self, time: f32) -> Pose {
        self.rest().animated(&self.animations, time)
    }
}

/// An object's geometry, centred on its origin.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub enum Shape {
    /// A latitude-longitude sphere. The tracers intersect the true sphere.
    Sphere {
        /// Its radius.
        #[serde(default = "one")]
        radius: f32,
        /// Divisions of both latitude and longitude.
        #[serde(default = "round_segments")]
        segments: u32,
    },
    /// A grid facing +Y.
    Plane {
        /// Its extent along X and Z.
        #[serde(default = "plane_size")]
        size: Vec2,
        /// Divisions of each side.
        #[serde(default = "flat_segments")]
        segments: u32,
    },
    /// A box with hard edges.
    Cube {
        /// Its extent along each axis.
        #[serde(default = "ones")]
        size: Vec3,
        /// Divisions of each edge.
        #[serde(default = "flat_segments")]
        segments: u32,
    },
    /// A capped cylinder along Y.
    Cylinder {
        /// Its radius.
        #[serde(default = "one")]
        radius: f32,
        /// Its extent along Y.
        #[serde(default = "height")]
        height: f32,
        /// Divisions around the axis.
        #[serde(default = "round_segments")]
        segments: u32,
    },
    /// A capped cone that points along +Y.
    Cone {
        /// The radius of its base.
        #[serde(default = "one")]
        radius: f32,
        /// Its extent along Y.
        #[serde(default = "height")]
        height: f32,
        /// Divisions around the axis.
        #[serde(default = "round_segments")]
        segments: u32,
    },
    /// A ring about Y.
    Torus {
        /// From the axis to the middle of the tube.
        #[serde(default = "one")]
        radius: f32,
        /// The tube's radius.
        #[serde(default = "tube")]
        tube: f32,
        /// Divisions of both the ring and the tube.
        #[serde(default = "round_segments")]
        segments: u32,
    },
    /// A model from a file.
    Mesh {
        /// An OBJ, glTF or GLB file, relative to the scene's file.
        path: String,
        /// How face normals are averaged where the file has no normals.
        #[serde(default)]
        weighting: Weighting,
        /// Faces that meet at more than this many degrees keep a sharp edge, where the file has no normals.
        #[serde(default = "crease_angle")]
        crease_angle: f32,
    },
}

defaults! {
    round_segments: u32 = 48;
    flat_segments: u32 = 1;
    plane_size: Vec2 = Vec2::splat(10.0);
    height: f32 = 2.0;
    tube: f32 = 0.35;
    crease_angle: f32 = 60.0;
}

impl Shape {
    /// Each built-in shape, at its defaults.
    pub fn primitives() -> [Self; 6] {
        let (radius, height, segments) = (one(), height(), round_segments());
        [
            Self::Sphere { radius, segments },
            Self::Plane { size: plane_size(), segments: flat_segments() },
            Self::Cube { size: ones(), segments: flat_segments() },
            Self::Cylinder { radius, height, segments },
            Self::Cone { radius, height, segments },
            Self::Torus { radius, tube: tube(), segments },
        ]
    }

    /// The model in the file at `path`, with default normals.
    pub fn mesh(path: impl Into<String>) -> Self {
        Self::Mesh { path: path.into(), weighting: Weighting::default(), crease_angle: crease_angle() }
    }

    /// The kind of shape, as a file spells it.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Sphere { .. } => "Sphere",
            Self::Plane { .. } => "Plane",
            Self::Cube { .. } => "Cube",
            Self::Cylinder { .. } => "Cylinder",
            Self::Cone { .. } => "Cone",
            Self::Torus { .. } => "Torus",
            Self::Mesh { .. } => "Mesh",
        }
    }

    /// The fewest segments that still make this shape.
    pub fn fewest_segments(&self) -> u32 {
        if matches!(self, Self::Plane { .. } | Self::Cube { .. }) { 1 } else { 3 }
    }

    /// The segment count of a built-in shape.
    pub fn segments_mut(&mut self) -> Option<&mut u32> {
        match self {
            Self::Sphere { segments, .. }
            | Self::Plane { segments, .. }
            | Self::Cube { segments, .. }
            | Self::Cylinder { segments, .. }
            | Self::Cone { segments, .. }
            | Self::Torus { segments, .. } => Some(segments),
            Self::Mesh { .. } => None,
        }
    }
}

choice! {
    /// How the faces around a vertex are weighted in its normal.
    Weighting {
        Angle = "By angle": "Each face counts by its corner's angle, so splitting a face changes nothing.",
        Area = "By area": "Large faces count for more.",
        Plain = "Plain": "Every face counts the same, as in Gouraud's paper.",
    }
}
