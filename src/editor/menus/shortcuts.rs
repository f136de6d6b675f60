//! Turns keys into commands.

use std::collections::VecDeque;

use bevy::prelude::{Local, Res, ResMut};
use egui::{Event, Key, KeyboardShortcut};

use super::entries;
use crate::editor::state::{
    ActiveTool, ClickMode, Command, CommandState, CommandUi, Direction, Document, KeyboardOwner, MaximisedPane,
    NotesOpen, OpenWindows, PointerState, RootUi, Settings, SidebarOpen, ToolRegistry, duration,
};

/// Notes what commands depend on, for this frame.
pub fn update_command_state(
    document: Res<Document>,
    settings: Res<Settings>,
    pointer: Res<PointerState>,
    tool: Res<ActiveTool>,
    notes: Res<NotesOpen>,
    (maximised, sidebar): (Res<MaximisedPane>, Res<SidebarOpen>),
    mut state: ResMut<CommandState>,
) {
    let selection = &document.selection;
    *state = CommandState {
        scene: document.scene().clone(),
        is_animated: duration(document.scene()).is_some(),
        steps: [Direction::Back, Direction::Forward].map(|direction| document.next_step(direction).map(str::to_owned)),
        active: selection.active().cloned(),
        can_hide: selection.objects().chain(selection.lights()).next().is_some(),
        settings: settings.clone(),
        mode: pointer.mode,
        is_transforming: pointer.is_transforming,
        tool: tool.info,
        notes_open: notes.0,
        is_maximised: maximised.0.is_some(),
        sidebar_open: sidebar.0,
    };
}

/// Sends the commands whose keys were pressed: one each frame, so that each sees what the one before has done.
///
/// A text box keeps all keys but those that save, open and quit.
pub fn send_shortcuts(
    ui: Res<RootUi>,
    keyboard: Res<KeyboardOwner>,
    tools: Res<ToolRegistry>,
    mut windows: ResMut<OpenWindows>,
    mut commands: CommandUi,
    mut queue: Local<VecDeque<Command>>,
) {
    if keyboard.dialog {
        return queue.clear();
    }
    // Escape belongs to an open menu or list, and has taken a text box's focus before this frame began.
    let (typing, was_waiting) = (keyboard.text_box.is_some(), !queue.is_empty());
    let events = if egui::Popup::is_any_open(ui.ctx()) { Vec::new() } else { ui.input(|input| input.events.clone()) };
    let mut may_send = true;
    for event in events {
        let Event::Key { key, modifiers, pressed: true, repeat, .. } = event else { continue };
        // A held Escape may have closed a dialog already, and no held key may pile up commands.
        if repeat && (key == Key::Escape || !queue.is_empty()) {
            continue;
        }
        let matches =
            |shortcut: &KeyboardShortcut| shortcut.logical_key == key && modifiers.matches_exact(shortcut.modifiers);
        match entries::commands(&tools).find(|command| command.shortcuts().iter().any(matches)) {
            Some(command @ (Command::Save | Command::SaveAs | Command::Open | Command::New | Command::Quit))
                if typing =>
            {
                // Leaving the box makes its text count, next frame; then the command runs.
                ui.memory_mut(|memory| memory.stop_text_input());
                may_send = was_waiting;
                queue.push_back(command);
            }
            _ if typing => {}
            Some(Command::Escape) if !windows.0.is_empty() && !commands.state.is_transforming => windows.0.clear(),
            Some(Command::Escape)
                if commands.state.settings.presenting
                    && commands.state.mode == ClickMode::Select
                    && !commands.state.is_transforming =>
            {
                queue.push_back(Command::Present)
            }
            command => queue.extend(command),
        }
    }
    if let Some(command) = queue.pop_front_if(|_| may_send) {
        commands.send(command);
    }
    if !queue.is_empty() {
        ui.request_repaint();
    }
}
