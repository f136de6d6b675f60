//! The ways to give a command: the menu bar, the toolbar and the keys, with the window that lists those.

mod bar;
pub mod entries;
mod help;
mod shortcuts;

use bevy::prelude::{App, IntoScheduleConfigs};

use super::state::{EditorAppExt, EditorSet};

/// Adds them.
pub fn plugin(app: &mut App) {
    app.add_editor_systems(EditorSet::Input, (shortcuts::update_command_state, shortcuts::send_shortcuts).chain());
    app.add_editor_systems(EditorSet::Bars, bar::show).add_editor_systems(EditorSet::Windows, help::show);
}
