//! Solo and mute for terms and lights, pictures of the equation's factors, and the strip of terms.

use std::sync::Arc;

use bevy::prelude::{App, Res, ResMut, Resource};
use egui::{Grid, Ui};

use super::background::ByAddress;
use super::controls::column;
use super::register::{DockUi, LabAppExt};
use crate::analysis::sweep::term_strip;
use crate::editor::state::{
    Arrangement, Command, CommandUi, Document, EditorAppExt, Edits, Item, PictureGrid, ToolInfo, ToolRequests,
    pane_names,
};
use crate::editor::widgets::form::pick;
use crate::scene::{Channel, Choice, Scene, TermSet, Tool, View};

static TERMS: ToolInfo = ToolInfo {
    saved_as: |tool| matches!(tool, Tool::Terms),
    ..ToolInfo::new("Terms", "Solo or mute terms and lights, and picture D, G and F.")
};

/// Adds the tool.
pub fn plugin(app: &mut App) {
    app.init_per_document::<State>().add_tool(&TERMS, tab);
}

/// Which panes the switches act on, and the strip.
#[derive(Resource, Default)]
struct State {
    /// None for all.
    pane: Option<usize>,
    shows_strip: bool,
    strip: Option<((ByAddress<Scene>, usize), PictureGrid)>,
}

fn tab(
    mut ui: ResMut<DockUi>,
    document: Res<Document>,
    mut state: ResMut<State>,
    mut requests: ResMut<ToolRequests>,
    mut edits: Edits,
    mut commands: CommandUi,
) {
    let (state, scene) = (&mut *state, document.scene());
    let mut views = scene.panes();
    let pane = state.pane.filter(|&pane| pane < views.len());
    let places = pane.map_or(0..views.len(), |pane| pane..pane + 1);
    let chosen = &mut views[places];
    let terms_of = |view: &View| vec![view.terms.emissive, view.terms.ambient, view.terms.diffuse, view.terms.specular];
    let environment = scene.environment.as_ref().map(|_| "Environment".to_owned());
    let lights_of = |view: &View| {
        let lights = (0..scene.lights.len()).map(|index| !view.muted_lights.contains(&index));
        lights.chain(scene.environment.as_ref().map(|_| view.environment)).collect()
    };
    let mut terms: Vec<_> = chosen.iter().map(terms_of).collect();
    let mut lights: Vec<Vec<_>> = chosen.iter().map(lights_of).collect();

    ui.horizontal_top(|ui| {
        column(ui, "panes", (ui.available_width() - 540.0).clamp(160.0, 230.0), |ui| {
            state.pane = pane;
            ui.strong("In");
            let each = pane_names(scene).into_iter().enumerate().map(|(index, name)| (Some(index), name, ""));
            pick(
                ui,
                "Panes to change",
                &mut state.pane,
                ui.available_width() - 10.0,
                [(None, "Every pane".to_owned(), "")].into_iter().chain(each),
            );
            ui.add_space(8.0);
            let strip = ui.add(egui::Button::new("Show the strip of terms").selected(state.shows_strip));
            state.shows_strip ^= strip.on_hover_text("ambient + diffuse + specular = result").clicked();
            if state.strip.is_some() {
                commands.button(ui, Command::ExportGrid);
            }
        });
        column(ui, "terms", 160.0, |ui| {
            switches(ui, "Terms", ["Emissive", "Ambient", "Diffuse", "Specular"].map(str::to_owned), &mut terms)
        });
        column(ui, "lights", 200.0, |ui| {
            switches(
                ui,
                "Lights",
                (0..scene.lights.len()).map(|index| Item::Light(index).title(scene)).chain(environment),
                &mut lights,
            )
        });
        column(ui, "channel", 130.0, |ui| {
            ui.strong("Picture of");
            for &option in Channel::ALL {
                let in_all = chosen.iter().all(|view| view.channel == option);
                if ui.radio(in_all, option.label()).on_hover_text(option.help()).clicked() {
                    chosen.iter_mut().for_each(|view| view.channel = option);
                }
            }
        });
    });

    for ((view, terms), lights) in chosen.iter_mut().zip(terms).zip(lights) {
        view.terms = TermSet { emissive: terms[0], ambient: terms[1], diffuse: terms[2], specular: terms[3] };
        // A list that means the same, in another order, is left as it is.
        if lights != lights_of(view) {
            view.muted_lights = (0..scene.lights.len()).filter(|&index| !lights[index]).collect();
            view.environment = lights.get(scene.lights.len()).copied().unwrap_or(view.environment);
        }
    }
    if views != scene.panes() {
        edits.change("Change terms", |scene, _| scene.views = views);
    }
    plan_strip(state, scene, pane.unwrap_or(0));
    requests.arrangement = state.strip.as_ref().map(|(_, grid)| Arrangement::Grid(grid.clone())).unwrap_or_default();
}

/// A tick box and a Solo button for each of `names`, over the switches of each of `panes`, which may differ.
///
/// Solo on the only one that is on turns all on again.
fn switches(ui: &mut Ui, heading: &str, names: impl IntoIterator<Item = String>, panes: &mut [Vec<bool>]) {
    ui.strong(heading);
    Grid::new(heading).max_col_width(140.0).show(ui, |ui| {
        for (place, name) in names.into_iter().enumerate() {
            let (mut in_all, in_any) = (panes.iter().all(|on| on[place]), panes.iter().any(|on| on[place]));
            let mixed = in_any && !in_all;
            if ui.add(egui::Checkbox::new(&mut in_all, &name).indeterminate(mixed)).changed() {
                panes.iter_mut().for_each(|on| on[place] = in_all);
            }
            let solo: Vec<_> = (0..panes[0].len()).map(|other| other == place).collect();
            let alone = solo.len() > 1 && panes.iter().all(|on| *on == solo);
            let button = ui.add_enabled(solo.len() > 1, egui::Button::new("Solo").selected(alone));
            button.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Button, true, format!("Solo {name}")));
            if button.clicked() {
                panes.fill(if alone { vec![true; solo.len()] } else { solo });
            }
            ui.end_row();
        }
    });
}

fn plan_strip(state: &mut State, scene: &Arc<Scene>, pane: usize) {
    let from = (ByAddress(scene.clone()), pane);
    state.strip.take_if(|(old, _)| *old != from || !state.shows_strip);
    if state.shows_strip && state.strip.is_none() {
        let cells: Vec<_> =
            term_strip(scene, &scene.panes()[pane]).into_iter().map(|view| (Scene::clone(scene), view)).collect();
        state.strip = Some((from, PictureGrid { columns: cells.len(), cells: Arc::new(cells) }));
    }
}
