//! Buttons and menu lines that send commands, and the rules for when each applies.

use std::sync::Arc;

use bevy::ecs::system::SystemParam;
use bevy::prelude::{MessageWriter, Res, Resource};
use egui::{Button, Ui};

use super::command::Command;
use super::history::Direction;
use super::input::ClickMode;
use super::selection::Item;
use super::settings::Settings;
use super::tools::ToolInfo;
use crate::editor::widgets::theme::menu_gutter;
use crate::scene::{Projection, Renderer, Scene, limits};

/// What commands depend on, as it was at the start of the frame.
///
/// It is a copy, so that a panel can both offer commands and change the resources that this is made from.
#[derive(Resource, Default)]
pub struct CommandState {
    /// The open scene.
    pub scene: Arc<Scene>,
    /// Whether anything in it is animated.
    pub is_animated: bool,
    /// The names of the steps that undo and redo would take.
    pub steps: [Option<String>; 2],
    /// The item selected last.
    pub active: Option<Item>,
    /// Whether an object or a light is selected.
    pub can_hide: bool,
    /// The user's settings.
    pub settings: Settings,
    /// What the next click in a pane does.
    pub mode: ClickMode,
    /// Whether objects or lights are being dragged.
    pub is_transforming: bool,
    /// The tool in front.
    pub tool: Option<&'static ToolInfo>,
    /// Whether the scene's notes show.
    pub notes_open: bool,
    /// Whether one pane has all the room.
    pub is_maximised: bool,
    /// Whether the sidebar is unfolded.
    pub sidebar_open: bool,
}

impl CommandState {
    fn next_step(&self, direction: Direction) -> Option<&str> {
        self.steps[usize::from(direction == Direction::Forward)].as_deref()
    }

    /// The text of `command` in a menu.
    pub fn label(&self, command: Command) -> String {
        let step = if let Command::Go(direction) = command { self.next_step(direction) } else { None };
        step.map_or_else(|| command.label(), |step| format!("{} {}", command.label(), step.to_lowercase()))
    }

    /// Whether `command` would do anything.
    pub fn is_enabled(&self, command: Command) -> bool {
        let active = self.active.as_ref();
        match command {
            Command::Go(direction) => self.next_step(direction).is_some(),
            Command::Duplicate | Command::Delete | Command::Rename => active.is_some_and(|item| *item != Item::Camera),
            Command::Hide => self.can_hide,
            Command::InsertKey => active.is_some_and(|item| !matches!(item, Item::Material(_))),
            Command::AddPane => self.scene.views.len() < limits::VIEWS,
            Command::Maximise => self.scene.views.len() > 1,
            Command::Notes => !self.scene.description.is_empty(),
            Command::Play | Command::Rewind => self.is_animated,
            _ => true,
        }
    }

    /// Whether `command` is a switch that is on.
    pub fn is_on(&self, command: Command) -> bool {
        let (settings, scene) = (&self.settings, &self.scene);
        match command {
            Command::Handle(handle) => settings.handles.handle == handle,
            Command::Tool(tool) => self.tool == Some(tool),
            Command::Local => settings.handles.local,
            Command::Snap => settings.handles.snap,
            Command::Place(addition) => self.mode == ClickMode::Place(addition),
            Command::PickFocus => self.mode == ClickMode::Focus,
            Command::Orthographic => matches!(scene.camera.projection, Projection::Orthographic { .. }),
            Command::Grid => settings.grid,
            Command::Wireframe => settings.wireframe,
            Command::Normals => settings.normals,
            Command::Clipping => settings.clipping,
            Command::Marks => settings.marks,
            Command::Sidebar => self.sidebar_open,
            Command::Present => settings.presenting,
            Command::LightTheme => settings.light_theme,
            Command::TextSize(size) => settings.text_size == size,
            Command::Maximise => self.is_maximised,
            Command::Notes => self.notes_open,
            Command::AntiAliasing => {
                scene.panes().iter().any(|view| view.renderer != Renderer::Path && view.sample_count() > 1)
            }
            _ => false,
        }
    }
}

/// Offers [`Command`]s to the user, and sends them.
#[derive(SystemParam)]
pub struct CommandUi<'w> {
    /// What they depend on.
    pub state: Res<'w, CommandState>,
    writer: MessageWriter<'w, Command>,
}

impl CommandUi<'_> {
    /// Sends `command`, if it applies.
    pub fn send(&mut self, command: Command) {
        let state = &self.state;
        if command == Command::Escape && (state.is_transforming || state.mode != ClickMode::Select) {
            self.writer.write(Command::CancelPointer);
        } else if state.is_enabled(command) && !state.is_transforming {
            self.writer.write(command);
        }
    }

    /// A menu line for each of `commands`.
    pub fn menu_items(&mut self, ui: &mut Ui, commands: &[Command]) {
        for &command in commands {
            let symbol = match command {
                _ if self.state.is_on(command) => egui_phosphor::regular::CHECK,
                Command::Add(addition) | Command::Place(addition) => addition.icon(),
                _ => "",
            };
            let button = Button::new((menu_gutter(symbol), self.state.label(command)));
            self.offer(ui, button.shortcut_text(shortcut_text(ui, command)), command);
        }
    }

    /// A plain button for `command`.
    pub fn button(&mut self, ui: &mut Ui, command: Command) {
        self.offer(ui, Button::new(self.state.label(command)).selected(self.state.is_on(command)), command);
    }

    fn offer(&mut self, ui: &mut Ui, button: Button, command: Command) {
        let response = ui.add_enabled(self.state.is_enabled(command), button);
        response.widget_info(|| {
            egui::WidgetInfo::labeled(egui::WidgetType::Button, response.enabled(), self.state.label(command))
        });
        if response.clicked() {
            self.send(command);
        }
    }
}

/// The key of `command`, as this system writes it.
pub fn shortcut_text(ui: &Ui, command: Command) -> String {
    command.shortcuts().first().map_or(String::new(), |shortcut| ui.ctx().format_shortcut(shortcut))
}
