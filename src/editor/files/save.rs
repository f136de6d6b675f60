//! Writes the scene and the settings.

use std::path::Path;
use std::sync::Arc;

use bevy::prelude::{Local, MessageReader, MessageWriter, Res, ResMut};

use super::dialogs::{Dialogs, Purpose, Question};
use super::messages::{Load, Save};
use super::warnings::FileWarnings;
use super::watch::differs;
use crate::editor::state::{Document, Exiting, Library, Notice, RootUi, Settings, StateFolder, Status};
use crate::stage::Assets;

/// Carries out each [`Save`], and then whatever the user was about to do when they chose to save first.
pub fn save(
    mut saves: MessageReader<Save>,
    (mut document, mut library): (ResMut<Document>, ResMut<Library>),
    (mut dialogs, mut warnings): (ResMut<Dialogs>, ResMut<FileWarnings>),
    mut settings: ResMut<Settings>,
    mut status: ResMut<Status>,
    mut loads: MessageWriter<Load>,
) {
    let Some(save) = saves.read().last() else { return };
    let path = match (save, document.path().map(Path::to_owned)) {
        (Save::To(path), _) => path.clone(),
        (Save::ToOwnFile, None) => return dialogs.choose(Purpose::Save),
        (Save::ToOwnFile, Some(path)) if differs(&path, document.text()) => {
            return dialogs.ask(Question::Overwrite(path));
        }
        (Save::ToOwnFile, Some(path)) => path,
    };
    let (folder, next) = (library.assets().folder().to_owned(), dialogs.after_saving.take());
    if let Err(report) = document.save(&path, &folder) {
        return dialogs.report("The scene was not saved", report.to_string());
    }
    if let Some(new_folder) = path.parent().filter(|new_folder| *new_folder != folder) {
        library.switch_to(Arc::new(Assets::new(new_folder)));
    }
    warnings.0.clear();
    status.notice = Some(Notice::Info(format!("Saved {}", path.display())));
    settings.remember(&path);
    loads.write_batch(next.map(Load));
}

/// Keeps the settings whenever they change, and as the editor closes.
pub fn store_settings(
    settings: Res<Settings>,
    folder: Res<StateFolder>,
    exiting: Res<Exiting>,
    ui: Res<RootUi>,
    mut stored: Local<Option<Settings>>,
) {
    // Sizes change on every frame of a drag, so they wait for its end, or for the editor's.
    let is_stored =
        stored.as_ref().is_some_and(|stored| *stored == Settings { window: stored.window, ..settings.clone() });
    if !exiting.0 && (is_stored || ui.input(|input| input.pointer.any_down())) {
        return;
    }
    *stored = Some(settings.clone());
    if let Some(folder) = &folder.0
        && let Err(cause) = settings.store(folder)
    {
        bevy::log::error!("cannot keep the settings in {}: {cause}", folder.display());
    }
}
