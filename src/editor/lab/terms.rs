//! Solo and mute for terms and lights, pictures of the equation's factors, and the strip of terms.

use std::sync::Arc;

use egui::{Grid, Ui};

use super::board::Plan;
use super::follow::Same;
use super::{column, pane_names};
use crate::analysis::sweep::term_strip;
use crate::editor::Editor;
use crate::editor::form::pick;
use crate::editor::selection::Item;
use crate::scene::{Channel, Choice, Scene, TermSet};

/// Which panes the switches act on, and the strip.
#[derive(Default)]
pub struct State {
    /// None for all.
    pane: Option<usize>,
    shows_strip: bool,
    strip: Option<((Same<Scene>, usize), Plan)>,
}

impl State {
    /// The strip, while it is shown.
    pub fn plan(&self) -> Option<&Plan> {
        self.strip.as_ref().map(|(_, plan)| plan)
    }
}

/// Draws the tab.
pub fn show(ui: &mut Ui, editor: &mut Editor) {
    let scene = editor.document.scene().clone();
    let mut views = scene.panes();
    let pane = editor.lab.terms.pane.filter(|&pane| pane < views.len());
    let before = views[pane.unwrap_or(0)].clone();
    let TermSet { emissive, ambient, diffuse, specular } = before.terms;
    let (mut terms, mut channel) = ([emissive, ambient, diffuse, specular], before.channel);
    let mut lights: Vec<_> = (0..scene.lights.len()).map(|index| !before.muted_lights.contains(&index)).collect();
    let lights_before = lights.clone();

    ui.horizontal_top(|ui| {
        column(ui, "panes", 230.0, |ui| {
            let state = &mut editor.lab.terms;
            state.pane = pane;
            ui.strong("In");
            let each = pane_names(&scene).into_iter().enumerate().map(|(index, name)| (Some(index), name, ""));
            pick(
                ui,
                "Panes to change",
                &mut state.pane,
                220.0,
                [(None, "Every pane".to_owned(), "")].into_iter().chain(each),
            );
            ui.add_space(8.0);
            ui.toggle_value(&mut state.shows_strip, "Show the strip of terms")
                .on_hover_text("ambient + diffuse + specular = result");
            editor.export_board_button(ui);
        });
        column(ui, "terms", 160.0, |ui| {
            switches(ui, "Terms", ["Emissive", "Ambient", "Diffuse", "Specular"].map(str::to_owned), &mut terms)
        });
        column(ui, "lights", 200.0, |ui| {
            switches(ui, "Lights", (0..lights.len()).map(|index| Item::Light(index).title(&scene)), &mut lights)
        });
        column(ui, "channel", 130.0, |ui| {
            ui.strong("Picture of");
            for &option in Channel::ALL {
                ui.radio_value(&mut channel, option, option.label()).on_hover_text(option.help());
            }
        });
    });

    // Only what was switched is copied, so that panes keep their other differences.
    for (_, view) in views.iter_mut().enumerate().filter(|(index, _)| pane.is_none_or(|pane| pane == *index)) {
        if terms != [emissive, ambient, diffuse, specular] {
            let [emissive, ambient, diffuse, specular] = terms;
            view.terms = TermSet { emissive, ambient, diffuse, specular };
        }
        if lights != lights_before {
            view.muted_lights = (0..lights.len()).filter(|&index| !lights[index]).collect();
        }
        if channel != before.channel {
            view.channel = channel;
        }
    }
    if views != scene.panes() {
        editor.document.edit("Change terms", |scene, _| scene.views = views);
    }
    plan_strip(&mut editor.lab.terms, editor.document.scene(), pane.unwrap_or(0));
}

/// A tick box and a Solo button for each of `names`. Solo on the only one that is on turns all on again.
fn switches(ui: &mut Ui, heading: &str, names: impl IntoIterator<Item = String>, on: &mut [bool]) {
    ui.strong(heading);
    Grid::new(heading).max_col_width(140.0).show(ui, |ui| {
        for (place, name) in names.into_iter().enumerate() {
            ui.checkbox(&mut on[place], &name);
            let alone = on.len() > 1 && on.iter().enumerate().all(|(other, &on)| on == (other == place));
            let solo = ui.add_enabled(on.len() > 1, egui::Button::new("Solo").selected(alone));
            solo.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Button, true, format!("Solo {name}")));
            if solo.clicked() {
                on.iter_mut().enumerate().for_each(|(other, on)| *on = alone || other == place);
            }
            ui.end_row();
        }
    });
}

fn plan_strip(state: &mut State, scene: &Arc<Scene>, pane: usize) {
    let from = (Same(scene.clone()), pane);
    state.strip.take_if(|(old, _)| *old != from || !state.shows_strip);
    if state.shows_strip && state.strip.is_none() {
        let cells: Vec<_> =
            term_strip(scene, &scene.panes()[pane]).into_iter().map(|view| (Scene::clone(scene), view)).collect();
        state.strip = Some((from, Plan { columns: cells.len(), cells: Arc::new(cells) }));
    }
}
