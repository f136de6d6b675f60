//! Meshes: the built-in shapes, models from files, and what both have in common.

mod bounds;
pub mod import;
mod mesh;
mod primitives;
mod shared;

pub use bounds::{Bounds, Ray};
pub use mesh::{Face, Mesh};
pub use primitives::Primitive;
pub use shared::Geometry;
