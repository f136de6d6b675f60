//! A grid of labelled pictures in place of the panes, for sweeps and the strip of terms.

use std::sync::Arc;

use egui::{ColorImage, TextureHandle, TextureOptions, Ui};
use glam::UVec2;

use super::follow::{Follower, Same};
use crate::editor::Editor;
use crate::editor::thumbnails::color_image;
use crate::picture::{Progress, Request};
use crate::render::Renderers;
use crate::scene::{Scene, View};
use crate::stage::{Assets, Stage};
use crate::viewport::{Waker, fitted};

/// On screen a cell takes at most this many samples, so that the grid follows edits. An export takes them all.
const MOST_SAMPLES: u32 = 32;

/// The pictures wanted. A new allocation means that they may differ.
#[derive(Clone)]
pub struct Plan {
    /// Each picture's scene and view, row by row.
    pub cells: Arc<Vec<(Scene, View)>>,
    /// Pictures in each row.
    pub columns: usize,
}

#[derive(Clone, PartialEq)]
struct Order {
    cells: Same<Vec<(Scene, View)>>,
    assets: (Same<Assets>, u64),
    time: f32,
    size: UVec2,
}

/// The pictures so far.
pub struct Board {
    follower: Follower<Order, Vec<Arc<ColorImage>>>,
    pictures: Vec<(Same<ColorImage>, TextureHandle)>,
}

impl Board {
    /// With no pictures.
    pub fn new(waker: &Waker) -> Self {
        Self { follower: Follower::new(waker), pictures: Vec::new() }
    }
}

/// The textures of as many of `plan`'s cells as are drawn, at the panes' size.
pub fn textures(ui: &Ui, editor: &mut Editor, plan: &Plan) -> Vec<egui::TextureId> {
    let assets = (Same(editor.library.assets().clone()), editor.library.revision());
    let order = Order { cells: Same(plan.cells.clone()), assets, time: editor.clock.time, size: editor.pane_size };
    let board = &mut editor.lab.board;
    for (place, image) in board.follower.follow(order, draw).into_iter().flatten().map(Same).enumerate() {
        if board.pictures.get(place).is_none_or(|(old, _)| *old != image) {
            let texture = ui.ctx().load_texture("cell", image.0.clone(), TextureOptions::NEAREST);
            board.pictures.splice(place..(place + 1).min(board.pictures.len()), [(image, texture)]);
        }
    }
    board.pictures.truncate(plan.cells.len());
    board.pictures.iter().map(|(_, texture)| texture.id()).collect()
}

/// `scene` at `time`, through the lens of a pane of `size`.
pub fn stage(scene: &Scene, time: f32, assets: &Assets, size: UVec2) -> Stage {
    let stage = Stage::new(scene, time, assets);
    Stage { viewpoint: fitted(stage.viewpoint, size), ..stage }
}

fn draw(order: Order, renderers: &mut Renderers, progress: &Progress, show: &mut dyn FnMut(Vec<Arc<ColorImage>>)) {
    let (mut images, request) = (Vec::new(), Request::new(order.size.x, order.size.y));
    for (scene, view) in order.cells.0.iter() {
        let view = View { samples: Some(view.sample_count().min(MOST_SAMPLES)), ..view.clone() };
        let stage = stage(scene, order.time, &order.assets.0.0, order.size);
        let Ok(picture) = renderers.render(&stage, &view, &request, progress) else { return };
        images.push(Arc::new(color_image(&picture.encoded(scene.encoding))));
        show(images.clone());
    }
}
