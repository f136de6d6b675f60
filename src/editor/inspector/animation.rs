//! The animations of a light, an object or the camera.

use egui::Ui;
use egui_phosphor::regular as icon;
use glam::Vec3;

use crate::editor::Editor;
use crate::editor::form::{Scale, field, number_box, numbers, section};
use crate::editor::selection::Item;
use crate::editor::theme::icon_button;
use crate::scene::{Animation, Key, Pose, Scene};

/// Draws `item`'s list, with a menu to add to it.
pub fn show(ui: &mut Ui, editor: &mut Editor, item: &Item, animations: &mut Vec<Animation>) {
    let scene = editor.document.scene().clone();
    section(ui, "Animation", true, |ui| {
        let mut places = 0..;
        animations.retain_mut(|animation| {
            let one = |ui: &mut Ui| {
                let kept = removable_heading(ui, animation.label());
                parameters(ui, editor, animation, &key_now(&scene, item, editor.clock.time));
                ui.separator();
                kept
            };
            ui.push_id(places.next(), one).inner
        });
        ui.menu_button("Add animation", |ui| {
            for mut animation in Animation::all() {
                if ui.button(animation.label()).clicked() {
                    match &mut animation {
                        Animation::Keyframes { keys, .. } => keys.push(key_now(&scene, item, 0.0)),
                        Animation::Orbit { center, .. } => *center = scene.camera.target,
                        _ => {}
                    }
                    editor.clock.playing = !matches!(animation, Animation::Keyframes { .. });
                    animations.push(animation);
                }
            }
        });
    });
}

/// Returns false if its remove button was clicked.
fn removable_heading(ui: &mut Ui, title: &str) -> bool {
    let remove = |ui: &mut Ui| icon_button(ui, icon::TRASH, &format!("Remove {title}"), false).clicked();
    !egui::Sides::new().show(ui, |ui| ui.label(title), remove).1
}

fn parameters(ui: &mut Ui, editor: &mut Editor, animation: &mut Animation, now: &Key) {
    let period = |ui: &mut Ui, value: &mut f32| {
        field("Period", "Until it repeats. A negative period runs backwards.").number(ui, value, Scale::SECONDS)
    };
    match animation {
        Animation::Orbit { center, axis, period: seconds } => {
            field("Centre", "A point on the axis.").vector(ui, center.as_mut(), Scale::ANY);
            field("Axis", "What it turns about, right-handed.").vector(ui, axis.as_mut(), Scale::ANY);
            period(ui, seconds);
        }
        Animation::BackAndForth { offset, period: seconds } => {
            field("Offset", "The farthest it strays to either side, in scene units.").vector(
                ui,
                offset.as_mut(),
                Scale::ANY,
            );
            period(ui, seconds);
        }
        Animation::Pulse { amount, period: seconds } => {
            field("Amount", "How much a light's intensity, an object's size or the camera's zoom swells and shrinks.")
                .slider(ui, amount, 0.0..=1.0, Scale::SHARE);
            period(ui, seconds);
        }
        Animation::Keyframes { keys, repeat } => {
            field("Repeat", "Start again after the last key.").switch(ui, repeat);
            let mut places = 1..;
            keys.retain_mut(|key| {
                let place = places.next().unwrap_or_default();
                ui.push_id(place, |ui| key_rows(ui, editor, key, place, now)).inner
            });
            let help = "While the playhead is on a key, the gizmo moves that key alone.";
            if ui.button("Add a key at the playhead").on_hover_text(help).clicked() {
                editor.clock.playing = false;
                put_key(keys, *now);
            }
        }
    }
}

/// One key's rows, for the values that `now` has. Returns false if it is to be removed.
fn key_rows(ui: &mut Ui, editor: &mut Editor, key: &mut Key, place: usize, now: &Key) -> bool {
    let mut kept = true;
    let title = format!("Key {place} at {} s", key.time);
    egui::CollapsingHeader::new(title).id_salt("key").show_unindented(ui, |ui| {
        field("Time", "The key's moment.").number(ui, &mut key.time, Scale { min: 0.0, ..Scale::SECONDS });
        let mut vector = |label: &str, value: &mut Option<Vec3>, current: Option<Vec3>, scale: Scale| {
            optional(ui, label, value, current, |ui, value| _ = numbers(ui, value.as_mut(), scale, true));
        };
        vector("Position", &mut key.position, now.position, Scale::ANY);
        vector("Rotation", &mut key.rotation, now.rotation, Scale::DEGREES);
        vector("Scale", &mut key.scale, now.scale, Scale::ANY);
        vector("Direction", &mut key.direction, now.direction, Scale::ANY);
        vector("Target", &mut key.target, now.target, Scale::ANY);
        vector("Colour", &mut key.color, now.color, Scale::AMOUNT);
        optional(ui, "Intensity", &mut key.intensity, now.intensity, |ui, value| {
            number_box(ui, value, Scale::AMOUNT, ui.available_width());
        });
        ui.horizontal(|ui| {
            if ui.button("Go to it").clicked() {
                (editor.clock.time, editor.clock.playing) = (key.time, false);
            }
            kept = !ui.button("Remove key").clicked();
        });
    });
    kept
}

/// A value that a key may leave out. It is offered only where the thing has a `current` one.
fn optional<T: Copy>(
    ui: &mut Ui,
    label: &str,
    value: &mut Option<T>,
    current: Option<T>,
    edit: impl FnOnce(&mut Ui, &mut T),
) {
    let Some(current) = current else { return };
    field(label, "Untick it to leave this value to the other keys.").row(ui, |ui| {
        let mut set = value.is_some();
        let tick = ui.add(egui::Checkbox::without_text(&mut set));
        *value = set.then(|| value.unwrap_or(current));
        if let Some(value) = value {
            edit(ui, value);
        }
        tick
    });
}

/// A key that would hold `item` as its keys have it at `time`.
pub fn key_now(scene: &Scene, item: &Item, time: f32) -> Key {
    let time = (time * 100.0).round() / 100.0;
    // Other animations apply on top of keys, and so must not be baked into one.
    let keyed = |rest: Pose, animations: &[Animation]| {
        let keyframes: Vec<_> =
            animations.iter().filter(|it| matches!(it, Animation::Keyframes { .. })).cloned().collect();
        rest.animated(&keyframes, time)
    };
    let key = Key { time, ..Key::default() };
    match item {
        Item::Object(index) => {
            let Pose { position, rotation, scale, .. } =
                keyed(scene.objects[*index].rest(), &scene.objects[*index].animations);
            Key { position: Some(position), rotation: Some(rotation), scale: Some(scale), ..key }
        }
        Item::Light(index) => {
            let Pose { position, direction, color, intensity, .. } =
                keyed(scene.lights[*index].rest(), &scene.lights[*index].animations);
            Key {
                position: Some(position),
                direction: Some(direction.normalize_or(Vec3::NEG_Y)),
                color: Some(color),
                intensity: Some(intensity),
                ..key
            }
        }
        Item::Camera => {
            let Pose { position, target, .. } = keyed(scene.camera.rest(), &scene.camera.animations);
            Key { position: Some(position), target: Some(target), ..key }
        }
        Item::Material(_) => key,
    }
}

/// Puts `key` in its place in time, unless there is one at that moment.
fn put_key(keys: &mut Vec<Key>, key: Key) {
    if keys.iter().all(|other| other.time != key.time) {
        keys.insert(keys.iter().take_while(|other| other.time < key.time).count(), key);
    }
}

/// Gives `item` a key at `time`; and first one at 0, if it has no keys yet.
pub fn insert_key(scene: &mut Scene, item: &Item, time: f32) {
    let (first, key) = (key_now(scene, item, 0.0), key_now(scene, item, time));
    let animations = match item {
        Item::Object(index) => &mut scene.objects[*index].animations,
        Item::Light(index) => &mut scene.lights[*index].animations,
        Item::Camera => &mut scene.camera.animations,
        Item::Material(_) => return,
    };
    if !animations.iter().any(|animation| matches!(animation, Animation::Keyframes { .. })) {
        animations.insert(0, Animation::Keyframes { keys: vec![first], repeat: true });
    }
    if let Some(Animation::Keyframes { keys, .. }) =
        animations.iter_mut().find(|it| matches!(it, Animation::Keyframes { .. }))
    {
        put_key(keys, key);
    }
}
