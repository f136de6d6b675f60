//! What every renderer must agree on, against values worked by hand.

mod file_models;
mod light;
mod materials;

use glam::Vec3;

use super::Renderers;
use crate::picture::{Picture, Progress, Request};
use crate::scene::{Renderer, View};
use crate::stage::Stage;

const RASTERISERS: [Renderer; 4] = [Renderer::Gpu, Renderer::Scanline, Renderer::Zbuffer, Renderer::Painter];

/// A square picture, at one sample a pixel unless `view` says otherwise.
fn draw(stage: &Stage, view: &View, renderer: Renderer, side: u32) -> Picture {
    let view = View { renderer, samples: view.samples.or(Some(1)), ..view.clone() };
    Renderers::default().render(stage, &view, &Request::new(side, side), &Progress::default()).unwrap()
}

/// A stage seen from straight above, where a plane of size 2 fills the picture.
fn from_above(fields: &str) -> Stage {
    let camera = "camera: (position: (0, 5, 0), up: (0, 0, -1), projection: Orthographic(height: 2))";
    Stage::from_ron(&format!("(version: 1, {camera}, {fields})"))
}

fn mean(picture: &Picture) -> Vec3 {
    picture.pixels.iter().sum::<Vec3>() / picture.pixels.len() as f32
}

#[track_caller]
fn assert_near(got: Vec3, want: Vec3, tolerance: f32, case: impl std::fmt::Debug) {
    assert!(got.abs_diff_eq(want, tolerance), "got {got}, want {want}, in {case:?}");
}
