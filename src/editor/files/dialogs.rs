//! Which dialogs are waiting to be answered.

use std::path::PathBuf;

use bevy::prelude::{Res, ResMut, Resource};

use crate::editor::state::{KeyboardOwner, Opening, RootUi, Slot};
use crate::editor::widgets::file_dialog::FileDialog;

/// What the editor needs to know before it goes on.
#[derive(Clone, Debug, PartialEq)]
pub enum Question {
    /// Unsaved work is about to be replaced.
    SaveFirst(Opening),
    /// Save would replace someone else's change.
    Overwrite(PathBuf),
    /// The file changed while there are unsaved edits.
    Reload,
    /// A model is being read, to replace the scene.
    Waiting(PathBuf),
    /// A heading, and a report.
    Failure(&'static str, String),
}

/// What a file is being chosen for.
pub enum Purpose {
    /// To replace the scene.
    Open,
    /// To add a model to it.
    Import,
    /// To save it to.
    Save,
    /// To render a picture to, with one of these extensions.
    Picture(&'static [&'static str]),
    /// To write the scene's code for this path to.
    Code(String),
    /// To put in a slot.
    Fill(Slot),
    /// To write these bytes to; with the suffix and the extension of the name to suggest.
    Export(Vec<u8>, String, &'static str),
}

/// One dialog shows at a time: the last question, or else the file dialog.
#[derive(Resource, Default)]
pub struct Dialogs {
    /// The questions; each covers those before it.
    pub questions: Vec<Question>,
    /// What a file is wanted for, and its dialog once that has been made.
    pub file: Option<(Purpose, Option<FileDialog>)>,
    /// What the user was about to do when they chose to save first.
    pub after_saving: Option<Opening>,
    /// Whether a crashed editor's work is being offered back.
    pub is_offering_recovery: bool,
    has_new: bool,
}

impl Dialogs {
    /// Asks `question`, ahead of any other.
    pub fn ask(&mut self, question: Question) {
        self.questions.retain(|other| *other != question);
        self.questions.push(question);
        self.has_new = true;
    }

    /// Shows what went wrong, until the user closes it.
    pub fn report(&mut self, title: &'static str, detail: String) {
        self.ask(Question::Failure(title, detail));
    }

    /// Asks for a file.
    pub fn choose(&mut self, purpose: Purpose) {
        (self.file, self.has_new) = (Some((purpose, None)), true);
    }

    /// Whether any dialog is waiting for an answer.
    pub fn is_asking(&self) -> bool {
        self.file.is_some() || !self.questions.is_empty() || self.is_offering_recovery
    }
}

/// Keeps keys from the shortcuts while a dialog waits, and asks for the frame that shows a new one.
pub fn take_keyboard(ui: Res<RootUi>, mut dialogs: ResMut<Dialogs>, mut keyboard: ResMut<KeyboardOwner>) {
    keyboard.dialog = dialogs.is_asking();
    if std::mem::take(&mut dialogs.has_new) {
        ui.request_repaint();
    }
}
