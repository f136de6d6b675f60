//! The open scene's meshes and textures, read off the UI thread.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use bevy::prelude::{FromWorld, Resource, World};
use glam::Vec2;

use crate::scene::{Coordinates, Map, Scene, Shape, Source};
use crate::stage::{Assets, Trouble};
use crate::viewport::{Waker, Worker};

/// Code is compiled once typing has stopped for this long.
const TYPING_PAUSE: Duration = Duration::from_millis(250);

/// Keeps an [`Assets`] loaded for whatever the scene refers to.
#[derive(Resource)]
pub struct Library {
    assets: Arc<Assets>,
    revision: u64,
    troubles: Vec<Trouble>,
    dismissed: Vec<Trouble>,
    /// A job that a newer one has overtaken has no result.
    loader: Worker<Option<Vec<Trouble>>>,
    /// The latest job runs only while this is held.
    ticket: Arc<()>,
    /// The scene last looked at, or none if the files must be looked at again.
    checked: Option<Arc<Scene>>,
}

/// Where the paths of a scene with no file start from.
pub fn working_folder() -> PathBuf {
    std::env::current_dir().unwrap_or_default()
}

impl FromWorld for Library {
    fn from_world(world: &mut World) -> Self {
        Self {
            assets: Arc::new(Assets::new(working_folder())),
            revision: 0,
            troubles: Vec::new(),
            dismissed: Vec::new(),
            loader: Worker::new(world.resource::<Waker>()),
            ticket: Arc::default(),
            checked: None,
        }
    }
}

impl Library {
    /// Starts afresh, with another cache.
    pub fn switch_to(&mut self, assets: Arc<Assets>) {
        self.loader.cancel();
        self.dismissed.clear();
        (self.assets, self.troubles, self.checked) = (assets, Vec::new(), None);
        self.revision += 1;
    }

    /// The cache.
    pub fn assets(&self) -> &Arc<Assets> {
        &self.assets
    }

    /// Grows whenever the cache has something new.
    pub fn revision(&self) -> u64 {
        self.revision
    }

    /// The files that are missing or broken.
    pub fn troubles(&self) -> &[Trouble] {
        &self.troubles
    }

    /// Stops reporting the present trouble with the file at `path`.
    pub fn dismiss(&mut self, path: &str) {
        self.dismissed.extend(self.troubles.extract_if(.., |trouble| trouble.path == path));
    }

    /// Whether files are being read.
    pub fn is_loading(&self) -> bool {
        self.loader.is_busy()
    }

    /// Has the files looked at again, after some changed on disk.
    pub fn recheck(&mut self) {
        self.checked = None;
    }

    /// Takes in what has been read, and starts reading whatever else `scene` needs.
    ///
    /// A file that cannot be read becomes one of the troubles. The error is for a loader that failed as a whole.
    pub fn update(&mut self, scene: &Arc<Scene>) -> anyhow::Result<()> {
        if let Some(troubles) = self.loader.take().and_then(Result::transpose) {
            self.revision += 1;
            self.troubles = troubles?.into_iter().filter(|trouble| !self.dismissed.contains(trouble)).collect();
        }
        let previous = self.checked.replace(scene.clone());
        if previous.as_ref().is_some_and(|previous| Arc::ptr_eq(previous, scene)) {
            return Ok(());
        }
        let previous = previous.filter(|previous| previous.files().eq(scene.files()));
        if self.assets.needs_loading(scene) || previous.as_ref().is_none_or(|it| it.code != scene.code) {
            let is_typed = previous.is_some_and(|it| it.code != scene.code && it.code.len() <= scene.code.len());
            let due = Instant::now() + if is_typed { TYPING_PAUSE } else { Duration::ZERO };
            self.ticket = Arc::default();
            let (assets, scene, ticket) = (self.assets.clone(), scene.clone(), Arc::downgrade(&self.ticket));
            self.loader.submit(move |_, _| {
                std::thread::sleep(due.saturating_duration_since(Instant::now()));
                Ok((ticket.strong_count() > 0).then(|| assets.load(&scene)))
            });
        }
        Ok(())
    }

    /// A map of `source` that will show on whatever has the material called `name`.
    pub fn new_map(&self, scene: &Scene, name: &str, source: Source) -> Map {
        let coordinates = if self.lacks_uvs(scene, name) { Coordinates::Spherical } else { Coordinates::Uv };
        Map { coordinates, ..Map::new(source) }
    }

    /// Whether a model in `scene` has no UVs where it has the material called `name`.
    pub fn lacks_uvs(&self, scene: &Scene, name: &str) -> bool {
        let mut models = scene.objects.iter().filter(|it| matches!(it.shape, Shape::Mesh { .. }));
        models.any(|object| {
            let parts = self.assets.parts(&object.shape);
            let mut using = parts.iter().filter(|part| object.material_of(&part.name) == name);
            using.any(|part| part.geometry.mesh().uvs.iter().all(|&uv| uv == Vec2::ZERO))
        })
    }
}
