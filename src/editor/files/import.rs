//! Brings models in, off the UI thread.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use bevy::prelude::{FromWorld, MessageReader, Res, ResMut, Resource, World};
use glam::Vec3;

use super::dialogs::{Dialogs, Question};
use super::messages::Import;
use super::open::OpenDocument;
use crate::editor::state::{
    Document, DocumentOpened, Edits, Item, Library, PointerState, RootUi, Selection, Status, free_spot, operations,
    tidy,
};
use crate::geometry::Bounds;
use crate::scene::Scene;
use crate::scene::file::Loaded;
use crate::stage::{Assets, Stage};
use crate::viewport::{CurrentStage, Waker, Worker};

/// A model that has been read.
struct Model {
    /// A scene whose only object it is.
    scene: Scene,
    warnings: Vec<String>,
    /// Where it is in that scene; empty if it replaces the document.
    bounds: Bounds,
    /// The cache that it was read into, whose folder its paths start from.
    assets: Arc<Assets>,
    replaces_document: bool,
}

/// The models being read, one at a time.
#[derive(Resource)]
pub struct Importer {
    worker: Worker<Model>,
    queue: VecDeque<PathBuf>,
}

impl FromWorld for Importer {
    fn from_world(world: &mut World) -> Self {
        Self { worker: Worker::new(world.resource::<Waker>()), queue: VecDeque::new() }
    }
}

impl Importer {
    /// Forgets them all.
    fn cancel(&mut self) {
        self.worker.cancel();
        self.queue.clear();
    }
}

/// Models that were meant for one document never join the next.
pub fn cancel_stale(mut opened: MessageReader<DocumentOpened>, mut importer: ResMut<Importer>) {
    if opened.read().count() > 0 {
        importer.cancel();
    }
}

/// Carries out each [`Import`], and starts on the next model in the queue.
pub fn start(
    mut imports: MessageReader<Import>,
    (document, library): (Res<Document>, Res<Library>),
    mut importer: ResMut<Importer>,
    mut dialogs: ResMut<Dialogs>,
) {
    for import in imports.read() {
        match import {
            Import::Add(path) => importer.queue.push_back(path.clone()),
            Import::Environment(_) => {}
            Import::Cancel => importer.cancel(),
            Import::Open(path) => {
                let path = std::path::absolute(path).unwrap_or_else(|_| path.clone());
                let assets = Arc::new(Assets::new(path.parent().unwrap_or(Path::new(""))));
                importer.cancel();
                dialogs.ask(Question::Waiting(path.clone()));
                importer.worker.submit(move |_, _| {
                    let (scene, warnings) = assets.scene_around(&path)?;
                    Ok(Model { scene, warnings, bounds: Bounds::EMPTY, assets, replaces_document: true })
                });
            }
        }
    }
    let is_free = !importer.worker.is_busy();
    if let Some(path) = importer.queue.pop_front_if(|_| is_free) {
        let (open, assets) = (document.scene(), library.assets().clone());
        let mut scene = Scene { camera: open.camera.clone(), materials: open.materials.clone(), ..Scene::default() };
        importer.worker.submit(move |_, _| {
            let warnings = assets.import(&mut scene, &path)?;
            assets.load(&scene);
            let bounds = Stage::new(&scene, 0.0, &assets).bounds();
            Ok(Model { scene, warnings, bounds, assets, replaces_document: false })
        });
    }
}

/// Takes in a model that has been read, unless something is being dragged.
pub fn finish(
    ui: Res<RootUi>,
    (importer, pointer, stage): (Res<Importer>, Res<PointerState>, Res<CurrentStage>),
    mut open: OpenDocument,
    mut dialogs: ResMut<Dialogs>,
    mut status: ResMut<Status>,
    mut edits: Edits,
) {
    status.is_importing = importer.worker.is_busy() || !importer.queue.is_empty();
    let Some(result) = (!pointer.is_transforming).then(|| importer.worker.take()).flatten() else { return };
    dialogs.questions.retain(|question| !matches!(question, Question::Waiting(_)));
    match result {
        Err(error) => dialogs.report("The model could not be read", format!("{error:#}")),
        Ok(Model { scene, warnings, assets, replaces_document: true, .. }) => {
            let loaded = Loaded { scene, text: String::new(), warnings: Vec::new() };
            open.replace(Document::new(loaded, None), assets, warnings);
        }
        Ok(Model { mut scene, warnings, bounds, assets, .. }) => {
            let (scale, shift) = free_spot(&stage, bounds);
            for object in scene.objects.iter_mut().filter(|_| shift != Vec3::ZERO) {
                let length = scale * bounds.size().max_element();
                object.position = tidy(scale * object.position + shift, length);
                object.scale = tidy(scale * object.scale, scale * object.scale.x);
            }

            // The scene may have been saved to another folder meanwhile.
            crate::scene::file::rebase_paths(&mut scene, assets.folder(), open.library.assets().folder());
            open.warnings.0 = warnings;
            join(scene, &mut edits);
        }
    }
    // The edit, and the next model, wait for another frame.
    ui.request_repaint();
}

/// Adds the object of `alone`, and those of its materials that are new.
fn join(mut alone: Scene, edits: &mut Edits) {
    let Some(mut object) = alone.objects.pop() else { return };
    edits.step("Import model", move |scene, selection| {
        for name in object.part_materials.values() {
            scene.materials.entry(name.clone()).or_insert_with(|| alone.material(name).clone());
        }
        object.name = operations::UniqueNames::in_scene(scene).fresh(&object.name);
        scene.objects.push(object);
        *selection = Selection::only(Item::Object(scene.objects.len() - 1));
    });
}
