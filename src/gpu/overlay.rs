//! Lines that the editor draws over any renderer's picture, hidden by the surfaces in front of them.

use glam::{Vec3, Vec4};

use super::batch::Batches;
use super::draws::{Draw, Draws};
use super::job::Overlay;
use super::meshes::MeshLayout;
use super::pipelines::{Output, Program};
use super::resources::Gpu;
use super::submissions::{Submissions, Viewport};
use super::workload::{Rates, Workload};

/// An overlay's free lines, ready to be recorded.
pub struct Lines {
    pipeline: wgpu::RenderPipeline,
    ends: wgpu::Buffer,
    /// How many of those lie behind every surface, and how many there are.
    counts: (u32, u32),
}

impl Lines {
    /// Adds them to a pass whose depths are in place already.
    pub fn record(&self, submissions: &mut Submissions, viewport: &Viewport) {
        let (pass, size, (backmost, all)) = (submissions.spend(viewport, 0.0), viewport.size.as_vec2(), self.counts);
        pass.set_pipeline(&self.pipeline);
        pass.set_vertex_buffer(0, self.ends.slice(..));
        // With no range of depths, a line passes the test only where nothing has been drawn.
        for (range, nearest) in [(0..backmost, 0.0), (backmost..all, 1.0)] {
            pass.set_viewport(0.0, 0.0, size.x, size.y, 0.0, nearest);
            pass.draw(range, 0..1);
        }
    }
}

impl Gpu {
    /// Prepares `program` to draw each of `batches` in `mesh_layout`.
    pub(super) fn mesh_pass(
        &mut self,
        batches: &Batches,
        program: Program,
        mesh_layout: MeshLayout,
        output: Output,
    ) -> anyhow::Result<Draws> {
        let (pipeline, mut list) = (self.pipelines.get(program, output)?, Vec::new());
        for batch in &batches.list {
            let mesh = self.meshes.get(&self.device, &batch.first.geometry, mesh_layout)?;
            let workload = Workload { rates: Rates::UNLIT, primitives: mesh.primitives, ..batch.workload.clone() };
            list.push(Draw { pipeline: pipeline.clone(), materials: None, maps: None, mesh, workload });
        }
        Ok(Draws { instances: batches.instances.clone(), list, panorama: None })
    }

    /// Prepares the free lines of `overlay`, if it has any.
    pub(super) fn lines(&mut self, overlay: &Overlay, eye: Vec3, output: Output) -> anyhow::Result<Option<Lines>> {
        if overlay.lines.is_empty() {
            return Ok(None);
        }
        let end = |&(point, color): &(Vec3, Vec4)| {
            let offset = point - eye;
            [offset.x, offset.y, offset.z, color.x, color.y, color.z, color.w]
        };
        let ends: Vec<_> = overlay.lines.as_flattened().iter().map(end).collect();
        Ok(Some(Lines {
            pipeline: self.pipelines.get(Program::Lines, output)?,
            ends: self.device.buffer(&ends, wgpu::BufferUsages::VERTEX)?,
            counts: (2 * overlay.backmost as u32, ends.len() as u32),
        }))
    }
}
