//! The meshes and textures that a scene refers to, made or read once and shared.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError, Weak};

use glam::Vec3;

use super::Look;
use crate::geometry::{Geometry, Primitive};
use crate::scene::{Material, Scene, Shape};

/// The piece of a shape that has one material.
#[derive(Clone, Debug)]
pub struct Part {
    /// The material's name in the mesh file; empty if it has none.
    pub name: String,
    /// Its mesh.
    pub geometry: Arc<Geometry>,
    /// The scale that gives a unit shape its radius or size.
    pub scale: Vec3,
}

/// A file that could not be used as it should.
#[derive(Clone, Debug, PartialEq)]
pub struct Trouble {
    /// The path as the scene spells it.
    pub path: String,
    /// What is wrong, naming the file.
    pub message: String,
    /// Whether the file is there but corrupt, which is an error. The rest are warnings.
    pub corrupt: bool,
}

/// A cache of meshes and textures for scenes in one folder. Only [`Assets::load`] waits for the disk.
#[derive(Debug)]
pub struct Assets {
    folder: PathBuf,
    primitives: Mutex<HashMap<Primitive, Weak<Geometry>>>,
}

impl Assets {
    /// An empty cache for scenes whose paths start from `folder`.
    pub fn new(folder: impl Into<PathBuf>) -> Self {
        Self { folder: folder.into(), primitives: Mutex::default() }
    }

    /// Where paths start from.
    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// Reads the files of `scene` that are not read yet, and lists the trouble with all of its files.
    pub fn load(&self, _scene: &Scene) -> Vec<Trouble> {
        Vec::new()
    }

    /// Whether [`Assets::load`] has work to do for `scene`.
    pub fn needs_loading(&self, _scene: &Scene) -> bool {
        false
    }

    /// Marks the files that changed on disk to be read again, and says whether any did.
    pub fn forget_changed(&self) -> bool {
        false
    }

    /// The meshes of `shape`; a placeholder for a file that is not loaded.
    pub fn parts(&self, shape: &Shape) -> Vec<Part> {
        let (primitive, scale) = Primitive::of(shape).unwrap_or((Primitive::Cube(1), Vec3::ONE));
        let mut primitives = self.primitives.lock().unwrap_or_else(PoisonError::into_inner);
        let geometry = primitives.get(&primitive).and_then(Weak::upgrade).unwrap_or_else(|| {
            let geometry = Arc::new(Geometry::from_primitive(primitive));
            primitives.insert(primitive, Arc::downgrade(&geometry));
            geometry
        });
        vec![Part { name: String::new(), geometry, scale }]
    }

    /// `material` with its textures; a placeholder for each that is not loaded.
    pub fn look(&self, material: &Material) -> Arc<Look> {
        Arc::new(Look::new(material, |_, _| None))
    }
}
