//! Texture lookup: what a material's maps make of one surface point.
//!
//! `assets/shaders/maps.wgsl` holds the same lookups under the same names.

mod coordinates;
mod filter;
mod layer;
mod solid;
#[cfg(test)]
mod tests;
mod texels;
mod uv_grid;

use glam::{Vec2, Vec3};

pub use coordinates::ViewSpace;
pub use layer::{Layer, Pattern};
pub use texels::{Reading, Texels, Texture};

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
}

/// What the maps say at one point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Texel {
    /// Multiplies the ambient and diffuse terms.
    pub tint: Color,
    /// The shading normal after normal and bump maps, on the front side.
    pub normal: Vec3,
    /// Multiplies the exponent.
    pub shininess: f32,
    /// Multiplies the roughness.
    pub roughness: f32,
}
