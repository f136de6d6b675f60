//! The open scene's meshes and textures, read off the UI thread.

use std::path::Path;
use std::sync::Arc;

use crate::scene::Scene;
use crate::stage::{Assets, Trouble};
use crate::viewport::{Waker, Worker};

/// Keeps an [`Assets`] loaded for whatever the scene refers to.
pub struct Library {
    assets: Arc<Assets>,
    revision: u64,
    troubles: Vec<Trouble>,
    dismissed: Vec<Trouble>,
    loader: Worker<(Arc<Assets>, Vec<Trouble>)>,
    /// The scene last looked at, or none if the files must be looked at again.
    checked: Option<Arc<Scene>>,
}

impl Library {
    /// A library for scenes whose paths start from `folder`.
    pub fn new(folder: &Path, waker: &Waker) -> Self {
        Self {
            assets: Arc::new(Assets::new(folder)),
            revision: 0,
            troubles: Vec::new(),
            dismissed: Vec::new(),
            loader: Worker::new(waker),
            checked: None,
        }
    }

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
    pub fn follow(&mut self, scene: &Arc<Scene>) {
        if let Some((_, troubles)) = self.loader.take().filter(|(assets, _)| Arc::ptr_eq(assets, &self.assets)) {
            self.troubles = troubles.into_iter().filter(|trouble| !self.dismissed.contains(trouble)).collect();
            self.revision += 1;
        }
        let previous = self.checked.replace(scene.clone());
        if previous.as_ref().is_some_and(|previous| Arc::ptr_eq(previous, scene)) {
            return;
        }
        if self.assets.needs_loading(scene) || previous.is_none_or(|previous| !previous.files().eq(scene.files())) {
            let (assets, scene) = (self.assets.clone(), scene.clone());
            self.loader.submit(move |_, _, done| done((assets.clone(), assets.load(&scene))));
        }
    }
}
