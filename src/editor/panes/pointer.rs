//! What clicks, drags and scrolling do in a pane.

use std::sync::Arc;

use bevy::prelude::{Local, MessageReader, MessageWriter, Res, ResMut, Resource};
use egui::{CursorIcon, Event, MouseWheelUnit, PointerButton, Response};
use glam::{Vec2, Vec3};

use super::commands::add;
use super::gizmo::Handles;
use super::layout::PaneResponses;
use super::picking::Picking;
use super::transform::Change;
use crate::editor::state::{
    Addition, ClickMode, Clock, Command, CommandUi, Document, Edit, Edits, Item, PaneClicked, PaneDragged, PaneFrame,
    Placement, PointerState, Region, RootUi, Selection, ToolRequests, navigate,
};
use crate::scene::{Choice, Scene};
use crate::viewport::CurrentStage;

const RADIANS_PER_POINT: f32 = 0.007;
const ZOOM_PER_LINE: f32 = 1.12;
/// Scrolling that pauses for less than this many seconds is one gesture.
const SCROLL_PAUSE: f64 = 0.35;

/// What a drag is doing. The scene is as it was when the drag began.
#[derive(Resource, Clone, Default)]
pub enum Drag {
    /// Nothing.
    #[default]
    None,
    /// Orbiting or panning.
    View,
    /// Whatever the front tool makes of it.
    Tool,
    /// Moving a handle of the gizmo.
    Handle(Arc<Scene>),
    /// Moving a light's icon, which was at this point.
    Icon(Arc<Scene>, Vec3),
}

/// When the wheel last moved, and whether that gesture began on a pane.
#[derive(Default)]
pub struct ScrollGesture {
    last_time: f64,
    began_on_pane: bool,
}

/// Follows the pointer from picture to picture, and scrolls the view.
///
/// A wheel zooms. Two fingers on a trackpad orbit, or pan with Shift, or zoom with Ctrl or by pinching.
pub fn hover_and_scroll(
    ui: Res<RootUi>,
    responses: Res<PaneResponses>,
    tool: Res<ToolRequests>,
    picking: Picking,
    mut pointer: ResMut<PointerState>,
    mut edits: Edits,
    mut gesture: Local<ScrollGesture>,
) {
    let (events, time) = ui.input(|input| (input.events.clone(), input.time));
    if events.iter().any(|event| matches!(event, Event::MouseWheel { .. })) {
        if gesture.last_time == 0.0 || time - gesture.last_time >= SCROLL_PAUSE {
            gesture.began_on_pane = responses.iter().any(Response::contains_pointer);
        }
        gesture.last_time = time;
    }
    let entered = responses.iter().position(Response::dragged).or_else(|| responses.iter().position(Response::hovered));
    pointer.place = entered.unwrap_or(pointer.place).min(responses.len() - 1);
    let Some(hovered) = responses.iter().find(|response| response.hovered()) else { return };
    if pointer.mode != ClickMode::Select || tool.takes_clicks || tool.takes_drags {
        ui.set_cursor_icon(CursorIcon::Crosshair);
    }
    for event in events {
        let factor = match event {
            Event::Zoom(factor) => factor,
            Event::MouseWheel { .. } if !gesture.began_on_pane => continue,
            Event::MouseWheel { unit: MouseWheelUnit::Point, delta, modifiers, .. } if !modifiers.ctrl => {
                move_view(&mut edits, &picking.frame(hovered.rect), Vec2::new(delta.x, delta.y), modifiers.shift);
                continue;
            }
            Event::MouseWheel { unit: MouseWheelUnit::Point, delta, .. } => ZOOM_PER_LINE.powf(delta.y / 30.0),
            Event::MouseWheel { delta, .. } => ZOOM_PER_LINE.powf(delta.y),
            _ => continue,
        };
        edits.navigate(move |camera| navigate::zoom(camera, factor));
    }
}

/// Decides what a new drag does, by what it starts on.
pub fn begin_drag(
    ui: Res<RootUi>,
    responses: Res<PaneResponses>,
    (document, tool): (Res<Document>, Res<ToolRequests>),
    picking: Picking,
    mut handles: ResMut<Handles>,
    mut drag: ResMut<Drag>,
    mut pointer: ResMut<PointerState>,
    mut edits: Edits,
) {
    let Some((place, response)) = responses.iter().enumerate().find(|(_, it)| it.drag_started()) else { return };
    let Some(origin) = ui.input(|input| input.pointer.press_origin()).or(response.interact_pointer_pos()) else {
        return;
    };
    let (frame, scene) = (picking.frame(response.rect), document.scene().clone());
    let pivot = picking.pivot().filter(|_| picking.shows_marks());
    *drag = if !response.dragged_by(PointerButton::Primary) {
        Drag::View
    } else if pivot.is_some_and(|pivot| handles.grab(&frame, &picking.gizmo_settings(&ui), pivot, origin)) {
        Drag::Handle(scene)
    } else if let Some(light) = picking.light_at(place, &frame, origin) {
        if !light.selected {
            edits.select(Selection::only(Item::Light(light.index.0)));
        }
        Drag::Icon(scene, light.transform.translation)
    } else if tool.takes_drags && !ui.input(|input| input.modifiers.shift) {
        Drag::Tool
    } else {
        Drag::View
    };
    pointer.is_transforming = matches!(*drag, Drag::Handle(_) | Drag::Icon(..));
}

/// Carries the drag on to where the pointer is.
pub fn continue_drag(
    ui: Res<RootUi>,
    responses: Res<PaneResponses>,
    (drag, clock): (Res<Drag>, Res<Clock>),
    picking: Picking,
    mut handles: ResMut<Handles>,
    mut edits: Edits,
    mut tool: MessageWriter<PaneDragged>,
    mut applied: Local<Option<(Change, f32)>>,
) {
    let Some(response) = responses.iter().find(|it| it.dragged() || it.drag_stopped()) else {
        *applied = None;
        return;
    };
    let Some(position) = response.interact_pointer_pos() else { return };
    let origin = ui.input(|input| input.pointer.press_origin()).unwrap_or(position);
    let (frame, gizmo) = (picking.frame(response.rect), picking.gizmo_settings(&ui));
    let (start, change, label) = match drag.clone() {
        Drag::None => return,
        Drag::Tool if response.drag_stopped() => return,
        Drag::Tool => {
            tool.write(PaneDragged(frame.picture_point(origin), frame.picture_point(position)));
            return;
        }
        Drag::View => {
            let delta =
                if response.drag_started() { position - origin } else { ui.input(|input| input.pointer.delta()) };
            let pans = ui.input(|input| {
                input.modifiers.shift || input.pointer.secondary_down() || input.pointer.secondary_released()
            });
            return move_view(&mut edits, &frame, Vec2::new(delta.x, delta.y), pans);
        }
        Drag::Handle(start) => (start, handles.drag(&frame, &gizmo, position), gizmo.handle.label()),
        Drag::Icon(start, icon) => {
            let (ray, viewpoint) = (frame.ray(position), &frame.viewpoint);
            // A light behind the eye comes to the target's depth.
            let plane = if viewpoint.depth(icon) > 0.05 * viewpoint.distance {
                icon
            } else {
                viewpoint.position + viewpoint.distance * viewpoint.forward
            };
            let held = ray.at((plane - ray.origin).dot(viewpoint.forward) / ray.direction.dot(viewpoint.forward));
            let held = if gizmo.snap { (held / gizmo.snap_distance).round() * gizmo.snap_distance } else { held };
            (start, Some(Change::shift(held - icon)), "Move")
        }
    };
    let (time, length) = (clock.time, frame.viewpoint.distance);
    // A pointer that is held still makes no edit, so the panes can rest and refine.
    if let Some(change) = change.filter(|&change| applied.replace((change, time)) != Some((change, time))) {
        edits.change(label, move |scene, selection| change.apply(scene, &start, selection, time, length));
    }
}

/// Ends the drag when its button is released, or takes it back on [`Command::CancelPointer`].
pub fn end_drag(
    ui: Res<RootUi>,
    responses: Res<PaneResponses>,
    mut commands: MessageReader<Command>,
    mut drag: ResMut<Drag>,
    mut handles: ResMut<Handles>,
    mut pointer: ResMut<PointerState>,
    mut edits: Edits,
) {
    let cancelled = commands.read().filter(|it| **it == Command::CancelPointer).count() > 0 && pointer.is_transforming;
    if cancelled {
        edits.send(Edit::Abandon);
    }
    let is_held = ui.input(|input| input.pointer.any_down() || input.pointer.any_released());
    if cancelled || !is_held || responses.iter().any(Response::drag_stopped) {
        (*drag, pointer.is_transforming) = (Drag::None, false);
        handles.release();
    }
}

/// Orbits or pans as if the scene had been dragged by `delta` points.
fn move_view(edits: &mut Edits, frame: &PaneFrame, delta: Vec2, pans: bool) {
    let unit = frame.unit_at(frame.viewpoint.position + frame.viewpoint.distance * frame.viewpoint.forward);
    if delta != Vec2::ZERO {
        edits.navigate(move |camera| {
            if pans {
                navigate::pan(camera, unit * Vec2::new(-delta.x, delta.y))
            } else {
                navigate::orbit(camera, RADIANS_PER_POINT * delta)
            }
        });
    }
}

/// Selects, places or focuses; or passes the click to the front tool.
pub fn click(
    ui: Res<RootUi>,
    responses: Res<PaneResponses>,
    (document, stage, tool): (Res<Document>, Res<CurrentStage>, Res<ToolRequests>),
    picking: Picking,
    mut pointer: ResMut<PointerState>,
    mut edits: Edits,
    mut clicks: MessageWriter<PaneClicked>,
) {
    let Some((place, response)) = responses.iter().enumerate().find(|(_, it)| it.clicked()) else { return };
    let Some(position) = response.interact_pointer_pos() else { return };
    let (frame, extends) =
        (picking.frame(response.rect), ui.input(|input| input.modifiers.shift || input.modifiers.command));
    match pointer.mode {
        ClickMode::Place(addition) => add(&mut edits, addition, Placement::under(&stage, &frame.ray(position))),
        ClickMode::Focus => {
            let Some(pick) = stage.pick(&frame.ray(position)) else { return };
            edits.change("Focus", move |scene, _| scene.camera.focus_distance = frame.viewpoint.depth(pick.point));
        }
        ClickMode::Select if tool.takes_clicks => _ = clicks.write(PaneClicked(frame.picture_point(position))),
        ClickMode::Select => match picking.item_at(place, &frame, position) {
            Some(item) if extends => edits.select(document.selection.clone().toggled(item)),
            None if extends => {}
            item => edits.select(item.into_iter().collect()),
        },
    }
    if !extends {
        pointer.mode = ClickMode::Select;
    }
}

/// A right click selects what is under it, and opens a menu.
pub fn context_menu(
    responses: Res<PaneResponses>,
    (document, stage): (Res<Document>, Res<CurrentStage>),
    picking: Picking,
    mut edits: Edits,
    mut commands: CommandUi,
    mut clicked: Local<Option<Placement>>,
) {
    for (place, response) in responses.iter().enumerate() {
        if let Some(position) = response.interact_pointer_pos().filter(|_| response.secondary_clicked()) {
            let frame = picking.frame(response.rect);
            *clicked = Some(Placement::under(&stage, &frame.ray(position)));
            if let Some(item) =
                picking.item_at(place, &frame, position).filter(|it| !document.selection.items().contains(it))
            {
                edits.select(Selection::only(item));
            }
        }
        response.context_menu(|ui| {
            ui.menu_button("Add here", |ui| {
                for addition in Addition::all() {
                    if let Some(placement) = clicked.filter(|_| ui.button((addition.icon(), addition.name())).clicked())
                    {
                        add(&mut edits, addition, placement);
                    }
                }
            });
            commands.menu_items(ui, &Command::ON_SELECTION);
            ui.separator();
            for region in [Region::Picture(place), Region::Panes] {
                commands.menu_items(ui, &[Command::CopyView(region), Command::ExportView(region)]);
            }
        });
    }
}
