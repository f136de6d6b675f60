//! Lines that the editor draws over any renderer's picture, hidden by the surfaces in front of them.

use std::ops::Range;

use glam::{Vec2, Vec3, Vec4};

use super::batch::Batches;
use super::job::Overlay;
use super::meshes::{Buffers, MeshLayout};
use super::pipelines::{Output, Program};
use super::resources::Gpu;

/// Every batch's mesh under one pipeline.
pub struct MeshPass {
    pipeline: wgpu::RenderPipeline,
    instances: wgpu::Buffer,
    draws: Vec<(Buffers, Range<u32>)>,
}

impl MeshPass {
    /// Records the draws.
    pub fn draw(&self, pass: &mut wgpu::RenderPass) {
        pass.set_pipeline(&self.pipeline);
        pass.set_vertex_buffer(1, self.instances.slice(..));
        for (mesh, range) in &self.draws {
            mesh.draw(pass, range.clone());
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
    ) -> anyhow::Result<MeshPass> {
        let mut draws = Vec::new();
        for batch in &batches.list {
            draws.push((self.meshes.get(&self.device, &batch.first.geometry, mesh_layout)?, batch.range.clone()));
        }
        Ok(MeshPass { pipeline: self.pipelines.get(program, output)?, instances: batches.instances.clone(), draws })
    }

    /// Records `overlay`, over depths that are in place already.
    pub(super) fn draw_overlay(
        &mut self,
        pass: &mut wgpu::RenderPass,
        overlay: &Overlay,
        batches: &Batches,
        eye: Vec3,
        size: Vec2,
        output: Output,
    ) -> anyhow::Result<()> {
        if overlay.wireframe {
            self.mesh_pass(batches, Program::Wires, MeshLayout::Edges, output)?.draw(pass);
        }
        if !overlay.lines.is_empty() {
            let end = |&(point, color): &(Vec3, Vec4)| {
                let offset = point - eye;
                [offset.x, offset.y, offset.z, color.x, color.y, color.z, color.w]
            };
            let ends: Vec<_> = overlay.lines.as_flattened().iter().map(end).collect();
            pass.set_pipeline(&self.pipelines.get(Program::Lines, output)?);
            pass.set_vertex_buffer(0, self.device.buffer(&ends, wgpu::BufferUsages::VERTEX)?.slice(..));
            let split = 2 * overlay.backmost as u32;
            // With no range of depths, a line passes the test only where nothing has been drawn.
            for (range, nearest) in [(0..split, 0.0), (split..ends.len() as u32, 1.0)] {
                pass.set_viewport(0.0, 0.0, size.x, size.y, 0.0, nearest);
                pass.draw(range, 0..1);
            }
        }
        Ok(())
    }
}
