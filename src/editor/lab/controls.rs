//! Controls that several tools' tabs use.

use egui::Ui;

use crate::analysis::plot::Plot;
use crate::analysis::svg::to_svg;
use crate::editor::state::{FileRequest, pane_names};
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

/// A menu called `label` that saves `plot` as a table or a picture. `y_limit` is as for [`to_svg`].
pub fn export_plot(ui: &mut Ui, label: &str, title: &str, plot: &Plot, y_limit: Option<f64>) -> Option<FileRequest> {
    let mut chosen = None;
    ui.menu_button(label, |ui| {
        if ui.button("Picture (SVG)…").clicked() {
            chosen = Some((to_svg(plot, title, y_limit), "svg"));
        }
        if ui.button("Numbers (CSV)…").clicked() {
            chosen = Some((plot.to_csv(), "csv"));
        }
        if ui.button("Copy the SVG").clicked() {
            ui.copy_text(to_svg(plot, title, y_limit));
        }
        if ui.button("Copy the numbers").clicked() {
            ui.copy_text(plot.to_csv());
        }
    });
    let words = title.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty());
    let suffix = words.take(3).collect::<Vec<_>>().join("-").to_lowercase();
    chosen.map(|(text, extension)| FileRequest::Export { bytes: text.into_bytes(), suffix, extension })
}
