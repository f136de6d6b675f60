//! The editor, as Bevy plugins: one for each feature, over the shared [`state`] and [`widgets`].
//!
//! No feature imports another. One that must reach another sends a message, or writes a resource of [`state`].
#![allow(clippy::too_many_arguments, reason = "a system's parameters list all that it may touch")]

mod appearance;
mod capture;
mod display;
mod export;
mod files;
mod history;
mod inspector;
mod lab;
mod layout;
mod lessons;
mod menus;
mod outliner;
mod panes;
mod playback;
mod presets;
mod resume;
mod selection;
mod state;
mod status_bar;
#[cfg(test)]
mod tests;
mod widgets;
mod window;

use std::path::PathBuf;

use bevy::prelude::{App, IntoScheduleConfigs, resource_exists};
use bevy_egui::EguiPrimaryContextPass;

use self::state::{EditorSet, FileRequest, Opening, SidebarUi, StateFolder};
use crate::viewport;

/// Opens the editor's window, on the scene or model at `path`, or on the welcome scene.
pub fn run(path: Option<PathBuf>) -> anyhow::Result<()> {
    let state = crate::disk::state::folder();
    let mut app = window::app(state.as_deref())?;
    add_editor(&mut app, state, path);
    window::run(app)
}

/// Adds everything but the window. Settings and autosaves are kept in the `state` folder.
fn add_editor(app: &mut App, state: Option<PathBuf>, path: Option<PathBuf>) {
    use EditorSet::*;
    let panels = (
        Input,
        Bars,
        Lesson,
        Outliner,
        SidebarOverlay,
        Inspector,
        Dock,
        Tool,
        Notes,
        Warnings,
        Panes,
        ToolInput,
        Windows,
    )
        .chain();
    let document = (Commands, ApplyEdits, Files, Reset, Publish).chain();
    let picture = (SyncEntities, Animate, AssembleStage, QueueRedraws, PaintPanes, PaintTool).chain();
    app.configure_sets(EguiPrimaryContextPass, (panels, document, picture).chain());

    for set in [Outliner, SidebarOverlay, Inspector] {
        app.configure_sets(EguiPrimaryContextPass, set.run_if(resource_exists::<SidebarUi>));
    }
    app.insert_resource(StateFolder(state)).add_plugins((viewport::plugin, state::plugin));
    app.add_plugins((layout::plugin, menus::plugin, status_bar::plugin, outliner::plugin, inspector::plugin));
    app.add_plugins((lab::plugin, lessons::plugin, panes::plugin, export::plugin, presets::plugin));
    app.add_plugins((selection::plugin, playback::plugin, history::plugin, files::plugin, display::plugin));
    app.add_plugins((appearance::plugin, capture::plugin, resume::plugin));

    // The welcome scene stays if the file cannot be opened.
    let openings = [Opening::Example(crate::examples::WELCOME)].into_iter().chain(path.map(Opening::File));
    app.world_mut().write_message_batch(openings.map(FileRequest::Open));
}

/// An editor with no window, on the scene at `path`. [`frame`] runs it.
#[cfg(any(test, feature = "benchmarks"))]
pub fn windowless(state: Option<PathBuf>, path: Option<PathBuf>) -> App {
    let mut app = App::new();
    add_editor(&mut app, state, path);
    app
}

/// Runs one frame of a [`windowless`] editor in `ui`.
#[cfg(any(test, feature = "benchmarks"))]
pub fn frame(ui: &mut egui::Ui, app: &mut App) {
    app.update();
    app.insert_resource(state::RootUi(ui.new_child(egui::UiBuilder::new())));
    app.world_mut().run_schedule(EguiPrimaryContextPass);
}
