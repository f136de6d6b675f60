//! Keeps unsaved work in the state folder, and offers back what a crashed editor left there.

use std::path::PathBuf;
use std::sync::{Arc, Weak};
use std::time::Duration;

use bevy::prelude::{FromWorld, Res, ResMut, Resource, World};

use super::dialogs::Dialogs;
use super::open::OpenDocument;
use crate::editor::state::{Document, Exiting, Library, Notice, RootUi, StateFolder, Status};
use crate::editor::widgets::dialog::dialog;
use crate::recovery::{self, Orphan};
use crate::scene::Scene;
use crate::stage::Assets;
use crate::viewport::Waker;

/// While edits keep coming, the work is kept at most this often.
const INTERVAL: Duration = Duration::from_secs(1);

/// What to do with work that a crashed editor left.
#[derive(Clone, Copy)]
enum Answer {
    Recover,
    Discard,
    Postpone,
}

/// A scene, the text that holds its comments, its file, and where its paths start from.
struct Work {
    scene: Arc<Scene>,
    text: String,
    path: Option<PathBuf>,
    folder: PathBuf,
}

/// This editor's autosave, and the work that others left.
#[derive(Resource)]
pub struct Autosave {
    slot: Result<recovery::Autosave, String>,
    /// The scene last kept, and when; none while there is nothing unsaved.
    kept: Option<(Weak<Scene>, f64)>,
    orphans: Vec<Orphan>,
    /// Work that is waiting for its turn to be kept.
    latest: Option<Work>,
}

impl FromWorld for Autosave {
    fn from_world(world: &mut World) -> Self {
        let state = world.resource::<StateFolder>().0.as_deref();
        let slot = state
            .ok_or("there is no home folder".to_owned())
            .and_then(|state| recovery::Autosave::new(state).map_err(|cause| format!("{}: {cause}", state.display())));
        Self { slot, kept: None, latest: None, orphans: state.map(recovery::orphans).unwrap_or_default() }
    }
}

/// However the editor ends, the last second's work is kept too.
impl Drop for Autosave {
    fn drop(&mut self) {
        if let (Some(Work { scene, text, path, folder }), Ok(slot)) = (self.latest.take(), &self.slot) {
            slot.store(scene, &text, path.as_deref(), &folder);
        }
    }
}

/// Keeps the scene if it has unsaved edits that are not kept yet; and forgets it once it is saved or given up.
pub fn keep(
    ui: Res<RootUi>,
    (document, library): (Res<Document>, Res<Library>),
    (exiting, waker): (Res<Exiting>, Res<Waker>),
    mut autosave: ResMut<Autosave>,
    mut status: ResMut<Status>,
) {
    let (autosave, scene, now) = (&mut *autosave, document.scene(), ui.input(|input| input.time));
    let earlier = autosave.latest.take();
    if !document.is_unsaved() || exiting.0 {
        if let (Some(_), Ok(slot)) = (autosave.kept.take(), &autosave.slot) {
            slot.clear();
        }
        return;
    }
    let failure = match (&autosave.kept, &autosave.slot) {
        (Some((kept, _)), slot) if kept.as_ptr() == Arc::as_ptr(scene) => {
            slot.as_ref().ok().and_then(|slot| slot.take_error())
        }
        (Some((_, then)), _) if now - then < INTERVAL.as_secs_f64() => {
            // The text can be long, and does not change between saves.
            let text = earlier.map_or_else(|| document.text().to_owned(), |work| work.text);
            let (path, folder) = (document.path().map(Into::into), library.assets().folder().into());
            autosave.latest = Some(Work { scene: scene.clone(), text, path, folder });
            return waker.wake_in(INTERVAL);
        }
        (kept, slot) => {
            let is_first = kept.is_none();
            slot.iter().for_each(|slot| {
                slot.store(scene.clone(), document.text(), document.path(), library.assets().folder())
            });
            autosave.kept = Some((Arc::downgrade(scene), now));
            slot.as_ref().err().filter(|_| is_first).cloned()
        }
    };
    if let Some(cause) = failure {
        status.notice = Some(Notice::Warning(format!("Autosave is not working, so save often: {cause}")));
    }
}

/// Asks what to do with the newest work that a crashed editor left.
pub fn offer_recovery(
    ui: Res<RootUi>,
    mut autosave: ResMut<Autosave>,
    mut dialogs: ResMut<Dialogs>,
    mut open: OpenDocument,
) {
    dialogs.is_offering_recovery = !autosave.orphans.is_empty();
    let is_covered = !dialogs.questions.is_empty() || dialogs.file.is_some();
    let Some(orphan) = autosave.orphans.first().filter(|_| !is_covered) else { return };
    let name = match &orphan.original {
        Some(path) => path.display().to_string(),
        None if orphan.title.is_empty() => "an untitled scene".to_owned(),
        None => format!("“{}”", orphan.title),
    };
    let age = indicatif::HumanDuration(orphan.time.elapsed().unwrap_or_default());
    let text = format!("Shadelab stopped with unsaved changes to {name}, {age} ago.");
    let answers = [("Recover", Answer::Recover), ("Discard it", Answer::Discard), ("Ask next time", Answer::Postpone)];
    let Some(answer) = dialog(&ui, "Unsaved work was found", |ui| _ = ui.label(text), &answers) else { return };
    let orphan = autosave.orphans.remove(0);
    let outcome = match answer {
        Answer::Recover => recover(orphan, &mut autosave, &mut open),
        Answer::Discard => orphan.discard().map_err(Into::into),
        Answer::Postpone => Ok(()),
    };
    if let Err(error) = outcome {
        dialogs.report("The autosave could not be used", format!("{error:#}"));
    }
}

fn recover(orphan: Orphan, autosave: &mut Autosave, open: &mut OpenDocument) -> anyhow::Result<()> {
    let document = Document::recovered(orphan.load()?, orphan.original.clone(), orphan.time);
    open.replace(document, Arc::new(Assets::new(&orphan.folder)), Vec::new());
    // One editor holds one scene, so any others wait for the next start.
    autosave.orphans.clear();
    if let Ok(slot) = &autosave.slot {
        slot.adopt(orphan)?;
    }
    Ok(())
}
