//! What the editor asks to have drawn in a pane.

use std::sync::Arc;

use glam::{Vec3, Vec4};

use crate::scene::{Renderer, View};
use crate::stage::Stage;

/// What a pane is to show.
#[derive(Clone, Debug)]
pub struct PaneJob {
    /// The scene.
    pub stage: Arc<Stage>,
    /// How to light it.
    pub view: View,
    /// A finished picture of any size, to show in place of lit surfaces.
    pub picture: Option<Arc<image::RgbaImage>>,
    /// What goes on top.
    pub overlay: Overlay,
}

impl PaneJob {
    /// Hardware samples per pixel. Any sample count above 1 means 4× multisampling here.
    pub(super) fn samples(&self) -> u32 {
        if (self.picture.is_none() || self.view.renderer == Renderer::Gpu) && self.view.sample_count() > 1 {
            4
        } else {
            1
        }
    }
}

/// How the shader reads one end of a [`Line`].
pub const LINE_LAYOUT: wgpu::VertexBufferLayout = wgpu::VertexBufferLayout {
    array_stride: size_of::<[f32; 7]>() as u64,
    step_mode: wgpu::VertexStepMode::Vertex,
    attributes: &wgpu::vertex_attr_array![0 => Float32x3, 1 => Float32x4],
};

/// Two ends in the world, each with a linear colour and an opacity.
pub type Line = [(Vec3, Vec4); 2];

/// What is drawn over a pane.
#[derive(Clone, Debug, Default)]
pub struct Overlay {
    /// Whether every triangle's edges are drawn.
    pub wireframe: bool,
    /// Whether pixels that are too bright to show are striped.
    pub clipping: bool,
    /// The ground grid and the like.
    pub lines: Arc<Vec<Line>>,
    /// How many of the first `lines` lie behind every surface, wherever they are.
    pub backmost: usize,
}
