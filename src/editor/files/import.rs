//! Brings models in, off the UI thread.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::questions::Question;
use crate::editor::Editor;
use crate::editor::document::Document;
use crate::editor::edits::Names;
use crate::editor::selection::{Item, Selection};
use crate::scene::Scene;
use crate::scene::file::Loaded;
use crate::stage::Assets;
use crate::viewport::{Waker, Worker};

/// A model that has been read: a scene whose only object it is, and any warnings.
type Model = anyhow::Result<(Scene, Vec<String>)>;

enum Arrival {
    /// To join the scene whose cache this is.
    Joining(Model, Arc<Assets>),
    /// To replace the scene, with this cache.
    Replacing(Model, Arc<Assets>),
}

/// The models being read, one at a time.
pub struct Importer {
    worker: Worker<Arrival>,
    queue: VecDeque<PathBuf>,
}

impl Importer {
    /// With none being read.
    pub fn new(waker: &Waker) -> Self {
        Self { worker: Worker::new(waker), queue: VecDeque::new() }
    }

    /// Whether any is being read.
    pub fn is_busy(&self) -> bool {
        self.worker.is_busy() || !self.queue.is_empty()
    }

    /// Forgets them all.
    pub fn cancel(&mut self) {
        self.worker.cancel();
        self.queue.clear();
    }
}

impl Editor {
    /// Adds the model in `path` to the scene, once it is read.
    pub(super) fn import_model(&mut self, path: PathBuf) {
        self.files.importer.queue.push_back(path);
        self.waker.wake();
    }

    /// Opens a new scene around the model in `path`, once it is read.
    pub(super) fn open_model(&mut self, path: PathBuf) {
        let path = std::path::absolute(&path).unwrap_or(path);
        let assets = Arc::new(Assets::new(path.parent().unwrap_or(Path::new(""))));
        self.files.importer.cancel();
        self.files.question = Some(Question::Waiting(path.clone()));
        self.files
            .importer
            .worker
            .submit(move |_, _, done| done(Arrival::Replacing(assets.scene_around(&path), assets)));
    }

    /// Takes in a model that has been read, and starts on the next.
    pub(super) fn follow_import(&mut self) {
        match self.files.importer.worker.take() {
            Some(Arrival::Joining(Err(error), _) | Arrival::Replacing(Err(error), _)) => {
                self.complain("The model could not be read", format!("{error:#}"));
            }
            Some(Arrival::Joining(Ok((mut alone, warnings)), assets)) => {
                // The scene may have been saved to another folder meanwhile.
                crate::scene::file::rebase_paths(&mut alone, assets.folder(), self.library.assets().folder());
                self.files.remarks = warnings;
                self.join(alone);
            }
            Some(Arrival::Replacing(Ok((scene, warnings)), assets)) => {
                self.files.remarks = warnings;
                self.files.question.take_if(|question| matches!(question, Question::Waiting(_)));
                self.replace_document(
                    Document::new(Loaded { scene, text: String::new(), warnings: Vec::new() }, None),
                    assets,
                );
            }
            None => {}
        }
        let importer = &mut self.files.importer;
        if let Some(path) = importer.queue.pop_front_if(|_| !importer.worker.is_busy()) {
            let (open, assets) = (self.document.scene(), self.library.assets().clone());
            let mut alone =
                Scene { camera: open.camera.clone(), materials: open.materials.clone(), ..Scene::default() };
            importer.worker.submit(move |_, _, done| {
                done(Arrival::Joining(assets.import(&mut alone, &path).map(|warnings| (alone, warnings)), assets))
            });
        }
    }

    /// Adds the object of `alone`, and those of its materials that are new.
    fn join(&mut self, mut alone: Scene) {
        let Some(mut object) = alone.objects.pop() else { return };
        self.document.settle();
        self.document.edit("Import model", |scene, selection| {
            for name in object.part_materials.values() {
                scene.materials.entry(name.clone()).or_insert_with(|| alone.material(name).clone());
            }
            object.name = Names::of_things(scene).fresh(&object.name);
            scene.objects.push(object);
            *selection = Selection::only(Item::Object(scene.objects.len() - 1));
        });
        self.document.settle();
    }
}
