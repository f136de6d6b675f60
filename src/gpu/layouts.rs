//! What the shaders bind.

use wgpu::{BindingType, BufferBindingType, SamplerBindingType, ShaderStages, TextureSampleType, TextureViewDimension};

use crate::stage::MAP_SLOTS;

/// The bind group layouts.
#[derive(Clone)]
pub struct Layouts {
    /// The frame, its lights, its environment and its shadow maps.
    pub frame: wgpu::BindGroupLayout,
    /// One material as each pane sees it, at a dynamic offset.
    pub surface: wgpu::BindGroupLayout,
    /// The same, with what models from files bind.
    pub file_surface: wgpu::BindGroupLayout,
    /// One material's maps.
    pub maps: wgpu::BindGroupLayout,
    /// A CPU renderer's picture.
    pub backdrop: wgpu::BindGroupLayout,
}

impl Layouts {
    /// The layouts on `device`.
    pub fn new(device: &wgpu::Device) -> Self {
        let layout = |visibility, types: &[BindingType]| {
            let entry = |(binding, &ty)| wgpu::BindGroupLayoutEntry { binding, visibility, ty, count: None };
            let entries: Vec<_> = (0..).zip(types).map(entry).collect();
            device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: None, entries: &entries })
        };
        let uniform = |has_dynamic_offset| BindingType::Buffer {
            ty: BufferBindingType::Uniform,
            has_dynamic_offset,
            min_binding_size: None,
        };
        let sampled =
            |sample_type, view_dimension| BindingType::Texture { sample_type, view_dimension, multisampled: false };
        let [texture, filtered] =
            [false, true].map(|filterable| sampled(TextureSampleType::Float { filterable }, TextureViewDimension::D2));
        let environment =
            [uniform(false), uniform(false), filtered, BindingType::Sampler(SamplerBindingType::Filtering)];
        let depths = sampled(TextureSampleType::Depth, TextureViewDimension::D2Array);
        let shadows = [uniform(false), depths, BindingType::Sampler(SamplerBindingType::Comparison)];
        Self {
            frame: layout(ShaderStages::VERTEX_FRAGMENT, &[&[uniform(false); 2][..], &environment, &shadows].concat()),
            surface: layout(ShaderStages::VERTEX_FRAGMENT, &[uniform(true)]),
            file_surface: layout(ShaderStages::VERTEX_FRAGMENT, &[uniform(true), uniform(false), texture]),
            maps: layout(ShaderStages::FRAGMENT, &[&[uniform(false)][..], &[texture; MAP_SLOTS]].concat()),
            backdrop: layout(ShaderStages::FRAGMENT, &[texture]),
        }
    }
}
