//! Runs the animation's clock, and the commands of the Animate menu.

use bevy::prelude::{App, IntoScheduleConfigs, MessageReader, Res, ResMut};

use super::state::{Clock, Command, CommandState, EditorAppExt, EditorSet, Edits, PointerState, RootUi, keyframes};

/// Adds the systems.
pub fn plugin(app: &mut App) {
    app.add_editor_systems(EditorSet::Commands, (tick, run_commands).chain());
}

fn tick(ui: Res<RootUi>, state: Res<CommandState>, pointer: Res<PointerState>, mut clock: ResMut<Clock>) {
    clock.tick(ui.input(|input| input.time), pointer.is_transforming || !state.is_animated);
    if clock.playing && state.is_animated {
        ui.request_repaint();
    }
}

fn run_commands(mut commands: MessageReader<Command>, mut clock: ResMut<Clock>, mut edits: Edits) {
    for command in commands.read() {
        match command {
            Command::Play => clock.playing ^= true,
            Command::Rewind => clock.time = 0.0,
            Command::InsertKey => {
                let time = clock.time;
                clock.playing = false;
                edits.step("Insert key", move |scene, selection| {
                    selection.items().iter().for_each(|item| keyframes::insert_key(scene, item, time))
                });
            }
            _ => {}
        }
    }
}
