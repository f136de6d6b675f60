//! Controls that several tools' tabs use.

use egui::Ui;

use crate::editor::state::pane_names;
use crate::editor::widgets::form::pick;
use crate::scene::Scene;

/// A list of the panes.
pub fn pick_pane(ui: &mut Ui, name: &str, scene: &Scene, pane: &mut usize) -> egui::Response {
    let names = pane_names(scene);
    *pane = (*pane).min(names.len() - 1);
    pick(ui, name, pane, ui.available_width(), names.into_iter().enumerate().map(|(index, name)| (index, name, "")))
}

/// A column of the dock, `width` wide, with a line after it. It scrolls if the dock is too low for it.
pub fn column<R>(
    ui: &mut Ui,
    id: impl std::hash::Hash + std::fmt::Debug,
    width: f32,
    add: impl FnOnce(&mut Ui) -> R,
) -> R {
    let size = egui::vec2(width.max(20.0), ui.available_height());
    let contents = ui.allocate_ui_with_layout(size, egui::Layout::top_down(egui::Align::Min), |ui| {
        egui::ScrollArea::vertical().id_salt(id).auto_shrink(false).show(ui, add).inner
    });
    ui.separator();
    contents.inner
}
