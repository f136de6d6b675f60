//! Lessons: the gallery of them, the panel that leads through one, and the notes of a scene that is none.

mod controls;
mod gallery;
mod notes;
mod panel;
mod progress;
mod session;

use bevy::prelude::App;

/// Adds them all.
pub fn plugin(app: &mut App) {
    app.add_plugins((progress::plugin, session::plugin, panel::plugin, gallery::plugin, notes::plugin));
}
