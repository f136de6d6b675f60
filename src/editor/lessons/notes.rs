//! The scene's title and description, above the panes. A lesson has its panel instead.

use bevy::prelude::{App, MessageReader, Res, ResMut};
use egui::{Label, RichText, Ui};
use egui_phosphor::regular as icon;

use crate::editor::state::{Command, Document, EditorAppExt, EditorSet, NotesOpen, RootUi};
use crate::editor::widgets::strip::strip;
use crate::editor::widgets::theme::icon_button;

/// Adds the strip, and its command.
pub fn plugin(app: &mut App) {
    app.add_editor_systems(EditorSet::Notes, show).add_editor_systems(EditorSet::Commands, run_commands);
}

fn run_commands(mut commands: MessageReader<Command>, mut open: ResMut<NotesOpen>) {
    commands.read().filter(|command| **command == Command::Notes).for_each(|_| open.0 ^= true);
}

fn show(mut ui: ResMut<RootUi>, document: Res<Document>, mut open: ResMut<NotesOpen>) {
    let scene = document.scene();
    if !open.0 || scene.description.is_empty() || scene.lesson.is_some() {
        return;
    }
    let text = |ui: &mut Ui| {
        let mut job = egui::text::LayoutJob::default();
        let title =
            if scene.title.is_empty() { String::new() } else { format!("{}.  ", scene.title.trim_end_matches('.')) };
        for part in [RichText::new(title).strong(), RichText::new(&scene.description)] {
            part.append_to(&mut job, ui.style(), Default::default(), egui::Align::Center);
        }
        job.wrap.max_rows = 5;
        ui.add(Label::new(job).wrap());
    };
    open.0 = !strip(&mut ui, "notes", text, |ui| icon_button(ui, icon::X, "Hide the notes", false).clicked());
}
