//! Strips above the panes, about the scene's file and the files that it cannot find.

use bevy::prelude::{Res, ResMut, Resource};
use egui::Ui;
use egui_phosphor::regular as icon;

use super::dialogs::{Dialogs, Purpose};
use crate::editor::state::{Library, RootUi, Slot, ToolRequests};
use crate::editor::widgets::strip::strip;
use crate::editor::widgets::theme::icon_button;

/// Doubts about the file as last read, or why its latest version could not be read.
#[derive(Resource, Default)]
pub struct FileWarnings(pub Vec<String>);

/// Draws the strips.
pub fn show(
    mut ui: ResMut<RootUi>,
    mut warnings: ResMut<FileWarnings>,
    mut library: ResMut<Library>,
    mut dialogs: ResMut<Dialogs>,
    tool: Res<ToolRequests>,
) {
    let ui = &mut ui.0;
    let warning = |text: &str, count: usize| {
        let more = if count > 1 { format!(" (and {} more)", count - 1) } else { String::new() };
        let text = format!("{} {}{more}", icon::WARNING, text.lines().next().unwrap_or_default());
        move |ui: &mut Ui| _ = ui.colored_label(ui.visuals().warn_fg_color, text)
    };
    let troubles: Vec<_> = library.troubles().iter().filter(|it| tool.reports_on.as_ref() != Some(&it.path)).collect();
    // An import's warnings about files are repeated, with a way to mend them, once those files are loaded.
    if let Some(first) =
        warnings.0.first().filter(|_| troubles.is_empty() || warnings.0.iter().any(|it| it.starts_with("error")))
    {
        let buttons =
            |ui: &mut Ui| (icon_button(ui, icon::X, "Dismiss", false).clicked(), ui.button("Details").clicked());
        match strip(ui, "remarks", warning(first, warnings.0.len()), buttons) {
            (true, _) => warnings.0.clear(),
            (_, true) => dialogs.report("About this file", warnings.0.join("\n\n")),
            _ => {}
        }
    }
    if let Some(first) = troubles.first() {
        let buttons = |ui: &mut Ui| {
            (
                icon_button(ui, icon::X, "Dismiss this warning", false).clicked(),
                ui.button("Locate…").on_hover_text("Choose the file to use in its place").clicked(),
                ui.button("Details").clicked(),
            )
        };
        match strip(ui, "troubles", warning(&first.message, troubles.len()), buttons) {
            (true, ..) => {
                let path = first.path.clone();
                library.dismiss(&path)
            }
            (_, true, _) => dialogs.choose(Purpose::Fill(Slot::Missing(first.path.clone()))),
            (.., true) => dialogs.report(
                "Models and textures",
                troubles.iter().map(|it| it.message.as_str()).collect::<Vec<_>>().join("\n"),
            ),
            _ => {}
        }
    }
}
