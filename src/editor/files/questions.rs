//! Dialogs that stop until they are answered, and strips that do not.

use std::path::PathBuf;

use egui::{Label, RichText, ScrollArea, Ui};
use egui_phosphor::regular as icon;

use super::{Opening, Slot};
use crate::editor::Editor;
use crate::editor::dialog::dialog;
use crate::editor::status::strip;
use crate::editor::theme::icon_button;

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

/// What the user chose to do about a [`Question`].
#[derive(Clone)]
enum Answer {
    SaveThenOpen(Opening),
    DiscardAndOpen(Opening),
    SaveCopy,
    Overwrite(PathBuf),
    Reload,
    KeepEdits,
    StopReading,
    Cancel,
}

fn report(ui: &mut Ui, text: &str) {
    let room = ui.ctx().content_rect().size();
    ui.set_max_width((room.x - 100.0).clamp(100.0, 820.0));
    ScrollArea::both()
        .max_height(0.6 * room.y)
        .show(ui, |ui| ui.add(Label::new(RichText::new(text).monospace()).extend().selectable(true)));
}

impl Editor {
    /// Shows the pending question, and acts on its answer.
    pub(super) fn ask_question(&mut self, ui: &Ui) {
        let Some(question) = self.files.question.clone() else { return };
        let name = self.document.name();
        let ask = |title, text: String, answers: &[(&str, Answer)]| dialog(ui, title, |ui| _ = ui.label(text), answers);
        let answer = match &question {
            Question::SaveFirst(opening) => ask(
                "Save your changes?",
                format!("“{name}” has changes that are not saved."),
                &[
                    ("Save", Answer::SaveThenOpen(opening.clone())),
                    ("Discard changes", Answer::DiscardAndOpen(opening.clone())),
                    ("Cancel", Answer::Cancel),
                ],
            ),
            Question::Overwrite(path) => ask(
                "The file has changed",
                format!(
                    "Something else has changed “{name}” since it was opened here. Saving would replace that change."
                ),
                &[
                    ("Save a copy…", Answer::SaveCopy),
                    ("Overwrite", Answer::Overwrite(path.clone())),
                    ("Cancel", Answer::Cancel),
                ],
            ),
            Question::Reload => ask(
                "The file has changed",
                format!(
                    "Something else has changed “{name}”, and you have unsaved edits. After a reload, Undo brings them back."
                ),
                &[("Reload", Answer::Reload), ("Keep my edits", Answer::KeepEdits)],
            ),
            Question::Waiting(path) => {
                ask("Opening a model", format!("Reading {}…", path.display()), &[("Cancel", Answer::StopReading)])
            }
            Question::Failure(title, detail) => {
                dialog(ui, title, |ui| report(ui, detail), &[("Close", Answer::Cancel)])
            }
        };
        let Some(answer) = answer else { return };
        self.files.question = None;
        match answer {
            Answer::SaveThenOpen(opening) => {
                self.files.after_saving = Some(opening);
                self.save();
            }
            Answer::DiscardAndOpen(opening) => self.open_regardless(opening),
            Answer::SaveCopy => self.save_as(),
            Answer::Overwrite(path) => self.save_to(&path),
            Answer::Reload => self.reload(),
            Answer::KeepEdits => self.document.lose_file(),
            Answer::StopReading => self.files.importer.cancel(),
            Answer::Cancel => self.files.after_saving = None,
        }
    }

    /// Remarks on the scene's file, and the files that it cannot find.
    pub fn file_strips(&mut self, ui: &mut Ui) {
        let warning = |text: &str, count: usize| {
            let more = if count > 1 { format!(" (and {} more)", count - 1) } else { String::new() };
            let text = format!("{} {}{more}", icon::WARNING, text.lines().next().unwrap_or_default());
            move |ui: &mut Ui| _ = ui.colored_label(ui.visuals().warn_fg_color, text)
        };
        // An import's warnings about files are repeated, with a way to mend them, once those files are loaded.
        if let Some(first) = self.files.remarks.first().filter(|_| {
            self.library.troubles().is_empty() || self.files.remarks.iter().any(|it| it.starts_with("error"))
        }) {
            let buttons =
                |ui: &mut Ui| (icon_button(ui, icon::X, "Dismiss", false).clicked(), ui.button("Details").clicked());
            match strip(ui, "remarks", warning(first, self.files.remarks.len()), buttons) {
                (true, _) => self.files.remarks.clear(),
                (_, true) => self.complain("About this file", self.files.remarks.join("\n\n")),
                _ => {}
            }
        }
        let troubles = self.library.troubles();
        if let Some(first) = troubles.first() {
            let buttons = |ui: &mut Ui| {
                (
                    icon_button(ui, icon::X, "Dismiss this warning", false).clicked(),
                    ui.button("Locate…").on_hover_text("Choose the file to use in its place").clicked(),
                    ui.button("Details").clicked(),
                )
            };
            match strip(ui, "troubles", warning(&first.message, troubles.len()), buttons) {
                (true, ..) => self.library.dismiss(&first.path.clone()),
                (_, true, _) => self.choose_file(Slot::Missing(first.path.clone())),
                (.., true) => self.complain(
                    "Models and textures",
                    troubles.iter().map(|it| it.message.as_str()).collect::<Vec<_>>().join("\n"),
                ),
                _ => {}
            }
        }
    }
}
