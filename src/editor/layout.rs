//! The theme, the sidebar that the outliner and the inspector share, and the opening and closing of floating windows.

use bevy::prelude::{App, Commands, IntoScheduleConfigs, MessageReader, Res, ResMut, run_once};
use bevy_egui::EguiPrimaryContextPass;
use egui::{Panel, UiBuilder};

use super::state::{Command, EditorAppExt, EditorSet, OpenWindows, RootUi, Settings, SidebarUi};
use super::widgets::theme;

/// Adds them.
pub fn plugin(app: &mut App) {
    app.add_editor_systems(EditorSet::Input, apply_theme.run_if(run_once));
    app.add_systems(EguiPrimaryContextPass, open_sidebar.after(EditorSet::Bars).before(EditorSet::Outliner));
    app.add_editor_systems(EditorSet::Commands, open_windows);
    app.add_systems(EguiPrimaryContextPass, close_regions.after(EditorSet::PaintTool));
}

fn apply_theme(ui: Res<RootUi>) {
    theme::apply(ui.ctx());
    ui.ctx().request_discard("fonts take effect from the next pass");
    ui.request_repaint();
}

fn open_sidebar(mut commands: Commands, mut ui: ResMut<RootUi>, mut settings: ResMut<Settings>) {
    let panel = Panel::right("side").resizable(true).default_size(settings.side_width).size_range(260.0..=600.0);
    let shown = panel.show(&mut ui, |ui| {
        let contents = ui.new_child(UiBuilder::new());
        ui.take_available_space();
        contents
    });
    settings.side_width = shown.response.rect.width();
    commands.insert_resource(SidebarUi(shown.inner));
}

fn open_windows(mut commands: MessageReader<Command>, mut windows: ResMut<OpenWindows>) {
    for command in commands.read() {
        if let Command::Show(window) = *command {
            windows.0.insert(window);
        }
    }
}

/// A `Ui` belongs to one pass.
fn close_regions(mut commands: Commands) {
    commands.remove_resource::<SidebarUi>();
    commands.remove_resource::<RootUi>();
}
