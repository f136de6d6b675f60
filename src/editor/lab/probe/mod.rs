//! The pixel probe: the equation with one pixel's numbers, and its vectors and rays drawn in the scene.

mod marks;
mod table;
mod working;

use bevy::prelude::{App, MessageReader, MessageWriter, Res, ResMut, Resource};
use egui::{Label, RichText, ScrollArea, Sides, Ui};
use glam::{UVec2, Vec3};

use super::background::{BackgroundTask, ByAddress};
use super::controls::column;
use super::register::{DockUi, LabAppExt};
use crate::analysis::probe::{LitPoint, Probe, Table, probe};
use crate::editor::state::{
    ActiveTool, Document, EditorSet, Edits, FileRequest, Item, Observations, PaneClicked, PaneLayout, RootUi, ToolInfo,
    ToolRequests, pane_names,
};
use crate::picture::Request;
use crate::scene::{Scene, Tool};
use crate::stage::{Stage, Viewpoint};
use crate::viewport::{CurrentStage, Waker};
use marks::Emphasis;
use table::TableView;

/// The width that the equation needs beside the table, and the most that it takes.
const EQUATION: [f32; 2] = [250.0, 520.0];

static PROBE: ToolInfo = ToolInfo {
    hint: Some(
        "Click a pixel to probe it · drag to see its vectors from the side · select a light to put it in the equation",
    ),
    key: Some(egui::Key::P),
    icon: Some(egui_phosphor::regular::EYEDROPPER),
    saved_as: |tool| matches!(tool, Tool::Probe { .. }),
    ..ToolInfo::new("Pixel probe", "Why one pixel has its colour.")
};

/// Adds the tool.
pub fn plugin(app: &mut App) {
    app.init_per_step::<State>().add_tool(&PROBE, tab);
    app.add_tool_systems(&PROBE, EditorSet::ToolInput, aim).add_tool_systems(&PROBE, EditorSet::PaintTool, paint);
}

#[derive(Clone, PartialEq)]
struct Inputs {
    scene: ByAddress<Scene>,
    stage: ByAddress<Stage>,
    eye: (Viewpoint, UVec2),
    pixel: UVec2,
}

/// The latest results, one for each pane.
#[derive(Resource, Default)]
struct State {
    /// The camera and picture size at the click. They are kept, so that the view can turn around the vectors.
    eye: Option<(Viewpoint, UVec2)>,
    /// Whether the user chose the pixel, rather than the scene.
    was_clicked: bool,
    task: BackgroundTask<Inputs, (Vec<Probe>, Table)>,
    probes: Vec<Probe>,
    table: Table,
    /// The pane whose equation is shown; the last, until one is chosen.
    pane: Option<usize>,
    /// The colour channel that is shown; the pixel's brightest, until one is chosen.
    channel: Option<usize>,
    /// The symbol under the pointer, and the index of the light that it is about.
    hovered: Option<(String, Option<usize>)>,
}

/// Probes the clicked pixel, from where the camera is now.
fn aim(mut clicks: MessageReader<PaneClicked>, active: Res<ActiveTool>, mut state: ResMut<State>, mut edits: Edits) {
    if let Some(&PaneClicked(at)) = clicks.read().last() {
        (state.eye, state.was_clicked) = (None, true);
        edits.set_tool(&active, Tool::Probe { at });
    }
}

fn tab(
    mut ui: ResMut<DockUi>,
    (document, active): (Res<Document>, Res<ActiveTool>),
    (stage, layout, waker): (Res<CurrentStage>, Res<PaneLayout>, Res<Waker>),
    mut state: ResMut<State>,
    (mut requests, mut observations): (ResMut<ToolRequests>, ResMut<Observations>),
    mut files: MessageWriter<FileRequest>,
) {
    let Some(Tool::Probe { at }) = active.settings else { return };
    requests.takes_clicks = true;
    let (ui, state, scene, frame) = (&mut ui.0, &mut *state, document.scene(), layout.frame(egui::Rect::ZERO, &stage));
    let eye = *state.eye.insert(state.eye.filter(|eye| eye.1 == frame.size).unwrap_or((frame.viewpoint, frame.size)));
    let pixel = frame.pixel_of(at).as_uvec2().min(frame.size - 1);
    let inputs = Inputs { scene: ByAddress(scene.clone()), stage: ByAddress(stage.0.clone()), eye, pixel };
    let arrived = state.task.poll(
        ui,
        &waker,
        inputs,
        |Inputs { scene, stage, eye: (viewpoint, size), pixel }, renderers, _, show| {
            let (stage, request) = (Stage { viewpoint, ..Stage::clone(&stage.0) }, Request::new(size.x, size.y));
            let answer = |view| probe(&scene.0, &stage, &view, &request, pixel, renderers.tracer());
            let probes: Vec<_> = scene.0.panes().into_iter().map(answer).collect();
            let table = Table::new(&probes);
            show((probes, table));
            Ok(())
        },
    );
    if let Some(arrived) = arrived {
        (state.probes, state.table) = arrived;
    }
    let clicked = state.probes.iter().filter(|probe| state.was_clicked && probe.pixel == pixel);
    let highlight = |probe: &Probe| {
        let lit = |point: &LitPoint| point.weight * point.lights.iter().map(|light| light.specular).sum::<Vec3>();
        probe.points.iter().map(lit).sum::<Vec3>().max_element()
    };
    observations.probed = clicked.filter_map(|probe| Some((probe.object.clone()?, highlight(probe)))).collect();

    let names = pane_names(scene);
    state.hovered = None;
    // The results are a moment behind a pane that was added or closed.
    if names.len() != state.probes.len() {
        return;
    }
    let pane = state.pane.unwrap_or(usize::MAX).min(names.len() - 1);
    let channel = state.channel.unwrap_or(state.probes[pane].color.max_position());
    files.write_batch(heading(ui, state, &names, (pane, channel), eye.0 != frame.viewpoint));
    body(ui, state, &names, (pane, channel), selected_light(&document));
}

fn selected_light(document: &Document) -> Option<usize> {
    if let Some(&Item::Light(index)) = document.selection.active() { Some(index) } else { None }
}

/// What was probed, the choice of channel, and the Export menu.
fn heading(
    ui: &mut Ui,
    state: &mut State,
    names: &[String],
    (pane, channel): (usize, usize),
    has_moved: bool,
) -> Option<FileRequest> {
    let title = RichText::new(state.probes[pane].title()).strong();
    let controls = |ui: &mut Ui| {
        let request = ui.menu_button("Export probe", |ui| export(ui, state, names)).inner.flatten();
        for (place, name) in ["Red", "Green", "Blue"].into_iter().enumerate().rev() {
            let help = "The equation holds for each of the three channels. Until you choose, the brightest is shown.";
            if ui.selectable_label(place == channel, name).on_hover_text(help).clicked() {
                state.channel = Some(place);
            }
        }
        ui.weak("Channel");
        let help = "The numbers are for where the camera was at the click";
        if has_moved && ui.button("Probe from here").on_hover_text(help).clicked() {
            state.eye = None;
        }
        request
    };
    Sides::new().shrink_left().show(ui, |ui| ui.add(Label::new(title).truncate()), controls).1
}

fn export(ui: &mut Ui, state: &State, names: &[String]) -> Option<FileRequest> {
    let steps = || {
        let pane = |(name, probe): (&String, &Probe)| {
            let lines =
                probe.lines().into_iter().map(|line| format!("{}{}\n", "  ".repeat(line.indent + 1), line.text));
            format!("{name}\n{}\n", lines.collect::<String>())
        };
        names.iter().zip(&state.probes).map(pane).collect::<String>()
    };
    let mut chosen = None;
    if ui.button("Table (CSV)…").clicked() {
        chosen = Some((state.table.to_csv(names), "csv"));
    }
    if ui.button("Every step (text)…").clicked() {
        chosen = Some((steps(), "txt"));
    }
    if ui.button("Copy the table").clicked() {
        ui.copy_text(state.table.to_csv(names));
    }
    if ui.button("Copy every step").clicked() {
        ui.copy_text(steps());
    }
    chosen.map(|(text, extension)| FileRequest::Export { bytes: text.into_bytes(), suffix: "probe".into(), extension })
}

/// The equation beside the table, or above it where there is no room.
fn body(ui: &mut Ui, state: &mut State, names: &[String], (pane, channel): (usize, usize), light: Option<usize>) {
    let view = TableView { table: &state.table, probes: &state.probes, names, channel, chosen: pane };
    let (probe, width) = (&state.probes[pane], ui.available_width());
    let spare = width - 20.0 - table::NAMES - table::COLUMN[0] * names.len() as f32;
    let equation = |ui: &mut Ui| working::equation(ui, &names[pane], probe, light, channel);
    let scroll = ScrollArea::vertical().id_salt("probe table").auto_shrink(false);
    let (symbol, outcome) = if spare >= EQUATION[0] {
        let side_by_side = |ui: &mut Ui| {
            let left = |ui: &mut Ui| (equation(ui), working::details(ui, probe)).0;
            let symbol = column(ui, "probe equation", spare.min(0.46 * width).clamp(EQUATION[0], EQUATION[1]), left);
            (symbol, ui.vertical(|ui| scroll.show(ui, |ui| view.show(ui)).inner).inner)
        };
        ui.horizontal_top(side_by_side).inner
    } else {
        let stacked = |ui: &mut Ui| (equation(ui), view.show(ui), working::details(ui, probe));
        let (symbol, outcome, ()) = scroll.show(ui, stacked).inner;
        (symbol, outcome)
    };
    state.hovered = outcome.hovered.or(symbol.map(|symbol| (symbol, None)));
    state.pane = outcome.chosen.or(state.pane);
}

fn paint(
    ui: Res<RootUi>,
    (document, active): (Res<Document>, Res<ActiveTool>),
    (stage, layout): (Res<CurrentStage>, Res<PaneLayout>),
    state: Res<State>,
) {
    let Some(Tool::Probe { at }) = active.settings else { return };
    let light = state.hovered.as_ref().and_then(|it| it.1).or(selected_light(&document));
    let emphasis = Emphasis { light, symbol: state.hovered.as_ref().map(|it| it.0.as_str()) };
    for (pane, frame, painter) in layout.painters(&ui, &stage) {
        let Some(probe) = state.probes.get(pane) else { continue };
        let still = state.eye.is_some_and(|eye| eye.0 == frame.viewpoint).then(|| frame.position(frame.pixel_of(at)));
        marks::paint(&painter, &frame, probe, emphasis, still);
    }
}
