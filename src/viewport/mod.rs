//! The scene as entities, and the panes that show it.
//!
//! The editor fills in a [`Brief`] each frame, and reads back what is [`Shown`]. Nothing here changes the document.

mod animate;
pub mod canvas;
mod entities;
mod gather;
mod lines;
mod panes;
mod worker;

use std::sync::Arc;

use bevy::prelude::{App, IntoScheduleConfigs, PostUpdate, Resource, SystemSet};
use glam::UVec2;

pub use panes::{Drawn, PaneOrder, PaneState, Redraws};
pub use worker::{Waker, Worker};

use crate::scene::Scene;
use crate::stage::{Assets, Stage, Viewpoint};

/// The order of a frame, once the editor's panels have run.
#[derive(SystemSet, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Step {
    /// Entities take their authored values, meshes and materials from the document.
    Mirror,
    /// Animations pose them.
    Animate,
    /// If any of them changed, they are gathered into a new stage.
    Gather,
    /// Panes whose stage or view changed are drawn again.
    Draw,
}

/// What the editor wants shown.
#[derive(Resource, Clone)]
pub struct Brief {
    /// The document. A new allocation means an edit.
    pub scene: Arc<Scene>,
    /// The moment of its animation.
    pub time: f32,
    /// Its meshes and textures.
    pub assets: Arc<Assets>,
    /// Grows whenever `assets` has something new.
    pub assets_revision: u64,
    /// The size of every pane, in pixels.
    pub size: UVec2,
    /// The panes; none for one that is out of sight.
    pub panes: Vec<Option<PaneOrder>>,
    /// Whether the ground grid is drawn.
    pub grid: bool,
    /// Whether it passes in front of what lies beyond it, which helps placing but hides shading.
    pub grid_in_place: bool,
    /// Whether triangles' edges are drawn.
    pub wireframe: bool,
    /// Whether vertex normals are drawn.
    pub normals: bool,
}

impl Default for Brief {
    fn default() -> Self {
        Self {
            scene: Arc::default(),
            time: 0.0,
            assets: Arc::new(Assets::new("")),
            assets_revision: 0,
            size: UVec2::ONE,
            panes: Vec::new(),
            grid: false,
            grid_in_place: false,
            wireframe: false,
            normals: false,
        }
    }
}

/// What the panes show now.
#[derive(Resource, Clone)]
pub struct Shown {
    /// The posed scene, through the panes' lens. A new allocation means that the picture may differ.
    pub stage: Arc<Stage>,
    /// The document that it was made from.
    pub scene: Arc<Scene>,
    /// One for each of the brief's panes.
    pub panes: Vec<PaneState>,
}

impl Default for Shown {
    fn default() -> Self {
        Self {
            stage: Arc::new(Stage::new(&Scene::default(), 0.0, &Assets::new(""))),
            scene: Arc::default(),
            panes: Vec::new(),
        }
    }
}

/// `viewpoint` for a pane of `size`. A tall pane sees more above and below, so that the central square always shows.
pub fn fitted(viewpoint: Viewpoint, size: UVec2) -> Viewpoint {
    Viewpoint { half_height: viewpoint.half_height * (size.y as f32 / size.x as f32).max(1.0), ..viewpoint }
}

/// Everything but the textures, which [`canvas::plugin`] adds where there is a window.
pub fn plugin(app: &mut App) {
    app.init_resource::<Brief>().init_resource::<Shown>().init_resource::<Waker>();
    app.configure_sets(PostUpdate, (Step::Mirror, Step::Animate, Step::Gather, Step::Draw).chain());
    app.add_plugins((entities::plugin, animate::plugin, gather::plugin, panes::plugin));
}
