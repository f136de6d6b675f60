//! What other features can ask of the one that opens and saves files.

use std::collections::BTreeMap;
use std::path::PathBuf;

use bevy::prelude::{Message, Resource};

use crate::examples::Example;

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

/// A place in the scene that names a file.
#[derive(Clone, Debug, PartialEq, Hash)]
pub enum Slot {
    /// The mesh of an object, by its place.
    Mesh(usize),
    /// A material's map, by the material's name and the map's place in it.
    Map(String, usize),
    /// The environment.
    Environment,
    /// The lighting model of a pane, by its place.
    Lighting(usize),
    /// Everywhere that this path is used.
    Missing(String),
}

/// Something that needs a dialog.
#[derive(Message)]
pub enum FileRequest {
    /// Replaces the open scene, after asking about any unsaved work.
    Open(Opening),
    /// Asks for a file, and puts it in the slot.
    Choose(Slot),
    /// Asks where to write a picture with one of these extensions. [`PictureFileChosen`] is the reply.
    ChoosePictureFile(&'static [&'static str]),
    /// Asks where to write `bytes`, and writes them.
    Export {
        /// The file's contents.
        bytes: Vec<u8>,
        /// Follows the scene's name in the name suggested.
        suffix: String,
        /// The file's extension.
        extension: &'static str,
    },
    /// Writes the scene's code for this path to its file; or, if that is new or has changed, asks where to.
    SaveCode(String),
    /// Shows a heading and what went wrong, until the user closes it.
    ReportError(&'static str, String),
}

/// What each lighting model's file held when the user began to edit it. Only a file that still does is saved over.
#[derive(Resource, Default)]
pub struct CodeOrigins(pub BTreeMap<String, String>);

/// The file to write a picture to.
#[derive(Message)]
pub struct PictureFileChosen(pub PathBuf);

/// Where settings and autosaves are kept, if the user has such a folder.
#[derive(Resource, Default)]
pub struct StateFolder(pub Option<PathBuf>);

/// Whether the editor may close, since the user has asked to and their work is saved or given up.
#[derive(Resource, Default)]
pub struct Exiting(pub bool);
