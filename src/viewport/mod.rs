//! The scene as entities, and the panes that show it. Nothing here changes the document.
//!
//! The editor sets [`DisplayedScene`], [`AnimationTime`] and [`PaneRequests`]; runs [`sync_entities`], [`animate`],
//! [`assemble_stage`] and [`queue_redraws`] in that order; and reads the entities, [`CurrentStage`] and [`PaneStates`].

mod animation;
mod assemble;
pub mod components;
mod entities;
mod inputs;
mod lines;
mod panes;
mod refinement;
pub mod textures;
mod worker;

use bevy::prelude::{App, First, ResMut};

pub use animation::animate;
pub use assemble::{CurrentStage, assemble_stage, fitted_stage};
pub use entities::{SceneEntities, display_name, sync_entities};
pub use inputs::{AnimationTime, DisplayedScene, Overlays, PaneRequest, PaneRequests};
#[cfg(test)]
pub use panes::PaneRefiner;
pub use panes::{CpuPicture, PaneState, PaneStates, Redraws, queue_redraws};
pub use worker::{Waker, Worker};

/// Adds the resources. [`textures::plugin`] adds the panes' textures, where there is a window.
pub fn plugin(app: &mut App) {
    app.init_resource::<Waker>().init_resource::<DisplayedScene>().init_resource::<AnimationTime>();
    app.init_resource::<PaneRequests>().init_resource::<SceneEntities>().init_resource::<CurrentStage>();
    app.init_resource::<PaneStates>().init_resource::<Redraws>();
    app.add_systems(First, |mut redraws: ResMut<Redraws>| redraws.0.clear());
}
