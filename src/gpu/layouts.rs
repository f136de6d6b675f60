//! What the shaders bind.

use wgpu::{BindingType, BufferBindingType, ShaderStages};

/// The bind group layouts.
#[derive(Clone)]
pub struct Layouts {
    /// The frame and its lights.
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
