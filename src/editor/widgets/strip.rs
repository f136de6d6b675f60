//! A notice across the top of the panes.

use egui::{Panel, Sides, Ui};

/// A strip above the panes, with `buttons` at its right.
pub fn strip<R>(
    ui: &mut Ui,
    id: impl std::hash::Hash + std::fmt::Debug,
    text: impl FnOnce(&mut Ui),
    buttons: impl FnOnce(&mut Ui) -> R,
) -> R {
    let frame = egui::Frame::side_top_panel(ui.style())
        .inner_margin(egui::Margin::symmetric(8, 5))
        .fill(super::palette::palette(ui).strip);
    let both = |ui: &mut Ui| Sides::new().shrink_left().wrap().show(ui, text, buttons).1;
    Panel::top(egui::Id::new(id)).frame(frame).show(ui, both).inner
}
