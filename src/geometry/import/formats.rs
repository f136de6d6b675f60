//! Chooses a file's reader, and refuses files that are too large before any is read into memory.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};

use super::model::{Model, check_triangles};
use super::{files, gltf, materials, mtl, obj, ply, stl};
use crate::scene::{Material, limits};

/// A larger file has its triangles counted before it is read into memory.
const LARGE_FILE: u64 = 40 << 20;

#[derive(Clone, Copy, PartialEq)]
enum Format {
    Obj,
    Gltf,
    Ply,
    Stl,
}

impl Format {
    fn of(path: &Path) -> anyhow::Result<Self> {
        let known =
            [("obj", Self::Obj), ("gltf", Self::Gltf), ("glb", Self::Gltf), ("ply", Self::Ply), ("stl", Self::Stl)];
        let found = known.iter().find(|(name, _)| path.extension().is_some_and(|own| own.eq_ignore_ascii_case(name)));
        Ok(found.context("only OBJ, glTF, GLB, PLY and STL models can be read")?.1)
    }

    /// No file of `bytes` has more triangles than this.
    fn most_triangles(self, bytes: u64) -> u64 {
        match self {
            Self::Obj => bytes / 2,
            // Its nodes can repeat a mesh any number of times.
            Self::Gltf => u64::MAX,
            Self::Ply => bytes,
            Self::Stl => bytes / 40,
        }
    }

    /// The triangles of the file at `path`, found in little memory. It may stop once past the limit. What is corrupt
    /// goes uncounted, and is left for the reader to explain.
    fn count_triangles(self, path: &Path) -> u64 {
        files::open(path).map_or(
            0,
            match self {
                Self::Obj => obj::count_triangles,
                Self::Gltf => gltf::count_triangles,
                Self::Ply => ply::count_triangles,
                Self::Stl => stl::count_triangles,
            },
        )
    }
}

impl Model {
    /// Reads the model file at `path`. Errors leave naming it to the caller.
    pub fn read(path: &Path) -> anyhow::Result<Self> {
        let file = files::open(path)?;
        let (format, bytes) = (Format::of(path)?, file.metadata()?.len());
        if bytes > LARGE_FILE && format.most_triangles(bytes) > limits::TRIANGLES {
            check_triangles(format.count_triangles(path))?;
        }
        Self::parse(&files::read_all(file)?, path)
    }

    /// The model in `bytes`, which are those of a file at `path`.
    pub fn parse(bytes: &[u8], path: &Path) -> anyhow::Result<Self> {
        let mut model = match Format::of(path)? {
            Format::Obj => obj::parse(bytes, path)?,
            Format::Gltf => gltf::parse(bytes, path)?,
            Format::Ply => ply::parse(bytes, path)?,
            Format::Stl => stl::parse(bytes)?,
        };
        let causes: String = model.warnings.iter().map(|warning| format!("; {warning}")).collect();
        ensure!(!model.polygons.faces.is_empty(), "it has no faces{causes}");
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

/// Refuses model files that have too many triangles between them and those `loaded` already, before any is read.
/// Each comes with the number of meshes that are to be made of it.
pub fn check_together(models: &[(PathBuf, u64)], loaded: u64) -> anyhow::Result<()> {
    let known = || models.iter().filter_map(|(path, copies)| Some((Format::of(path).ok()?, path, *copies)));
    let bounds = known().map(|(format, path, copies)| {
        path.metadata().map_or(0, |metadata| format.most_triangles(metadata.len()).saturating_mul(copies))
    });
    // One file alone is checked by its reader.
    if (loaded == 0 && matches!(models, [(_, 1)])) || bounds.fold(loaded, u64::saturating_add) <= limits::TRIANGLES {
        return Ok(());
    }
    let mut total = loaded;
    known().try_for_each(|(format, path, copies)| {
        total = total.saturating_add(format.count_triangles(path).saturating_mul(copies));
        check_triangles(total)
    })
}

/// Whether `path` is named as a mesh file is.
pub fn is_model(path: &Path) -> bool {
    Format::of(path).is_ok()
}
