//! What the editor asks the viewport to show. Change detection on these starts all of the viewport's work.

use std::sync::Arc;

use bevy::prelude::Resource;
use glam::UVec2;

use crate::scene::{Scene, View};
use crate::stage::Assets;

/// The scene that the entities stand for.
#[derive(Resource, Clone)]
pub struct DisplayedScene {
    /// A snapshot of the document.
    pub scene: Arc<Scene>,
    /// Its meshes and textures.
    pub assets: Arc<Assets>,
    /// Grows whenever `assets` is replaced or has something new.
    pub assets_revision: u64,
}

impl Default for DisplayedScene {
    fn default() -> Self {
        Self { scene: Arc::default(), assets: Arc::new(Assets::new("")), assets_revision: 0 }
    }
}

/// Every edit makes a new allocation, so comparing pointers is enough.
impl PartialEq for DisplayedScene {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.scene, &other.scene) && self.assets_revision == other.assets_revision
    }
}

/// The moment shown, in seconds.
#[derive(Resource, Default, PartialEq)]
pub struct AnimationTime(pub f32);

/// What one pane is to show.
#[derive(Clone, Debug, PartialEq)]
pub struct PaneRequest {
    /// Its choices.
    pub view: View,
    /// How far through its work a scanline, z-buffer or painter's renderer stops, from 0 to 1.
    pub step: Option<f32>,
}

/// The lines drawn over every pane.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Overlays {
    /// Whether the ground grid is drawn.
    pub grid: bool,
    /// Whether the grid passes in front of what lies beyond it, which helps placing but hides shading.
    pub depth_tested_grid: bool,
    /// Whether triangles' edges are drawn.
    pub wireframe: bool,
    /// Whether pixels that are too bright to show are striped.
    pub clipping: bool,
    /// Whether vertex normals are drawn.
    pub normals: bool,
}

/// The panes to show.
#[derive(Resource, PartialEq)]
pub struct PaneRequests {
    /// The size of every pane, in pixels.
    pub size: UVec2,
    /// By pane number; none for one that is out of sight.
    pub panes: Vec<Option<PaneRequest>>,
    /// The lines over them.
    pub overlays: Overlays,
}

impl Default for PaneRequests {
    fn default() -> Self {
        Self { size: UVec2::ONE, panes: Vec::new(), overlays: Overlays::default() }
    }
}
