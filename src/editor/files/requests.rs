//! Takes in what commands, dropped files and other features ask for.

use bevy::prelude::{MessageReader, MessageWriter, Messages, Res, ResMut};

use super::dialogs::{Dialogs, Purpose, Question};
use super::environment::is_environment;
use super::messages::{FillSlot, Import, Load, Save, SaveCode};
use crate::brdf::is_model_file;
use crate::editor::state::{
    Command, Document, FileRequest, Notice, Opening, PaneLayout, PointerState, RootUi, Slot, Status,
};
use crate::examples;
use crate::geometry::import::is_model;

/// Starts the commands of the File menu.
pub fn from_commands(
    mut commands: MessageReader<Command>,
    mut dialogs: ResMut<Dialogs>,
    mut requests: MessageWriter<FileRequest>,
    mut saves: MessageWriter<Save>,
) {
    for command in commands.read() {
        match command {
            Command::New => _ = requests.write(FileRequest::Open(Opening::Example(examples::NEW))),
            Command::Quit => _ = requests.write(FileRequest::Open(Opening::Nothing)),
            Command::Open => dialogs.choose(Purpose::Open),
            Command::Import => dialogs.choose(Purpose::Import),
            Command::Save => _ = saves.write(Save::ToOwnFile),
            Command::SaveAs => dialogs.choose(Purpose::Save),
            _ => {}
        }
    }
}

/// A dropped model joins the scene, a panorama lights it, another picture textures the selection, a lighting model
/// goes to the pane under it, and anything else is opened as a scene.
pub fn from_drops(
    ui: Res<RootUi>,
    (document, dialogs): (Res<Document>, Res<Dialogs>),
    (layout, pointer): (Res<PaneLayout>, Res<PointerState>),
    mut status: ResMut<Status>,
    mut requests: MessageWriter<FileRequest>,
    mut imports: MessageWriter<Import>,
    mut fills: MessageWriter<FillSlot>,
) {
    let dropped: Vec<_> = ui.input(|input| input.raw.dropped_files.iter().map(|file| file.path().to_owned()).collect());
    for path in dropped.into_iter().filter(|_| !dialogs.is_asking()) {
        match (image::ImageFormat::from_path(&path), document.selection.material(document.scene())) {
            _ if is_model_file(&path) => {
                // Some window systems do not say where the pointer is during a drop.
                let at = ui.input(|input| input.pointer.latest_pos());
                let place = at.and_then(|at| layout.rects.iter().position(|rect| rect.contains(at)));
                let pane = layout.panes.get(place.unwrap_or(pointer.place)).copied().unwrap_or(0);
                fills.write(FillSlot(Slot::Lighting(pane), path));
            }
            _ if is_model(&path) => _ = imports.write(Import::Add(path)),
            (Ok(_), material) if is_environment(&path, material.is_some()) => {
                _ = imports.write(Import::Environment(path))
            }
            (Ok(_), Some(material)) => _ = fills.write(FillSlot(Slot::Map(material.to_owned(), 0), path)),
            (Ok(_), None) => {
                status.notice =
                    Some(Notice::Warning("Select an object first, then drop the picture to texture it".to_owned()))
            }
            (Err(_), _) => _ = requests.write(FileRequest::Open(Opening::File(path))),
        }
    }
}

/// Opens the dialog that each [`FileRequest`] needs.
pub fn take(
    mut requests: ResMut<Messages<FileRequest>>,
    document: Res<Document>,
    mut dialogs: ResMut<Dialogs>,
    (mut loads, mut codes): (MessageWriter<Load>, MessageWriter<SaveCode>),
) {
    for request in requests.drain() {
        match request {
            FileRequest::Open(opening) if document.is_unsaved() => {
                dialogs.file = None;
                dialogs.questions.retain(|question| matches!(question, Question::Failure(..)));
                dialogs.ask(Question::SaveFirst(opening));
            }
            FileRequest::Open(opening) => _ = loads.write(Load(opening)),
            FileRequest::Choose(slot) => dialogs.choose(Purpose::Fill(slot)),
            FileRequest::ChoosePictureFile(extensions) => dialogs.choose(Purpose::Picture(extensions)),
            FileRequest::Export { bytes, suffix, extension } => {
                dialogs.choose(Purpose::Export(bytes, suffix, extension))
            }
            FileRequest::SaveCode(path) => _ = codes.write(SaveCode(path, None)),
            FileRequest::ReportError(title, detail) => dialogs.report(title, detail),
        }
    }
}
