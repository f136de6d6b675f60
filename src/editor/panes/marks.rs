//! What is drawn over a picture to edit by: lights' icons and shapes, the selection, and the handles.

use std::f32::consts::TAU;

use egui::{Align2, Color32, FontId, Painter, Pos2, Stroke, Ui};
use glam::Vec3;

use super::{Arrangement, Frame, gizmo, pointer};
use crate::editor::Editor;
use crate::editor::selection::Item;
use crate::editor::theme::{SELECTED, light_icon, screen_color};
use crate::geometry::Bounds;
use crate::optics::PosedLight;
use crate::scene::{Light, LightKind};

const ICON_RADIUS: f32 = 11.0;
/// Past this many, more boxes would say nothing and cost much.
const MOST_BOXES: usize = 200;

/// The lights that have an icon in the picture in `place`: those that are on there, and those selected.
fn marked_lights(editor: &Editor, place: usize) -> impl Iterator<Item = (usize, &Light)> {
    let scene = editor.document.scene();
    let pane = match editor.arrangement() {
        Arrangement::Panes => Some(place),
        Arrangement::Beside(panes, _) => panes.get(place).copied(),
        Arrangement::Stacked(_) | Arrangement::Board => None,
    };
    let muted = pane.and_then(|pane| scene.views.get(pane)).map_or(&[][..], |view| &view.muted_lights);
    let selected = editor.document.selection.items();
    let lights = scene.lights.iter().enumerate().filter(|(_, light)| !light.hidden);
    lights.filter(|(index, _)| !muted.contains(index) || selected.contains(&Item::Light(*index)))
}

/// The light whose icon is at `position`, in the pane that the pointer is in.
pub fn light_at(editor: &Editor, frame: &Frame, position: Pos2) -> Option<usize> {
    let (lights, time) = (marked_lights(editor, editor.pointer.pane), editor.clock.time);
    let distances =
        lights.filter_map(|(index, light)| Some((index, frame.project(light.pose(time).position)?.distance(position))));
    distances
        .filter(|(_, distance)| *distance <= ICON_RADIUS + 2.0)
        .min_by(|a, b| a.1.total_cmp(&b.1))
        .map(|(index, _)| index)
}

impl Editor {
    /// Whether lights' icons and the handles can be seen, and so grabbed.
    pub fn shows_marks(&self) -> bool {
        self.settings.marks && self.board_plan().is_none()
    }
}

/// Paints the marks of the picture in place `index`.
pub fn paint(ui: &Ui, editor: &mut Editor, index: usize, frame: &Frame) {
    if !editor.shows_marks() {
        return;
    }
    let (painter, time) = (&ui.painter().with_clip_rect(frame.rect), editor.clock.time);
    let (scene, selection) = (editor.document.scene(), &editor.document.selection);
    for object in
        selection.objects().take(MOST_BOXES).map(|index| &scene.objects[index]).filter(|object| !object.hidden)
    {
        let parts = editor.library.assets().parts(&object.shape);
        let scaled =
            parts.iter().map(|part| part.geometry.bounds().transformed(&glam::Affine3A::from_scale(part.scale)));
        let placed = object.pose(time).world_from_object();
        brackets(
            painter,
            frame,
            scaled.fold(Bounds::EMPTY, Bounds::union).corners().map(|corner| placed.transform_point3(corner)),
        );
    }
    for (index, light) in marked_lights(editor, index) {
        paint_light(painter, frame, light, time, selection.items().contains(&Item::Light(index)));
    }
    if let Some(pivot) = gizmo::pivot(scene, selection, time)
        .filter(|pivot| frame.project(pivot.0).is_some() && index == editor.pointer.pane)
    {
        if !editor.pointer.is_dragging_handle() {
            let pointer = ui.pointer_hover_pos().filter(|_| ui.rect_contains_pointer(frame.rect));
            let habits = pointer::habits(ui, editor);
            editor.pointer.handles.hover(frame, &habits, pivot, pointer);
        }
        editor.pointer.handles.paint(painter);
    }
}

/// The corners of a box, which mark an object without covering its shading.
fn brackets(painter: &Painter, frame: &Frame, corners: [Vec3; 8]) {
    for (index, &corner) in corners.iter().enumerate() {
        for axis in [1, 2, 4] {
            frame.line(painter, corner, corner.lerp(corners[index ^ axis], 0.15), Stroke::new(1.3, SELECTED));
        }
    }
}

fn paint_light(painter: &Painter, frame: &Frame, light: &Light, time: f32, selected: bool) {
    let posed = PosedLight::new(0, light, &light.pose(time));
    let hue = screen_color((light.color / light.color.max_element().max(1e-6)).max(Vec3::splat(0.08)));
    let stroke = if selected { Stroke::new(1.3, SELECTED) } else { Stroke::new(1.0, hue.gamma_multiply(0.5)) };
    let (from, unit, (across, along)) = (posed.position, frame.unit_at(posed.position), posed.axes());
    if light.kind != LightKind::Point {
        frame.arrow(painter, from, from + 46.0 * unit * posed.direction, stroke);
    }
    match light.kind {
        LightKind::Spot { angle, .. } => {
            let (sin, cos) = angle.to_radians().sin_cos();
            let length = unit * if selected { 150.0 } else { 50.0 };
            let rim = |turn: f32| {
                from + length
                    * (cos * posed.direction + sin * ((TAU * turn).cos() * across + (TAU * turn).sin() * along))
            };
            frame.path(painter, (0..=32).map(|step| rim(step as f32 / 32.0)), stroke);
            (0..4).for_each(|quarter| frame.line(painter, from, rim(quarter as f32 / 4.0), stroke));
        }
        LightKind::Area { size } => {
            let corners = [(0.5, 0.5), (-0.5, 0.5), (-0.5, -0.5), (0.5, -0.5), (0.5, 0.5)];
            frame.path(painter, corners.map(|(x, y)| from + x * size.x * across + y * size.y * along), stroke);
        }
        LightKind::Point | LightKind::Directional => {}
    }
    if let Some(duration) =
        light.animations.iter().map(|animation| animation.duration()).reduce(f32::max).filter(|_| selected)
    {
        let track = (0..=96).map(|step| light.pose(duration * step as f32 / 96.0).position);
        frame.path(painter, track, Stroke::new(1.0, SELECTED.gamma_multiply(0.45)));
    }
    if let Some(center) = frame.project(from) {
        painter.circle(center, ICON_RADIUS, Color32::from_black_alpha(200), stroke);
        painter.text(center, Align2::CENTER_CENTER, light_icon(light.kind), FontId::proportional(14.0), hue);
    }
}
