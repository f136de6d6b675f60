//! Tries an environment map off the UI thread, so that a bad one never replaces the scene's own.

use std::path::{Path, PathBuf};

use bevy::prelude::{FromWorld, MessageReader, MessageWriter, Res, ResMut, Resource, World};

use super::dialogs::Dialogs;
use super::messages::{FillSlot, Import};
use crate::editor::state::{DocumentOpened, Library, Notice, Slot, Status};
use crate::editor::widgets::file_dialog::has_extension;
use crate::scene::file::relative_path;
use crate::viewport::{Waker, Worker};

/// Reads the map that was chosen last, and hands back its file.
#[derive(Resource)]
pub struct EnvironmentReader(Worker<PathBuf>);

impl FromWorld for EnvironmentReader {
    fn from_world(world: &mut World) -> Self {
        Self(Worker::new(world.resource::<Waker>()))
    }
}

/// Whether a dropped picture is meant to light the scene: it holds radiance, or it has a panorama's shape and there is
/// no selection to texture.
pub fn is_environment(path: &Path, has_selection: bool) -> bool {
    let is_panorama = || image::image_dimensions(path).is_ok_and(|(width, height)| (width / 2).abs_diff(height) <= 1);
    has_extension(path, &["hdr", "exr"]) || (!has_selection && path.is_file() && is_panorama())
}

/// Starts on each [`Import::Environment`], and gives the scene a map once it has been read.
pub fn read(
    mut imports: MessageReader<Import>,
    mut opened: MessageReader<DocumentOpened>,
    (reader, library): (Res<EnvironmentReader>, Res<Library>),
    (mut dialogs, mut status): (ResMut<Dialogs>, ResMut<Status>),
    mut fills: MessageWriter<FillSlot>,
) {
    if opened.read().count() > 0 {
        reader.0.cancel();
    }
    for import in imports.read() {
        let Import::Environment(file) = import else { continue };
        let (assets, file) = (library.assets().clone(), file.clone());
        status.notice = Some(Notice::Info(format!("Reading {}…", file.file_name().unwrap_or_default().display())));
        reader.0.submit(move |_, _| assets.try_environment(&relative_path(&file, assets.folder())).map(|()| file));
    }
    let Some(result) = reader.0.take() else { return };
    status.notice = None;
    match result {
        Ok(file) => _ = fills.write(FillSlot(Slot::Environment, file)),
        Err(error) => dialogs.report("The environment could not be read", format!("{error:#}")),
    }
}
