//! Opening and saving, without ever losing work.

mod autosave;
mod chooser;
mod import;
mod questions;
mod watch;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use egui::Ui;

pub use chooser::Slot;

use self::questions::Question;
use super::Editor;
use super::document::Document;
use super::status::News;
use crate::examples::Example;
use crate::geometry::import::is_model;
use crate::scene::file::{self, Loaded};
use crate::stage::Assets;
use crate::viewport::Waker;

/// What is to take the open scene's place.
#[derive(Clone, Debug, PartialEq)]
pub enum Opening {
    /// A scene or a model.
    File(PathBuf),
    /// A built-in scene.
    Example(Example),
    /// Nothing: the editor closes.
    Nothing,
}

/// The state of everything to do with files.
pub struct Files {
    state_folder: Option<PathBuf>,
    chooser: Option<chooser::Chooser>,
    question: Option<Question>,
    /// What the user was about to do when they chose to save first.
    after_saving: Option<Opening>,
    /// Doubts about the file as last read, or why its latest version could not be.
    remarks: Vec<String>,
    watcher: watch::Watcher,
    importer: import::Importer,
    autosave: autosave::Autosave,
    finished: bool,
}

/// Where the paths of a scene with no file start from.
pub fn working_folder() -> PathBuf {
    std::env::current_dir().unwrap_or_default()
}

impl Files {
    /// Keeps autosaves and settings in `state_folder`.
    pub fn new(state_folder: Option<PathBuf>, waker: &Waker) -> Self {
        Self {
            autosave: autosave::Autosave::new(state_folder.as_deref()),
            state_folder,
            chooser: None,
            question: None,
            after_saving: None,
            remarks: Vec::new(),
            watcher: watch::Watcher::new(waker),
            importer: import::Importer::new(waker),
            finished: false,
        }
    }

    /// Whether a dialog is waiting for an answer.
    pub fn is_asking(&self) -> bool {
        self.chooser.is_some() || self.question.is_some() || self.autosave.is_offering()
    }

    /// Whether a model is being read.
    pub fn is_importing(&self) -> bool {
        self.importer.is_busy()
    }

    /// Whether the editor may close now.
    pub fn is_finished(&self) -> bool {
        self.finished
    }
}

impl Editor {
    /// Replaces the open scene, after asking about any unsaved work.
    pub fn open(&mut self, opening: Opening) {
        if self.document.is_unsaved() {
            (self.files.question, self.files.chooser) = (Some(Question::SaveFirst(opening)), None);
        } else {
            self.open_regardless(opening);
        }
        self.waker.wake();
    }

    /// A file that fails to load leaves the open scene alone.
    fn open_regardless(&mut self, opening: Opening) {
        let (loaded, path) = match opening {
            Opening::Nothing => return self.files.finished = true,
            Opening::File(path) if is_model(&path) => return self.open_model(path),
            Opening::File(path) => (file::load(&path), Some(std::path::absolute(&path).unwrap_or(path))),
            Opening::Example(example) => (example.load(), None),
        };
        match loaded {
            Ok(loaded) => self.take_scene(loaded, path),
            Err(report) => self.complain("The scene could not be opened", report.to_string()),
        }
    }

    fn take_scene(&mut self, loaded: Loaded, path: Option<PathBuf>) {
        let folder = path.as_deref().and_then(Path::parent).map_or_else(working_folder, Path::to_owned);
        path.iter().for_each(|path| self.remember(path));
        self.files.remarks = loaded.warnings.clone();
        self.files.importer.cancel();
        self.replace_document(Document::new(loaded, path), Arc::new(Assets::new(folder)));
    }

    /// Saves to the scene's file, unless someone else has changed that.
    pub fn save(&mut self) {
        match self.document.path().map(Path::to_owned) {
            None => self.save_as(),
            Some(path) if watch::differs(&path, self.document.text()) => {
                self.files.question = Some(Question::Overwrite(path))
            }
            Some(path) => self.save_to(&path),
        }
    }

    fn save_to(&mut self, path: &Path) {
        let folder = self.library.assets().folder().to_owned();
        let next = self.files.after_saving.take();
        if let Err(report) = self.document.save(path, &folder) {
            return self.complain("The scene was not saved", report.to_string());
        }
        if let Some(new_folder) = path.parent().filter(|new_folder| *new_folder != folder) {
            self.library.switch_to(Arc::new(Assets::new(new_folder)));
        }
        self.files.remarks.clear();
        self.news = Some(News::Done(format!("Saved {}", path.display())));
        self.remember(path);
        next.into_iter().for_each(|opening| self.open_regardless(opening));
    }

    /// Shows what went wrong, until the user closes it.
    pub fn complain(&mut self, title: &'static str, detail: String) {
        self.files.question = Some(Question::Failure(title, detail));
        self.waker.wake();
    }

    /// Runs the dialogs, and takes in dropped files, changes on disk and finished imports.
    pub fn follow_files(&mut self, ui: &Ui) {
        // One dialog a frame, so that the input that ends one never reaches the next.
        if self.files.question.is_some() {
            self.ask_question(ui);
        } else if self.files.chooser.is_some() {
            self.follow_chooser(ui);
        } else {
            self.offer_recovery(ui);
        }
        if !self.files.is_asking() {
            for path in
                ui.input(|input| input.raw.dropped_files.iter().map(|file| file.path().to_owned()).collect::<Vec<_>>())
            {
                self.take_dropped(path);
            }
        }
        if !self.pointer.is_moving_things() {
            self.follow_import();
            self.follow_disk();
        }
        self.autosave(ui);
    }

    /// A model joins the scene, a picture textures the selection, and anything else is opened as a scene.
    fn take_dropped(&mut self, path: PathBuf) {
        let material = self.document.selection.material(self.document.scene()).map(str::to_owned);
        match (image::ImageFormat::from_path(&path), material) {
            _ if is_model(&path) => self.import_model(path),
            (Ok(_), Some(material)) => self.fill_slot(&Slot::Map(material, 0), &path),
            (Ok(_), None) => {
                self.news =
                    Some(News::Refused("Select an object first, then drop the picture to texture it".to_owned()))
            }
            (Err(_), _) => self.open(Opening::File(path)),
        }
    }

    fn remember(&mut self, path: &Path) {
        self.settings.remember(path);
        self.store_settings();
    }

    fn store_settings(&self) {
        if let Some(folder) = &self.files.state_folder
            && let Err(cause) = self.settings.store(folder)
        {
            bevy::log::error!("cannot keep the settings in {}: {cause}", folder.display());
        }
    }

    /// Tidies up as the editor closes.
    pub fn close(&mut self) {
        self.store_settings();
        self.files.autosave.clear();
    }
}
