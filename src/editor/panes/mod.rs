//! The panes: their layout and headers, the pointer's work in them, and what is painted over them.

mod advice;
mod commands;
mod gizmo;
mod header;
mod layout;
mod marks;
mod options;
mod picking;
mod pictures;
mod pointer;
pub mod transform;

use bevy::prelude::{App, IntoScheduleConfigs};

use super::state::{EditorAppExt, EditorSet};

/// Adds them.
pub fn plugin(app: &mut App) {
    app.init_resource::<layout::PaneResponses>();
    app.init_per_document::<pointer::Drag>()
        .init_per_document::<gizmo::Handles>()
        .init_per_document::<advice::Dismissed>();
    let input =
        (pointer::hover_and_scroll, pointer::begin_drag, pointer::continue_drag, pointer::click, pointer::context_menu);
    app.add_editor_systems(EditorSet::Panes, (layout::lay_out, input.chain()).chain());
    app.add_editor_systems(EditorSet::Commands, (commands::change_scene, commands::change_modes, pointer::end_drag));
    app.add_editor_systems(EditorSet::PaintPanes, (pictures::paint, marks::paint, advice::show).chain());
}
