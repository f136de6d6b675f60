//! Draws the shadow maps that a view needs and the device does not have yet.

use glam::{Mat4, UVec2};

use super::frame::{BoundShadows, Lighting};
use super::pipelines::Output;
use super::resources::Gpu;
use super::shadow_atlas::{Layer, ShadowsData};
use super::submissions::Viewport;
use super::targets::{Attachments, PANE_FORMAT};
use super::uniforms::FrameData;
use super::variant::PassKind;
use crate::scene::{Color, View};
use crate::stage::{ShadingContext, Stage};

impl Gpu {
    /// The shadow maps of the lights of `context`, drawn; none if its view asks for none.
    pub(super) fn shadows(&mut self, stage: &Stage, context: &ShadingContext) -> anyhow::Result<Option<BoundShadows>> {
        let Some(settings) = context.view.active_shadow_map().filter(|_| !context.lights.is_empty()) else {
            return Ok(None);
        };
        let maps = stage.shadow_maps(settings.size.min(self.device.wgpu.limits().max_texture_dimension_2d));
        let layers = Layer::all(&maps);
        for (number, layer) in layers.iter().enumerate() {
            let atlas = self.atlases.get(&self.device, maps.size, layers.len());
            let ids: Vec<_> = layer.faces.iter().map(|face| face.id()).collect();
            if atlas.contents[number] != ids && context.lights.iter().any(|light| light.index == layer.light) {
                let target = atlas.target(number);
                self.draw_layer(stage, layer, target)?;
                self.atlases.get(&self.device, maps.size, layers.len()).contents[number] = ids;
            }
        }
        let data = ShadowsData::new(context, settings, maps.size, &layers);
        Ok(Some(BoundShadows {
            kind: data.kind(context.lights.len()),
            uniform: self.device.uniform(&data)?,
            depths: self.atlases.get(&self.device, maps.size, layers.len()).view.clone(),
        }))
    }

    fn draw_layer(&mut self, stage: &Stage, layer: &Layer, target: wgpu::TextureView) -> anyhow::Result<()> {
        let (kind, mut draws) = (PassKind { depth_only: true, ..PassKind::default() }, Vec::new());
        for (face, corner) in layer.tiles() {
            let seen = stage.seen_by(face);
            let context = ShadingContext::new(&seen, &View::default());
            let batches = self.batch(&seen, std::slice::from_ref(&context), kind, face.side)?;
            let surfaces = self.surfaces(&batches, Output { format: PANE_FORMAT, samples: 1, panes: 0 })?;
            let size = UVec2::splat(face.side);
            let frame = FrameData::new(&context, size, face.far, Mat4::IDENTITY);
            let frame = self.frame(&context, frame, &Lighting::default())?;
            draws.push((surfaces, Viewport { corner: corner.as_uvec2(), size, frame }));
        }
        let attachments = Attachments { colors: Vec::new(), depth: target };
        let cost = draws.iter().map(|(surfaces, viewport)| surfaces.cost(viewport.size)).sum();
        let mut pass = self.begin_pass(&attachments, Color::ZERO, cost);
        draws.iter().for_each(|(surfaces, viewport)| surfaces.record(&mut pass, viewport));
        self.device.queue.submit([pass.end().finish()]);
        self.atlases.faces_drawn += draws.len();
        Ok(())
    }
}
