//! Which of the floating windows and the notes are open.

use std::collections::BTreeSet;

use bevy::prelude::{FromWorld, Resource, World};
use egui::Ui;

use super::document::Document;

/// The windows that float over the panes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum FloatingWindow {
    /// Renders a picture to a file.
    Render,
    /// The lessons and examples.
    Gallery,
    /// Material presets.
    Presets,
    /// The list of gestures and keys.
    Controls,
}

impl FloatingWindow {
    /// Its text in a menu, which is also its title.
    pub fn label(self) -> &'static str {
        match self {
            Self::Render => "Render picture…",
            Self::Gallery => "Lessons…",
            Self::Presets => "Material presets…",
            Self::Controls => "Mouse and keys",
        }
    }
}

/// The floating windows that are open.
#[derive(Resource, Clone, Default, PartialEq)]
pub struct OpenWindows(pub BTreeSet<FloatingWindow>);

impl OpenWindows {
    /// Draws `window` around its `contents`, if it is open. Returns what they do.
    pub fn show<R>(&mut self, ui: &Ui, window: FloatingWindow, contents: impl FnOnce(&mut Ui) -> R) -> Option<R> {
        let mut open = self.0.contains(&window);
        if !open {
            return None;
        }
        let frame = egui::Window::new(window.label().trim_end_matches('…')).collapsible(false).resizable(false);
        let frame = frame.pivot(egui::Align2::CENTER_CENTER).default_pos(ui.ctx().content_rect().center());
        let shown = frame.open(&mut open).show(ui.ctx(), contents);
        if !open {
            self.0.remove(&window);
        }
        shown?.inner
    }
}

/// Whether the scene's title and description show above the panes.
#[derive(Resource)]
pub struct NotesOpen(pub bool);

impl Default for NotesOpen {
    fn default() -> Self {
        Self(true)
    }
}

/// Whether the sidebar is unfolded.
#[derive(Resource)]
pub struct SidebarOpen(pub bool);

/// A lesson has controls of its own, and a small screen has no room for both.
impl FromWorld for SidebarOpen {
    fn from_world(world: &mut World) -> Self {
        Self(world.resource::<Document>().scene().lesson.is_none())
    }
}
