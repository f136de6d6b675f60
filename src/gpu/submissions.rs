//! One render pass, spread over as many submissions as keep each within the budget.

use std::sync::Arc;

use glam::UVec2;
use wgpu::{LoadOp, Operations, StoreOp};

use super::device::Device;
use super::resources::Gpu;
use super::targets::Attachments;
use crate::picture::Progress;
use crate::scene::Color;

/// Where on the attachments draws go, and what they see.
pub struct Viewport {
    /// Its first pixel.
    pub corner: UVec2,
    /// Its width and height.
    pub size: UVec2,
    /// The frame's bind group.
    pub frame: wgpu::BindGroup,
}

/// A pass that is being recorded.
pub struct Submissions<'a> {
    /// The most that one submission may cost.
    pub budget: f64,
    /// If there is one, each submission is waited for, so that the rest can be cancelled.
    pub progress: Option<&'a Progress>,
    device: Arc<Device>,
    attachments: &'a Attachments,
    /// What the open submission's pass starts with; none to go on from the last.
    background: Option<Color>,
    /// Whether depths and samples are needed after the pass.
    keeps_all: bool,
    open: Option<(wgpu::RenderPass<'static>, wgpu::CommandEncoder)>,
    spent: f64,
}

impl Gpu {
    /// Starts a pass that clears to `background`, and whose draws will `cost` so much in all.
    pub(super) fn begin_pass<'a>(&self, attachments: &'a Attachments, background: Color, cost: f64) -> Submissions<'a> {
        Submissions {
            budget: self.budget,
            progress: None,
            device: self.device.clone(),
            attachments,
            background: Some(background),
            // With no colours, the depths are a shadow map.
            keeps_all: cost > self.budget || attachments.colors.is_empty(),
            open: None,
            spent: 0.0,
        }
    }
}

impl Submissions<'_> {
    /// Whether what is left need not be recorded.
    pub fn is_cancelled(&self) -> bool {
        self.progress.is_some_and(Progress::is_cancelled)
    }

    /// The pass, aimed at `viewport`, with room for work of that `cost`. Nothing else of its state may be relied on.
    pub fn spend(&mut self, viewport: &Viewport, cost: f64) -> &mut wgpu::RenderPass<'static> {
        if self.keeps_all && self.spent > 0.0 && self.spent + cost > self.budget {
            self.submit();
            if self.progress.is_some() {
                // A failure shows again when the picture is read.
                _ = self.device.wait();
            }
        }
        self.spent += cost;
        let open = self.open.take().unwrap_or_else(|| self.begin());
        let ((pass, _), Viewport { corner, size, frame }) = (self.open.insert(open), viewport);
        pass.set_viewport(corner.x as f32, corner.y as f32, size.x as f32, size.y as f32, 0.0, 1.0);
        pass.set_scissor_rect(corner.x, corner.y, size.x, size.y);
        pass.set_bind_group(0, frame, &[]);
        pass
    }

    /// Ends the pass, and gives the encoder that holds the last of it.
    pub fn end(mut self) -> wgpu::CommandEncoder {
        self.open.take().unwrap_or_else(|| self.begin()).1
    }

    /// Sends what has been recorded to the device.
    fn submit(&mut self) {
        if let Some((pass, encoder)) = self.open.take() {
            drop(pass);
            self.device.queue.submit([encoder.finish()]);
        }
        self.spent = 0.0;
    }

    fn begin(&mut self) -> (wgpu::RenderPass<'static>, wgpu::CommandEncoder) {
        let background = self.background.take().map(|color| color.as_dvec3());
        let load =
            background.map_or(LoadOp::Load, |it| LoadOp::Clear(wgpu::Color { r: it.x, g: it.y, b: it.z, a: 1.0 }));
        let scratch = if self.keeps_all { StoreOp::Store } else { StoreOp::Discard };
        let colors = self.attachments.colors.iter().map(|(view, resolve)| {
            let ops = Operations { load, store: if resolve.is_some() { scratch } else { StoreOp::Store } };
            Some(wgpu::RenderPassColorAttachment { view, depth_slice: None, resolve_target: resolve.as_ref(), ops })
        });
        let mut encoder = self.device.wgpu.create_command_encoder(&Default::default());
        let pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &colors.collect::<Vec<_>>(),
            depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
                view: &self.attachments.depth,
                depth_ops: Some(Operations {
                    load: background.map_or(LoadOp::Load, |_| LoadOp::Clear(0.0)),
                    store: scratch,
                }),
                stencil_ops: None,
            }),
            ..Default::default()
        });
        (pass.forget_lifetime(), encoder)
    }
}
