//! Opening and saving, without ever losing work.
//!
//! Requests and the answers to dialogs become messages, which the later systems of the chain carry out in that frame.

mod ask;
mod autosave;
mod code;
mod dialogs;
mod environment;
mod import;
mod messages;
mod open;
mod requests;
mod save;
mod slots;
mod warnings;
mod watch;

use bevy::prelude::{App, IntoScheduleConfigs};

use super::state::{EditorAppExt, EditorSet};

/// Adds the dialogs, the warnings, and the systems that read and write.
pub fn plugin(app: &mut App) {
    app.init_resource::<dialogs::Dialogs>().init_resource::<warnings::FileWarnings>();
    app.init_resource::<autosave::Autosave>().init_resource::<import::Importer>().init_resource::<watch::Watcher>();
    app.init_resource::<environment::EnvironmentReader>();
    app.add_message::<messages::Load>().add_message::<messages::Save>().add_message::<messages::Import>();
    app.add_message::<messages::SaveCode>().add_message::<messages::FillSlot>().add_message::<messages::Conflict>();
    app.add_editor_systems(EditorSet::Warnings, warnings::show);
    let asking = (ask::show_question, ask::show_file_dialog, autosave::offer_recovery).chain();
    let requests = (requests::from_commands, requests::from_drops, requests::take).chain();
    let opening = (
        code::save,
        save::save,
        open::load,
        import::cancel_stale,
        import::start,
        import::finish,
        environment::read,
        slots::fill,
    )
        .chain();
    let upkeep =
        (watch::notice_changes, watch::resolve, autosave::keep, save::store_settings, dialogs::take_keyboard).chain();
    app.add_editor_systems(EditorSet::Files, (asking, requests, opening, upkeep).chain());
}
