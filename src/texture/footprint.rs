//! What maps are looked up by, and what they answer.

use glam::{Vec2, Vec3, Vec4};

use crate::scene::Color;

/// A surface point, in every space that a map can be fixed to.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct SurfacePoint {
    /// In the object's space, before its scale, rotation and position.
    pub object: Vec3,
    /// In the world.
    pub world: Vec3,
    /// The mesh's texture coordinates.
    pub uv: Vec2,
    /// Its second set of them, or the first again.
    pub second_uv: Vec2,
}

/// The patch of surface under a pixel.
///
/// The steps are what the GPU's derivatives give. A ray with no pixel of its own gives any two tiny steps along the
/// surface that are not parallel.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Footprint {
    /// The point itself.
    pub at: SurfacePoint,
    /// How it changes one pixel to the right.
    pub step_x: SurfacePoint,
    /// How it changes one pixel down.
    pub step_y: SurfacePoint,
    /// The unit shading normal in the world, on the front side.
    pub normal: Vec3,
    /// N × T in the world, and the sign of the stored bitangent; a sign of 0 where the mesh stores no tangent.
    pub bitangent: Vec4,
}

/// What the maps say at one point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Texel {
    /// The colour map times the vertex colour.
    pub tint: Color,
    /// The shading normal after normal and bump maps, on the front side.
    pub normal: Vec3,
    /// Multiplies the exponent.
    pub shininess: f32,
    /// Multiplies the roughness.
    pub roughness: f32,
    /// glTF's roughness, whose square multiplies ours.
    pub perceptual_roughness: Option<f32>,
    /// Multiplies `metallic`.
    pub metallic: f32,
    /// Multiplies the reflectance of the highlight.
    pub specular: Color,
    /// Multiplies the emissive term.
    pub emissive: Color,
    /// Multiplies the ambient term.
    pub occlusion: f32,
}

impl Texel {
    /// What a material with no maps has everywhere.
    pub const PLAIN: Self = Self {
        tint: Vec3::ONE,
        normal: Vec3::ZERO,
        shininess: 1.0,
        roughness: 1.0,
        perceptual_roughness: None,
        metallic: 1.0,
        specular: Vec3::ONE,
        emissive: Vec3::ONE,
        occlusion: 1.0,
    };
}
