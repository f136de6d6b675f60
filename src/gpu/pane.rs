//! Draws the editor's panes into their textures.

use glam::{Mat4, UVec2};
use wgpu::{TextureUsages, TextureView};

use super::frame::Lighting;
use super::job::PaneJob;
use super::meshes::MeshLayout;
use super::pipeline_cache::Compiling;
use super::pipelines::{Output, Program};
use super::resources::Gpu;
use super::sharing;
use super::submissions::Viewport;
use super::targets::PANE_FORMAT;
use super::uniforms::FrameData;
use super::variant::{DisplayKind, EnvironmentKind, PassKind};
use crate::picture::decode;
use crate::scene::Encoding;
use crate::stage::ShadingContext;

/// What became of a pane's job.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum PaneOutcome {
    /// Its texture shows it.
    Drawn,
    /// Its texture is as it was, since a shader is not ready. Ask again.
    Compiling,
    /// It cannot be drawn, for this reason.
    Failed(String),
}

impl Gpu {
    /// Draws each of `jobs` into its one of `textures`, which are of one size. A failure does not stop the others.
    pub fn draw_panes(&mut self, jobs: &[&PaneJob], textures: &[&TextureView]) -> Vec<PaneOutcome> {
        let mut outcomes = vec![PaneOutcome::Drawn; jobs.len()];
        if !jobs.is_empty() {
            self.pipelines.begin_picture();
        }
        for group in sharing::groups(jobs) {
            let (jobs, textures): (Vec<_>, Vec<_>) = group.iter().map(|&pane| (jobs[pane], textures[pane])).unzip();
            let outcome = match self.guarded(|gpu| gpu.draw_group(&jobs, &textures)) {
                Ok(()) => continue,
                Err(error) if error.is::<Compiling>() => PaneOutcome::Compiling,
                Err(error) => PaneOutcome::Failed(format!("{error:#}")),
            };
            group.iter().for_each(|&pane| outcomes[pane] = outcome.clone());
        }
        outcomes
    }

    fn draw_group(&mut self, jobs: &[&PaneJob], textures: &[&TextureView]) -> anyhow::Result<()> {
        let contexts: Vec<_> = jobs.iter().map(|job| ShadingContext::new(&job.stage, &job.view)).collect();
        let (job, context) = (jobs[0], &contexts[0]);
        let size = UVec2::new(textures[0].texture().width(), textures[0].texture().height());
        let output = Output { format: PANE_FORMAT, samples: job.samples(), panes: jobs.len() };
        let display = job.stage.display(&job.view);
        let kind = DisplayKind {
            tone_map: display.has_tone_mapping().then_some(display.tone_map),
            undo_srgb: display.encoding == Encoding::Linear,
            marks_clipping: job.overlay.clipping,
        };
        let mut background = display.tone_mapped(context.background);
        if kind.undo_srgb {
            background = background.map(|value| decode(value, Encoding::Srgb));
        }
        let is_lit = job.picture.is_none();
        let lighting =
            Lighting { shadows: if is_lit { self.shadows(&job.stage, context)? } else { None }, integral_pass: None };
        let pass_kind = PassKind {
            display: kind,
            environment: (is_lit && context.environment.is_some()).then_some(EnvironmentKind::Preview),
            shadows: lighting.shadows.as_ref().map(|shadows| shadows.kind),
            depth_only: false,
        };
        // The grid reaches beyond the objects.
        let far = 1.01 * context.depth_range.1 + 20.0 * context.viewpoint.distance;
        let frame = self.frame(
            context,
            FrameData::new(context, size, far, Mat4::IDENTITY).exposed(display.exposure),
            &lighting,
        )?;
        let batches = self.batch(&job.stage, &contexts, pass_kind, size.y)?;
        let mut meshes = Vec::new();
        if is_lit {
            meshes.push(self.surfaces(&batches, output));
        } else if job.overlay.wireframe || !job.overlay.lines.is_empty() {
            meshes.push(self.mesh_pass(&batches, Program::Depth, MeshLayout::Smooth, output));
        }
        if job.overlay.wireframe {
            meshes.push(self.mesh_pass(&batches, Program::Wires, MeshLayout::Edges, output));
        }
        let lines = self.lines(&job.overlay, context.viewpoint.position, output)?;
        let meshes = meshes.into_iter().collect::<anyhow::Result<Vec<_>>>()?;

        let attachments = self.scratch.attachments(&self.device, textures, size, output.samples);
        let mut pass = self.begin_pass(&attachments, background, meshes.iter().map(|draws| draws.cost(size)).sum());
        let viewport = Viewport { corner: UVec2::ZERO, size, frame };
        if let Some(picture) = &job.picture {
            self.draw_backdrop(pass.spend(&viewport, 0.0), picture, job.overlay.clipping, output)?;
        }
        meshes.iter().for_each(|draws| draws.record(&mut pass, &viewport));
        lines.iter().for_each(|lines| lines.record(&mut pass, &viewport));
        self.device.queue.submit([pass.end().finish()]);
        Ok(())
    }

    fn draw_backdrop(
        &mut self,
        pass: &mut wgpu::RenderPass,
        picture: &image::RgbaImage,
        marks_clipping: bool,
        output: Output,
    ) -> anyhow::Result<()> {
        pass.set_pipeline(
            &self.pipelines.get(Program::Backdrop(DisplayKind { marks_clipping, ..DisplayKind::default() }), output)?,
        );
        let usage = TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_DST;
        let texture = self.device.texture(picture.dimensions().into(), PANE_FORMAT, 1, usage);
        let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(4 * picture.width()), ..Default::default() };
        self.device.queue.write_texture(texture.as_image_copy(), picture, layout, texture.size());
        let view = texture.create_view(&Default::default());
        let group = self.device.bind(&self.layouts.backdrop, &[wgpu::BindingResource::TextureView(&view)]);
        pass.set_bind_group(1, &group, &[]);
        pass.draw(0..3, 0..1);
        Ok(())
    }
}
