//! Offers to continue the last scene, paused where it was and seen from where it was.

use std::path::PathBuf;

use bevy::prelude::{App, FromWorld, IntoScheduleConfigs, MessageReader, MessageWriter, Res, ResMut, Resource, World};
use egui::Ui;
use glam::Vec3;
use serde::{Deserialize, Serialize};

use super::state::{
    Clock, Document, DocumentOpened, EditorAppExt, EditorSet, Edits, Exiting, FileRequest, Opening, RootUi, Settings,
    StateFolder,
};
use super::widgets::strip::strip;
use super::widgets::theme::icon_button;
use crate::examples::{Example, LESSONS, SHOWCASE, WELCOME};
use crate::scene::{Animation, Projection};

const FILE_NAME: &str = "last.ron";

/// Adds the strip, and the systems that keep and restore the place.
pub fn plugin(app: &mut App) {
    app.init_resource::<Resume>().add_editor_systems(EditorSet::Warnings, offer);
    app.add_editor_systems(EditorSet::Publish, (restore, keep).chain());
}

/// Where a scene came from.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
enum Origin {
    File(PathBuf),
    Example(String),
}

fn examples() -> impl Iterator<Item = &'static Example> {
    LESSONS.iter().chain(SHOWCASE).filter(|example| **example != WELCOME)
}

impl Origin {
    /// None for a new scene, and for the welcome scene, which opens anyway.
    fn of(document: &Document) -> Option<Self> {
        let example = || examples().find(|it| it.text == document.text()).map(|it| Self::Example(it.name.to_owned()));
        document.path().map(|path| Self::File(path.to_owned())).or_else(example)
    }

    fn opening(&self) -> Option<Opening> {
        match self {
            Self::File(path) => Some(Opening::File(path.clone())),
            Self::Example(name) => examples().find(|it| it.name == name).map(|it| Opening::Example(*it)),
        }
    }
}

/// A scene, and the moment and the view at which it was left.
#[derive(Serialize, Deserialize)]
struct Place {
    origin: Origin,
    name: String,
    time: f32,
    eye: Vec3,
    target: Vec3,
    /// Of an orthographic view.
    height: Option<f32>,
}

#[derive(Resource)]
struct Resume {
    /// The last run's place, for as long as it is on offer.
    offered: Option<Place>,
    /// That place, while its scene is being opened.
    accepted: Option<Place>,
    /// The scene that was last written down.
    kept: Option<Origin>,
}

impl FromWorld for Resume {
    fn from_world(world: &mut World) -> Self {
        let folder = world.resource::<StateFolder>().0.as_deref();
        let text = folder.and_then(|folder| std::fs::read_to_string(folder.join(FILE_NAME)).ok());
        let exists = |place: &Place| match &place.origin {
            Origin::File(path) => path.is_file(),
            example => example.opening().is_some(),
        };
        let offered =
            text.and_then(|text| ron::from_str::<Place>(&text).ok()).filter(|it| exists(it) && it.time.is_finite());
        Self { offered, accepted: None, kept: None }
    }
}

fn offer(
    mut ui: ResMut<RootUi>,
    (document, settings): (Res<Document>, Res<Settings>),
    mut resume: ResMut<Resume>,
    mut files: MessageWriter<FileRequest>,
) {
    let is_at_the_start = document.text() == WELCOME.text && document.path().is_none() && !document.is_unsaved();
    let Some(place) = resume.offered.as_ref().filter(|_| is_at_the_start && !settings.presenting) else { return };
    let text = |ui: &mut Ui| _ = ui.label(format!("Last time you had “{}” open.", place.name));
    let buttons = |ui: &mut Ui| {
        (icon_button(ui, egui_phosphor::regular::X, "Start afresh", false).clicked(), ui.button("Continue").clicked())
    };
    let (declined, accepted) = strip(&mut ui, "resume", text, buttons);
    if accepted {
        files.write_batch(place.origin.opening().map(FileRequest::Open));
        resume.accepted = resume.offered.take();
    } else if declined {
        resume.offered = None;
    }
}

fn restore(
    mut opened: MessageReader<DocumentOpened>,
    document: Res<Document>,
    mut resume: ResMut<Resume>,
    mut clock: ResMut<Clock>,
    mut edits: Edits,
) {
    let Some(place) = (opened.read().count() > 0).then(|| resume.accepted.take()).flatten() else { return };
    if Origin::of(&document) != Some(place.origin) {
        return;
    }
    (clock.time, clock.playing) = (place.time, false);
    // Moving a camera that has keys would be an edit.
    if !document.scene().camera.animations.iter().any(|it| matches!(it, Animation::Keyframes { .. })) {
        edits.navigate(move |camera| {
            (camera.position, camera.target) = (place.eye, place.target);
            if let (Projection::Orthographic { height }, Some(last)) = (&mut camera.projection, place.height) {
                *height = last;
            }
        });
    }
}

/// Writes the place down when another scene is opened, in case of a crash, and as the editor closes.
fn keep(
    document: Res<Document>,
    (clock, exiting, folder): (Res<Clock>, Res<Exiting>, Res<StateFolder>),
    mut resume: ResMut<Resume>,
) {
    let (Some(origin), Some(folder)) = (Origin::of(&document), &folder.0) else { return };
    resume.offered = None;
    if resume.kept.replace(origin.clone()).as_ref() == Some(&origin) && !exiting.0 {
        return;
    }
    let camera = &document.scene().camera;
    let height = if let Projection::Orthographic { height } = camera.projection { Some(height) } else { None };
    let place =
        Place { origin, name: document.name(), time: clock.time, eye: camera.position, target: camera.target, height };
    // Only the offer is lost if this fails, and a state folder that cannot be written is reported with the settings.
    if let Ok(text) = ron::to_string(&place) {
        _ = crate::disk::write_atomically(&folder.join(FILE_NAME), |file| file.write_all(text.as_bytes()));
    }
}
