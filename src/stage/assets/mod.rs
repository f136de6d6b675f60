//! The meshes and textures that a scene refers to, made or read once and shared.

mod environment;
mod importing;
mod lightings;
mod pictures;
mod problem;
mod reading;
mod staging;
#[cfg(test)]
mod tests;

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};

use glam::Vec3;

use super::TexturedMaterial;
use super::shadows::ShadowCache;
use crate::brdf::{ModelFiles, ModelSource};
use crate::disk::shares;
use crate::environment::EnvironmentLight;
use crate::geometry::import::{self, Model, Smoothing, check_triangles};
use crate::geometry::{Geometry, Primitive};
use crate::scene::{Environment, Lighting, Map, Material, Scene, Shape};
use crate::texture::{Layer, Reading};
use environment::LoadedEnvironment;
use lightings::{Lightings, check_values};
use pictures::{Pictures, image_path};
pub use problem::Trouble;
pub use reading::split_path;
use reading::{Entry, FITTED};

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

/// A cache of meshes and textures for scenes in one folder.
///
/// [`Assets::parts`], [`Assets::textured`] and [`Assets::needs_loading`] never wait for the disk or for another thread's
/// work. What has changed is served as it was until [`Assets::load`] has replaced it.
#[derive(Debug)]
pub struct Assets {
    folder: PathBuf,
    primitives: Mutex<HashMap<Primitive, Weak<Geometry>>>,
    files: Mutex<Files>,
    /// The map that [`Assets::try_environment`] has read, until a scene names it.
    tried_environment: Mutex<Option<LoadedEnvironment>>,
    pub(super) shadow_cache: Arc<ShadowCache>,
}

/// What has been read, by the path as the scene spells it.
#[derive(Clone, Debug, Default)]
struct Files {
    models: HashMap<String, Meshes>,
    pictures: Pictures,
    environment: Option<LoadedEnvironment>,
    lightings: Lightings,
}

impl Files {
    /// The model at `path`, if it need not be read.
    fn model(&self, path: &str) -> Option<&Meshes> {
        self.models.get(path).filter(|known| known.entry.is_current() && !known.entry.is_refused)
    }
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

    /// New meshes as `path` and `smoothing` ask for them; none if the file was unusable.
    fn make(&self, path: &str, smoothing: Smoothing) -> Vec<Part> {
        let meshes = self.entry.value.iter().flat_map(|model| model.polygons.meshes(smoothing, path.ends_with(FITTED)));
        meshes
            .map(|(name, mesh)| Part { name, geometry: Arc::new(Geometry::from_mesh(mesh)), scale: Vec3::ONE })
            .collect()
    }
}

impl Assets {
    /// An empty cache for scenes whose paths start from `folder`.
    pub fn new(folder: impl Into<PathBuf>) -> Self {
        let folder = folder.into();
        shares::allow(&folder);
        Self {
            folder,
            primitives: Mutex::default(),
            files: Mutex::default(),
            tried_environment: Mutex::default(),
            shadow_cache: Arc::default(),
        }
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
            let known = known.model(path);
            let meshes = files.models.entry(path.to_owned()).or_insert_with(|| {
                let entry = known.map_or_else(|| Arc::new(read(path)), |it| it.entry.clone());
                troubles.extend(entry.troubles.iter().cloned());
                Meshes { entry, made: Vec::new() }
            });
            if meshes.with(smoothing).is_none() {
                triangles += meshes.entry.value.as_ref().map_or(0, |model| model.polygons.triangle_count());
                let parts = if let Err(error) = check_triangles(triangles) {
                    troubles.push(Trouble::does_not_fit(path, &error));
                    Vec::new()
                } else {
                    let made = known.and_then(|known| known.with(smoothing)).filter(|parts| !parts.is_empty());
                    made.cloned().unwrap_or_else(|| meshes.make(path, smoothing))
                };
                meshes.made.push((smoothing, parts));
            }
        }

        let (pictures, more) = known.pictures.load(&self.folder, scene.materials.values());
        files.pictures = pictures;
        troubles.extend(more);
        files.environment = scene.environment.as_ref().map(|Environment { path, .. }| {
            let known = known.environment.clone().filter(|known| known.is_current(path));
            let known = known.or_else(|| lock(&self.tried_environment).take_if(|tried| tried.is_current(path)));
            known.unwrap_or_else(|| LoadedEnvironment::read(&self.folder, path))
        });
        troubles.extend(files.environment.iter().flat_map(|loaded| loaded.entry.troubles.iter().cloned()));
        let (lightings, more) = known.lightings.load(&self.folder, &scene.code, lighting_paths(scene.lightings()));
        troubles.extend(more);
        troubles.extend(check_values(scene, scene.lightings(), &lightings.usable()));
        files.lightings = lightings;
        // What this lets go of may be large, so it is freed after the lock.
        std::mem::swap(&mut *self.files(), &mut files);
        lock(&self.primitives).retain(|_, geometry| geometry.strong_count() > 0);
        troubles
    }

    /// Also reads the files of lighting models that `scene` is to be drawn with, though it does not name them.
    /// They stay until the next [`Assets::load`].
    pub fn load_lightings(&self, scene: &Scene, lightings: &[Lighting]) -> Vec<Trouble> {
        let known = self.files().lightings.clone();
        let new = || lightings.iter().copied().filter(|&it| scene.lightings().all(|named| named != it));
        let (loaded, mut troubles) = known.load(&self.folder, &scene.code, lighting_paths(new()));
        self.files().lightings.extend(loaded);
        let values = check_values(scene, new(), &self.model_files());
        troubles.extend(values.into_iter().filter(|trouble| trouble.corrupt));
        troubles
    }

    /// The lighting models from files: the last version of each that had no error.
    pub fn model_files(&self) -> ModelFiles {
        self.files().lightings.usable()
    }

    /// The lighting model in the file at `path`, and the one that the scene holds in its place, as last loaded.
    pub fn model_sources(&self, path: &str) -> [Option<Arc<ModelSource>>; 2] {
        self.files().lightings.sources(path)
    }

    /// Refuses the mesh files that are yet to be read, if they would take the scene past the limit on triangles.
    fn check_unread(&self, scene: &Scene, known: &Files) -> anyhow::Result<()> {
        let mut uses: Vec<_> = scene.objects.iter().filter_map(|object| mesh_file(&object.shape)).collect();
        uses.sort_unstable_by_key(|(path, it)| (*path, it.weighting as u8, it.crease_angle.to_bits()));
        uses.dedup();
        let (mut unread, mut loaded) = (Vec::new(), 0);
        for same in uses.chunk_by(|a, b| a.0 == b.0) {
            let (path, copies) = (same[0].0, same.len() as u64);
            match known.model(path) {
                Some(known) => {
                    loaded += copies * known.entry.value.as_ref().map_or(0, |it| it.polygons.triangle_count())
                }
                None => unread.extend(import::files::find(&self.folder, split_path(path).0).map(|it| (it, copies))),
            }
        }
        import::check_together(&unread, loaded)
    }

    /// Whether [`Assets::load`] has anything to read or make for `scene`.
    pub fn needs_loading(&self, scene: &Scene) -> bool {
        let files = self.files();
        let has_mesh = |(path, smoothing)| {
            files.models.get(path).is_some_and(|it: &Meshes| it.entry.is_current() && it.with(smoothing).is_some())
        };
        let has_environment =
            |it: &Environment| files.environment.as_ref().is_some_and(|known| known.is_current(&it.path));
        !(scene.objects.iter().filter_map(|object| mesh_file(&object.shape)).all(has_mesh)
            && scene.environment.iter().all(has_environment)
            && lighting_paths(scene.lightings()).all(|path| files.lightings.is_current(path, scene.code.get(path)))
            && scene.materials.values().all(|material| files.pictures.is_current(material)))
    }

    /// Marks the files that changed, came or went on disk to be read again, and says whether any did.
    pub fn forget_changed(&self) -> bool {
        let files = self.files().clone();
        let models = files.models.values().map(|meshes| meshes.entry.notice_change());
        let pictures = files.pictures.entries().map(|entry| entry.notice_change());
        let environment = files.environment.iter().map(|loaded| loaded.entry.notice_change());
        let lightings = files.lightings.entries().map(|entry| entry.notice_change());
        models.chain(lightings).chain(pictures).chain(environment).filter(|&changed| changed).count() > 0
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
        Arc::new(TexturedMaterial::new(material, |path, reading| {
            self.files().pictures.for_material(material, path, reading)
        }))
    }

    /// Reads the environment at `path` before any scene names it, or says what is wrong with it.
    pub fn try_environment(&self, path: &str) -> anyhow::Result<()> {
        let loaded = LoadedEnvironment::read(&self.folder, path);
        if let Some(trouble) = loaded.entry.troubles.first() {
            anyhow::bail!("{}", trouble.message);
        }
        *lock(&self.tried_environment) = Some(loaded);
        Ok(())
    }

    /// `environment` with the map that was loaded last; a magenta checker if its file is missing or unusable.
    pub fn environment(&self, environment: &Environment) -> Option<EnvironmentLight> {
        Some(EnvironmentLight::new(self.files().environment.as_ref()?.map.clone(), environment))
    }

    /// The source of `map` from coordinates 0 to 1, V up, as a square sRGB picture. It does not wait for the disk.
    pub fn preview(&self, map: &Map, side: u32) -> image::RgbaImage {
        let picture = |path: &str, reading| self.files().pictures.plain(path, reading).cloned();
        let loaded = |path| {
            [Reading::Color, Reading::Data, Reading::Heights].into_iter().find(|&it| picture(path, it).is_some())
        };
        let reading = image_path(map).and_then(loaded).unwrap_or(Reading::Color);
        let layer = Layer::new(map, reading, picture);
        layer.map_or_else(|| image::RgbaImage::new(side, side), |layer| layer.preview(side, reading))
    }

    fn files(&self) -> MutexGuard<'_, Files> {
        lock(&self.files)
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn lighting_paths(lightings: impl Iterator<Item = Lighting>) -> impl Iterator<Item = &'static String> {
    lightings.filter_map(Lighting::path)
}

fn mesh_file(shape: &Shape) -> Option<(&str, Smoothing)> {
    let &Shape::Mesh { ref path, weighting, crease_angle } = shape else { return None };
    Some((path, Smoothing { weighting, crease_angle }))
}
