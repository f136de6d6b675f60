//! The list of mouse gestures and keys.

use bevy::prelude::{Res, ResMut};
use egui::{Grid, Ui};

use super::entries::commands;
use crate::editor::state::{CommandState, FloatingWindow, OpenWindows, RootUi, ToolRegistry, shortcut_text};

const GESTURES: [(&str, &str); 9] = [
    ("Click", "Select an object or a light"),
    ("Shift+click", "Add to the selection"),
    ("Drag, or middle-drag", "Orbit"),
    ("Right-drag, or Shift+drag", "Pan"),
    ("Wheel", "Zoom"),
    // Only macOS and Wayland tell a trackpad from a wheel.
    (
        "Two fingers",
        if cfg!(target_os = "macos") {
            "Orbit; with Shift, pan; pinch to zoom"
        } else if cfg!(windows) {
            "Zoom"
        } else {
            "Orbit on Wayland; zoom on X11"
        },
    ),
    ("Drag a light's icon", "Move it; aim a directional one"),
    ("Ctrl while dragging", "Snap"),
    ("Right-click", "Add something there, and more"),
];

/// Draws its window.
pub fn show(ui: Res<RootUi>, mut windows: ResMut<OpenWindows>, tools: Res<ToolRegistry>, state: Res<CommandState>) {
    windows.show(&ui, FloatingWindow::Controls, |ui| {
        let room = ui.ctx().content_rect().size() - egui::vec2(40.0, 80.0);
        egui::ScrollArea::vertical()
            .max_height(room.y)
            .min_scrolled_height(room.y)
            .show(ui, |ui| table(ui, &tools, &state));
    });
}

fn table(ui: &mut Ui, tools: &ToolRegistry, state: &CommandState) {
    let gestures = GESTURES.map(|(gesture, effect)| (gesture.to_owned(), effect.to_owned()));
    let keys = commands(tools).map(|command| (shortcut_text(ui, command), state.label(command)));
    let mut rows: Vec<_> = gestures.into_iter().chain(keys.filter(|(key, _)| !key.is_empty())).collect();
    // A command may be in two menus.
    let mut seen = std::collections::HashSet::new();
    rows.retain(|row| seen.insert(row.clone()));
    ui.horizontal_top(|ui| {
        ui.spacing_mut().item_spacing.x = 24.0;
        for (column, rows) in rows.chunks(rows.len().div_ceil(2)).enumerate() {
            Grid::new(column).striped(true).spacing([16.0, 2.0]).min_row_height(16.0).show(ui, |ui| {
                for (input, effect) in rows {
                    ui.strong(input);
                    ui.label(effect);
                    ui.end_row();
                }
            });
        }
    });
    ui.weak(concat!("Shadelab ", env!("CARGO_PKG_VERSION")));
}
