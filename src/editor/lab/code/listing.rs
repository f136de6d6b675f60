//! The code that the tool shows.

use std::sync::Arc;

use bevy::prelude::Resource;

use crate::brdf::{FileModel, ModelError, ModelSource, library};
use crate::editor::lab::model_choice::ModelChoice;
use crate::editor::state::{Document, Library};
use crate::scene::Choice;

/// The path and the text that were shown last. While a file is being read, they are newer than the cache.
#[derive(Resource, Default)]
pub struct LastShown(pub Option<(String, String)>);

/// A model's code, and where it comes from.
pub struct Listing {
    /// None for a model that comes with the program.
    pub path: Option<&'static String>,
    /// None if there is none to show.
    pub code: Option<String>,
    /// Whether the scene holds it, in place of a file.
    pub is_held: bool,
    /// The file at its path.
    pub file: Option<Arc<ModelSource>>,
    /// What came of compiling it, or its last version.
    pub compiled: Option<Result<Arc<FileModel>, ModelError>>,
}

impl Listing {
    /// The code of the model that `choice` names.
    pub fn new(choice: &ModelChoice, document: &Document, library: &Library, last: &LastShown) -> Self {
        let Some(path) = choice.lighting.path() else {
            let entry = library::find(&choice.lighting.flag());
            let (code, compiled) = (entry.map(|it| it.source.to_owned()), entry.map(|it| Ok(it.model())));
            return Self { path: None, code, is_held: false, file: None, compiled };
        };
        let ([file, loaded], held) = (library.assets().model_sources(path), document.scene().code.get(path));
        let recent = last.0.as_ref().filter(|(shown, _)| shown == path && library.is_loading()).map(|it| &it.1);
        let code = held.or(recent).or(file.as_ref().and_then(|it| it.code.as_ref())).cloned();
        let compiled = loaded.as_ref().or(file.as_ref()).map(|it| it.model.clone());
        Self { path: Some(path), code, is_held: held.is_some(), file, compiled }
    }
}
