//! The sidebar that the outliner and the inspector share, and the opening and closing of floating windows.

use bevy::prelude::{App, Commands, IntoScheduleConfigs, MessageReader, Res, ResMut};
use bevy_egui::EguiPrimaryContextPass;
use egui::{Panel, UiBuilder};

use super::state::{
    Command, EditorAppExt, EditorSet, FloatingWindow, OpenWindows, RootUi, Settings, SidebarOpen, SidebarUi,
};

/// Adds them.
pub fn plugin(app: &mut App) {
    app.add_systems(EguiPrimaryContextPass, open_sidebar.after(EditorSet::Lesson).before(EditorSet::Outliner));
    app.add_editor_systems(EditorSet::Commands, run_commands);
    app.add_systems(EguiPrimaryContextPass, close_regions.after(EditorSet::PaintTool));
}

fn open_sidebar(
    mut commands: Commands,
    mut ui: ResMut<RootUi>,
    sidebar: Res<SidebarOpen>,
    mut settings: ResMut<Settings>,
) {
    if !sidebar.0 || settings.presenting {
        return;
    }
    let panel = Panel::right("side").resizable(true).default_size(settings.side_width).size_range(260.0..=600.0);
    let shown = panel.show(&mut ui, |ui| {
        let contents = ui.new_child(UiBuilder::new());
        ui.take_available_space();
        contents
    });
    settings.side_width = shown.response.rect.width();
    commands.insert_resource(SidebarUi(shown.inner));
}

fn run_commands(
    mut commands: MessageReader<Command>,
    mut windows: ResMut<OpenWindows>,
    mut sidebar: ResMut<SidebarOpen>,
    mut settings: ResMut<Settings>,
) {
    for &command in commands.read() {
        if let Command::Show(window) = command {
            windows.0.insert(window);
        }
        match command {
            Command::Sidebar if !settings.presenting => sidebar.0 ^= true,
            // These need the sidebar.
            Command::Sidebar | Command::Rename | Command::Show(FloatingWindow::Presets) => {
                (sidebar.0, settings.presenting) = (true, false)
            }
            _ => {}
        }
    }
}

/// A `Ui` belongs to one pass.
fn close_regions(mut commands: Commands) {
    commands.remove_resource::<SidebarUi>();
    commands.remove_resource::<RootUi>();
}
