//! Sorts a stage's instances into as few draws as their meshes, materials and models allow.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use glam::Vec3;
use wgpu::BufferUsages;

use super::meshes::{Buffers, Form};
use super::pipelines::{Output, Program};
use super::uniforms::{FrameData, InstanceData, LampData, SurfaceData};
use super::variant::{LampKinds, MapKind, Variant};
use super::{Gpu, buffer};
use crate::geometry::Primitive;
use crate::optics::Model;
use crate::scene::{Channel, Lighting, Shading};
use crate::stage::{Finish, Instance, Rig, Stage, Viewpoint};

/// Instances that one draw call covers.
pub struct Batch<'a> {
    /// The first of them, whose mesh and material they share.
    pub leader: &'a Instance,
    /// Their places in the instance buffer.
    pub range: Range<u32>,
    variant: Variant,
    surfaces: SurfaceData,
}

/// A stage's batches, with their instances on the device.
pub struct Batches<'a> {
    /// The draws.
    pub list: Vec<Batch<'a>>,
    /// Their instance data.
    pub instances: wgpu::Buffer,
}

/// Everything needed to draw a stage's lit surfaces.
pub struct Surfaces {
    instances: wgpu::Buffer,
    materials: wgpu::BindGroup,
    draws: Vec<(wgpu::RenderPipeline, Option<wgpu::BindGroup>, Buffers, Range<u32>)>,
}

impl Surfaces {
    /// Records the draws. The frame must be bound already.
    pub fn draw(&self, pass: &mut wgpu::RenderPass) {
        pass.set_vertex_buffer(1, self.instances.slice(..));
        for (index, (pipeline, maps, mesh, range)) in self.draws.iter().enumerate() {
            pass.set_pipeline(pipeline);
            pass.set_bind_group(1, &self.materials, &[(index * size_of::<SurfaceData>()) as u32]);
            if let Some(maps) = maps {
                pass.set_bind_group(2, maps, &[]);
            }
            mesh.draw(pass, range.clone());
        }
    }
}

impl Gpu {
    /// Groups the instances of `stage`, nearest first, so that hidden pixels are rarely lit.
    ///
    /// There is a rig for each pane of the pass; they differ only as [`super::sharing`] allows.
    pub(super) fn batch<'a>(&mut self, stage: &'a Stage, rigs: &[Rig], undo_srgb: bool) -> anyhow::Result<Batches<'a>> {
        let rig = &rigs[0];
        self.meshes.forget_unused();
        self.textures.forget_unused();
        let depth = |instance: &Instance| rig.viewpoint.depth(instance.world_from_mesh.translation.into());
        let mut order: Vec<_> = stage.instances.iter().map(|instance| (depth(instance), instance)).collect();
        order.sort_by(|a, b| a.0.total_cmp(&b.0));

        let (mut places, mut groups) = (HashMap::new(), Vec::<(&Instance, bool, Vec<InstanceData>)>::new());
        for (_, instance) in order {
            let culled = hides_its_inside(instance, &rig.viewpoint);
            let (look, pins) = (Arc::as_ptr(&instance.look), (instance.lighting, instance.shading));
            let place = *places
                .entry((instance.geometry.id(), look, pins, instance.is_mirrored(), culled))
                .or_insert(groups.len());
            if place == groups.len() {
                groups.push((instance, culled, Vec::new()));
            }
            groups[place].2.push(InstanceData::new(instance, rig.viewpoint.position));
        }
        // A floor's origin is near, but it lies behind everything else.
        groups.sort_by_key(|(_, culled, _)| !culled);

        let (mut list, mut data) = (Vec::new(), Vec::with_capacity(stage.instances.len()));
        for (leader, culled, members) in groups {
            let finishes: Vec<_> = rigs.iter().map(|rig| rig.finish(leader)).collect();
            let surfaces = SurfaceData::new(finishes.iter().map(|finish| finish.surface));
            let range = data.len() as u32..(data.len() + members.len()) as u32;
            list.push(Batch { leader, range, variant: variant(rig, leader, &finishes, culled, undo_srgb), surfaces });
            data.extend(members);
        }
        Ok(Batches { list, instances: buffer(&self.device, &data, BufferUsages::VERTEX)? })
    }

    /// Uploads and compiles whatever `batches` need to be lit.
    pub(super) fn surfaces(&mut self, batches: &Batches, output: Output) -> anyhow::Result<Surfaces> {
        let mut draws = Vec::new();
        for Batch { leader, range, variant, .. } in &batches.list {
            let form = if variant.is_flat() { Form::Flat } else { Form::Smooth };
            let mesh = self.meshes.get(&self.device, &leader.geometry, form)?;
            let maps = variant.is_mapped().then(|| self.maps(&leader.look)).transpose()?;
            draws.push((self.pipeline(Program::Material(*variant), output), maps, mesh, range.clone()));
        }
        let data: Vec<_> = batches.list.iter().map(|batch| batch.surfaces).collect();
        let buffer = &buffer(&self.device, &data, BufferUsages::UNIFORM)?;
        let size = wgpu::BufferSize::new(size_of::<SurfaceData>() as u64);
        let materials = self.bind(
            &self.layouts.surface,
            &[wgpu::BindingResource::Buffer(wgpu::BufferBinding { buffer, offset: 0, size })],
        );
        Ok(Surfaces { instances: batches.instances.clone(), materials, draws })
    }

    /// The bind group of a frame and its lamps.
    pub(super) fn frame(&self, rig: &Rig, frame: FrameData) -> anyhow::Result<wgpu::BindGroup> {
        let frame = buffer(&self.device, &[frame], BufferUsages::UNIFORM)?;
        let lamps = buffer(&self.device, &LampData::all(rig), BufferUsages::UNIFORM)?;
        Ok(self.bind(&self.layouts.frame, &[frame.as_entire_binding(), lamps.as_entire_binding()]))
    }
}

fn variant(rig: &Rig, instance: &Instance, finishes: &[Finish], culled: bool, undo_srgb: bool) -> Variant {
    let choices = |&Finish { model, shading, .. }: &Finish| {
        // Options that change nothing are left at their defaults, so that they cost no compile.
        let microfacets = model.lighting == Lighting::CookTorrance || rig.view.channel != Channel::Color;
        (if microfacets { model } else { Model { lighting: model.lighting, ..Model::default() } }, shading)
    };
    let maps = MapKind::all(&instance.look, finishes.iter().any(|finish| finish.shading == Shading::Phong));
    Variant {
        panes: std::array::from_fn(|pane| finishes.get(pane).map(choices)),
        interpolation: rig.view.interpolation,
        channel: rig.view.channel,
        back_face: (!culled).then_some(finishes[0].back_face),
        mirrored: instance.is_mirrored(),
        tinted: !instance.geometry.mesh().colors.is_empty() || maps[0].is_some(),
        maps,
        orthographic: rig.viewpoint.orthographic,
        undo_srgb,
        lamps: LampKinds::of(&rig.lamps),
    }
}

/// Whether no back face can be seen: the shape is closed, and wholly beyond the near plane.
fn hides_its_inside(instance: &Instance, viewpoint: &Viewpoint) -> bool {
    let closed = instance.geometry.primitive().is_some_and(|primitive| !matches!(primitive, Primitive::Plane(_)));
    let bounds = instance.bounds();
    let nearest = viewpoint.depth(bounds.center()) - 0.5 * Vec3::dot(bounds.size(), viewpoint.forward.abs());
    closed && !instance.look.has_holes() && nearest > viewpoint.clip_depth()
}
