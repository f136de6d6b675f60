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
    ("Wheel, or pinch", "Zoom"),
    ("Two fingers", "Orbit; with Shift, pan"),
    ("Drag a light's icon", "Move it across the picture"),
    ("Ctrl while dragging", "Snap"),
    ("Right-click", "Add something there, and more"),
];

/// Draws its window.
pub fn show(ui: Res<RootUi>, mut windows: ResMut<OpenWindows>, tools: Res<ToolRegistry>, state: Res<CommandState>) {
    windows.show(&ui, FloatingWindow::Controls, |ui| table(ui, &tools, &state));
}

fn table(ui: &mut Ui, tools: &ToolRegistry, state: &CommandState) {
    let gestures = GESTURES.map(|(gesture, effect)| (gesture.to_owned(), effect.to_owned()));
    let keys = commands(tools).map(|command| (shortcut_text(ui, command), state.label(command)));
    let mut rows: Vec<_> = gestures.into_iter().chain(keys.filter(|(key, _)| !key.is_empty())).collect();
    // A command may be in two menus.
    rows.dedup();
    ui.horizontal_top(|ui| {
        ui.spacing_mut().item_spacing.x = 24.0;
        for (column, rows) in rows.chunks(rows.len().div_ceil(2)).enumerate() {
            Grid::new(column).striped(true).spacing([16.0, 2.0]).show(ui, |ui| {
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
