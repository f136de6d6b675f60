//! The sweep's tab: which parameters vary, and over what.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use bevy::prelude::{App, Res, ResMut, Resource};
use egui::Ui;

use super::background::ByAddress;
use super::controls::{column, pick_pane};
use super::register::{DockUi, LabAppExt};
use crate::analysis::sweep::{Axis, PARAMETERS, Sweep};
use crate::brdf::{ModelFiles, Parameter};
use crate::editor::state::{
    ActiveTool, Arrangement, Command, CommandUi, Document, EditorAppExt, Edits, Library, PictureGrid, ToolInfo,
    ToolRequests,
};
use crate::editor::widgets::form::field;
use crate::scene::{Scene, Tool};

static SWEEP: ToolInfo = ToolInfo {
    dock_height: Some(140.0),
    saved_as: |tool| matches!(tool, Tool::Sweep { .. }),
    ..ToolInfo::new("Sweep", "A grid of pictures over one or two parameters.")
};

/// Adds the tool.
pub fn plugin(app: &mut App) {
    app.init_per_document::<State>().add_tool(&SWEEP, tab);
}

/// What the grid was last planned from, and how that went.
#[derive(Resource, Default)]
struct State {
    pane: usize,
    /// The only material to vary; none for all.
    material: Option<String>,
    planned_from: Option<(ByAddress<Scene>, usize, Option<String>, ModelFiles)>,
    plan: Option<PictureGrid>,
    remarks: Vec<String>,
}

impl State {
    fn replan(&mut self, scene: &Arc<Scene>, columns: &str, rows: &str, models: &ModelFiles) {
        let from = Some((ByAddress(scene.clone()), self.pane, self.material.clone(), models.clone()));
        if std::mem::replace(&mut self.planned_from, from.clone()) == from {
            return;
        }
        let sweep = || {
            let axis = |text: &str| text.parse::<Axis>().map_err(|error| anyhow::anyhow!("{error}"));
            let rows = Some(rows).filter(|rows| !rows.is_empty()).map(axis).transpose()?;
            Sweep::new(
                scene,
                &scene.panes()[self.pane],
                (&axis(columns)?, rows.as_ref()),
                self.material.as_deref(),
                models,
            )
        };
        (self.plan, self.remarks) = match sweep() {
            Ok(Sweep { columns, cells, warnings }) => (
                Some(PictureGrid {
                    cells: Arc::new(cells.into_iter().map(|cell| (cell.scene, cell.view)).collect()),
                    columns,
                }),
                warnings,
            ),
            Err(error) => (None, vec![format!("{error:#}")]),
        };
    }
}

fn tab(
    mut ui: ResMut<DockUi>,
    (document, active, library): (Res<Document>, Res<ActiveTool>, Res<Library>),
    mut state: ResMut<State>,
    mut requests: ResMut<ToolRequests>,
    mut edits: Edits,
    mut commands: CommandUi,
) {
    let Some(Tool::Sweep { mut columns, mut rows }) = active.settings.clone() else { return };
    let (state, scene) = (&mut *state, document.scene());
    state.pane = state.pane.min(scene.panes().len() - 1);
    state.material.take_if(|name| !scene.materials.contains_key(name));
    let files = library.assets().model_files();
    state.replan(scene, &columns, &rows, &files);
    let own = own_parameters(scene, state.pane, &files);
    requests.arrangement = state.plan.clone().map(Arrangement::Grid).unwrap_or_default();
    ui.horizontal_top(|ui| {
        let room = ui.available_width() - 40.0;
        column(ui, "axes", (0.5 * room).min(330.0), |ui| {
            axis(ui, ["Across", "Values across"], &mut columns, false, &own);
            axis(ui, ["Down", "Values down"], &mut rows, true, &own);
        });
        column(ui, "base", (0.5 * room).min(420.0), |ui| {
            field("Starting from", "The pane whose other choices every picture keeps.")
                .row(ui, |ui| pick_pane(ui, "Starting from", scene, &mut state.pane));
            let named = scene.materials.keys().map(|name| (Some(name.clone()), name.clone(), ""));
            field("Varying", "The materials whose parameters vary.").list(
                ui,
                &mut state.material,
                [(None, "Every material".to_owned(), "")].into_iter().chain(named),
            );
            if state.plan.is_some() {
                commands.button(ui, Command::ExportGrid);
            }
            for remark in &state.remarks {
                ui.colored_label(ui.visuals().warn_fg_color, remark);
            }
        });
    });
    edits.set_tool(&active, Tool::Sweep { columns, rows });
}

/// The parameters of the models that `pane` shows, as an axis names them, with their usual values.
fn own_parameters(scene: &Scene, pane: usize, files: &ModelFiles) -> BTreeMap<String, String> {
    let view = &scene.panes()[pane];
    let used: BTreeSet<_> = scene.objects.iter().map(|object| view.lighting_for(object.lighting)).collect();
    let models: Vec<_> = used.into_iter().filter_map(|lighting| files.get(lighting)).collect();
    let entry =
        |it: &Parameter| (format!("parameters.{}", it.name), format!("{}..{}", it.range.start(), it.range.end()));
    models.iter().flat_map(|model| model.parameters()).map(entry).collect()
}

/// A parameter and its values, which together make `text`, as in `roughness=0.1,0.2`.
fn axis(ui: &mut Ui, labels: [&str; 2], text: &mut String, optional: bool, own: &BTreeMap<String, String>) {
    let (name, values) = text.split_once('=').map_or((text.trim(), ""), |(name, values)| (name.trim(), values));
    let (mut chosen, mut typed) = (name.to_owned(), values.to_owned());
    let parameters = PARAMETERS.iter().map(|it| (it.name.to_owned(), format!("{}: {}", it.group(), it.label), ""));
    let declared = own.keys().map(|name| (name.clone(), name.replacen("parameters.", "Model: ", 1), ""));
    let nothing = optional.then(|| (String::new(), "Nothing".to_owned(), ""));
    field(labels[0], "What changes from one picture to the next.").list(
        ui,
        &mut chosen,
        nothing.into_iter().chain(declared).chain(parameters),
    );
    let usual = PARAMETERS.iter().find(|parameter| parameter.name == name).map(|it| it.usual_values());
    if let Some(usual) = usual.or(own.get(name).cloned()) {
        field(labels[1], "A list such as 0.1, 0.2, 0.4; or a range with a count, such as 0.1..0.5:5.").text(
            ui,
            (),
            &mut typed,
            &usual,
        );
    }
    if chosen != name || (typed != values && typed.trim().is_empty()) {
        *text = chosen;
    } else if typed != values {
        *text = format!("{chosen}={typed}");
    }
}
