//! Lines that the editor draws over any renderer's picture, hidden by the surfaces in front of them.

use std::ops::Range;
use std::sync::Arc;

use glam::{Vec2, Vec3, Vec4};

use super::batch::Batches;
use super::meshes::{Buffers, Form};
use super::pipelines::{Output, Program};
use super::{Gpu, buffer};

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
    /// The ground grid and the like.
    pub lines: Arc<Vec<Line>>,
    /// How many of the first `lines` lie behind every surface, wherever they are.
    pub backmost: usize,
}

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
    /// Readies `program` to draw each of `batches` in `form`.
    pub(super) fn mesh_pass(
        &mut self,
        batches: &Batches,
        program: Program,
        form: Form,
        output: Output,
    ) -> anyhow::Result<MeshPass> {
        let mut draws = Vec::new();
        for batch in &batches.list {
            draws.push((self.meshes.get(&self.device, &batch.leader.geometry, form)?, batch.range.clone()));
        }
        Ok(MeshPass { pipeline: self.pipeline(program, output), instances: batches.instances.clone(), draws })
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
            self.mesh_pass(batches, Program::Wires, Form::Edges, output)?.draw(pass);
        }
        if !overlay.lines.is_empty() {
            let end = |&(point, color): &(Vec3, Vec4)| {
                let offset = point - eye;
                [offset.x, offset.y, offset.z, color.x, color.y, color.z, color.w]
            };
            let ends: Vec<_> = overlay.lines.as_flattened().iter().map(end).collect();
            pass.set_pipeline(&self.pipeline(Program::Lines, output));
            pass.set_vertex_buffer(0, buffer(&self.device, &ends, wgpu::BufferUsages::VERTEX)?.slice(..));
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
