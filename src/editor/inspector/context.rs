//! What every part of the inspector works with.

use bevy::ecs::system::SystemParam;
use bevy::prelude::{MessageWriter, Res, ResMut};

use crate::editor::state::{Clock, CommandUi, Document, Edits, FileRequest, Library};

/// What the inspector may read, and the messages that it may send.
#[derive(SystemParam)]
pub struct Inspector<'w> {
    /// The values that it shows.
    pub document: Res<'w, Document>,
    /// Models' parts, and trouble with files.
    pub library: Res<'w, Library>,
    /// Keyed fields follow the playhead, and a key's button moves it.
    pub clock: ResMut<'w, Clock>,
    /// The changes that the user makes.
    pub edits: Edits<'w>,
    /// Its buttons that are commands.
    pub commands: CommandUi<'w>,
    /// Its buttons that choose a file.
    pub files: MessageWriter<'w, FileRequest>,
}

/// The note on sections that hold colours.
pub const LINEAR: &str = "colours are linear RGB";
