//! The meshes and textures that a scene refers to, made or read once and shared.

mod importing;
mod reading;
#[cfg(test)]
mod tests;

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

use glam::Vec3;
use rayon::prelude::*;

use super::TexturedMaterial;
use crate::geometry::import::{self, EMBEDDED, Model, Smoothing, check_triangles};
use crate::geometry::{Geometry, Primitive};
use crate::scene::{Map, Material, Scene, Shape, Source};
use crate::texture::{Layer, Reading, Texture};
use reading::{Entry, FITTED, does_not_fit};

/// A scene's path as the file that it names, and any suffix that picks a part of that file or a way to read it.
pub fn split_path(path: &str) -> (&str, &str) {
    let suffix = path.rfind(EMBEDDED).or(path.strip_suffix(FITTED).map(str::len));
    path.split_at(suffix.unwrap_or(path.len()))
}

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

/// A cache of meshes and textures for scenes in one folder.
///
/// [`Assets::parts`], [`Assets::textured`] and [`Assets::needs_loading`] never wait for the disk or for another thread's
/// work. What has changed is served as it was until [`Assets::load`] has replaced it.
#[derive(Debug)]
pub struct Assets {
    folder: PathBuf,
    primitives: Mutex<HashMap<Primitive, Weak<Geometry>>>,
    files: Mutex<Files>,
}

/// What has been read, by the path as the scene spells it.
#[derive(Clone, Debug, Default)]
struct Files {
    models: HashMap<String, Meshes>,
    /// By [`Reading`].
    pictures: [HashMap<String, Arc<Entry<Texture>>>; 3],
}

/// A model, and the meshes made of it.
#[derive(Clone, Debug)]
struct Meshes {
    entry: Arc<Entry<Model>>,
    made: Vec<(Smoothing, Vec<Part>)>,
}

impl Meshes {
    fn with(&self, smoothing: Smoothing) -> Option<&Vec<Part>> {
        self.made.iter().find(|(made, _)| *made == smoothing).map(|(_, parts)| parts)
    }
}

impl Assets {
    /// An empty cache for scenes whose paths start from `folder`.
    pub fn new(folder: impl Into<PathBuf>) -> Self {
        Self { folder: folder.into(), primitives: Mutex::default(), files: Mutex::default() }
    }

    /// Where paths start from.
    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// Reads the files of `scene` that are not read yet, frees all others, and lists the trouble with its files.
    pub fn load(&self, scene: &Scene) -> Vec<Trouble> {
        let (known, mut files, mut troubles) = (self.files().clone(), Files::default(), Vec::new());
        let (mut triangles, fit) = (0, self.check_unread(scene, &known));
        let read = |path| match &fit {
            Ok(()) => Entry::model(&self.folder, path),
            Err(error) => Entry::refused(path, error),
        };
        for (path, smoothing) in scene.objects.iter().filter_map(|object| mesh_file(&object.shape)) {
            let known = known.models.get(path).filter(|known| known.entry.is_current());
            let meshes = files.models.entry(path.to_owned()).or_insert_with(|| {
                let entry = known.map_or_else(|| Arc::new(read(path)), |it| it.entry.clone());
                troubles.extend(entry.troubles.iter().cloned());
                Meshes { entry, made: Vec::new() }
            });
            if meshes.with(smoothing).is_none() {
                triangles += meshes.entry.value.as_ref().map_or(0, |model| model.polygons.triangle_count());
                let parts = if let Err(error) = check_triangles(triangles) {
                    troubles.push(does_not_fit(path, &error));
                    Vec::new()
                } else {
                    let made = known.and_then(|known| known.with(smoothing)).filter(|parts| !parts.is_empty());
                    made.cloned().unwrap_or_else(|| meshes.entry.parts(path, smoothing))
                };
                meshes.made.push((smoothing, parts));
            }
        }

        let mut seen = HashSet::new();
        let wanted: Vec<_> = pictures(scene).filter(|picture| seen.insert(*picture)).collect();
        let read = |&(path, reading): &(&str, Reading)| {
            let known = known.pictures[reading as usize].get(path).filter(|known| known.is_current());
            known.cloned().unwrap_or_else(|| Arc::new(Entry::picture(&self.folder, path, reading)))
        };
        let mut reported = HashSet::new();
        for ((path, reading), entry) in wanted.iter().zip(wanted.par_iter().map(read).collect::<Vec<_>>()) {
            if reported.insert(path) {
                troubles.extend(entry.troubles.iter().cloned());
            }
            files.pictures[*reading as usize].insert((*path).to_owned(), entry);
        }
        // What this lets go of may be large, so it is freed after the lock.
        std::mem::swap(&mut *self.files(), &mut files);
        lock(&self.primitives).retain(|_, geometry| geometry.strong_count() > 0);
        troubles
    }

    fn check_unread(&self, scene: &Scene, known: &Files) -> anyhow::Result<()> {
        let paths = scene.objects.iter().filter_map(|object| Some(mesh_file(&object.shape)?.0));
        let unread: HashSet<_> = paths.filter(|path| !known.models.contains_key(*path)).collect();
        let found = unread.into_iter().filter_map(|path| import::files::find(&self.folder, split_path(path).0).ok());
        import::check_together(&found.collect::<Vec<_>>())
    }

    /// Whether [`Assets::load`] has anything to read or make for `scene`.
    pub fn needs_loading(&self, scene: &Scene) -> bool {
        let files = self.files();
        let has_mesh = |(path, smoothing)| {
            files.models.get(path).is_some_and(|it: &Meshes| it.entry.is_current() && it.with(smoothing).is_some())
        };
        let has_picture = |(path, reading): (&str, Reading)| {
            files.pictures[reading as usize].get(path).is_some_and(|entry| entry.is_current())
        };
        !(scene.objects.iter().filter_map(|object| mesh_file(&object.shape)).all(has_mesh)
            && pictures(scene).all(has_picture))
    }

    /// Marks the files that changed, came or went on disk to be read again, and says whether any did.
    pub fn forget_changed(&self) -> bool {
        let files = self.files().clone();
        let models = files.models.values().map(|meshes| meshes.entry.notice_change());
        let pictures = files.pictures.iter().flat_map(HashMap::values).map(|entry| entry.notice_change());
        models.chain(pictures).filter(|&changed| changed).count() > 0
    }

    /// The meshes of `shape`; a unit cube for a file that is not loaded.
    pub fn parts(&self, shape: &Shape) -> Vec<Part> {
        if let Some((path, smoothing)) = mesh_file(shape)
            && let Some(meshes) = self.files().models.get(path)
            // While new normals are being made, the old ones are a better stand-in than a cube.
            && let Some(parts) = meshes.with(smoothing).or(meshes.made.first().map(|(_, parts)| parts))
            && !parts.is_empty()
        {
            return parts.clone();
        }
        let (primitive, scale) = Primitive::of(shape).unwrap_or((Primitive::Cube(1), Vec3::ONE));
        let mut primitives = lock(&self.primitives);
        let geometry = primitives.get(&primitive).and_then(Weak::upgrade).unwrap_or_else(|| {
            let geometry = Arc::new(Geometry::from_primitive(primitive));
            primitives.insert(primitive, Arc::downgrade(&geometry));
            geometry
        });
        vec![Part { name: String::new(), geometry, scale }]
    }

    /// Whether [`Assets::parts`] has only a placeholder for `shape`.
    pub fn lacks(&self, shape: &Shape) -> bool {
        mesh_file(shape).is_some() && self.parts(shape).iter().any(|part| part.geometry.primitive().is_some())
    }

    /// `material` with its textures; a magenta checker for a colour map that is not loaded.
    pub fn textured(&self, material: &Material) -> Arc<TexturedMaterial> {
        Arc::new(TexturedMaterial::new(material, |path, reading| self.picture(path, reading)))
    }

    /// The source of `map` from coordinates 0 to 1, V up, as a square sRGB picture. It does not wait for the disk.
    pub fn preview(&self, map: &Map, side: u32) -> image::RgbaImage {
        let loaded = |path: &str| Reading::OF_MAPS.into_iter().find(|&reading| self.picture(path, reading).is_some());
        let reading = if let Source::Image { path } = &map.source { loaded(path) } else { None };
        let reading = reading.unwrap_or(Reading::Color);
        let layer = Layer::new(map, reading, |path, reading| self.picture(path, reading));
        layer.map_or_else(|| image::RgbaImage::new(side, side), |layer| layer.preview(side, reading))
    }

    fn picture(&self, path: &str, reading: Reading) -> Option<Arc<Texture>> {
        self.files().pictures[reading as usize].get(path)?.value.clone()
    }

    fn files(&self) -> MutexGuard<'_, Files> {
        lock(&self.files)
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn mesh_file(shape: &Shape) -> Option<(&str, Smoothing)> {
    let &Shape::Mesh { ref path, weighting, crease_angle } = shape else { return None };
    Some((path, Smoothing { weighting, crease_angle }))
}

/// Every picture that a material of `scene` names, with how it is read.
fn pictures(scene: &Scene) -> impl Iterator<Item = (&str, Reading)> {
    let maps = scene.materials.values().flat_map(|material| material.all_maps().into_iter().zip(Reading::OF_ALL_MAPS));
    maps.filter_map(|((_, map), reading)| match &map.as_ref()?.source {
        Source::Image { path } => Some((path.as_str(), reading)),
        _ => None,
    })
}
