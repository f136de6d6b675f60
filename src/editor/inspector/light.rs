//! A light's fields.

use egui::Ui;
use glam::Vec3;

use super::animation;
use super::context::{Inspector, LINEAR};
use super::keyed::Keyed;
use crate::editor::state::Item;
use crate::editor::widgets::form::{Scale, field, noted_section, numbers, section};
use crate::scene::{LightKind, Scene, limits};

/// Draws those of light number `index`.
pub fn show(ui: &mut Ui, inspector: &mut Inspector, scene: &Scene, index: usize) {
    let (item, mut light) = (Item::Light(index), scene.lights[index].clone());
    field("Name", "What the list and the probe call it.").text(ui, &item, &mut light.name, light.kind.name());
    field("Kind", "How its light spreads.").kind(ui, &mut light.kind, LightKind::all(), |kind| kind.name());
    // A value that the old kind ignored may be zero, which the new kind cannot use.
    if light.kind != scene.lights[index].kind {
        let usable = |value: Vec3, default| if value.length() < limits::SMALLEST { default } else { value };
        (light.direction, light.attenuation) =
            (usable(light.direction, Vec3::NEG_Y), usable(light.attenuation, Vec3::X));
    }
    let mut keyed = Keyed::new(inspector, &item, &mut light.animations);
    section(ui, "Placement", true, |ui| {
        keyed.edit(
            &mut light.position,
            |key| &mut key.position,
            |position| {
                field("Position", "Where it is, in scene units. A directional light keeps only its icon here.")
                    .used(light.kind != LightKind::Directional)
                    .vector(ui, position.as_mut(), Scale::ANY);
            },
        );
        keyed.edit(
            &mut light.direction,
            |key| &mut key.direction,
            |direction| {
                field("Direction", "The way it shines. Its length does not matter.")
                    .used(light.kind != LightKind::Point)
                    .vector(ui, direction.as_mut(), Scale::ANY);
            },
        );
    });
    noted_section(ui, "Light", LINEAR, true, |ui| {
        let colour = field("Colour", "The light's colour.");
        keyed.edit(&mut light.color, |key| &mut key.color, |color| colour.color(ui, color));
        keyed.edit(
            &mut light.intensity,
            |key| &mut key.intensity,
            |intensity| {
                let help = "At 1, it makes a white matte surface that faces it white, before any fall-off.";
                field("Intensity", help).slider(ui, intensity, 0.0..=4.0, Scale::AMOUNT);
            },
        );
        match &mut light.kind {
            LightKind::Spot { angle, exponent } => {
                field("Half-angle", "From the cone's axis to its edge.").slider(
                    ui,
                    angle,
                    1.0..=90.0,
                    Scale::DEGREES.within(0.1, 90.0),
                );
                field("Exponent", "The power of cos θ: how fast it fades away from the axis.").slider(
                    ui,
                    exponent,
                    0.0..=128.0,
                    Scale::AMOUNT,
                );
            }
            LightKind::Area { size } => {
                field("Size", "Width and height, in scene units. Only the path tracer gives it soft shadows.").vector(
                    ui,
                    size.as_mut(),
                    Scale::LENGTH,
                );
            }
            LightKind::Point | LightKind::Directional => {}
        }
        field(
            "Attenuation",
            "c1, c2 and c3 of min(1 / (c1 + c2·d + c3·d²), 1) at distance d. For point and spot lights.",
        )
        .used(matches!(light.kind, LightKind::Point | LightKind::Spot { .. }))
        .row(ui, |ui| numbers(ui, light.attenuation.as_mut(), Scale { speed: 0.002, ..Scale::AMOUNT }, false));
    });
    animation::show(ui, inspector, &item, &mut light.animations);
    if light != scene.lights[index] {
        inspector.edits.change("Change light", move |scene, _| scene.lights[index] = light);
    }
}
