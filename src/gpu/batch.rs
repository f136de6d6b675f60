//! Sorts a stage's instances into as few draws as their meshes, materials and models allow.

use std::collections::HashMap;
use std::sync::Arc;

use encase::ShaderType;
use glam::Vec3;
use wgpu::BufferUsages;

use super::draws::{Draw, Draws};
use super::meshes::MeshLayout;
use super::pipelines::{Output, Program};
use super::resources::Gpu;
use super::uniforms::{InstanceData, MaterialData};
use super::variant::{DisplayKind, LightKinds, MOST_PANES, MapKind, PassKind, Variant};
use super::workload::{Rates, Workload, coverage};
use crate::geometry::Primitive;
use crate::optics::{CookTorrance, FileLighting, Model};
use crate::scene::{AlphaMode, Channel, Shading};
use crate::stage::{Instance, ShadingContext, Stage, SurfaceShader, Viewpoint};

/// Instances that one draw call covers.
pub struct Batch<'a> {
    /// The first of them, whose mesh and material they share.
    pub first: &'a Instance,
    /// Their places in the instance buffer, and what it costs to light them.
    pub workload: Workload,
    /// Their shader.
    pub variant: Variant,
    surfaces: [MaterialData; MOST_PANES],
    /// For each pane, its model with their values, if it is from a file.
    files: Vec<Option<FileLighting>>,
}

/// A stage's batches, with their instances on the device.
pub struct Batches<'a> {
    /// The draws.
    pub list: Vec<Batch<'a>>,
    /// Their instance data.
    pub instances: wgpu::Buffer,
    viewpoint: Viewpoint,
    /// How the environment is shown behind them, if it is.
    panorama: Option<DisplayKind>,
}

/// Instances that are gathering into a batch.
struct Group<'a> {
    first: &'a Instance,
    culled: bool,
    members: Vec<InstanceData>,
    coverage: f64,
}

impl<'a> Group<'a> {
    fn new(first: &'a Instance, culled: bool) -> Self {
        Self { first, culled, members: Vec::new(), coverage: 0.0 }
    }

    fn add(&mut self, instance: &Instance, viewpoint: &Viewpoint) {
        self.members.push(InstanceData::new(instance, viewpoint.position));
        self.coverage += coverage(instance, viewpoint);
    }
}

impl Gpu {
    /// Groups the instances of `stage`, nearest first, so that hidden pixels are rarely lit. Blended ones
    /// follow one by one, from back to front.
    ///
    /// There is a context for each pane of the pass; they differ only as [`super::sharing`] allows. The picture is
    /// `height` pixels high.
    pub(super) fn batch<'a>(
        &mut self,
        stage: &'a Stage,
        contexts: &[ShadingContext],
        pass: PassKind,
        height: u32,
    ) -> anyhow::Result<Batches<'a>> {
        let context = &contexts[0];
        let depth = |instance: &Instance| context.viewpoint.depth(instance.world_from_mesh.translation.into());
        let mut order: Vec<_> = stage.instances.iter().map(|instance| (depth(instance), instance)).collect();
        order.sort_by(|a, b| a.0.total_cmp(&b.0));

        let (mut places, mut groups) = (HashMap::new(), Vec::new());
        for (_, instance) in order.into_iter().filter(|(_, instance)| !instance.material.is_blended()) {
            let culled = hides_its_inside(instance, &context.viewpoint);
            let (material, pins) = (Arc::as_ptr(&instance.material), (instance.lighting, instance.shading));
            let place = *places
                .entry((instance.geometry.id(), material, pins, instance.is_mirrored(), culled))
                .or_insert(groups.len());
            if place == groups.len() {
                groups.push(Group::new(instance, culled));
            }
            groups[place].add(instance, &context.viewpoint);
        }
        // A floor's origin is near, but it lies behind everything else.
        groups.sort_by_key(|group| !group.culled);
        let distance = |instance: &Instance| context.viewpoint.blend_distance(instance.bounds().center());
        let mut blended: Vec<_> = stage.instances.iter().filter(|instance| instance.material.is_blended()).collect();
        blended.sort_by(|a, b| distance(b).total_cmp(&distance(a)));
        for instance in blended {
            let mut group = Group::new(instance, false);
            group.add(instance, &context.viewpoint);
            groups.push(group);
        }

        let (mut list, mut data) = (Vec::new(), Vec::with_capacity(stage.instances.len()));
        for Group { first, culled, members, coverage } in groups {
            let shaders: Vec<_> = contexts.iter().map(|context| context.shader(first)).collect();
            let variant = variant(context, first, &shaders, culled, pass);
            let data_of = |shader| MaterialData::new(&first.material.parameters, shader, &variant);
            let surfaces = std::array::from_fn(|pane| shaders.get(pane).map(data_of).unwrap_or_default());
            let files: Vec<_> = shaders.iter().map(|shader| shader.model.as_file().cloned()).collect();
            let workload = Workload {
                rates: Rates::new(&variant, &files, context),
                instances: data.len() as u32..(data.len() + members.len()) as u32,
                primitives: first.geometry.mesh().triangles.len() as u32,
                pixels: coverage * f64::from(height).powi(2),
            };
            list.push(Batch { first, workload, variant, surfaces, files });
            data.extend(members);
        }
        let panorama = context.environment.as_ref().and_then(|it| it.backdrop_level()).map(|_| pass.display);
        Ok(Batches {
            panorama,
            list,
            instances: self.device.buffer(&data, BufferUsages::VERTEX)?,
            viewpoint: context.viewpoint,
        })
    }

    /// Uploads and compiles whatever `batches` need to be lit.
    pub(super) fn surfaces(&mut self, batches: &Batches, output: Output) -> anyhow::Result<Draws> {
        // All are asked for before any is missed, so that none waits a frame for its turn to compile.
        let program = |batch: &Batch| Program::Material(Box::new(batch.variant.clone()));
        let pipelines: Vec<_> = batches.list.iter().map(|batch| self.pipelines.get(program(batch), output)).collect();
        let panorama =
            batches.panorama.map(|display| self.pipelines.get(Program::Panorama(display), output)).transpose()?;
        let mut data = encase::DynamicUniformBuffer::new(Vec::<u8>::new());
        let offsets = batches.list.iter().map(|batch| data.write(&batch.surfaces)).collect::<Result<Vec<_>, _>>()?;
        let (mut bytes, size) = (data.into_inner(), <[MaterialData; MOST_PANES]>::min_size());
        bytes.resize(bytes.len().max(size.get() as usize), 0);
        let buffer = &self.device.buffer(&bytes, BufferUsages::UNIFORM)?;
        let binding = wgpu::BufferBinding { buffer, offset: 0, size: Some(size) };
        let plain = self.device.bind(&self.layouts.surface, &[wgpu::BindingResource::Buffer(binding.clone())]);
        let mut draws = Vec::new();
        for ((Batch { first, workload, variant, files, .. }, pipeline), offset) in
            batches.list.iter().zip(pipelines).zip(offsets)
        {
            let with_files = self.tables.bind(&self.device, &self.layouts.file_surface, binding.clone(), files)?;
            let mesh_layout = if variant.is_flat() { MeshLayout::Flat } else { MeshLayout::Smooth };
            let mesh = self.meshes.get(&self.device, &first.geometry, mesh_layout)?;
            let bind_maps = || self.textures.bind(&self.device, &self.layouts.maps, &first.material);
            draws.push(Draw {
                pipeline: pipeline?,
                materials: Some((with_files.unwrap_or_else(|| plain.clone()), offset as u32)),
                maps: variant.is_mapped().then(bind_maps).transpose()?,
                mesh: if variant.blended { mesh.back_to_front(&self.device, first, &batches.viewpoint)? } else { mesh },
                workload: workload.clone(),
            });
        }
        let opaque = batches.list.partition_point(|batch| !batch.variant.blended);
        Ok(Draws { instances: batches.instances.clone(), list: draws, panorama: panorama.map(|it| (it, opaque)) })
    }
}

fn variant(
    context: &ShadingContext,
    instance: &Instance,
    shaders: &[SurfaceShader],
    culled: bool,
    pass: PassKind,
) -> Variant {
    let channel = context.view.channel;
    let mut maps = MapKind::all(&instance.material, shaders.iter().any(|shader| shader.shading == Shading::Phong));
    if pass.depth_only {
        maps = std::array::from_fn(|slot| maps[slot].filter(|_| slot == 1));
    }
    // Values are uniforms, so that moving a slider compiles nothing.
    let without_values = |model: &Model| model.as_file().map_or(model.clone(), |it| Model::File(it.without_values()));
    Variant {
        panes: shaders.iter().map(|shader| (without_values(&shader.model), shader.shading)).collect(),
        interpolation: context.view.interpolation,
        channel,
        // Options that change nothing are left at their defaults, so that they cost no compile.
        microfacets: if channel == Channel::Color { CookTorrance::default() } else { CookTorrance::new(&context.view) },
        back_face: (!culled).then_some(shaders[0].back_face),
        mirrored: instance.is_mirrored(),
        varies: !instance.geometry.mesh().colors.is_empty() || maps.iter().any(Option::is_some),
        tangents: shaders.iter().any(|shader| shader.needs_tangents),
        masked: maps[1].is_some() && instance.material.parameters.alpha_mode == AlphaMode::Mask,
        blended: instance.material.is_blended(),
        maps,
        orthographic: context.viewpoint.orthographic,
        pass,
        lights: LightKinds::of(&context.lights),
    }
}

/// Whether no back face can be seen: the shape is closed, and wholly beyond the near plane.
fn hides_its_inside(instance: &Instance, viewpoint: &Viewpoint) -> bool {
    let closed = instance.geometry.primitive().is_some_and(|primitive| !matches!(primitive, Primitive::Plane(_)));
    let bounds = instance.bounds();
    let nearest = viewpoint.depth(bounds.center()) - 0.5 * Vec3::dot(bounds.size(), viewpoint.forward.abs());
    closed && !instance.material.has_holes() && nearest > viewpoint.clip_depth()
}
