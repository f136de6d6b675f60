//! Models from OBJ, glTF, PLY and STL files.

pub mod files;
mod formats;
mod gltf;
mod materials;
mod meshing;
mod model;
mod monotone;
mod mtl;
mod normals;
mod obj;
mod ply;
mod polygons;
mod statements;
mod stl;
#[cfg(test)]
mod tests;
mod triangulate;

pub use self::gltf::{Document as GltfDocument, EMBEDDED};
pub use formats::{check_together, is_model, read_library};
pub use model::{Model, ModelCamera, check_materials, check_triangles};
pub use normals::Smoothing;
