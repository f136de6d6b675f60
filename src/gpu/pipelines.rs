//! The render pipelines: each one's shader and fixed-function state.

use wgpu::{CompareFunction, PrimitiveTopology, TextureFormat};

use super::job::LINE_LAYOUT;
use super::layouts::Layouts;
use super::meshes::Vertex;
use super::shader::{material_source, overlay_source};
use super::targets::DEPTH_FORMAT;
use super::uniforms::InstanceData;
use super::variant::{DisplayKind, Variant};

/// What a pipeline draws.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Program {
    /// Lit surfaces.
    Material(Box<Variant>),
    /// A finished picture.
    Backdrop(DisplayKind),
    /// The environment, wherever nothing has been drawn.
    Panorama(DisplayKind),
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

/// The pipeline that runs `program`.
pub fn compile(device: &wgpu::Device, layouts: &Layouts, program: &Program, output: Output) -> wgpu::RenderPipeline {
    const MESH: &[wgpu::VertexBufferLayout] = &[Vertex::LAYOUT, InstanceData::LAYOUT];
    let (vertex, fragment, buffers, second_group) = match program {
        Program::Material(variant) if variant.files().next().is_some() => {
            ("vertex", "fragment", MESH, Some(&layouts.file_surface))
        }
        Program::Material(_) => ("vertex", "fragment", MESH, Some(&layouts.surface)),
        Program::Backdrop(_) => ("backdrop_vertex", "backdrop_fragment", &[][..], Some(&layouts.backdrop)),
        Program::Panorama(_) => ("panorama_vertex", "panorama_fragment", &[][..], None),
        Program::Depth => ("depth_vertex", "color_fragment", MESH, None),
        Program::Wires => ("wire_vertex", "color_fragment", MESH, None),
        Program::Lines => ("line_vertex", "color_fragment", &[LINE_LAYOUT][..], None),
    };
    let lines = matches!(program, Program::Wires | Program::Lines);
    let blended = matches!(program, Program::Material(variant) if variant.blended && !variant.pass.depth_only);
    // Without a fragment stage, devices fill a shadow map much faster.
    let has_fragment = !matches!(program, Program::Material(it) if it.pass.depth_only && !it.masked && !it.blended);
    let mut primitive = wgpu::PrimitiveState::default();
    if lines {
        primitive.topology = PrimitiveTopology::LineList;
    }
    let (source, constants) = if let Program::Material(variant) = program {
        primitive.front_face = if variant.mirrored { wgpu::FrontFace::Cw } else { wgpu::FrontFace::Ccw };
        primitive.cull_mode = variant.back_face.is_none().then_some(wgpu::Face::Back);
        (material_source(variant), variant.overrides())
    } else if let Program::Backdrop(display) | Program::Panorama(display) = program {
        (overlay_source(output.panes, *display), Vec::new())
    } else {
        (overlay_source(output.panes, DisplayKind::default()), Vec::new())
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
        blend: (lines || blended).then_some(wgpu::BlendState::ALPHA_BLENDING),
        write_mask: if *program == Program::Depth { wgpu::ColorWrites::empty() } else { wgpu::ColorWrites::ALL },
    };
    let options = wgpu::PipelineCompilationOptions { constants: &constants, ..Default::default() };
    device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: Some(vertex),
        layout: Some(&layout),
        vertex: wgpu::VertexState { module, entry_point: Some(vertex), compilation_options: options.clone(), buffers },
        fragment: has_fragment.then_some(wgpu::FragmentState {
            module,
            entry_point: Some(fragment),
            compilation_options: options.clone(),
            targets: &vec![Some(target); output.panes],
        }),
        primitive,
        depth_stencil: Some(wgpu::DepthStencilState {
            format: DEPTH_FORMAT,
            depth_write_enabled: Some(!blended && matches!(program, Program::Material(_) | Program::Depth)),
            depth_compare: Some(match program {
                Program::Backdrop(_) => CompareFunction::Always,
                Program::Lines | Program::Panorama(_) => CompareFunction::GreaterEqual,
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
