//! The pixel probe: the equation with one pixel's numbers, and its vectors and rays drawn in the scene.

use bevy::prelude::{App, MessageReader, Res, ResMut, Resource};
use egui::{Align2, Color32, Painter, Pos2, RichText, Stroke, Ui, vec2};
use glam::{UVec2, Vec3};

use super::background::{BackgroundTask, ByAddress};
use super::controls::column;
use super::register::{DockUi, LabAppExt};
use crate::analysis::probe::{LightTerms, Line, LitPoint, Probe, Purpose, probe};
use crate::editor::state::{
    ActiveTool, Document, EditorSet, Edits, Item, Observations, PaneClicked, PaneFrame, PaneLayout, RootUi, ToolInfo,
    ToolRequests, pane_names,
};
use crate::editor::widgets::picture::caption;
use crate::editor::widgets::term_colors::arrow_color;
use crate::editor::widgets::theme::screen_color;
use crate::picture::Request;
use crate::scene::{Scene, Shading, Tool};
use crate::stage::{Stage, Viewpoint};
use crate::viewport::{CurrentStage, Waker};

/// The length of the vectors on the screen, in points.
const ARROW: f32 = 75.0;
/// Rays that add less than this get no label.
const LEAST_LABELLED: f32 = 0.004;

static PROBE: ToolInfo = ToolInfo {
    hint: Some("Click to probe · drag to orbit · select in the list at the right"),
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
    task: BackgroundTask<Inputs, Vec<(Vec<Line>, Probe)>>,
    probes: Vec<(Vec<Line>, Probe)>,
}

/// Probes the clicked pixel, from where the camera is now.
fn aim(mut clicks: MessageReader<PaneClicked>, active: Res<ActiveTool>, mut state: ResMut<State>, mut edits: Edits) {
    if let Some(&PaneClicked(at)) = clicks.read().last() {
        (state.eye, state.was_clicked) = (None, true);
        edits.set_tool(&active, Tool::Probe { at });
    }
}

/// A column for each pane.
fn tab(
    mut ui: ResMut<DockUi>,
    (document, active): (Res<Document>, Res<ActiveTool>),
    (stage, layout, waker): (Res<CurrentStage>, Res<PaneLayout>, Res<Waker>),
    mut state: ResMut<State>,
    (mut requests, mut observations): (ResMut<ToolRequests>, ResMut<Observations>),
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
            show(scene.0.panes().into_iter().map(answer).map(|probe| (probe.lines(), probe)).collect());
            Ok(())
        },
    );
    state.probes = arrived.unwrap_or(std::mem::take(&mut state.probes));
    let clicked = state.probes.iter().map(|it| &it.1).filter(|probe| state.was_clicked && probe.pixel == pixel);
    let highlight = |probe: &Probe| {
        let lit = |point: &LitPoint| point.weight * point.lights.iter().map(|light| light.specular).sum::<Vec3>();
        probe.points.iter().map(lit).sum::<Vec3>().max_element()
    };
    observations.probed = clicked.filter_map(|probe| Some((probe.object.clone()?, highlight(probe)))).collect();

    ui.horizontal(|ui| {
        if eye.0 == frame.viewpoint {
            ui.weak("Click a pixel in any pane, then orbit to see its vectors from the side. They are for the selected light, or the brightest.");
        } else if ui.button("Probe from here").on_hover_text("The numbers are for where the camera was at the click").clicked() {
            state.eye = None;
        }
    });
    let width = (ui.available_width() / state.probes.len().max(1) as f32 - 19.0).max(250.0);
    egui::ScrollArea::horizontal().show(ui, |ui| {
        ui.horizontal_top(|ui| {
            for (name, (lines, _)) in pane_names(scene).into_iter().zip(&state.probes) {
                column(ui, &name, width, |ui| {
                    ui.spacing_mut().item_spacing.y = 1.0;
                    ui.spacing_mut().interact_size.y = 14.0;
                    ui.label(RichText::new(&name).strong().size(14.0));
                    lines.iter().for_each(|line| show_line(ui, line));
                });
            }
        });
    });
}

fn show_line(ui: &mut Ui, line: &Line) {
    ui.horizontal(|ui| {
        ui.add_space(8.0 * line.indent as f32);
        let text = RichText::new(&line.text);
        ui.label(if line.heading { text.strong() } else { text.monospace().size(11.0) });
        if let Some(color) = line.swatch {
            let swatch = ui.allocate_space(vec2(16.0, 11.0)).1;
            ui.painter().rect(
                swatch,
                2.0,
                screen_color(color),
                (1.0, Color32::from_gray(100)),
                egui::StrokeKind::Outside,
            );
        }
    });
}

fn paint(
    ui: Res<RootUi>,
    (document, active): (Res<Document>, Res<ActiveTool>),
    (stage, layout): (Res<CurrentStage>, Res<PaneLayout>),
    state: Res<State>,
) {
    let Some(Tool::Probe { at }) = active.settings else { return };
    for (pane, frame, painter) in layout.painters(&ui, &stage) {
        let Some((_, probe)) = state.probes.get(pane) else { continue };
        let still = state.eye.is_some_and(|eye| eye.0 == frame.viewpoint).then(|| frame.position(frame.pixel_of(at)));
        paint_probe(&painter, &frame, probe, document.selection.active(), still);
    }
}

/// Paints one pane's vectors, triangle and rays. `still` is where the pixel is, unless the camera has moved since.
fn paint_probe(painter: &Painter, frame: &PaneFrame, probe: &Probe, selected: Option<&Item>, still: Option<Pos2>) {
    // Where each pixel is lit, its triangle explains nothing.
    let lit_elsewhere = probe.hit.as_ref().filter(|hit| hit.shading != Some(Shading::Phong));
    if let Some(triangle) = lit_elsewhere.and_then(|hit| hit.triangle.as_ref()) {
        let [a, b, c] = triangle.corners;
        frame.path(painter, [a, b, c, a], Stroke::new(1.0, Color32::WHITE));
    }
    paint_rays(painter, frame, probe);
    if let Some(point) = probe.points.iter().max_by(|a, b| a.weight.total_cmp(&b.weight)) {
        paint_vectors(painter, frame, point, selected);
    }
    for (point, name) in probe.points.iter().zip(["A", "B", "C"]) {
        if let Some(center) = frame.project(point.position) {
            painter.circle(center, 3.5, screen_color(point.color), (1.0, Color32::WHITE));
            if let Some(hit) =
                probe.hit.as_ref().and_then(|hit| frame.project(hit.position)).filter(|_| probe.points.len() == 3)
            {
                painter.text(
                    center + 11.0 * (center - hit).normalized(),
                    Align2::CENTER_CENTER,
                    name,
                    egui::FontId::proportional(12.0),
                    Color32::WHITE,
                );
            }
        }
    }
    if let Some(center) = still.or_else(|| frame.project(probe.hit.as_ref()?.position)) {
        painter.circle_stroke(center, 6.0, (3.0, Color32::BLACK));
        painter.circle_stroke(center, 6.5, (1.2, Color32::WHITE));
    }
}

fn paint_vectors(painter: &Painter, frame: &PaneFrame, point: &LitPoint, selected: Option<&Item>) {
    let brightness = |light: &LightTerms| (light.diffuse + light.specular).element_sum();
    let chosen = point.lights.iter().find(|light| selected == Some(&Item::Light(light.index)));
    let light = chosen.or_else(|| point.lights.iter().max_by(|a, b| brightness(a).total_cmp(&brightness(b))));
    let of_light = light.into_iter().flat_map(|light| [("L", light.l), ("R", light.r), ("H", light.h)]);
    for (name, vector) in [("N", point.n), ("V", point.v)].into_iter().chain(of_light).filter(|it| it.1 != Vec3::ZERO) {
        let color = arrow_color(name);
        let tip = point.position + ARROW * frame.unit_at(point.position) * vector;
        frame.arrow(painter, point.position, tip, Stroke::new(3.5, Color32::from_black_alpha(140)));
        frame.arrow(painter, point.position, tip, Stroke::new(1.6, color));
        if let Some([tail, tip]) = frame.segment(point.position, tip) {
            let outwards = if tail.distance(tip) > 2.0 { (tip - tail).normalized() } else { vec2(0.0, 1.6) };
            caption(painter, tip + 11.0 * outwards, Align2::CENTER_CENTER, name, color);
        }
    }
}

fn paint_rays(painter: &Painter, frame: &PaneFrame, probe: &Probe) {
    for ray in &probe.rays {
        let (name, color) = match ray.kind {
            Purpose::Eye => ("eye", Color32::WHITE),
            Purpose::Shadow => ("shadow", Color32::from_rgb(255, 225, 90)),
            Purpose::Reflected => ("reflected", Color32::from_rgb(255, 140, 200)),
            Purpose::Continued => ("continued", Color32::LIGHT_GRAY),
            Purpose::Refracted => ("refracted", Color32::from_rgb(110, 230, 230)),
        };
        let end = ray.end.unwrap_or(ray.start + 0.3 * frame.viewpoint.distance * ray.direction);
        let faint = ray.kind == Purpose::Shadow || ray.adds.max_element() < LEAST_LABELLED;
        frame.arrow(painter, ray.start, end, Stroke::new(1.2, color.gamma_multiply(if faint { 0.45 } else { 1.0 })));
        if let Some([from, to]) = frame.segment(ray.start, end).filter(|[from, to]| !faint && from.distance(*to) > 30.0)
        {
            caption(
                painter,
                from.lerp(to, 0.7),
                Align2::CENTER_CENTER,
                &format!("{name} +{:.3}", ray.adds.max_element()),
                color,
            );
        }
    }
}
