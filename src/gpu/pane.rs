//! Draws the editor's panes into their textures.

use std::collections::HashMap;
use std::sync::Arc;

use glam::{Mat4, UVec2};
use wgpu::{LoadOp, Operations, StoreOp, TextureFormat, TextureUsages, TextureView};

use super::meshes::Form;
use super::pipelines::{DEPTH_FORMAT, Output, Program};
use super::uniforms::FrameData;
use super::{Gpu, Overlay, sharing};
use crate::picture::decode;
use crate::scene::{Color, Encoding, View};
use crate::stage::{Rig, Stage};

/// The format of a pane's texture.
pub const PANE_FORMAT: TextureFormat = TextureFormat::Rgba8UnormSrgb;

/// What a pane is to show.
#[derive(Clone, Debug)]
pub struct PaneJob {
    /// The scene.
    pub stage: Arc<Stage>,
    /// How to light it.
    pub view: View,
    /// A CPU renderer's picture of any size, to show in place of lit surfaces.
    pub picture: Option<Arc<image::RgbaImage>>,
    /// What goes on top.
    pub overlay: Overlay,
}

impl PaneJob {
    /// Hardware samples per pixel. Any sample count above 1 means 4× multisampling here.
    pub(super) fn samples(&self) -> u32 {
        if self.picture.is_none() && self.view.sample_count() > 1 { 4 } else { 1 }
    }
}

/// The textures that one pass writes.
pub struct Attachments {
    /// For each pane, its colour, and where that is averaged to if it is multisampled.
    pub colors: Vec<(TextureView, Option<TextureView>)>,
    /// Depth.
    pub depth: TextureView,
}

/// The textures that passes need only while they run, kept from one frame to the next.
#[derive(Default)]
pub struct Scratch {
    size: UVec2,
    textures: HashMap<(TextureFormat, u32, usize), TextureView>,
}

impl Gpu {
    /// Draws each of `jobs` into its one of `textures`, which are of one size. A failure does not stop the others.
    pub fn draw_panes(&mut self, jobs: &[&PaneJob], textures: &[&TextureView]) -> anyhow::Result<()> {
        let mut outcome = Ok(());
        for group in sharing::groups(jobs) {
            let (jobs, textures): (Vec<_>, Vec<_>) = group.iter().map(|&pane| (jobs[pane], textures[pane])).unzip();
            outcome = outcome.and(self.guarded(|gpu| gpu.draw_group(&jobs, &textures)));
        }
        outcome
    }

    fn draw_group(&mut self, jobs: &[&PaneJob], textures: &[&TextureView]) -> anyhow::Result<()> {
        let rigs: Vec<_> = jobs.iter().map(|job| Rig::new(&job.stage, &job.view)).collect();
        let (job, rig) = (jobs[0], &rigs[0]);
        let size = UVec2::new(textures[0].texture().width(), textures[0].texture().height());
        let output = Output { format: PANE_FORMAT, samples: job.samples(), panes: jobs.len() };
        let undo_srgb = job.stage.encoding == Encoding::Linear;
        let background =
            if undo_srgb { rig.background.map(|value| decode(value, Encoding::Srgb)) } else { rig.background };
        // The grid reaches beyond the objects.
        let far = 1.01 * rig.depth_range.1 + 20.0 * rig.viewpoint.distance;
        let frame = self.frame(rig, FrameData::new(rig, size, far, Mat4::IDENTITY))?;
        let batches = self.batch(&job.stage, &rigs, undo_srgb)?;

        let mut encoder = self.device.create_command_encoder(&Default::default());
        let mut pass = begin_pass(&mut encoder, &self.attachments(textures, size, output.samples), background, &frame);
        if let Some(picture) = &job.picture {
            self.draw_backdrop(&mut pass, picture, output);
            if job.overlay.wireframe || !job.overlay.lines.is_empty() {
                self.mesh_pass(&batches, Program::Depth, Form::Smooth, output)?.draw(&mut pass);
            }
        } else {
            self.surfaces(&batches, output)?.draw(&mut pass);
        }
        self.draw_overlay(&mut pass, &job.overlay, &batches, rig.viewpoint.position, size.as_vec2(), output)?;
        drop(pass);
        self.queue.submit([encoder.finish()]);
        Ok(())
    }

    fn attachments(&mut self, textures: &[&TextureView], size: UVec2, samples: u32) -> Attachments {
        let mut kept = std::mem::take(&mut self.scratch.textures);
        kept.retain(|_, _| self.scratch.size == size);
        let mut scratch = |format, pane| {
            let texture = || self.texture(size, format, samples, TextureUsages::RENDER_ATTACHMENT);
            kept.entry((format, samples, pane)).or_insert_with(|| texture().create_view(&Default::default())).clone()
        };
        let depth = scratch(DEPTH_FORMAT, 0);
        let color = |(pane, &texture): (usize, &&TextureView)| match samples {
            1 => (texture.clone(), None),
            _ => (scratch(PANE_FORMAT, pane), Some(texture.clone())),
        };
        let colors = textures.iter().enumerate().map(color).collect();
        self.scratch = Scratch { size, textures: kept };
        Attachments { colors, depth }
    }

    fn draw_backdrop(&mut self, pass: &mut wgpu::RenderPass, picture: &image::RgbaImage, output: Output) {
        let usage = TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_DST;
        let texture = self.texture(picture.dimensions().into(), PANE_FORMAT, 1, usage);
        let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(4 * picture.width()), ..Default::default() };
        self.queue.write_texture(texture.as_image_copy(), picture, layout, texture.size());
        let view = texture.create_view(&Default::default());
        pass.set_pipeline(&self.pipeline(Program::Backdrop, output));
        pass.set_bind_group(1, &self.bind(&self.layouts.backdrop, &[wgpu::BindingResource::TextureView(&view)]), &[]);
        pass.draw(0..3, 0..1);
    }
}

/// Starts a pass that clears to `background`, with `frame` bound.
pub fn begin_pass<'a>(
    encoder: &'a mut wgpu::CommandEncoder,
    attachments: &Attachments,
    background: Color,
    frame: &wgpu::BindGroup,
) -> wgpu::RenderPass<'a> {
    let [r, g, b] = background.as_dvec3().to_array();
    let load = LoadOp::Clear(wgpu::Color { r, g, b, a: 1.0 });
    let colors = attachments.colors.iter().map(|(view, resolve)| {
        let ops = Operations { load, store: if resolve.is_some() { StoreOp::Discard } else { StoreOp::Store } };
        Some(wgpu::RenderPassColorAttachment { view, depth_slice: None, resolve_target: resolve.as_ref(), ops })
    });
    let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        color_attachments: &colors.collect::<Vec<_>>(),
        depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
            view: &attachments.depth,
            depth_ops: Some(Operations { load: LoadOp::Clear(0.0), store: StoreOp::Discard }),
            stencil_ops: None,
        }),
        ..Default::default()
    });
    pass.set_bind_group(0, frame, &[]);
    pass
}
