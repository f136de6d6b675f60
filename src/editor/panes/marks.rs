//! What is drawn over a picture to edit by: lights' icons and shapes, the selection, and the handles.

use std::f32::consts::TAU;

use bevy::prelude::{Res, ResMut};
use egui::{Align2, Color32, FontId, Painter, Stroke};
use glam::{Affine3A, Vec3};

use super::gizmo::Handles;
use super::picking::{ICON_RADIUS, LightEntityItem, Picking, bounds, icon_place};
use crate::editor::state::{PaneFrame, PaneLayout, PointerState, RootUi};
use crate::editor::widgets::theme::{SELECTED, light_icon, screen_color};
use crate::scene::LightKind;

/// Past this many, more boxes would say nothing and cost much.
const MOST_BOXES: usize = 200;

/// Paints the marks of every picture.
pub fn paint(
    ui: Res<RootUi>,
    layout: Res<PaneLayout>,
    pointer: Res<PointerState>,
    picking: Picking,
    mut handles: ResMut<Handles>,
) {
    for (place, &rect) in layout.rects.iter().enumerate().filter(|_| picking.shows_marks()) {
        let (painter, frame) = (&ui.painter().with_clip_rect(rect), &picking.frame(rect));
        for (transform, meshes) in picking.selected_objects().take(MOST_BOXES) {
            brackets(
                painter,
                frame,
                bounds(meshes, Affine3A::IDENTITY).corners().map(|corner| transform.transform_point(corner)),
            );
        }
        picking.marked_lights(place).for_each(|light| paint_light(painter, frame, &light));
        let pivot = (place == pointer.place).then(|| picking.pivot()).flatten();
        if let Some(pivot) = pivot.filter(|pivot| frame.project(pivot.0).is_some()) {
            if !handles.is_dragged() {
                let position = ui.pointer_hover_pos().filter(|_| ui.rect_contains_pointer(rect));
                handles.hover(frame, &picking.gizmo_settings(&ui), pivot, position);
            }
            handles.paint(painter);
        }
    }
}

/// The corners of a box, which mark an object without covering its shading.
fn brackets(painter: &Painter, frame: &PaneFrame, corners: [Vec3; 8]) {
    for (index, &corner) in corners.iter().enumerate() {
        for axis in [1, 2, 4] {
            frame.line(painter, corner, corner.lerp(corners[index ^ axis], 0.15), Stroke::new(1.3, SELECTED));
        }
    }
}

fn paint_light(painter: &Painter, frame: &PaneFrame, entity: &LightEntityItem) {
    let LightEntityItem { light, transform, selected, .. } = *entity;
    let hue = screen_color((light.color / light.color.max_element().max(1e-6)).max(Vec3::splat(0.08)));
    let stroke = if selected { Stroke::new(1.3, SELECTED) } else { Stroke::new(1.0, hue.gamma_multiply(0.5)) };
    let (from, unit) = (transform.translation, frame.unit_at(transform.translation));
    let [across, along, direction] = Vec3::AXES.map(|axis| transform.rotation * axis);
    if light.kind != LightKind::Point {
        frame.arrow(painter, from, from + 46.0 * unit * direction, stroke);
    }
    match light.kind {
        LightKind::Spot { angle, .. } => {
            let (sin, cos) = angle.to_radians().sin_cos();
            let length = unit * if selected { 150.0 } else { 50.0 };
            let rim = |turn: f32| {
                from + length * (cos * direction + sin * ((TAU * turn).cos() * across + (TAU * turn).sin() * along))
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
    let (center, outwards) = icon_place(frame, from);
    if let Some(outwards) = outwards {
        let base = center + (ICON_RADIUS + 1.5) * outwards;
        let corners = vec![base - 5.0 * outwards.rot90(), base + 6.0 * outwards, base + 5.0 * outwards.rot90()];
        painter.add(egui::Shape::convex_polygon(
            corners,
            if selected { SELECTED } else { hue },
            Stroke::new(0.5, Color32::BLACK),
        ));
    }
    painter.circle(center, ICON_RADIUS, Color32::from_black_alpha(200), stroke);
    painter.text(center, Align2::CENTER_CENTER, light_icon(light.kind), FontId::proportional(14.0), hue);
}
