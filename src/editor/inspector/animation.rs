//! The animations of a light, an object or the camera.

use egui::Ui;
use egui_phosphor::regular as icon;
use glam::Vec3;

use super::context::Inspector;
use crate::editor::state::Item;
use crate::editor::state::keyframes::{key_now, put_key};
use crate::editor::widgets::form::{Scale, field, number_box, numbers, section};
use crate::editor::widgets::theme::icon_button;
use crate::scene::{Animation, Key};

/// Draws `item`'s list, with a menu to add to it.
pub fn show(ui: &mut Ui, inspector: &mut Inspector, item: &Item, animations: &mut Vec<Animation>) {
    let scene = inspector.document.scene().clone();
    section(ui, "Animation", true, |ui| {
        let mut places = 0..;
        animations.retain_mut(|animation| {
            let one = |ui: &mut Ui| {
                let kept = removable_heading(ui, animation.label());
                parameters(ui, inspector, animation, &key_now(&scene, item, inspector.clock.time));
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
                    inspector.clock.playing = !matches!(animation, Animation::Keyframes { .. });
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

fn parameters(ui: &mut Ui, inspector: &mut Inspector, animation: &mut Animation, now: &Key) {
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
                ui.push_id(place, |ui| key_rows(ui, inspector, key, place, now)).inner
            });
            let help = "While the playhead is on a key, the gizmo moves that key alone.";
            if ui.button("Add a key at the playhead").on_hover_text(help).clicked() {
                inspector.clock.playing = false;
                put_key(keys, *now);
            }
        }
    }
}

/// One key's rows, for the values that `now` has. Returns false if it is to be removed.
fn key_rows(ui: &mut Ui, inspector: &mut Inspector, key: &mut Key, place: usize, now: &Key) -> bool {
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
                (inspector.clock.time, inspector.clock.playing) = (key.time, false);
            }
            kept = !ui.button("Remove key").clicked();
        });
    });
    kept
}

/// A value that a key may leave out. It is offered only where the item has a `current` one.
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
