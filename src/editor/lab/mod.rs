//! The lab: tools that explain the panes, as tabs in a dock below them. Only the front tab is at work.

mod background;
mod code;
mod compare;
mod controls;
mod dock;
mod grid;
mod invalid;
mod lobes;
mod model_choice;
mod physics;
mod pipeline;
mod plots;
mod probe;
mod profile;
mod register;
mod shadow_map;
mod sweep;
mod terms;
mod uv;

use bevy::prelude::App;

/// Adds the dock, and the tools in the order of the Lab menu.
pub fn plugin(app: &mut App) {
    app.add_plugins((dock::plugin, grid::plugin));
    app.add_plugins(compare::plugin);
    app.add_plugins(terms::plugin);
    app.add_plugins(probe::plugin);
    app.add_plugins(plots::plugin);
    app.add_plugins((lobes::plugin, code::plugin, physics::plugin, invalid::plugin));
    app.add_plugins(profile::plugin);
    app.add_plugins(sweep::plugin);
    app.add_plugins(pipeline::plugin);
    app.add_plugins(uv::plugin);
    app.add_plugins(shadow_map::plugin);
}
