//! The physical laws that a pane's lighting model keeps or breaks, and its white furnace.

use bevy::prelude::{App, MessageWriter, Res, ResMut, Resource};
use egui::{Label, RichText, Ui};
use egui_phosphor::regular as icon;

use super::background::BackgroundTask;
use super::controls::{column, export_plot, pick_pane};
use super::model_choice::ModelChoice;
use super::register::{DockUi, LabAppExt};
use crate::analysis::physics::{self, Finding, Report, Specimen};
use crate::editor::state::{ActiveTool, Document, EditorAppExt, Edits, FileRequest, Item, Library, ToolInfo};
use crate::editor::widgets::chart::chart;
use crate::editor::widgets::form::pick;
use crate::editor::widgets::palette::palette;
use crate::scene::{Choice, Tool};
use crate::viewport::Waker;

static PHYSICS: ToolInfo = ToolInfo {
    saved_as: |tool| matches!(tool, Tool::Physics { .. }),
    ..ToolInfo::new("Physics", "Whether a lighting model is reciprocal, conserves energy, and is finite and positive.")
};

/// Adds the tool.
pub fn plugin(app: &mut App) {
    app.init_per_document::<State>().add_tool(&PHYSICS, tab);
}

#[derive(Resource, Default)]
struct State {
    /// Whether to test the scene's own colours rather than white.
    keeps_colors: bool,
    /// A specimen, and the name of its material if that keeps its colours.
    task: BackgroundTask<(Specimen, Option<String>), Report>,
    report: Option<Report>,
}

fn tab(
    mut ui: ResMut<DockUi>,
    (document, active, library, waker): (Res<Document>, Res<ActiveTool>, Res<Library>, Res<Waker>),
    mut state: ResMut<State>,
    (mut edits, mut files): (Edits, MessageWriter<FileRequest>),
) {
    let Some(Tool::Physics { pane }) = active.settings else { return };
    let (state, scene, choice) = (&mut *state, document.scene(), ModelChoice::new(&document, pane));
    let (material, mut chosen) = (Item::Material(choice.material.clone()).title(scene), choice.pane);
    let specimen = choice.specimen(&document, &library.assets().model_files());
    let arrived = specimen.clone().and_then(|specimen| {
        let key = (specimen, state.keeps_colors.then(|| material.clone()));
        state.task.poll(&mut ui, &waker, key, |(Specimen { model, values }, name), _, _, show| {
            let white = || physics::white_materials(&model, &values);
            show(physics::examine(&model, &name.map_or_else(white, |name| vec![(name, values.clone())])));
            Ok(())
        })
    });
    state.report = arrived.or(state.report.take());
    let report = state.report.as_ref().filter(|_| specimen.is_some());
    ui.horizontal_top(|ui| {
        column(ui, "laws", (0.5 * ui.available_width()).min(520.0), |ui| {
            ui.horizontal(|ui| {
                let width = 0.5 * ui.available_width() - 6.0;
                ui.allocate_ui(egui::vec2(width, 20.0), |ui| pick_pane(ui, "Model of", scene, &mut chosen));
                let white = (false, format!("{material}, in white"), "The brightest colours that a material can have.");
                pick(ui, "Tested with", &mut state.keeps_colors, width, [white, (true, material.clone(), "As it is.")]);
            });
            if let Some(index) = choice.pinned_on {
                ui.weak(format!("{} pins {}.", Item::Object(index).title(scene), choice.lighting.label()));
            }
            let Some(report) = report else {
                return drop(ui.weak(if specimen.is_some() { "Testing…" } else { "The model is not loaded." }));
            };
            report.findings.iter().for_each(|it| finding(ui, it));
            let title = format!("White furnace: {}", choice.lighting.label());
            files.write_batch(export_plot(ui, "Export plot", &title, &report.furnace_plot(), None));
        });
        if let Some(report) = report {
            chart(ui, "furnace", &report.furnace_plot(), |_| {});
        }
    });
    if chosen != choice.pane {
        edits.set_tool(&active, Tool::Physics { pane: Some(chosen) });
    }
}

fn finding(ui: &mut Ui, Finding { law, holds, text, .. }: &Finding) {
    let (symbol, color, word) = match holds {
        true => (icon::CHECK_CIRCLE, palette(ui).success, "ok"),
        false => (icon::WARNING, palette(ui).warning, "broken"),
    };
    let (mut job, style) = (egui::text::LayoutJob::default(), ui.style());
    for part in [RichText::new(format!("{symbol} {}, {word}: ", law.label())).color(color), format!("{text}.").into()] {
        part.append_to(&mut job, style, egui::FontSelection::Default, egui::Align::Min);
    }
    ui.add(Label::new(job).wrap());
}
