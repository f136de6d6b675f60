//! What clicks, drags and scrolling do in a pane.

use std::sync::Arc;

use egui::{CursorIcon, Event, MouseWheelUnit, PointerButton, Pos2, Response, Ui};
use glam::{Vec2, Vec3};

use super::gizmo::{self, Habits, Handles};
use super::transform::Change;
use super::{Frame, marks, navigate};
use crate::editor::Editor;
use crate::editor::adding::{Addition, Spot};
use crate::editor::commands::Command;
use crate::editor::lab::{self, Kind};
use crate::editor::selection::{Item, Selection};
use crate::scene::{Choice, Scene};

const RADIANS_PER_POINT: f32 = 0.007;
const ZOOM_PER_LINE: f32 = 1.12;
/// Scrolling that pauses for less than this many seconds is one gesture.
const SCROLL_PAUSE: f64 = 0.35;

/// What the next click in a pane does.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Mode {
    /// Selects.
    #[default]
    Select,
    /// Puts something on the surface.
    Place(Addition),
    /// Sets the camera's focus distance.
    Focus,
}

/// What a drag is doing. The scene is as it was when the drag began.
#[derive(Clone, Default)]
enum Drag {
    #[default]
    None,
    View,
    /// The profile's line.
    Line,
    Handle(Arc<Scene>),
    /// A light's icon, which was at this point.
    Icon(Arc<Scene>, Vec3),
}

/// The pointer's state in the panes.
#[derive(Default)]
pub struct Pointer {
    /// What the next click does.
    pub mode: Mode,
    /// The pane that it was last in, which has the handles.
    pub pane: usize,
    /// The handles.
    pub handles: Handles,
    drag: Drag,
    /// When it last scrolled, and whether that gesture began on a pane.
    scroll: (f64, bool),
    menu_spot: Option<Spot>,
}

impl Pointer {
    /// Whether something is being moved. Time stands still meanwhile.
    pub fn is_moving_things(&self) -> bool {
        matches!(self.drag, Drag::Handle(_) | Drag::Icon(..))
    }

    /// Whether one of the handles is held.
    pub fn is_dragging_handle(&self) -> bool {
        matches!(self.drag, Drag::Handle(_))
    }

    /// Lets go of whatever is being dragged.
    pub fn release(&mut self) {
        self.drag = Drag::None;
    }

    /// Notes where a scroll gesture begins. Call it once a frame, before the panes.
    pub fn watch_scrolling(&mut self, ui: &Ui) {
        let over_a_pane =
            ui.ctx().read_response(egui::Id::new(("pane", self.pane))).is_some_and(|pane| pane.contains_pointer());
        ui.input(|input| {
            if input.events.iter().any(|event| matches!(event, Event::MouseWheel { .. })) {
                let goes_on = self.scroll.0 > 0.0 && input.time - self.scroll.0 < SCROLL_PAUSE;
                self.scroll = (input.time, if goes_on { self.scroll.1 } else { over_a_pane });
            }
        });
    }
}

/// The handles' habits now: holding Ctrl turns snapping around.
pub fn habits(ui: &Ui, editor: &Editor) -> Habits {
    let snap = editor.settings.handles.snap ^ ui.input(|input| input.modifiers.command);
    Habits { snap, lights_only: editor.document.selection.objects().next().is_none(), ..editor.settings.handles }
}

/// Acts on this frame's input to pane `index`.
pub fn handle(ui: &Ui, editor: &mut Editor, index: usize, response: &Response) {
    let frame = editor.frame(response.rect);
    if response.hovered() || response.dragged() {
        editor.pointer.pane = index;
    }
    if response.hovered() {
        scroll(ui, editor, &frame);
        if editor.pointer.mode != Mode::Select || editor.is_using(Kind::Probe) || editor.is_using(Kind::Profile) {
            ui.set_cursor_icon(CursorIcon::Crosshair);
        }
    }
    if let Some(position) = response.interact_pointer_pos() {
        let origin = ui.input(|input| input.pointer.press_origin()).unwrap_or(position);
        if response.drag_started() {
            editor.pointer.drag =
                if response.dragged_by(PointerButton::Primary) { grab(ui, editor, &frame, origin) } else { Drag::View };
        }
        if response.dragged() || response.drag_stopped() {
            drag(ui, editor, &frame, response, (origin, position));
        }
        if response.clicked() {
            click(ui, editor, &frame, position);
        } else if response.secondary_clicked() {
            editor.pointer.menu_spot = Some(Spot::under(&editor.shown.stage, &frame.ray(position)));
            if let Some(item) =
                item_at(editor, &frame, position).filter(|it| !editor.document.selection.items().contains(it))
            {
                editor.document.selection = Selection::only(item);
            }
        }
    }
    if !ui.input(|input| input.pointer.any_down() || input.pointer.any_released()) || response.drag_stopped() {
        editor.pointer.release();
    }
    response.context_menu(|ui| {
        ui.menu_button("Add here", |ui| {
            for addition in Addition::all() {
                if let Some(spot) =
                    editor.pointer.menu_spot.filter(|_| ui.button((addition.icon(), addition.name())).clicked())
                {
                    editor.add(addition, spot);
                }
            }
        });
        editor.menu_items(ui, &Command::ON_SELECTION);
    });
}

fn grab(ui: &Ui, editor: &mut Editor, frame: &Frame, origin: Pos2) -> Drag {
    let (scene, time, habits) = (editor.document.scene().clone(), editor.clock.time, habits(ui, editor));
    let draws = editor.is_using(Kind::Profile) && !ui.input(|input| input.modifiers.shift);
    let elsewhere = if draws { Drag::Line } else { Drag::View };
    if !editor.shows_marks() {
        return elsewhere;
    }
    let pivot = gizmo::pivot(&scene, &editor.document.selection, time);
    if pivot.is_some_and(|pivot| editor.pointer.handles.grab(frame, &habits, pivot, origin)) {
        return Drag::Handle(scene);
    }
    let Some(light) = marks::light_at(editor, frame, origin) else { return elsewhere };
    if !editor.document.selection.items().contains(&Item::Light(light)) {
        editor.document.selection = Selection::only(Item::Light(light));
    }
    let position = scene.lights[light].pose(time).position;
    Drag::Icon(scene, position)
}

fn drag(ui: &Ui, editor: &mut Editor, frame: &Frame, response: &Response, (origin, position): (Pos2, Pos2)) {
    let habits = habits(ui, editor);
    let (start, change, label) = match editor.pointer.drag.clone() {
        Drag::None => return,
        Drag::Line if response.drag_stopped() => return,
        Drag::Line => return lab::draw_line(editor, frame.picture_point(origin), frame.picture_point(position)),
        Drag::View => {
            let delta =
                if response.drag_started() { position - origin } else { ui.input(|input| input.pointer.delta()) };
            let pans = ui.input(|input| {
                input.modifiers.shift || input.pointer.secondary_down() || input.pointer.secondary_released()
            });
            return move_view(editor, frame, Vec2::new(delta.x, delta.y), pans);
        }
        Drag::Handle(start) => (start, editor.pointer.handles.drag(frame, &habits, position), habits.handle.label()),
        Drag::Icon(start, icon) => {
            let (ray, viewpoint) = (frame.ray(position), &frame.viewpoint);
            let held = ray.at((icon - ray.origin).dot(viewpoint.forward) / ray.direction.dot(viewpoint.forward));
            let held = if habits.snap { (held / habits.snap_distance).round() * habits.snap_distance } else { held };
            (start, Some(Change::shift(held - icon)), "Move")
        }
    };
    let (time, length) = (editor.clock.time, frame.viewpoint.distance);
    if let Some(change) = change {
        editor.document.edit(label, |scene, selection| change.apply(scene, &start, selection, time, length));
    }
}

/// Orbits or pans as if the scene had been dragged by `delta` points.
fn move_view(editor: &mut Editor, frame: &Frame, delta: Vec2, pans: bool) {
    let unit = frame.unit_at(frame.viewpoint.position + frame.viewpoint.distance * frame.viewpoint.forward);
    if delta != Vec2::ZERO {
        editor.navigate(|camera| {
            if pans {
                navigate::pan(camera, unit * Vec2::new(-delta.x, delta.y))
            } else {
                navigate::orbit(camera, RADIANS_PER_POINT * delta)
            }
        });
    }
}

/// A wheel zooms. Two fingers on a trackpad orbit, or pan with Shift, or zoom with Ctrl or by pinching.
fn scroll(ui: &Ui, editor: &mut Editor, frame: &Frame) {
    for event in ui.input(|input| input.events.clone()) {
        let factor = match event {
            Event::Zoom(factor) => factor,
            Event::MouseWheel { .. } if !editor.pointer.scroll.1 => continue,
            Event::MouseWheel { unit: MouseWheelUnit::Point, delta, modifiers, .. } if !modifiers.ctrl => {
                move_view(editor, frame, Vec2::new(delta.x, delta.y), modifiers.shift);
                continue;
            }
            Event::MouseWheel { unit: MouseWheelUnit::Point, delta, .. } => ZOOM_PER_LINE.powf(delta.y / 30.0),
            Event::MouseWheel { delta, .. } => ZOOM_PER_LINE.powf(delta.y),
            _ => continue,
        };
        editor.navigate(|camera| navigate::zoom(camera, factor));
    }
}

fn item_at(editor: &Editor, frame: &Frame, position: Pos2) -> Option<Item> {
    let (scene, stage) = (editor.document.scene(), &editor.shown.stage);
    let light = marks::light_at(editor, frame, position).filter(|_| editor.shows_marks()).map(Item::Light);
    let object = || stage.pick(&frame.ray(position)).map(|pick| Item::Object(stage.instances[pick.instance].object));
    light.or_else(object).filter(|item| item.exists_in(scene))
}

fn click(ui: &Ui, editor: &mut Editor, frame: &Frame, position: Pos2) {
    let (ray, extends) = (frame.ray(position), ui.input(|input| input.modifiers.shift || input.modifiers.command));
    let mode = editor.pointer.mode;
    if mode == Mode::Select && lab::take_click(editor, frame, position) {
        return;
    }
    if !extends {
        editor.pointer.mode = Mode::Select;
    }
    match (mode, item_at(editor, frame, position)) {
        (Mode::Place(addition), _) => editor.add(addition, Spot::under(&editor.shown.stage, &ray)),
        (Mode::Focus, _) => match editor.shown.stage.pick(&ray) {
            Some(pick) => {
                editor
                    .document
                    .edit("Focus", |scene, _| scene.camera.focus_distance = frame.viewpoint.depth(pick.point));
            }
            None => editor.pointer.mode = Mode::Focus,
        },
        (Mode::Select, Some(item)) if extends => editor.document.selection.toggle(item),
        (Mode::Select, None) if extends => {}
        (Mode::Select, item) => editor.document.selection = item.into_iter().collect(),
    }
}
