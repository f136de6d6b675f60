//! Draw calls that are ready to be recorded.

use glam::UVec2;

use super::meshes::Buffers;
use super::submissions::{Submissions, Viewport};
use super::workload::{Piece, Workload};

/// One mesh under one pipeline.
pub struct Draw {
    /// What draws it.
    pub pipeline: wgpu::RenderPipeline,
    /// The materials' buffer and where its own start in that, if it is lit.
    pub materials: Option<(wgpu::BindGroup, u32)>,
    /// Its maps, if it has any.
    pub maps: Option<wgpu::BindGroup>,
    /// Its vertices.
    pub mesh: Buffers,
    /// Its instances, and what they cost.
    pub workload: Workload,
}

/// A stage's draws, in order.
pub struct Draws {
    /// Their instance data.
    pub instances: wgpu::Buffer,
    /// The draws.
    pub list: Vec<Draw>,
    /// What draws the environment, and how many draws come before it: the opaque ones, so that it is looked up only
    /// where it shows.
    pub panorama: Option<(wgpu::RenderPipeline, usize)>,
}

impl Draws {
    /// Their operations, on a target of `size`.
    pub fn cost(&self, size: UVec2) -> f64 {
        self.list.iter().map(|draw| draw.workload.cost(size)).sum()
    }

    /// Adds them to a pass.
    pub fn record(&self, submissions: &mut Submissions, viewport: &Viewport) {
        let (before, after) = self.list.split_at(self.panorama.as_ref().map_or(0, |(_, place)| *place));
        before.iter().for_each(|draw| self.record_one(draw, submissions, viewport));
        if let Some((pipeline, _)) = &self.panorama {
            let pass = submissions.spend(viewport, 0.0);
            pass.set_pipeline(pipeline);
            pass.draw(0..3, 0..1);
        }
        after.iter().for_each(|draw| self.record_one(draw, submissions, viewport));
    }

    fn record_one(&self, draw: &Draw, submissions: &mut Submissions, viewport: &Viewport) {
        for Piece { scissor, instances, primitives, cost } in draw.workload.pieces(viewport.size, submissions.budget) {
            if submissions.is_cancelled() {
                return;
            }
            let pass = submissions.spend(viewport, cost);
            if let Some((corner, size)) = scissor {
                pass.set_scissor_rect(viewport.corner.x + corner.x, viewport.corner.y + corner.y, size.x, size.y);
            }
            pass.set_pipeline(&draw.pipeline);
            if let Some((materials, offset)) = &draw.materials {
                pass.set_bind_group(1, materials, &[*offset]);
            }
            if let Some(maps) = &draw.maps {
                pass.set_bind_group(2, maps, &[]);
            }
            pass.set_vertex_buffer(1, self.instances.slice(..));
            draw.mesh.draw(pass, primitives, instances);
        }
    }
}
