//! Steps through the scanline, z-buffer and painter's renderers, and shows what their work costs.

use std::collections::HashMap;

use bevy::prelude::{App, Res, ResMut, Resource};
use egui::{Color32, Painter, Slider, Stroke, TextureHandle, Ui, vec2};
use egui_phosphor::regular as icon;
use glam::Vec2;

use super::background::ByAddress;
use super::controls::column;
use super::register::{DockUi, LabAppExt};
use crate::editor::state::{
    Document, EditorSet, Edits, PaneFrame, PaneLayout, PointerState, RootUi, ToolInfo, ToolRequests, pane_names,
};
use crate::editor::widgets::theme::{SELECTED, icon_button};
use crate::editor::widgets::thumbnails::color_image;
use crate::raster::{Counts, Marks};
use crate::scene::{Encoding, Renderer, Tool, View};
use crate::viewport::{CpuPicture, CurrentStage, PaneStates};

/// Playing takes this long from the first step to the last.
const SECONDS: f32 = 12.0;

static PIPELINE: ToolInfo = ToolInfo {
    saved_as: |tool| matches!(tool, Tool::Pipeline),
    ..ToolInfo::new("Pipeline", "Step through the scanline, z-buffer and painter's algorithms.")
};

/// Adds the tool.
pub fn plugin(app: &mut App) {
    app.init_per_step::<State>().add_tool(&PIPELINE, tab).add_tool_systems(&PIPELINE, EditorSet::PaintTool, paint);
}

/// How far the work is shown.
#[derive(Resource)]
struct State {
    /// From 0 to 1.
    fraction: f32,
    playing: bool,
    depth_buffers: HashMap<usize, (ByAddress<CpuPicture>, TextureHandle)>,
}

impl Default for State {
    fn default() -> Self {
        Self { fraction: 1.0, playing: false, depth_buffers: HashMap::new() }
    }
}

fn tab(
    mut ui: ResMut<DockUi>,
    document: Res<Document>,
    (states, pointer): (Res<PaneStates>, Res<PointerState>),
    mut state: ResMut<State>,
    mut requests: ResMut<ToolRequests>,
    mut edits: Edits,
) {
    let (ui, state, scene) = (&mut ui.0, &mut *state, document.scene());
    if scene.panes().iter().all(|view| view.renderer == Renderer::Gpu || view.renderer.traces()) {
        ui.label("This steps through panes whose renderer is Scanline, Z-buffer or Painter, and there is none.");
        if ui.button("Show those three").clicked() {
            edits.change("Change panes", |scene, _| {
                let view = |renderer| View { renderer, label: String::new(), ..scene.panes()[0].clone() };
                scene.views = [Renderer::Scanline, Renderer::Zbuffer, Renderer::Painter].map(view).to_vec()
            });
        }
        return;
    }
    let drawn = states.iter().map(|state| state.picture.clone().filter(|drawn| drawn.step.is_some()));
    let panes: Vec<_> = pane_names(scene)
        .into_iter()
        .zip(drawn)
        .enumerate()
        .filter_map(|(index, (name, drawn))| Some((index, name, drawn?)))
        .collect();
    let steps = |(index, _, drawn): &(usize, _, std::sync::Arc<CpuPicture>)| {
        Some((*index == pointer.place, drawn.step.as_ref()?.total))
    };
    let total = panes.iter().filter_map(steps).max().map_or(1, |(_, total)| total);

    ui.horizontal(|ui| step_controls(ui, state, total));
    requests.step = Some(state.fraction);
    let width = (ui.available_width() / panes.len().max(1) as f32 - 19.0).max(190.0);
    egui::ScrollArea::horizontal().show(ui, |ui| {
        ui.horizontal_top(|ui| {
            for (index, name, drawn) in panes {
                let Some(step) = &drawn.step else { continue };
                let height = ui.available_height();
                column(ui, &name, width, |ui| {
                    ui.spacing_mut().item_spacing.y = 1.0;
                    let unit = if scene.panes()[index].renderer == Renderer::Scanline { "row" } else { "face" };
                    ui.strong(format!("{name}: {unit} {} of {}", step.number, step.total));
                    ui.horizontal_top(|ui| {
                        table(ui, &step.counts);
                        let Some(depth) = &step.depth else { return };
                        let source = ByAddress(drawn.clone());
                        if state.depth_buffers.get(&index).is_none_or(|(old, _)| *old != source) {
                            let texture = ui.ctx().load_texture(
                                "depth",
                                color_image(&depth.encoded(Encoding::Linear)),
                                Default::default(),
                            );
                            state.depth_buffers.insert(index, (source, texture));
                        }
                        let image = egui::Image::new(&state.depth_buffers[&index].1)
                            .max_size(vec2(ui.available_width(), height - 24.0).max(vec2(1.0, 1.0)));
                        ui.add(image.alt_text("Depth buffer"))
                            .on_hover_text("The depth buffer: white is nearest, and black is empty.");
                    });
                });
            }
        });
    });
}

/// Play, single steps of the `total`, and the slider.
fn step_controls(ui: &mut Ui, state: &mut State, total: usize) {
    let (symbol, label) = if state.playing { (icon::PAUSE, "Pause the steps") } else { (icon::PLAY, "Play the steps") };
    if icon_button(ui, symbol, label, false).clicked() {
        state.playing ^= true;
        state.fraction %= 1.0;
    } else if state.playing {
        state.fraction = (state.fraction + ui.input(|input| input.unstable_dt).min(0.2) / SECONDS).min(1.0);
        state.playing = state.fraction < 1.0;
    }
    for (symbol, label, step) in [(icon::CARET_LEFT, "One step back", -1.0), (icon::CARET_RIGHT, "One step on", 1.0)] {
        if icon_button(ui, symbol, label, false).clicked() {
            let total = total.max(1) as f32;
            (state.fraction, state.playing) =
                ((((state.fraction * total).round() + step) / total).clamp(0.0, 1.0), false);
        }
    }
    ui.spacing_mut().slider_width = (ui.available_width() - 20.0).max(20.0);
    let slider = ui.add(Slider::new(&mut state.fraction, 0.0..=1.0).show_value(false).smart_aim(false));
    slider.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Slider, true, "Work done"));
    state.playing &= !slider.changed();
    if state.playing {
        ui.request_repaint();
    }
}

fn table(ui: &mut Ui, counts: &Counts) {
    let reasons = format!(
        "{} face away, {} are out of view and {} fall between pixels.",
        counts.facing_away, counts.outside, counts.too_small
    );
    let rows = [
        ("Faces culled", counts.culled().to_string(), reasons.as_str()),
        ("Faces clipped", counts.clipped.to_string(), "Cut by the near plane or the picture's border."),
        ("Faces drawn", counts.drawn.to_string(), "All that were not culled."),
        ("Overdraw", format!("{:.2}", counts.overdraw()), "How often a covered pixel was written, on average."),
        (
            "Lightings",
            counts.lighting.to_string(),
            "Points at which the lighting equation was evaluated: the real cost of a shading.",
        ),
    ];
    egui::Grid::new("counts").min_row_height(17.0).show(ui, |ui| {
        for (name, value, help) in rows {
            ui.label(name).on_hover_text(help);
            ui.monospace(value).on_hover_text(help);
            ui.end_row();
        }
    });
}

fn paint(ui: Res<RootUi>, layout: Res<PaneLayout>, stage: Res<CurrentStage>, states: Res<PaneStates>) {
    for (pane, frame, painter) in layout.painters(&ui, &stage) {
        let step = states.get(pane).and_then(|state| state.picture.as_ref()?.step.as_ref());
        if let Some(step) = step.filter(|step| step.number != step.total) {
            paint_marks(&painter, &frame, &step.marks);
        }
    }
}

/// Paints the active edges and spans, or the latest face.
fn paint_marks(painter: &Painter, frame: &PaneFrame, marks: &Marks) {
    let line = |ends: &[Vec2; 2], stroke: Stroke| _ = painter.line_segment(ends.map(|end| frame.position(end)), stroke);
    match marks {
        Marks::None => {}
        Marks::Face { outline, .. } => outline.iter().for_each(|side| line(side, Stroke::new(2.0, SELECTED))),
        Marks::Row { y, edges, crossings, spans } => {
            let row = |from: u32, to: u32| [from, to].map(|x| Vec2::new(x as f32, *y as f32 + 0.5));
            line(&row(0, frame.size.x), Stroke::new(1.0, Color32::from_white_alpha(70)));
            edges.iter().for_each(|edge| line(edge, Stroke::new(1.2, SELECTED)));
            for span in spans {
                let hue = egui::ecolor::Hsva::new((0.5 + 0.38 * span.object as f32).fract(), 0.7, 1.0, 1.0);
                line(&row(span.columns.start, span.columns.end), Stroke::new(3.0, hue));
            }
            crossings
                .iter()
                .for_each(|crossing| _ = painter.circle_filled(frame.position(*crossing), 2.2, Color32::WHITE));
        }
    }
}
