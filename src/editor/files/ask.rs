//! Shows the questions and the file dialog, and turns their answers into messages.

use std::path::{Path, PathBuf};

use bevy::prelude::{MessageWriter, Res, ResMut};
use egui::{Label, RichText, ScrollArea, Ui};

use super::dialogs::{Dialogs, Purpose, Question};
use super::messages::{Conflict, FillSlot, Import, Load, Save, SaveCode};
use crate::brdf;
use crate::editor::state::{Document, FileRequest, Library, Notice, Opening, PictureFileChosen, RootUi, Slot, Status};
use crate::editor::widgets::dialog::dialog;
use crate::editor::widgets::file_dialog::{FileChoice, FileDialog, has_extension};
use crate::scene::{Object, Shape};
use crate::stage::split_path;

const MODELS: [&str; 5] = ["obj", "gltf", "glb", "ply", "stl"];
const PICTURES: [&str; 11] = ["png", "jpg", "jpeg", "gif", "tga", "bmp", "tif", "tiff", "webp", "exr", "hdr"];

/// What the user chose to do about a [`Question`].
#[derive(Clone)]
enum Answer {
    SaveThenOpen(Opening),
    DiscardAndOpen(Opening),
    SaveCopy,
    Overwrite(PathBuf),
    Resolve(Conflict),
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

/// Shows the last question, and acts on its answer.
pub fn show_question(
    ui: Res<RootUi>,
    document: Res<Document>,
    mut dialogs: ResMut<Dialogs>,
    mut loads: MessageWriter<Load>,
    mut saves: MessageWriter<Save>,
    mut imports: MessageWriter<Import>,
    mut conflicts: MessageWriter<Conflict>,
) {
    let Some(question) = dialogs.questions.last().cloned() else { return };
    let (ui, name) = (&ui.0, document.name());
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
            format!("Something else has changed “{name}” since it was opened here. Saving would replace that change."),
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
            &[("Reload", Answer::Resolve(Conflict::Reload)), ("Keep my edits", Answer::Resolve(Conflict::KeepEdits))],
        ),
        Question::Waiting(path) => {
            ask("Opening a model", format!("Reading {}…", path.display()), &[("Cancel", Answer::StopReading)])
        }
        Question::Failure(title, detail) => dialog(ui, title, |ui| report(ui, detail), &[("Close", Answer::Cancel)]),
    };
    let Some(answer) = answer else { return };
    dialogs.questions.pop();
    match answer {
        Answer::SaveThenOpen(opening) => {
            dialogs.after_saving = Some(opening);
            saves.write(Save::ToOwnFile);
        }
        Answer::DiscardAndOpen(opening) => _ = loads.write(Load(opening)),
        Answer::SaveCopy => dialogs.choose(Purpose::Save),
        Answer::Overwrite(path) => _ = saves.write(Save::To(path)),
        Answer::Resolve(conflict) => _ = conflicts.write(conflict),
        Answer::StopReading => _ = imports.write(Import::Cancel),
        Answer::Cancel => dialogs.after_saving = None,
    }
}

/// The scene's file's name, or else its only model's, without the extension.
fn file_stem(document: &Document) -> String {
    let model = match &document.scene().objects[..] {
        [Object { shape: Shape::Mesh { path, .. }, .. }] => Some(Path::new(split_path(path).0)),
        _ => None,
    };
    let stem = document.path().or(model).and_then(Path::file_stem);
    stem.map_or("scene".to_owned(), |stem| stem.to_string_lossy().into_owned())
}

fn file_dialog(purpose: &Purpose, folder: &Path, stem: &str) -> FileDialog {
    let read =
        |title, kind, extensions: &[&[&'static str]]| FileDialog::read(title, folder, kind, &extensions.concat());
    match purpose {
        Purpose::Open => read("Open a scene", "Scenes and models", &[&["ron"], &MODELS, &brdf::EXTENSIONS]),
        Purpose::Import => read("Import a model", "Models", &[&MODELS]),
        Purpose::Fill(Slot::Mesh(_)) => read("Choose a model", "Models", &[&MODELS]),
        Purpose::Fill(Slot::Map(..)) => read("Choose a picture", "Pictures", &[&PICTURES]),
        Purpose::Fill(Slot::Environment) => {
            read("Choose an environment", "Panoramas", &[&["hdr", "exr", "png", "jpg", "jpeg"]])
        }
        Purpose::Fill(Slot::Lighting(_)) => read("Choose a lighting model", "Lighting models", &[&brdf::EXTENSIONS]),
        Purpose::Code(path) => {
            let path = Path::new(path);
            let extension = brdf::EXTENSIONS.into_iter().find(|it| has_extension(path, &[it])).unwrap_or("glsl");
            let stem = path.file_stem().unwrap_or_default().to_string_lossy();
            FileDialog::write("Save the lighting model", folder, &stem, &[extension])
        }
        Purpose::Fill(Slot::Missing(_)) => {
            read("Locate the missing file", "Models and pictures", &[&MODELS, &PICTURES, &["mtl"], &brdf::EXTENSIONS])
        }
        Purpose::Save => FileDialog::write("Save the scene", folder, stem, &["ron"]),
        Purpose::Picture(extensions) => FileDialog::write("Save the picture", folder, stem, extensions),
        Purpose::Export(_, suffix, extension) => {
            FileDialog::write("Export", folder, &format!("{stem}-{suffix}"), &[extension])
        }
    }
}

/// Shows the file dialog, and acts on the file chosen.
pub fn show_file_dialog(
    ui: Res<RootUi>,
    (document, library): (Res<Document>, Res<Library>),
    mut dialogs: ResMut<Dialogs>,
    mut status: ResMut<Status>,
    mut requests: MessageWriter<FileRequest>,
    (mut pictures, mut codes): (MessageWriter<PictureFileChosen>, MessageWriter<SaveCode>),
    (mut saves, mut imports, mut fills): (MessageWriter<Save>, MessageWriter<Import>, MessageWriter<FillSlot>),
) {
    let is_covered = !dialogs.questions.is_empty();
    let Some((purpose, dialog)) = dialogs.file.as_mut().filter(|_| !is_covered) else { return };
    let dialog = dialog.get_or_insert_with(|| file_dialog(purpose, library.assets().folder(), &file_stem(&document)));
    let Some(choice) = dialog.show(&ui) else { return };
    let (Some((purpose, _)), FileChoice::Chosen(path)) = (dialogs.file.take(), choice) else {
        return dialogs.after_saving = None;
    };
    match purpose {
        Purpose::Open => _ = requests.write(FileRequest::Open(Opening::File(path))),
        Purpose::Import => _ = imports.write(Import::Add(path)),
        Purpose::Fill(Slot::Environment) => _ = imports.write(Import::Environment(path)),
        Purpose::Fill(slot) => _ = fills.write(FillSlot(slot, path)),
        Purpose::Save => _ = saves.write(Save::To(path)),
        Purpose::Code(held) => _ = codes.write(SaveCode(held, Some(path))),
        Purpose::Picture(_) => _ = pictures.write(PictureFileChosen(path)),
        Purpose::Export(bytes, ..) => match crate::disk::write_atomically(&path, |file| file.write_all(&bytes)) {
            Ok(()) => status.notice = Some(Notice::Info(format!("Saved {}", path.display()))),
            Err(cause) => dialogs.report("Nothing was exported", format!("cannot write {}: {cause}", path.display())),
        },
    }
}
