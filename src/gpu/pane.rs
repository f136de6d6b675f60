//! Draws one of the editor's panes into its texture.

use std::sync::Arc;

use glam::{Mat4, UVec2};
use wgpu::{LoadOp, Operations, StoreOp, TextureFormat, TextureUsages, TextureView};

use super::meshes::Form;
use super::pipelines::{DEPTH_FORMAT, Output, Program};
use super::uniforms::FrameData;
use super::{Gpu, Overlay};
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

/// The textures that one pass writes.
pub struct Attachments {
    /// Colour.
    pub color: TextureView,
    /// Where multisampled colour is averaged to.
    pub resolve: Option<TextureView>,
    /// Depth.
    pub depth: TextureView,
}

/// The scratch textures of a pane, kept from one frame to the next.
#[derive(Default)]
pub struct PaneTarget {
    scratch: Option<(UVec2, u32, Attachments)>,
}

impl PaneTarget {
    fn attachments(&mut self, gpu: &Gpu, texture: &TextureView, size: UVec2, samples: u32) -> Attachments {
        self.scratch.take_if(|(old_size, old_samples, _)| (*old_size, *old_samples) != (size, samples));
        let (_, _, scratch) = self.scratch.get_or_insert_with(|| {
            let view = |format| {
                gpu.texture(size, format, samples, TextureUsages::RENDER_ATTACHMENT).create_view(&Default::default())
            };
            let color = if samples > 1 { view(PANE_FORMAT) } else { texture.clone() };
            (size, samples, Attachments { color, resolve: None, depth: view(DEPTH_FORMAT) })
        });
        let (color, resolve) = if samples > 1 { (&scratch.color, Some(texture.clone())) } else { (texture, None) };
        Attachments { color: color.clone(), resolve, depth: scratch.depth.clone() }
    }
}

impl Gpu {
    /// Draws `job` into `texture`. Any sample count above 1 means the hardware's 4× multisampling here.
    pub fn draw_pane(&mut self, job: &PaneJob, texture: &TextureView, target: &mut PaneTarget) -> anyhow::Result<()> {
        self.guarded(|gpu| {
            let size = UVec2::new(texture.texture().width(), texture.texture().height());
            let samples = if job.picture.is_none() && job.view.sample_count() > 1 { 4 } else { 1 };
            let output = Output { format: PANE_FORMAT, samples };
            let rig = Rig::new(&job.stage, &job.view);
            let undo_srgb = job.stage.encoding == Encoding::Linear;
            let background =
                if undo_srgb { rig.background.map(|value| decode(value, Encoding::Srgb)) } else { rig.background };
            // The grid reaches beyond the objects.
            let far = 1.01 * rig.depth_range.1 + 20.0 * rig.viewpoint.distance;
            let frame = gpu.frame(&rig, FrameData::new(&rig, size, far, Mat4::IDENTITY))?;
            let batches = gpu.batch(&job.stage, &rig, undo_srgb)?;

            let mut encoder = gpu.device.create_command_encoder(&Default::default());
            let mut pass =
                begin_pass(&mut encoder, &target.attachments(gpu, texture, size, samples), background, &frame);
            if let Some(picture) = &job.picture {
                gpu.draw_backdrop(&mut pass, picture, output);
                if job.overlay.wireframe || !job.overlay.lines.is_empty() {
                    gpu.mesh_pass(&batches, Program::Depth, Form::Smooth, output)?.draw(&mut pass);
                }
            } else {
                gpu.surfaces(&batches, output)?.draw(&mut pass);
            }
            gpu.draw_overlay(&mut pass, &job.overlay, &batches, rig.viewpoint.position, output)?;
            drop(pass);
            gpu.queue.submit([encoder.finish()]);
            Ok(())
        })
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
    let store = if attachments.resolve.is_some() { StoreOp::Discard } else { StoreOp::Store };
    let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        color_attachments: &[Some(wgpu::RenderPassColorAttachment {
            view: &attachments.color,
            depth_slice: None,
            resolve_target: attachments.resolve.as_ref(),
            ops: Operations { load: LoadOp::Clear(wgpu::Color { r, g, b, a: 1.0 }), store },
        })],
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
