//! The scene's environment, and how its light is brought onto the screen.

use egui::Ui;

use super::context::Inspector;
use super::map::path_row;
use crate::editor::state::{Command, FileRequest, Slot};
use crate::editor::widgets::form::{Scale, field, section};
use crate::environment::Builtin;
use crate::scene::{Choice, Environment, Scene, limits};

/// An entry in the list of maps.
#[derive(Clone, Copy, PartialEq)]
enum Source {
    None,
    Builtin(Builtin),
    File,
}

/// Draws both sections.
pub fn show(ui: &mut Ui, inspector: &mut Inspector, scene: &Scene) {
    let before = (scene.environment.clone(), scene.exposure, scene.tone_map, scene.encoding);
    let (mut environment, mut exposure, mut tone_map, mut encoding) = before.clone();
    section(ui, "Environment", true, |ui| map(ui, inspector, &mut environment));
    section(ui, "Display", true, |ui| {
        let stops = Scale { speed: 0.02, ..Scale::ANY.within(-limits::EXPOSURE, limits::EXPOSURE) };
        field("Exposure", "In stops: each doubles the light.").slider(ui, &mut exposure, -5.0..=5.0, stops);
        field("Tone curve", "Brings bright light into the screen's range.").choice(ui, &mut tone_map);
        field("Encoding", "How linear light becomes pixel values, once, at the very end.").choice(ui, &mut encoding);
        inspector.commands.button(ui, Command::Clipping);
    });
    let after = (environment, exposure, tone_map, encoding);
    if after != before {
        inspector.edits.change("Change scene", move |scene, _| {
            (scene.environment, scene.exposure, scene.tone_map, scene.encoding) = after;
        });
    }
}

fn map(ui: &mut Ui, inspector: &mut Inspector, environment: &mut Option<Environment>) {
    let current =
        environment.as_ref().map_or(Source::None, |it| Builtin::at(&it.path).map_or(Source::File, Source::Builtin));
    let builtins = Builtin::ALL.iter().map(|&it| (Source::Builtin(it), it.label().to_owned(), it.help()));
    let none = (Source::None, "None".to_owned(), "Only the lights and the background.");
    let file = (Source::File, "From a file…".to_owned(), "A latitude-longitude HDR, EXR, PNG or JPEG picture.");
    let mut chosen = current;
    field("Map", "A panorama that surrounds the scene and lights it. You can also drop one on the window.").list(
        ui,
        &mut chosen,
        [none].into_iter().chain(builtins).chain([file]),
    );
    match chosen {
        _ if chosen == current => {}
        Source::None => *environment = None,
        Source::Builtin(builtin) => environment.get_or_insert_with(|| Environment::new("")).path = builtin.path(),
        Source::File => _ = inspector.files.write(FileRequest::Choose(Slot::Environment)),
    }
    let Some(Environment { path, intensity, rotation, backdrop }) = environment else { return };
    if Builtin::at(path).is_none() {
        path_row(ui, inspector, path, Slot::Environment);
    }
    field("Brightness", "Its intensity: multiplies its light.").slider(ui, intensity, 0.0..=4.0, Scale::AMOUNT);
    field("Turn", "Its rotation about the vertical axis.").slider(ui, rotation, -180.0..=180.0, Scale::DEGREES);
    field("Backdrop", "What shows behind the objects. Their lighting stays the same.").choice(ui, backdrop);
}
