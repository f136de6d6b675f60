//! Models from OBJ and glTF files.

pub mod files;
mod gltf;
mod materials;
mod mtl;
mod normals;
mod obj;
mod polygons;
mod statements;
#[cfg(test)]
mod tests;
mod triangulate;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::{bail, ensure};

pub use self::gltf::{EMBEDDED, embedded_image};
pub use normals::Smoothing;
pub use polygons::Polygons;

use crate::scene::{Material, limits};

/// What a mesh file holds.
#[derive(Debug, Default)]
pub struct Model {
    /// Its faces, as authored.
    pub polygons: Polygons,
    /// The materials that it defines, by name. Their pictures' paths start from the working folder.
    pub materials: BTreeMap<String, Material>,
    /// What was missing or left out.
    pub warnings: Vec<String>,
    /// The other files that it was read from, or would have been if they were there.
    pub companions: Vec<PathBuf>,
}

impl Model {
    /// Reads the OBJ, glTF or GLB file at `path`. Errors leave naming it to the caller.
    pub fn read(path: &Path) -> anyhow::Result<Self> {
        let mut file = files::open(path)?;
        if !is_model(path) {
            bail!("only OBJ, glTF and GLB models can be read");
        }
        if has_extension(path, "obj") {
            obj::check_size(std::slice::from_mut(&mut file))?;
        }
        Self::parse(&files::read_all(file)?, path)
    }

    /// The model in `bytes`, which are those of a file at `path`.
    pub fn parse(bytes: &[u8], path: &Path) -> anyhow::Result<Self> {
        let mut model = if has_extension(path, "obj") { obj::parse(bytes, path)? } else { gltf::parse(bytes, path)? };
        ensure!(!model.polygons.faces.is_empty(), "it has no faces");
        model.materials.values_mut().for_each(materials::make_legal);
        Ok(model)
    }
}

/// The materials of the MTL file at `path`. Their pictures' paths start from the working folder.
pub fn read_library(path: &Path) -> anyhow::Result<BTreeMap<String, Material>> {
    let (mut materials, _) = mtl::parse(&files::read_all(files::open(path)?)?, path.parent().unwrap_or(Path::new("")));
    materials.values_mut().for_each(materials::make_legal);
    Ok(materials)
}

/// Refuses models whose OBJ files have too many triangles between them, before any is loaded.
pub fn check_together(paths: &[PathBuf]) -> anyhow::Result<()> {
    let objs = paths.iter().filter(|path| has_extension(path, "obj"));
    // The largest few decide it, and a process may hold only so many files open.
    let mut sized: Vec<_> = objs.filter_map(|path| Some((path.metadata().ok()?.len(), path))).collect();
    sized.sort_unstable();
    let mut files: Vec<_> = sized.iter().rev().take(100).filter_map(|(_, path)| files::open(path).ok()).collect();
    if files.len() > 1 { obj::check_size(&mut files) } else { Ok(()) }
}

/// Whether `path` is named as a mesh file is.
pub fn is_model(path: &Path) -> bool {
    ["obj", "gltf", "glb"].iter().any(|extension| has_extension(path, extension))
}

fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

/// Refuses more triangles than a scene may hold.
pub fn check_triangles(count: u64) -> anyhow::Result<()> {
    ensure!(count <= limits::TRIANGLES, "it is past the limit of {} triangles", limits::TRIANGLES);
    Ok(())
}
