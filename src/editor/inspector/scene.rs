//! The scene's own fields, shown while nothing is selected.

use egui::Ui;

use super::context::{Inspector, LINEAR};
use super::environment;
use super::usage::Usage;
use crate::editor::widgets::form::{field, noted_section, section};
use crate::scene::{Backdrop, Scene};

/// Draws them.
pub fn show(ui: &mut Ui, inspector: &mut Inspector, scene: &Scene) {
    let before = (scene.title.clone(), scene.description.clone(), scene.ambient, scene.background);
    let (mut title, mut description, mut ambient, mut background) = before.clone();
    noted_section(ui, "Surroundings", LINEAR, true, |ui| {
        field("Ambient light", "I_a: multiplies each material's ambient colour. The path tracer ignores it.")
            .used(Usage::new(scene, &inspector.library, []).ambient)
            .color(ui, &mut ambient);
        field("Background", "What a ray that hits nothing sees. In the path tracer it lights the scene too.")
            .used(
                scene.environment.as_ref().is_none_or(|it| it.backdrop == Backdrop::Hidden)
                    || scene.views.iter().any(|it| !it.environment),
            )
            .color(ui, &mut background);
    });
    environment::show(ui, inspector, scene);
    // Folded, since the notes are above the panes already.
    section(ui, "Notes", false, |ui| {
        field("Title", "A heading for the scene.").text(ui, (), &mut title, "Untitled");
        let notes = egui::TextEdit::multiline(&mut description).hint_text("What to look for, and what to try");
        ui.add(notes.desired_rows(3).desired_width(f32::INFINITY));
    });
    ui.add_space(6.0);
    ui.weak("Click an object or a light, in a pane or in the list above, to edit it.");
    let after = (title, description, ambient, background);
    if after != before {
        inspector.edits.change("Change scene", move |scene, _| {
            (scene.title, scene.description, scene.ambient, scene.background) = after;
        });
    }
}
