//! The theme, the size of text, and presenting.

use std::time::Duration;

use bevy::prelude::{App, IntoScheduleConfigs, Local, MessageReader, Res, ResMut, run_once};
use egui::{Align2, Area, Theme};

use super::state::{Command, CommandUi, EditorAppExt, EditorSet, RootUi, Settings, TEXT_SIZES};
use super::widgets::theme;
use crate::viewport::Waker;

/// The button that ends presenting shows for this long after the pointer has moved.
const BUTTON_TIME: Duration = Duration::from_secs(2);

/// Adds the systems.
pub fn plugin(app: &mut App) {
    app.add_editor_systems(EditorSet::Input, (set_styles.run_if(run_once), follow_settings).chain());
    app.add_editor_systems(EditorSet::Windows, offer_to_stop).add_editor_systems(EditorSet::Commands, run_commands);
}

fn set_styles(ui: Res<RootUi>) {
    theme::apply(ui.ctx());
    ui.ctx().request_discard("fonts take effect from the next pass");
    ui.request_repaint();
}

fn follow_settings(ui: Res<RootUi>, settings: Res<Settings>, mut applied: Local<Option<(bool, u16)>>) {
    let wanted = (settings.light_theme, settings.text_size);
    let before = applied.replace(wanted);
    if before == Some(wanted) {
        return;
    }
    ui.ctx().set_theme(if settings.light_theme { Theme::Light } else { Theme::Dark });
    if before.map_or(100, |(_, size)| size) != settings.text_size {
        ui.ctx().set_zoom_factor(f32::from(settings.text_size) / 100.0);
    }
    ui.request_repaint();
}

fn run_commands(mut commands: MessageReader<Command>, mut settings: ResMut<Settings>) {
    for &command in commands.read() {
        let (size, mut sizes) = (settings.text_size, TEXT_SIZES.into_iter());
        match command {
            Command::Present => settings.presenting ^= true,
            Command::LightTheme => settings.light_theme ^= true,
            Command::TextSize(size) => settings.text_size = size,
            Command::LargerText => settings.text_size = sizes.find(|&other| other > size).unwrap_or(size),
            Command::SmallerText => settings.text_size = sizes.rfind(|&other| other < size).unwrap_or(size),
            _ => {}
        }
    }
}

/// With no menus on the screen, this is the way back for someone with only a mouse.
fn offer_to_stop(ui: Res<RootUi>, waker: Res<Waker>, mut commands: CommandUi) {
    let still = ui.input(|input| input.pointer.time_since_last_movement());
    if !commands.state.settings.presenting || still > BUTTON_TIME.as_secs_f32() {
        return;
    }
    waker.wake_in(BUTTON_TIME);
    Area::new("stop presenting".into()).anchor(Align2::RIGHT_BOTTOM, [-8.0, -8.0]).show(ui.ctx(), |ui| {
        if ui
            .add(egui::Button::new("Stop presenting").shortcut_text("Esc").wrap_mode(egui::TextWrapMode::Extend))
            .clicked()
        {
            commands.send(Command::Present);
        }
    });
}
