//! Small files, written as exporters and people write them.

mod gltf;
mod gltf_materials;
mod obj;
mod properties;
mod scans;

use std::path::Path;

use glam::Vec3;

use super::{Model, Smoothing, check_together, materials, mtl};
use crate::geometry::Mesh;
use crate::scene::{Material, Weighting};

const SMOOTHING: Smoothing = Smoothing { weighting: Weighting::Angle, crease_angle: 60.0 };

fn only_mesh(model: anyhow::Result<Model>, smoothing: Smoothing) -> Mesh {
    let [(_, mesh)] = model.unwrap().polygons.meshes(smoothing, false).try_into().unwrap();
    mesh
}

fn areas(mesh: &Mesh) -> Vec<Vec3> {
    (0..mesh.triangles.len()).map(|index| mesh.corners(index)).map(|[a, b, c]| 0.5 * (b - a).cross(c - a)).collect()
}

#[track_caller]
fn refusal(model: anyhow::Result<Model>) -> String {
    format!("{:#}", model.unwrap_err())
}
