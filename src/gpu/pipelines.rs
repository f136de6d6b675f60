//! Render pipelines, compiled when first needed.

use wgpu::{BindingType, BufferBindingType, CompareFunction, PrimitiveTopology, ShaderStages, TextureFormat};

use super::Gpu;
use super::meshes::Vertex;
use super::overlay::LINE_LAYOUT;
use super::uniforms::InstanceData;
use super::variant::{Variant, overlay_source};

/// Depth runs from 1 at the near plane to 0 far away.
pub const DEPTH_FORMAT: TextureFormat = TextureFormat::Depth32Float;

/// The shapes of the bind groups.
pub struct Layouts {
    /// The frame and its lamps.
    pub frame: wgpu::BindGroupLayout,
    /// One material as each pane sees it, at a dynamic offset.
    pub surface: wgpu::BindGroupLayout,
    /// One material's maps.
    pub maps: wgpu::BindGroupLayout,
    /// A CPU renderer's picture.
    pub backdrop: wgpu::BindGroupLayout,
}

impl Layouts {
    /// The layouts on `device`.
    pub fn new(device: &wgpu::Device) -> Self {
        let layout = |types: &[BindingType]| {
            let entry = |(binding, &ty)| wgpu::BindGroupLayoutEntry {
                binding,
                visibility: ShaderStages::VERTEX_FRAGMENT,
                ty,
                count: None,
            };
            let entries: Vec<_> = (0..).zip(types).map(entry).collect();
            device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: None, entries: &entries })
        };
        let uniform = |has_dynamic_offset| BindingType::Buffer {
            ty: BufferBindingType::Uniform,
            has_dynamic_offset,
            min_binding_size: None,
        };
        let texture = BindingType::Texture {
            sample_type: wgpu::TextureSampleType::Float { filterable: false },
            view_dimension: wgpu::TextureViewDimension::D2,
            multisampled: false,
        };
        Self {
            frame: layout(&[uniform(false), uniform(false)]),
            surface: layout(&[uniform(true)]),
            maps: layout(&[uniform(false), texture, texture, texture, texture, texture, texture]),
            backdrop: layout(&[texture]),
        }
    }
}

/// What a pipeline draws.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Program {
    /// Lit surfaces.
    Material(Variant),
    /// A CPU renderer's picture.
    Backdrop,
    /// Surfaces that only hide the lines behind them.
    Depth,
    /// Meshes' edges.
    Wires,
    /// Free lines.
    Lines,
}

/// What a pipeline draws into.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Output {
    /// The colour format.
    pub format: TextureFormat,
    /// Hardware samples per pixel.
    pub samples: u32,
    /// How many colour targets.
    pub panes: usize,
}

/// Names one pipeline.
pub type Key = (Program, Output);

impl Gpu {
    /// The pipeline that runs `program`.
    pub(super) fn pipeline(&mut self, program: Program, output: Output) -> wgpu::RenderPipeline {
        let compile = || compile(&self.device, &self.layouts, program, output);
        self.pipelines.entry((program, output)).or_insert_with(compile).clone()
    }

    /// A bind group of `resources`, numbered from 0.
    pub(super) fn bind(&self, layout: &wgpu::BindGroupLayout, resources: &[wgpu::BindingResource]) -> wgpu::BindGroup {
        let entry = |(binding, resource): (u32, _)| wgpu::BindGroupEntry { binding, resource };
        let entries: Vec<_> = (0..).zip(resources.iter().cloned()).map(entry).collect();
        self.device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries: &entries })
    }
}

fn compile(device: &wgpu::Device, layouts: &Layouts, program: Program, output: Output) -> wgpu::RenderPipeline {
    const MESH: &[wgpu::VertexBufferLayout] = &[Vertex::LAYOUT, InstanceData::LAYOUT];
    let (vertex, fragment, buffers, second_group) = match program {
        Program::Material(_) => ("vertex", "fragment", MESH, Some(&layouts.surface)),
        Program::Backdrop => ("backdrop_vertex", "backdrop_fragment", &[][..], Some(&layouts.backdrop)),
        Program::Depth => ("depth_vertex", "color_fragment", MESH, None),
        Program::Wires => ("wire_vertex", "color_fragment", MESH, None),
        Program::Lines => ("line_vertex", "color_fragment", &[LINE_LAYOUT][..], None),
    };
    let lines = matches!(program, Program::Wires | Program::Lines);
    let mut primitive = wgpu::PrimitiveState::default();
    if lines {
        primitive.topology = PrimitiveTopology::LineList;
    }
    let source = if let Program::Material(variant) = program {
        primitive.front_face = if variant.mirrored { wgpu::FrontFace::Cw } else { wgpu::FrontFace::Ccw };
        primitive.cull_mode = variant.back_face.is_none().then_some(wgpu::Face::Back);
        variant.source()
    } else {
        overlay_source(output.panes)
    };
    let module = &device.create_shader_module(wgpu::ShaderModuleDescriptor {
        label: Some(vertex),
        source: wgpu::ShaderSource::Wgsl(source.into()),
    });
    let maps = matches!(program, Program::Material(variant) if variant.is_mapped()).then_some(&layouts.maps);
    let groups: Vec<_> = [&layouts.frame].into_iter().chain(second_group).chain(maps).map(Some).collect();
    let layout = device
        .create_pipeline_layout(&wgpu::PipelineLayoutDescriptor { bind_group_layouts: &groups, ..Default::default() });
    let target = wgpu::ColorTargetState {
        format: output.format,
        blend: lines.then_some(wgpu::BlendState::ALPHA_BLENDING),
        write_mask: if program == Program::Depth { wgpu::ColorWrites::empty() } else { wgpu::ColorWrites::ALL },
    };
    device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: Some(vertex),
        layout: Some(&layout),
        vertex: wgpu::VertexState {
            module,
            entry_point: Some(vertex),
            compilation_options: Default::default(),
            buffers,
        },
        fragment: Some(wgpu::FragmentState {
            module,
            entry_point: Some(fragment),
            compilation_options: Default::default(),
            targets: &vec![Some(target); output.panes],
        }),
        primitive,
        depth_stencil: Some(wgpu::DepthStencilState {
            format: DEPTH_FORMAT,
            depth_write_enabled: Some(matches!(program, Program::Material(_) | Program::Depth)),
            depth_compare: Some(match program {
                Program::Backdrop => CompareFunction::Always,
                Program::Lines => CompareFunction::GreaterEqual,
                _ => CompareFunction::Greater,
            }),
            stencil: Default::default(),
            bias: Default::default(),
        }),
        multisample: wgpu::MultisampleState { count: output.samples, ..Default::default() },
        multiview_mask: None,
        cache: None,
    })
}
