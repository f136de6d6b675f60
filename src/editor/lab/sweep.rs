//! The sweep's tab: which parameters vary, and over what.

use std::sync::Arc;

use egui::Ui;

use super::board::Plan;
use super::follow::Same;
use super::{column, pick_pane};
use crate::analysis::sweep::{Axis, PARAMETERS, Sweep};
use crate::editor::Editor;
use crate::editor::form::field;
use crate::scene::{Scene, Tool};

/// What the grid was last planned from, and how that went.
#[derive(Default)]
pub struct State {
    pane: usize,
    /// The only material to vary; none for all.
    material: Option<String>,
    planned_from: Option<(Same<Scene>, usize, Option<String>)>,
    plan: Option<Plan>,
    remarks: Vec<String>,
}

impl State {
    /// The grid, if the axes make sense.
    pub fn plan(&self) -> Option<&Plan> {
        self.plan.as_ref()
    }

    fn replan(&mut self, scene: &Arc<Scene>, columns: &str, rows: &str) {
        let from = Some((Same(scene.clone()), self.pane, self.material.clone()));
        if std::mem::replace(&mut self.planned_from, from.clone()) == from {
            return;
        }
        let sweep = || {
            let axis = |text: &str| text.parse::<Axis>().map_err(|error| anyhow::anyhow!("{error}"));
            let rows = Some(rows).filter(|rows| !rows.is_empty()).map(axis).transpose()?;
            Sweep::new(scene, &scene.panes()[self.pane], &axis(columns)?, rows.as_ref(), self.material.as_deref())
        };
        (self.plan, self.remarks) = match sweep() {
            Ok(Sweep { columns, cells, warnings }) => (
                Some(Plan {
                    cells: Arc::new(cells.into_iter().map(|cell| (cell.scene, cell.view)).collect()),
                    columns,
                }),
                warnings,
            ),
            Err(error) => (None, vec![format!("{error:#}")]),
        };
    }
}

/// Draws the tab.
pub fn show(ui: &mut Ui, editor: &mut Editor, mut columns: String, mut rows: String) {
    let scene = editor.document.scene().clone();
    ui.horizontal_top(|ui| {
        column(ui, "axes", 330.0, |ui| {
            axis(ui, ["Across", "Values across"], &mut columns, false);
            axis(ui, ["Down", "Values down"], &mut rows, true);
        });
        column(ui, "base", 270.0, |ui| {
            let state = &mut editor.lab.sweep;
            field("Starting from", "The pane whose other choices every picture keeps.")
                .row(ui, |ui| pick_pane(ui, "Starting from", &scene, &mut state.pane));
            state.material.take_if(|name| !scene.materials.contains_key(name));
            let named = scene.materials.keys().map(|name| (Some(name.clone()), name.clone(), ""));
            field("Varying", "The materials whose parameters vary.").list(
                ui,
                &mut state.material,
                [(None, "Every material".to_owned(), "")].into_iter().chain(named),
            );
            editor.export_board_button(ui);
        });
        ui.vertical(|ui| {
            editor.lab.sweep.remarks.iter().for_each(|remark| _ = ui.colored_label(ui.visuals().warn_fg_color, remark))
        });
    });
    editor.set_tool(Tool::Sweep { columns: columns.clone(), rows: rows.clone() });
    editor.lab.sweep.replan(editor.document.scene(), &columns, &rows);
}

/// A parameter and its values, which together make `text`, as in `roughness=0.1,0.2`.
fn axis(ui: &mut Ui, labels: [&str; 2], text: &mut String, optional: bool) {
    let (name, values) = text.split_once('=').map_or((text.trim(), ""), |(name, values)| (name.trim(), values));
    let (mut chosen, mut typed) = (name.to_owned(), values.to_owned());
    let parameters = PARAMETERS.iter().map(|it| (it.name.to_owned(), format!("{}: {}", it.group(), it.label), ""));
    let nothing = optional.then(|| (String::new(), "Nothing".to_owned(), ""));
    field(labels[0], "What changes from one picture to the next.").list(
        ui,
        &mut chosen,
        nothing.into_iter().chain(parameters),
    );
    if let Some(parameter) = PARAMETERS.iter().find(|parameter| parameter.name == name) {
        field(labels[1], "A list such as 0.1, 0.2, 0.4; or a range with a count, such as 0.1..0.5:5.").text(
            ui,
            (),
            &mut typed,
            &parameter.usual_values(),
        );
    }
    if chosen != name || (typed != values && typed.trim().is_empty()) {
        *text = chosen;
    } else if typed != values {
        *text = format!("{chosen}={typed}");
    }
}
