//! What every reader makes of a file.

use std::collections::BTreeMap;
use std::path::PathBuf;

use anyhow::ensure;
use glam::{DVec3, Vec3};

use super::polygons::Polygons;
use crate::scene::{Light, Material, Projection, limits};

/// What a mesh file holds.
#[derive(Debug, Default)]
pub struct Model {
    /// Its faces, as authored.
    pub polygons: Polygons,
    /// The materials that it defines, by name. Their pictures' paths start from the working folder.
    pub materials: BTreeMap<String, Material>,
    /// Its own cameras.
    pub cameras: Vec<ModelCamera>,
    /// Its own lights, each with its position. `intensity` is in lux if directional, and otherwise in candela.
    pub lights: Vec<(DVec3, Light)>,
    /// The crease angle that suits its format, where that is not the usual one.
    pub crease_angle: Option<f32>,
    /// What was missing or left out.
    pub warnings: Vec<String>,
    /// The other files that it was read from, or would have been if they were there.
    pub companions: Vec<PathBuf>,
}

/// A camera in a model's own coordinates.
#[derive(Clone, Debug)]
pub struct ModelCamera {
    /// What the file calls it.
    pub name: String,
    /// The eye.
    pub position: DVec3,
    /// The unit direction that it looks in.
    pub forward: Vec3,
    /// The unit direction that appears upright, perpendicular to `forward`.
    pub up: Vec3,
    /// Its lens.
    pub projection: Projection,
}

/// Refuses more materials than a scene may hold. Each takes hundreds of times more memory than its place in a file.
pub fn check_materials(count: usize) -> anyhow::Result<()> {
    ensure!(count <= limits::ENTRIES, "it is past the limit of {} materials", limits::ENTRIES);
    Ok(())
}

/// Refuses more triangles than a scene may hold.
pub fn check_triangles(count: u64) -> anyhow::Result<()> {
    ensure!(count <= limits::TRIANGLES, "it is past the limit of {} triangles", limits::TRIANGLES);
    Ok(())
}
