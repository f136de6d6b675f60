//! Texture lookup: what a material's maps make of one surface point.
//!
//! `assets/shaders/maps.wgsl` holds the same lookups under the same names.

mod coordinates;
mod filter;
mod footprint;
mod layer;
mod solid;
#[cfg(test)]
mod tests;
mod texels;
mod uv_grid;

pub use coordinates::ViewSpace;
pub use footprint::{Footprint, SurfacePoint, Texel};
pub use layer::{Layer, Pattern};
pub use texels::{Reading, Texels, Texture};
