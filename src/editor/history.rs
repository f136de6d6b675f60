//! Applies edits to the document, groups them into undo steps, and undoes them.

use bevy::prelude::{App, DetectChangesMut, IntoScheduleConfigs, MessageReader, Messages, Res, ResMut};

use super::state::{
    Clock, Command, Document, Edit, EditorAppExt, EditorSet, Edits, KeyboardOwner, Notice, RootUi, Status, navigate,
};

/// Adds the systems.
pub fn plugin(app: &mut App) {
    app.add_editor_systems(EditorSet::Commands, run_commands);
    app.add_editor_systems(EditorSet::ApplyEdits, (apply_edits, end_undo_step).chain());
}

fn run_commands(mut commands: MessageReader<Command>, mut edits: Edits) {
    for command in commands.read() {
        if let Command::Go(direction) = *command {
            edits.send(Edit::Go(direction));
        }
    }
}

/// The one system that edits the document.
fn apply_edits(
    mut edits: ResMut<Messages<Edit>>,
    mut document: ResMut<Document>,
    clock: Res<Clock>,
    mut status: ResMut<Status>,
) {
    for edit in edits.drain() {
        match edit {
            Edit::Change(label, change) => document.edit(&label, change),
            Edit::EndStep => document.end_step(),
            Edit::Abandon => document.abandon_gesture(),
            Edit::Go(direction) => document.go(direction),
            Edit::Select(mut selection) => {
                selection.keep_existing(document.scene());
                document.selection = selection;
            }
            Edit::Navigate(change) => {
                let camera = navigate::moved(&document.scene().camera, clock.time, change);
                if camera.animations == document.scene().camera.animations {
                    document.set_view(camera);
                } else {
                    document.edit("Move camera keys", |scene, _| scene.camera = camera);
                }
            }
            Edit::Tools(change) => {
                let mut tools = document.scene().tools.clone();
                change(&mut tools);
                document.set_tools(tools);
            }
        }
        if let Some(reason) = document.take_refusal() {
            status.notice = Some(Notice::Warning(format!("Not changed: {reason}")));
        }
    }
}

/// An undo step ends when the pointer is released, or the keyboard leaves a text box.
fn end_undo_step(ui: Res<RootUi>, mut keyboard: ResMut<KeyboardOwner>, mut document: ResMut<Document>) {
    let text_box = ui.memory(|memory| memory.focused()).filter(|_| ui.ctx().text_edit_focused());
    if !ui.input(|input| input.pointer.any_down()) && (text_box.is_none() || text_box != keyboard.text_box) {
        // The scene and the selection stay as they are.
        document.bypass_change_detection().end_step();
    }
    keyboard.text_box = text_box;
}
