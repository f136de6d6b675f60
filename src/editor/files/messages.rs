//! What the systems of this feature ask of each other.

use std::path::PathBuf;

use bevy::prelude::Message;

use crate::editor::state::{Opening, Slot};

/// Replaces the open scene, without asking about unsaved work.
#[derive(Message)]
pub struct Load(pub Opening);

/// Saves the scene.
#[derive(Message)]
pub enum Save {
    /// To its own file; but asks first if it has none, or if someone else has changed it.
    ToOwnFile,
    /// To this file, without asking.
    To(PathBuf),
}

/// Writes the scene's code for a path: to the file given, or else as [`FileRequest::SaveCode`] says.
///
/// [`FileRequest::SaveCode`]: crate::editor::state::FileRequest::SaveCode
#[derive(Message)]
pub struct SaveCode(pub String, pub Option<PathBuf>);

/// Reads a model in the background.
#[derive(Message)]
pub enum Import {
    /// To add it to the scene.
    Add(PathBuf),
    /// To open a new scene around it.
    Open(PathBuf),
    /// An environment map instead, to light the scene with.
    Environment(PathBuf),
    /// Stops reading any.
    Cancel,
}

/// Points a slot at a file.
#[derive(Message)]
pub struct FillSlot(pub Slot, pub PathBuf);

/// What to do now that the scene's file has changed on disk.
#[derive(Message, Clone, Copy)]
pub enum Conflict {
    /// Takes the file's version, as an undo step.
    Reload,
    /// Keeps the editor's, as unsaved work.
    KeepEdits,
}
