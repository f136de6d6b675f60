//! The move, rotate and scale handles.

use bevy::prelude::Resource;
use egui::{Painter, Pos2};
use glam::{DMat4, DQuat, DVec3, Quat, Vec3};
use transform_gizmo::math::{Pos2 as GizmoPos, Transform};
use transform_gizmo::{Gizmo, GizmoConfig, GizmoInteraction, GizmoMode, GizmoOrientation, GizmoVisuals};

use super::transform::Change;
use crate::editor::state::{GizmoSettings, Handle, PaneFrame};
use crate::editor::widgets::theme::AXES;

/// The handles, and the drag in progress on them.
#[derive(Resource, Default)]
pub struct Handles {
    gizmo: Gizmo,
    /// The pivot when the drag began, and where it has been taken.
    drag: Option<(Transform, Transform)>,
}

impl Handles {
    /// Whether one is held.
    pub fn is_dragged(&self) -> bool {
        self.drag.is_some()
    }

    /// Ends any drag.
    pub fn release(&mut self) {
        self.drag = None;
    }

    /// Puts the handles at `pivot` in `frame`, lit up under `pointer`. Returns whether it is on one.
    pub fn hover(
        &mut self,
        frame: &PaneFrame,
        settings: &GizmoSettings,
        pivot: (Vec3, Quat),
        pointer: Option<Pos2>,
    ) -> bool {
        self.update(frame, settings, transform(pivot), pointer, false, false);
        self.drag = None;
        self.gizmo.is_focused()
    }

    /// Starts a drag, if there is a handle at `pointer`.
    pub fn grab(&mut self, frame: &PaneFrame, settings: &GizmoSettings, pivot: (Vec3, Quat), pointer: Pos2) -> bool {
        let start = transform(pivot);
        let hit = self.hover(frame, settings, pivot, Some(pointer));
        if hit {
            self.update(frame, settings, start, Some(pointer), true, true);
            self.drag = Some((start, start));
        }
        hit
    }

    /// Continues the drag to `pointer`, and gives all that it has done.
    pub fn drag(&mut self, frame: &PaneFrame, settings: &GizmoSettings, pointer: Pos2) -> Option<Change> {
        let (start, before) = self.drag?;
        let now = self.update(frame, settings, before, Some(pointer), false, true).unwrap_or(before);
        self.drag = Some((start, now));
        let still = Change { pivot: DVec3::from(start.translation).as_vec3(), ..Change::shift(Vec3::ZERO) };
        Some(match settings.handle {
            Handle::Move => {
                Change { shift: (DVec3::from(now.translation) - DVec3::from(start.translation)).as_vec3(), ..still }
            }
            Handle::Rotate => {
                Change { turn: (DQuat::from(now.rotation) * DQuat::from(start.rotation).inverse()).as_quat(), ..still }
            }
            Handle::Scale => Change { stretch: DVec3::from(now.scale).as_vec3().max(Vec3::splat(0.01)), ..still },
        })
    }

    /// Paints them as last placed.
    pub fn paint(&self, painter: &Painter) {
        let drawn = self.gizmo.draw();
        let vertex = |(&position, [r, g, b, a]): (&[f32; 2], [f32; 4])| {
            egui::epaint::Vertex::untextured(position.into(), egui::Rgba::from_rgba_premultiplied(r, g, b, a).into())
        };
        let vertices = drawn.vertices.iter().zip(drawn.colors).map(vertex).collect();
        painter.add(egui::Mesh { indices: drawn.indices, vertices, ..Default::default() });
    }

    fn update(
        &mut self,
        frame: &PaneFrame,
        settings: &GizmoSettings,
        target: Transform,
        pointer: Option<Pos2>,
        drag_started: bool,
        dragging: bool,
    ) -> Option<Transform> {
        self.gizmo.update_config(config(frame, settings));
        let cursor_pos = pointer.unwrap_or_default().into();
        let interaction = GizmoInteraction { cursor_pos, hovered: pointer.is_some(), drag_started, dragging };
        self.gizmo.update(interaction, &[target])?.1.pop()
    }
}

fn transform((position, turn): (Vec3, Quat)) -> Transform {
    Transform::from_scale_rotation_translation(DVec3::ONE, turn.as_dquat().normalize(), position.as_dvec3())
}

fn config(frame: &PaneFrame, settings: &GizmoSettings) -> GizmoConfig {
    let (viewpoint, rect) = (&frame.viewpoint, frame.rect);
    let (half, distance) = (viewpoint.half_extent(frame.size).as_dvec2(), f64::from(viewpoint.distance));
    // The library expects OpenGL's depth range.
    let projection = if viewpoint.orthographic {
        DMat4::orthographic_rh_gl(-half.x, half.x, -half.y, half.y, -100.0 * distance, 100.0 * distance)
    } else {
        DMat4::perspective_rh_gl(2.0 * half.y.atan(), half.x / half.y, 1e-3 * distance, 1e3 * distance)
    };
    let [x_color, y_color, z_color] =
        AXES.map(|color| transform_gizmo::Color32::from_rgb(color.r(), color.g(), color.b()));
    GizmoConfig {
        view_matrix: DMat4::look_to_rh(
            viewpoint.position.as_dvec3(),
            viewpoint.forward.as_dvec3().normalize(),
            viewpoint.up.as_dvec3().normalize(),
        )
        .into(),
        projection_matrix: projection.into(),
        viewport: transform_gizmo::Rect::from_min_max(
            GizmoPos::new(rect.min.x, rect.min.y),
            GizmoPos::new(rect.max.x, rect.max.y),
        ),
        modes: match settings.handle {
            Handle::Move => GizmoMode::all_translate(),
            Handle::Rotate => GizmoMode::all_rotate(),
            Handle::Scale if settings.lights_only => GizmoMode::ScaleX | GizmoMode::ScaleY | GizmoMode::ScaleUniform,
            Handle::Scale => GizmoMode::ScaleX | GizmoMode::ScaleY | GizmoMode::ScaleZ | GizmoMode::ScaleUniform,
        },
        orientation: if settings.local || settings.handle == Handle::Scale {
            GizmoOrientation::Local
        } else {
            GizmoOrientation::Global
        },
        snapping: settings.snap,
        snap_distance: settings.snap_distance,
        snap_angle: settings.snap_angle.to_radians(),
        snap_scale: settings.snap_scale,
        visuals: GizmoVisuals {
            x_color,
            y_color,
            z_color,
            inactive_alpha: 0.85,
            stroke_width: 3.0,
            gizmo_size: 70.0,
            ..Default::default()
        },
        ..Default::default()
    }
}
