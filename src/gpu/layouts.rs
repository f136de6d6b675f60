//! What the shaders bind.

use wgpu::{BindingType, BufferBindingType, ShaderStages};

use crate::stage::MAP_SLOTS;

/// The bind group layouts.
#[derive(Clone)]
pub struct Layouts {
    /// The frame and its lights.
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
        let texture = BindingType::Texture {
            sample_type: wgpu::TextureSampleType::Float { filterable: false },
            view_dimension: wgpu::TextureViewDimension::D2,
            multisampled: false,
        };
        Self {
            frame: layout(ShaderStages::VERTEX_FRAGMENT, &[uniform(false), uniform(false)]),
            surface: layout(ShaderStages::VERTEX_FRAGMENT, &[uniform(true)]),
            file_surface: layout(ShaderStages::VERTEX_FRAGMENT, &[uniform(true), uniform(false), texture]),
            maps: layout(ShaderStages::FRAGMENT, &[&[uniform(false)][..], &[texture; MAP_SLOTS]].concat()),
            backdrop: layout(ShaderStages::FRAGMENT, &[texture]),
        }
    }
}
