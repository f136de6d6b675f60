//! The Code tool: a lighting model's text, to edit beside its picture.
//!
//! Edits go into [`Scene::code`](crate::scene::Scene::code), so undo, autosave and the question on quitting cover them.

mod actions;
mod listing;
mod verdict;

use bevy::prelude::{App, MessageWriter, Res, ResMut};
use egui::{Frame, Id, Label, Panel, RichText, ScrollArea, Sense, Ui};
use egui_phosphor::regular as icon;

use self::listing::{LastShown, Listing};
use super::model_choice::ModelChoice;
use super::register::{DockUi, LabAppExt};
use crate::brdf::{FileModel, ModelError, is_measured_file};
use crate::editor::state::{
    ActiveTool, CodeOrigins, Document, EditorAppExt, Edits, FileRequest, Item, Library, Observations, ToolInfo,
    ToolRequests, operations,
};
use crate::editor::widgets::code_editor::{CodeEditor, message};
use crate::editor::widgets::lighting_form::parameter_rows;
use crate::editor::widgets::palette::palette;
use crate::scene::{Renderer, Tool};
use crate::viewport::Waker;

static CODE: ToolInfo = ToolInfo {
    is_tall: true,
    hint: Some("Click the code to type · Escape to leave it · drag in a pane to orbit"),
    saved_as: |tool| matches!(tool, Tool::Code { .. }),
    ..ToolInfo::new("Code", "Write a lighting model of your own, and have it checked.")
};

/// Adds the tool.
pub fn plugin(app: &mut App) {
    app.init_per_document::<LastShown>().init_per_document::<verdict::Grading>().add_tool(&CODE, tab);
}

fn tab(
    mut ui: ResMut<DockUi>,
    (document, active, library, waker): (Res<Document>, Res<ActiveTool>, Res<Library>, Res<Waker>),
    (mut last, mut grading, mut origins): (ResMut<LastShown>, ResMut<verdict::Grading>, ResMut<CodeOrigins>),
    (mut requests, mut observations): (ResMut<ToolRequests>, ResMut<Observations>),
    (mut edits, mut files): (Edits, MessageWriter<FileRequest>),
) {
    let Some(Tool::Code { pane, against }) = active.settings else { return };
    let (choice, models) = (ModelChoice::new(&document, pane), library.assets().model_files());
    let listing = Listing::new(&choice, &document, &library, &last);
    let error = listing.compiled.as_ref().and_then(|it| it.as_ref().err());
    requests.reports_on = listing.path.filter(|_| error.is_some()).cloned();

    let bar = actions::Bar { document: &document, library: &library, active: &active, choice: &choice, against };
    files.write_batch(bar.show(&mut ui, &listing, &origins, &mut edits));

    let (mut goes_to_error, height) = (false, (0.34 * ui.available_height()).min(176.0));
    let panel = Panel::bottom("code report").frame(Frame::NONE).show_separator_line(false).exact_size(height);
    panel.show(&mut ui, |ui| {
        ui.add_space(4.0);
        let mut reference = against;
        ui.horizontal(|ui| {
            verdict::pick_reference(ui, document.scene(), choice.lighting, &mut reference);
            mark_invalid(ui, &choice, &mut edits);
        });
        if reference != against {
            edits.set_tool(&active, Tool::Code { pane, against: reference });
        }
        ScrollArea::vertical().auto_shrink(false).min_scrolled_height(0.0).show(ui, |ui| {
            let model = listing.compiled.clone().and_then(Result::ok);
            let matches =
                model.zip(against).is_some_and(|(model, against)| grading.show(ui, &waker, model, against, &models));
            observations.code_matches = matches && listing.path.is_some() && !library.is_loading();
            goes_to_error = error.is_some_and(|error| show_error(ui, error, models.spelt(choice.lighting).is_some()));
            if let Some(model) = models.get(choice.lighting) {
                parameters(ui, &model, &document, &choice, &mut edits);
            }
        });
    });

    let Some(before) = listing.code.as_ref() else {
        ui.weak(match listing.path {
            _ if library.is_loading() => "Reading…",
            Some(path) if is_measured_file(path.as_ref()) => "A measured material is a table, and has no code.",
            _ => "The file cannot be read.",
        });
        return;
    };
    let (mut code, error) = (before.clone(), error.and_then(|error| error.place.as_ref()));
    let id = Id::new(("code", choice.lighting));
    CodeEditor { id, is_editable: listing.path.is_some(), error, goes_to_error }.show(&mut ui, &mut code);
    last.0 = listing.path.map(|path| (path.clone(), code.clone()));
    if let Some(path) = listing.path.filter(|_| code != *before) {
        if !listing.is_held {
            origins.0.insert(path.clone(), before.clone());
        }
        edits.change("Edit code", move |scene, _| _ = scene.code.insert(path.clone(), code));
    }
}

/// Returns whether it was clicked.
fn show_error(ui: &mut Ui, error: &ModelError, has_picture: bool) -> bool {
    let place = error.place.as_ref().map(|it| format!("Line {}, column {}: ", it.line, it.column)).unwrap_or_default();
    let (first, rest) = error.message.split_once('\n').unwrap_or((&error.message, ""));
    let text = message(ui, &format!("{} {place}{first}", icon::X_CIRCLE), palette(ui).error);
    let label = ui.add(text.sense(Sense::click()));
    if !rest.trim().is_empty() {
        ui.add(Label::new(RichText::new(rest.trim_matches('\n')).monospace()).wrap().selectable(true));
    }
    if has_picture {
        ui.weak("The picture is of the last code that had no error.");
    }
    error.place.is_some() && label.on_hover_text("Click to go there").clicked()
}

fn mark_invalid(ui: &mut Ui, choice: &ModelChoice, edits: &mut Edits) {
    let (mut marks, pane) = (choice.view.mark_invalid, choice.pane);
    let applies = !choice.lighting.is_built_in() && choice.view.renderer != Renderer::Path;
    let switch = ui.add_enabled(applies, egui::Checkbox::new(&mut marks, "Mark invalid"));
    if switch.on_hover_text("Count the pixels whose result is NaN, infinite or negative, and colour them").changed() {
        edits.change("Change pane", move |scene, _| {
            scene.views = scene.panes();
            scene.views[pane].mark_invalid = marks;
        });
    }
}

fn parameters(ui: &mut Ui, model: &FileModel, document: &Document, choice: &ModelChoice, edits: &mut Edits) {
    let (name, original) = (choice.material.clone(), document.scene().material(&choice.material));
    let mut material = original.clone();
    parameter_rows(ui, model.parameters(), &mut material.parameters);
    if material != *original {
        edits.change("Change material", move |scene, _| {
            // The default material is changed by giving a copy to everything that has it.
            let everything = (0..scene.objects.len()).map(Item::Object).collect();
            operations::set_material(scene, &everything, &name, material)
        });
    }
}
