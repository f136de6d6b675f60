//! Finds the entities under the pointer, and where the selected ones are.

use bevy::ecs::query::QueryData;
use bevy::ecs::system::SystemParam;
use bevy::prelude::{Has, Query, Res, Transform, Visibility, With, Without};
use egui::{Pos2, Rect, Ui};
use glam::{Affine3A, DVec3, Quat, Vec3};

use crate::editor::state::{
    Active, Document, GizmoSettings, Item, PaneFrame, PaneLayout, Selected, Settings, ToolRequests,
};
use crate::geometry::Bounds;
use crate::viewport::CurrentStage;
use crate::viewport::components::{Meshes, SceneCamera, SceneIndex, SceneLight};

/// The radius of a light's icon, in points.
pub const ICON_RADIUS: f32 = 11.0;

/// A light's entity.
#[derive(QueryData)]
pub struct LightEntity {
    /// Its place in the scene.
    pub index: &'static SceneIndex,
    /// Its authored values.
    pub light: &'static SceneLight,
    /// Where it is.
    pub transform: &'static Transform,
    /// Whether it is hidden.
    pub visibility: &'static Visibility,
    /// Whether it is selected.
    pub selected: Has<Selected>,
}

type SelectedEntity = (&'static Transform, &'static Visibility, Option<&'static Meshes>, Has<Active>);

/// Queries the entities as the panes show them.
#[derive(SystemParam)]
pub struct Picking<'w, 's> {
    stage: Res<'w, CurrentStage>,
    layout: Res<'w, PaneLayout>,
    document: Res<'w, Document>,
    settings: Res<'w, Settings>,
    tool: Res<'w, ToolRequests>,
    lights: Query<'w, 's, LightEntity>,
    selected: Query<'w, 's, SelectedEntity, (With<Selected>, Without<SceneCamera>)>,
}

impl Picking<'_, '_> {
    /// The frame of the picture at `rect`.
    pub fn frame(&self, rect: Rect) -> PaneFrame {
        self.layout.frame(rect, &self.stage)
    }

    /// Whether lights' icons and the gizmo can be seen, and so grabbed.
    pub fn shows_marks(&self) -> bool {
        self.settings.marks && self.tool.arrangement.grid().is_none()
    }

    /// The lights that have an icon in the picture in `place`: those that are on there, and those selected.
    pub fn marked_lights(&self, place: usize) -> impl Iterator<Item = LightEntityItem<'_, '_>> {
        let view = self.layout.panes.get(place).and_then(|&pane| self.document.scene().views.get(pane));
        let muted = view.map_or(&[][..], |view| &view.muted_lights);
        let visible = self.lights.iter().filter(|light| self.shows_marks() && *light.visibility != Visibility::Hidden);
        visible.filter(|light| light.selected || !muted.contains(&light.index.0))
    }

    /// The light whose icon is at `position`, in the picture in `place`.
    pub fn light_at(&self, place: usize, frame: &PaneFrame, position: Pos2) -> Option<LightEntityItem<'_, '_>> {
        let with_distance = self
            .marked_lights(place)
            .map(|light| (icon_place(frame, light.transform.translation).0.distance(position), light));
        let near = with_distance.filter(|(distance, _)| *distance <= ICON_RADIUS + 2.0);
        near.min_by(|a, b| a.0.total_cmp(&b.0).then(a.1.index.0.cmp(&b.1.index.0))).map(|(_, light)| light)
    }

    /// The light or else the object at `position`, in the picture in `place`.
    pub fn item_at(&self, place: usize, frame: &PaneFrame, position: Pos2) -> Option<Item> {
        let object = || self.stage.pick(&frame.ray(position)).map(|pick| self.stage.instances[pick.instance].object);
        let light = self.light_at(place, frame, position).map(|light| Item::Light(light.index.0));
        light.or_else(|| object().map(Item::Object))
    }

    /// The middle of the selected objects and lights, turned like the active one.
    pub fn pivot(&self) -> Option<(Vec3, Quat)> {
        let (mut sum, mut count, mut rotation) = (DVec3::ZERO, 0.0, Quat::IDENTITY);
        for (transform, .., is_active) in &self.selected {
            (sum, count) = (sum + transform.translation.as_dvec3(), count + 1.0);
            rotation = if is_active { transform.rotation } else { rotation };
        }
        (count > 0.0).then(|| ((sum / count).as_vec3(), rotation))
    }

    /// How the gizmo behaves now: holding Ctrl turns snapping around.
    pub fn gizmo_settings(&self, ui: &Ui) -> GizmoSettings {
        let snap = self.settings.handles.snap ^ ui.input(|input| input.modifiers.command);
        let lights_only = self.selected.iter().all(|(_, _, meshes, _)| meshes.is_none());
        GizmoSettings { snap, lights_only, ..self.settings.handles }
    }

    /// The selected objects that are not hidden.
    pub fn selected_objects(&self) -> impl Iterator<Item = (&Transform, &Meshes)> {
        let visible = self.selected.iter().filter(|(_, visibility, ..)| **visibility != Visibility::Hidden);
        visible.filter_map(|(transform, _, meshes, _)| Some((transform, meshes?)))
    }

    /// A box around the selected objects and lights.
    pub fn selection_bounds(&self) -> Bounds {
        let lights = self.lights.iter().filter(|light| light.selected).map(|light| light.transform.translation);
        let objects = self.selected_objects().map(|(transform, meshes)| bounds(meshes, transform.compute_affine()));
        objects.fold(Bounds::around(lights), Bounds::union)
    }
}

/// A box around an object's `meshes`, placed by `transform`.
pub fn bounds(meshes: &Meshes, transform: Affine3A) -> Bounds {
    let parts = meshes
        .iter()
        .map(|(part, _)| part.geometry.bounds().transformed(&(transform * Affine3A::from_scale(part.scale))));
    parts.fold(Bounds::EMPTY, Bounds::union)
}

/// Where the icon of a light at `point` goes. That of a light out of sight stays at the picture's edge, and comes with
/// the direction in which the light lies.
pub fn icon_place(frame: &PaneFrame, point: Vec3) -> (Pos2, Option<egui::Vec2>) {
    let (rect, viewpoint) = (frame.rect, &frame.viewpoint);
    if let Some(position) = frame.project(point).filter(|position| rect.contains(*position)) {
        return (position, None);
    }
    let offset = point - viewpoint.position;
    let outwards = glam::vec2(offset.dot(viewpoint.right), -offset.dot(viewpoint.up)).normalize_or(glam::Vec2::Y);
    let half = (0.5 * glam::vec2(rect.width(), rect.height()) - ICON_RADIUS - 9.0).max(glam::Vec2::ONE);
    let reach = (half / outwards.abs()).min_element();
    let outwards = egui::vec2(outwards.x, outwards.y);
    (rect.center() + reach * outwards, Some(outwards))
}
