//! Writes edited lighting models back to their files.
//!
//! Code stays in the scene until it is in a file, so nothing is lost if that cannot be written or has changed.

use std::path::{Path, PathBuf};

use anyhow::Context;
use bevy::prelude::{MessageReader, Res, ResMut};

use super::dialogs::{Dialogs, Purpose};
use super::messages::{Save, SaveCode};
use crate::brdf::{limits, read_code};
use crate::disk;
use crate::editor::state::{CodeOrigins, Document, Edits, Library, Notice, RootUi, Status};
use crate::geometry::import::files;
use crate::scene::Lighting;
use crate::scene::file::relative_path;

/// Carries out each [`SaveCode`]. Before a [`Save`], writes all code whose file is as it was when editing began.
pub fn save(
    ui: Res<RootUi>,
    (mut requests, mut saves): (MessageReader<SaveCode>, MessageReader<Save>),
    (mut document, mut origins, library): (ResMut<Document>, ResMut<CodeOrigins>, Res<Library>),
    (mut dialogs, mut status): (ResMut<Dialogs>, ResMut<Status>),
    mut edits: Edits,
) {
    let (scene, folder) = (document.scene().clone(), library.assets().folder());
    let mut wanted: Vec<_> = requests.read().map(|SaveCode(path, file)| (path.clone(), file.clone())).collect();
    if saves.read().count() > 0 {
        let own = |path: &String| Some((path.clone(), Some(unchanged_file(&origins, folder, path)?)));
        wanted.extend(scene.code.keys().filter_map(own));
    }
    for (path, file) in wanted {
        let (Some(code), own) = (scene.code.get(&path), unchanged_file(&origins, folder, &path)) else { continue };
        let Some(file) = file.or(own.clone()) else {
            dialogs.choose(Purpose::Code(path));
            continue;
        };
        if let Err(error) = write(&file, code) {
            dialogs.report("The code was not written to its file", format!("{error:#}"));
            continue;
        }
        library.assets().forget_changed();
        status.notice = Some(Notice::Info(format!("Saved {}", file.display())));
        if own.as_ref() == Some(&file) {
            let before = origins.0.insert(path.clone(), code.clone()).unwrap_or_default();
            document.release_code(&path, &before);
        } else {
            let new = relative_path(&file, folder);
            edits.step("Save code as a file", move |scene, _| {
                scene.code.retain(|held, _| *held != path && *held != new);
                scene.lightings_mut().filter(|it| it.path() == Some(&path)).for_each(|it| *it = Lighting::file(&new));
            });
        }
        ui.request_repaint();
    }
}

/// The file at `path`, if the user has edited it here and nothing else has since.
fn unchanged_file(origins: &CodeOrigins, folder: &Path, path: &str) -> Option<PathBuf> {
    let origin = origins.0.get(path)?;
    files::find(folder, path).ok().filter(|file| read_code(file).as_ref() == Some(origin))
}

/// Writes `code` in UTF-8, with the line ends that the file had.
fn write(file: &Path, code: &str) -> anyhow::Result<()> {
    let had_returns = disk::read(file, limits::CODE_BYTES).is_ok_and(|old| old.contains(&b'\r'));
    let text = code.replace("\r\n", "\n").replace('\n', if had_returns { "\r\n" } else { "\n" });
    disk::write_atomically(file, |out| out.write_all(text.as_bytes()))
        .with_context(|| format!("cannot write {}", file.display()))
}
