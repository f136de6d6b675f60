//! Keeps unsaved work in the state folder, and offers back what a crashed editor left there.

use std::path::Path;
use std::sync::{Arc, Weak};
use std::time::Duration;

use egui::Ui;

use crate::disk::recovery::{self, Orphan};
use crate::editor::Editor;
use crate::editor::dialog::dialog;
use crate::editor::document::Document;
use crate::editor::status::News;
use crate::scene::Scene;
use crate::stage::Assets;

/// While edits keep coming, the work is kept at most this often.
const INTERVAL: Duration = Duration::from_secs(1);

/// What to do with work that a crashed editor left.
#[derive(Clone, Copy)]
enum Answer {
    Recover,
    Discard,
    Postpone,
}

/// This editor's autosave, and the work that others left.
pub struct Autosave {
    slot: Result<recovery::Autosave, String>,
    /// The scene last kept, and when; none while there is nothing unsaved.
    kept: Option<(Weak<Scene>, f64)>,
    orphans: Vec<Orphan>,
}

impl Autosave {
    /// In the `state` folder, if the user has one.
    pub fn new(state: Option<&Path>) -> Self {
        let slot = state
            .ok_or("there is no home folder".to_owned())
            .and_then(|state| recovery::Autosave::new(state).map_err(|cause| format!("{}: {cause}", state.display())));
        Self { slot, kept: None, orphans: state.map(recovery::orphans).unwrap_or_default() }
    }

    /// Whether someone's work is being offered back.
    pub fn is_offering(&self) -> bool {
        !self.orphans.is_empty()
    }

    /// Forgets this editor's work, which is saved or given up.
    pub fn clear(&mut self) {
        if let (Some(_), Ok(slot)) = (self.kept.take(), &self.slot) {
            slot.clear();
        }
    }
}

impl Editor {
    /// Keeps the scene if it has unsaved edits that are not kept yet.
    pub(super) fn autosave(&mut self, ui: &Ui) {
        let (autosave, scene, now) = (&mut self.files.autosave, self.document.scene(), ui.input(|input| input.time));
        if !self.document.is_unsaved() {
            return autosave.clear();
        }
        let failure = match (&autosave.kept, &autosave.slot) {
            (Some((kept, _)), slot) if kept.as_ptr() == Arc::as_ptr(scene) => {
                slot.as_ref().ok().and_then(|slot| slot.take_error())
            }
            (Some((_, then)), _) if now - then < INTERVAL.as_secs_f64() => return self.waker.wake_in(INTERVAL),
            (kept, slot) => {
                let is_first = kept.is_none();
                slot.iter().for_each(|slot| {
                    slot.store(
                        scene.clone(),
                        self.document.text(),
                        self.document.path(),
                        self.library.assets().folder(),
                    )
                });
                autosave.kept = Some((Arc::downgrade(scene), now));
                slot.as_ref().err().filter(|_| is_first).cloned()
            }
        };
        if let Some(cause) = failure {
            self.news = Some(News::Refused(format!("Autosave is not working, so save often: {cause}")));
        }
    }

    /// Asks what to do with the newest work that a dead editor left.
    pub(super) fn offer_recovery(&mut self, ui: &Ui) {
        let Some(orphan) = self.files.autosave.orphans.first() else {
            return;
        };
        let name = match &orphan.original {
            Some(path) => path.display().to_string(),
            None if orphan.title.is_empty() => "an untitled scene".to_owned(),
            None => format!("“{}”", orphan.title),
        };
        let age = indicatif::HumanDuration(orphan.time.elapsed().unwrap_or_default());
        let text = format!("Shadelab stopped with unsaved changes to {name}, {age} ago.");
        let answers =
            [("Recover", Answer::Recover), ("Discard it", Answer::Discard), ("Ask next time", Answer::Postpone)];
        let Some(answer) = dialog(ui, "Unsaved work was found", |ui| _ = ui.label(text), &answers) else { return };
        let orphan = self.files.autosave.orphans.remove(0);
        let outcome = match answer {
            Answer::Recover => self.recover(orphan),
            Answer::Discard => orphan.discard().map_err(Into::into),
            Answer::Postpone => Ok(()),
        };
        if let Err(error) = outcome {
            self.complain("The autosave could not be used", format!("{error:#}"));
        }
    }

    fn recover(&mut self, orphan: Orphan) -> anyhow::Result<()> {
        let document = Document::recovered(orphan.load()?, orphan.original.clone(), orphan.time);
        self.files.importer.cancel();
        self.files.question = None;
        self.replace_document(document, Arc::new(Assets::new(&orphan.folder)));
        // One editor holds one scene, so any others wait for the next start.
        self.files.autosave.orphans.clear();
        if let Ok(slot) = &self.files.autosave.slot {
            slot.adopt(orphan)?;
        }
        Ok(())
    }
}
