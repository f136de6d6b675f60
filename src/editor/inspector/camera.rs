//! The camera's fields.

use egui::Ui;

use super::animation;
use super::context::Inspector;
use super::keyed::Keyed;
use super::usage::Usage;
use crate::editor::state::{Command, Item, navigate};
use crate::editor::widgets::form::{Scale, field, section};
use crate::scene::{Projection, Scene};

/// Draws them.
pub fn show(ui: &mut Ui, inspector: &mut Inspector, scene: &Scene) {
    let mut camera = scene.camera.clone();
    section(ui, "Placement", true, |ui| {
        let mut keyed = Keyed::new(inspector, &Item::Camera, &mut camera.animations);
        keyed.edit(
            &mut camera.position,
            |key| &mut key.position,
            |position| {
                field("Position", "The eye, in scene units.").vector(ui, position.as_mut(), Scale::ANY);
            },
        );
        keyed.edit(
            &mut camera.target,
            |key| &mut key.target,
            |target| {
                let help = "The point in the middle of the picture, which the view orbits.";
                field("Target", help).vector(ui, target.as_mut(), Scale::ANY);
            },
        );
        field("Up", "The direction that appears upright.").vector(ui, camera.up.as_mut(), Scale::ANY);
    });
    section(ui, "Lens", true, |ui| {
        let other = navigate::other_projection(&camera);
        let name = |projection: &Projection| match projection {
            Projection::Perspective { .. } => "Perspective",
            Projection::Orthographic { .. } => "Orthographic",
        };
        field("Projection", "Whether rays spread from the eye or run parallel.").kind(
            ui,
            &mut camera.projection,
            [other],
            name,
        );
        match &mut camera.projection {
            Projection::Perspective { fov_y } => {
                field(
                    "Field of view",
                    "From the picture's top to its bottom. A tall pane shows more, to keep the central square.",
                )
                .slider(ui, fov_y, 10.0..=120.0, Scale::DEGREES.within(0.1, 179.0));
            }
            Projection::Orthographic { height } => {
                field("Height", "Scene units from the picture's top to its bottom.").number(ui, height, Scale::LENGTH);
            }
        }
        field("Near plane", "Everything nearer than this depth is cut away. 0 cuts nothing.").number(
            ui,
            &mut camera.near,
            Scale::AMOUNT,
        );
    });
    section(ui, "Depth of field", true, |ui| {
        let path = Usage::new(scene, &inspector.library, []).path;
        field("Aperture", "The lens's radius, in scene units, for the path tracer. 0 keeps everything sharp.")
            .used(path)
            .slider(ui, &mut camera.aperture, 0.0..=0.5, Scale::AMOUNT);
        field("Focus distance", "The depth that is sharp, in scene units. 0 focuses on the target.").used(path).number(
            ui,
            &mut camera.focus_distance,
            Scale::AMOUNT,
        );
        inspector.commands.button(ui, Command::PickFocus);
    });
    animation::show(ui, inspector, &Item::Camera, &mut camera.animations);
    if camera != scene.camera {
        inspector.edits.change("Change camera", move |scene, _| scene.camera = camera);
    }
}
