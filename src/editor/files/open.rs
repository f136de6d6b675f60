//! Puts another document in the open one's place.

use std::path::Path;
use std::sync::Arc;

use bevy::ecs::system::SystemParam;
use bevy::prelude::{MessageReader, MessageWriter, ResMut};

use super::dialogs::Dialogs;
use super::messages::{Import, Load};
use super::warnings::FileWarnings;
use crate::brdf::is_model_file;
use crate::editor::state::{Document, DocumentOpened, Exiting, Library, Opening, Settings, working_folder};
use crate::geometry::import::is_model;
use crate::scene::{Lighting, Tool, View, file};
use crate::stage::Assets;

/// All that changes hands when a document is opened.
#[derive(SystemParam)]
pub struct OpenDocument<'w> {
    /// The document.
    pub document: ResMut<'w, Document>,
    /// Its meshes and textures.
    pub library: ResMut<'w, Library>,
    /// What is doubtful in its file.
    pub warnings: ResMut<'w, FileWarnings>,
    opened: MessageWriter<'w, DocumentOpened>,
}

impl OpenDocument<'_> {
    /// Opens `document`. `assets` is the cache for its folder.
    pub fn replace(&mut self, document: Document, assets: Arc<Assets>, warnings: Vec<String>) {
        self.library.switch_to(assets);
        (*self.document, self.warnings.0) = (document, warnings);
        self.opened.write(DocumentOpened);
    }
}

/// Carries out each [`Load`]. A file that fails to load leaves the open scene alone.
pub fn load(
    mut loads: MessageReader<Load>,
    mut open: OpenDocument,
    mut dialogs: ResMut<Dialogs>,
    mut settings: ResMut<Settings>,
    mut exiting: ResMut<Exiting>,
    mut imports: MessageWriter<Import>,
) {
    for Load(opening) in loads.read() {
        let (loaded, path) = match opening.clone() {
            Opening::Nothing => {
                exiting.0 = true;
                continue;
            }
            Opening::File(path) if is_model(&path) => {
                imports.write(Import::Open(path));
                continue;
            }
            Opening::File(path) if is_model_file(&path) => {
                let path = std::path::absolute(&path).unwrap_or(path);
                let assets = Arc::new(Assets::new(path.parent().unwrap_or(&path)));
                match scene_for_lighting(&path) {
                    Ok(loaded) => open.replace(Document::new(loaded, None), assets, Vec::new()),
                    Err(report) => dialogs.report("The lighting model could not be opened", report.to_string()),
                }
                continue;
            }
            Opening::File(path) => (file::load(&path), Some(std::path::absolute(&path).unwrap_or(path))),
            Opening::Example(example) => (example.load(), None),
        };
        match loaded {
            Ok(loaded) => {
                let folder = path.as_deref().and_then(Path::parent).map_or_else(working_folder, Path::to_owned);
                path.iter().for_each(|path| settings.remember(path));
                let warnings = loaded.warnings.clone();
                open.replace(Document::new(loaded, path), Arc::new(Assets::new(folder)), warnings);
            }
            Err(report) => dialogs.report("The scene could not be opened", report.to_string()),
        }
    }
}

/// A new scene that shows the lighting model at `path`, from its folder, beside its code.
fn scene_for_lighting(path: &Path) -> Result<file::Loaded, file::Report> {
    let mut loaded = crate::examples::NEW.load()?;
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    loaded.scene.views = vec![View { lighting: Lighting::file(&name), ..View::default() }];
    loaded.scene.tools = vec![Tool::Code { pane: None, against: None }];
    Ok(loaded)
}
