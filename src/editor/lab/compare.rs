//! Wipe, flicker and difference between two panes, with the measures of how they differ.

use std::sync::Arc;
use std::time::Duration;

use bevy::prelude::{App, Res, ResMut, Resource};
use egui::{Align2, Color32, CursorIcon, FontId, Grid, Rect, Sense, TextureHandle, TextureOptions, Ui, pos2, vec2};
use egui_phosphor::regular as icon;

use super::background::{BackgroundTask, ByAddress, PaneSnapshots};
use super::controls::{column, pick_pane};
use super::register::{DockUi, LabAppExt};
use crate::analysis::difference::{Difference, Metric, legend, ramp};
use crate::editor::state::{
    ActiveTool, Arrangement, Command, CommandUi, Document, EditorAppExt, EditorSet, Edits, PaneLayout, RootUi,
    ToolInfo, ToolRequests, pane_names,
};
use crate::editor::widgets::form::{Scale, field};
use crate::editor::widgets::picture::{caption, paint_texture, plain_header};
use crate::editor::widgets::thumbnails::color_image;
use crate::scene::{Choice, Scene, Tool};
use crate::viewport::{CurrentStage, PaneStates, Waker};

static WIPE: ToolInfo = ToolInfo {
    dock_height: Some(165.0),
    saved_as: |tool| matches!(tool, Tool::Wipe { .. }),
    ..ToolInfo::new("Wipe", "Two panes either side of a divider.")
};

static FLICKER: ToolInfo = ToolInfo {
    dock_height: Some(165.0),
    saved_as: |tool| matches!(tool, Tool::Flicker { .. }),
    ..ToolInfo::new("Flicker", "Two panes in turn.")
};

static DIFFERENCE: ToolInfo = ToolInfo {
    dock_height: Some(180.0),
    saved_as: |tool| matches!(tool, Tool::Difference { .. }),
    ..ToolInfo::new("Difference", "A false-colour map of how two panes differ.")
};

/// Adds the three tools.
pub fn plugin(app: &mut App) {
    app.init_per_document::<State>();
    app.add_tool(&WIPE, tab).add_tool_systems(&WIPE, EditorSet::ToolInput, drag_divider);
    app.add_tool_systems(&WIPE, EditorSet::PaintTool, paint_divider);
    app.add_tool(&FLICKER, tab).add_tool_systems(&FLICKER, EditorSet::ToolInput, alternate);
    app.add_tool_systems(&FLICKER, EditorSet::PaintTool, paint_name);
    app.add_tool(&DIFFERENCE, tab).add_tool_systems(&DIFFERENCE, EditorSet::PaintTool, paint_map);
}

/// A difference, the error pictured, and the gain.
type MapSource = (ByAddress<Difference>, Metric, f32);

/// The divider, the flicker's pace, and the latest measures.
#[derive(Resource)]
struct State {
    /// From 0 at the left to 1 at the right.
    divider: f32,
    /// Seconds that each pane shows for.
    pace: f32,
    metric: Metric,
    task: BackgroundTask<PaneSnapshots, Difference>,
    difference: Option<Arc<Difference>>,
    /// The map, and what it was made from.
    map: Option<(MapSource, TextureHandle)>,
}

impl Default for State {
    fn default() -> Self {
        Self {
            divider: 0.5,
            pace: 0.6,
            metric: Metric::default(),
            task: BackgroundTask::default(),
            difference: None,
            map: None,
        }
    }
}

/// The tab of any of the three tools.
fn tab(
    mut ui: ResMut<DockUi>,
    (document, active): (Res<Document>, Res<ActiveTool>),
    (stage, states, layout, waker): (Res<CurrentStage>, Res<PaneStates>, Res<PaneLayout>, Res<Waker>),
    mut state: ResMut<State>,
    mut requests: ResMut<ToolRequests>,
    mut edits: Edits,
    mut commands: CommandUi,
) {
    let (ui, state, scene) = (&mut ui.0, &mut *state, document.scene());
    let Some(mut tool) = active.settings.clone() else { return };
    let (Tool::Wipe { panes } | Tool::Flicker { panes } | Tool::Difference { panes, .. }) = &mut tool else { return };
    if scene.views.len() < 2 {
        ui.label("This compares two panes, and there is only one.");
        return commands.button(ui, Command::AddPane);
    }
    let pair = [panes.0, panes.1].map(|pane| pane.min(scene.panes().len() - 1));
    requests.arrangement = if active.info == Some(&DIFFERENCE) {
        Arrangement::Beside(pair.to_vec())
    } else {
        Arrangement::Stacked { panes: pair, split: state.divider }
    };
    // In a narrow dock the third column goes below the first.
    let is_narrow = ui.available_width() < 720.0;
    ui.horizontal_top(|ui| {
        let width = if is_narrow { ui.available_width() - 200.0 } else { 270.0 };
        column(ui, "panes", width, |ui| {
            let (Tool::Wipe { panes } | Tool::Flicker { panes } | Tool::Difference { panes, .. }) = &mut tool else {
                return;
            };
            field("Reference", "The pane that is taken to be right.")
                .row(ui, |ui| pick_pane(ui, "Reference", scene, &mut panes.0));
            field("Compared", "The pane that is measured against it.")
                .row(ui, |ui| pick_pane(ui, "Compared", scene, &mut panes.1));
            if is_narrow {
                settings(ui, state, &mut tool);
            }
        });
        column(ui, "measures", 170.0, |ui| {
            let snapshots = PaneSnapshots::of(scene, &stage, &states, layout.size, pair);
            let arrived = snapshots.and_then(|snapshots| {
                state.task.poll(ui, &waker, snapshots, |snapshots, renderers, progress, show| {
                    let pictures = snapshots.pictures(renderers, progress)?;
                    Difference::between(&pictures[0], &pictures[1], snapshots.stage.0.encoding).map(show)
                })
            });
            state.difference = arrived.map(Arc::new).or(state.difference.take());
            measures(ui, state);
        });
        if !is_narrow {
            ui.vertical(|ui| settings(ui, state, &mut tool));
        }
    });
    edits.set_tool(&active, tool);
}

fn measures(ui: &mut Ui, state: &State) {
    match &state.difference {
        Some(difference) => {
            Grid::new("measures").striped(true).min_col_width(70.0).show(ui, |ui| {
                for (name, value, help) in difference.rows() {
                    ui.label(name).on_hover_text(help);
                    ui.monospace(value).on_hover_text(help);
                    ui.end_row();
                }
            });
        }
        None => _ = ui.weak("Measuring…"),
    }
}

fn settings(ui: &mut Ui, state: &mut State, tool: &mut Tool) {
    ui.set_max_width(ui.available_width().min(400.0));
    match tool {
        Tool::Difference { gain, .. } => {
            field("Map of", "The error that the colours stand for.").choice(ui, &mut state.metric);
            field("Gain", "Multiplies the error before it is coloured, to bring out faint differences.").slider(
                ui,
                gain,
                1.0..=100.0,
                Scale::LENGTH.within(0.01, 1e4),
            );
            color_bar(ui, *gain);
            let Some(difference) = &state.difference else { return };
            let made_from = (ByAddress(difference.clone()), state.metric, *gain);
            if state.map.as_ref().is_none_or(|(old, _)| *old != made_from) {
                let image = color_image(&difference.map(state.metric, *gain));
                state.map = Some((made_from, ui.ctx().load_texture("difference", image, TextureOptions::NEAREST)));
            }
        }
        Tool::Flicker { .. } => field("Each for", "How long each pane shows.").slider(
            ui,
            &mut state.pace,
            0.35..=2.0,
            Scale::SECONDS.within(0.35, 60.0),
        ),
        _ => field("Divider", "You can also drag it in the picture.").slider(
            ui,
            &mut state.divider,
            0.0..=1.0,
            Scale::SHARE,
        ),
    }
}

/// The legend: which colour stands for which error.
fn color_bar(ui: &mut Ui, gain: f32) {
    const STEPS: u32 = 64;
    let bar = ui.allocate_space(vec2(ui.available_width(), 36.0)).1.shrink2(vec2(18.0, 0.0));
    let across = |share: f32| egui::lerp(bar.x_range(), share);
    let mut mesh = egui::Mesh::default();
    for step in 0..STEPS {
        let [r, g, b] = ramp(step as f32 / (STEPS - 1) as f32);
        let columns = across(step as f32 / STEPS as f32)..=across((step + 1) as f32 / STEPS as f32);
        mesh.add_colored_rect(
            Rect::from_x_y_ranges(columns, bar.top() + 4.0..=bar.top() + 18.0),
            Color32::from_rgb(r, g, b),
        );
    }
    ui.painter().add(mesh);
    for (place, text) in legend(gain) {
        ui.painter().text(
            pos2(across(place), bar.top() + 21.0),
            Align2::CENTER_TOP,
            text,
            FontId::proportional(11.0),
            ui.visuals().text_color(),
        );
    }
}

/// Paints the false-colour map, as a pane of its own.
fn paint_map(mut ui: ResMut<RootUi>, layout: Res<PaneLayout>, state: Res<State>) {
    let Some((header, picture)) = layout.tool_cell else { return };
    plain_header(&mut ui, header, "Difference", state.metric.help());
    if let Some((_, texture)) = &state.map {
        paint_texture(&ui, texture.id(), picture, picture);
    }
}

/// Gives the whole picture to each pane in turn.
fn alternate(ui: Res<RootUi>, state: Res<State>, waker: Res<Waker>, mut requests: ResMut<ToolRequests>) {
    let Arrangement::Stacked { split, .. } = &mut requests.arrangement else { return };
    let beats = ui.input(|input| input.time) / f64::from(state.pace);
    waker.wake_in(Duration::from_secs_f64((1.02 - beats.fract()) * f64::from(state.pace)));
    *split = if beats as u64 % 2 == 1 { 0.0 } else { 1.0 };
}

fn drag_divider(
    ui: Res<RootUi>,
    layout: Res<PaneLayout>,
    mut state: ResMut<State>,
    mut requests: ResMut<ToolRequests>,
) {
    let (Arrangement::Stacked { split, .. }, rect) = (&mut requests.arrangement, layout.rects[0]) else { return };
    let x = egui::lerp(rect.x_range(), state.divider);
    let grip =
        ui.interact(Rect::from_x_y_ranges(x - 8.0..=x + 8.0, rect.y_range()), egui::Id::new("divider"), Sense::DRAG);
    grip.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::ResizeHandle, true, "Wipe divider"));
    if let Some(pointer) = grip.on_hover_and_drag_cursor(CursorIcon::ResizeHorizontal).interact_pointer_pos() {
        state.divider = egui::remap_clamp(pointer.x, rect.x_range(), 0.0..=1.0);
    }
    *split = state.divider;
}

/// The names of the two stacked panes, and where the second begins.
fn stacked(scene: &Scene, requests: &ToolRequests) -> Option<(String, String, f32)> {
    let (Arrangement::Stacked { panes, split }, names) = (&requests.arrangement, pane_names(scene)) else {
        return None;
    };
    Some((names.get(panes[0])?.clone(), names.get(panes[1])?.clone(), *split))
}

fn paint_name(ui: Res<RootUi>, document: Res<Document>, layout: Res<PaneLayout>, requests: Res<ToolRequests>) {
    let Some((first, second, split)) = stacked(document.scene(), &requests) else { return };
    let (rect, name) = (layout.rects[0], if split == 0.0 { second } else { first });
    caption(
        &ui.painter().with_clip_rect(rect),
        rect.center_top() + vec2(0.0, 8.0),
        Align2::CENTER_TOP,
        &name,
        Color32::WHITE,
    );
}

/// Paints the divider, and names the pane on each side of it.
fn paint_divider(ui: Res<RootUi>, document: Res<Document>, layout: Res<PaneLayout>, requests: Res<ToolRequests>) {
    let Some((first, second, split)) = stacked(document.scene(), &requests) else { return };
    let rect = layout.rects[0];
    let (painter, x) = (ui.painter().with_clip_rect(rect), egui::lerp(rect.x_range(), split).round());
    painter.vline(x, rect.y_range(), (1.0, Color32::WHITE));
    let knob = pos2(x, rect.bottom() - 24.0);
    painter.circle_filled(knob, 11.0, Color32::WHITE);
    painter.text(knob, Align2::CENTER_CENTER, icon::ARROWS_HORIZONTAL, FontId::proportional(15.0), Color32::BLACK);
    caption(&painter, pos2(x - 10.0, rect.top() + 8.0), Align2::RIGHT_TOP, &first, Color32::WHITE);
    caption(&painter, pos2(x + 10.0, rect.top() + 8.0), Align2::LEFT_TOP, &second, Color32::WHITE);
}
