//! The samplers, and what is bound where a pass has no environment or no shadow maps.

use wgpu::{AddressMode, FilterMode, SamplerDescriptor, TextureFormat, TextureUsages};

use super::device::Device;
use super::shadow_atlas::Atlas;

/// Made once for a device.
pub struct Fixtures {
    /// Trilinear, and wrapping round in longitude.
    pub panorama_sampler: wgpu::Sampler,
    /// Blends four comparisons, each 1 where the point is at least as near as the map.
    pub shadow_sampler: wgpu::Sampler,
    /// For a uniform that the shader does not read.
    pub blank_uniform: wgpu::Buffer,
    /// The same for the environment's texture.
    pub blank_panorama: wgpu::TextureView,
    /// The same for the shadow maps.
    pub blank_depths: wgpu::TextureView,
}

impl Fixtures {
    /// Those of `device`.
    pub fn new(device: &Device) -> Self {
        let bilinear =
            SamplerDescriptor { mag_filter: FilterMode::Linear, min_filter: FilterMode::Linear, ..Default::default() };
        let panorama = device.texture(glam::UVec2::ONE, TextureFormat::Rgba16Float, 1, TextureUsages::TEXTURE_BINDING);
        Self {
            panorama_sampler: device.wgpu.create_sampler(&SamplerDescriptor {
                address_mode_u: AddressMode::Repeat,
                mipmap_filter: wgpu::MipmapFilterMode::Linear,
                ..bilinear.clone()
            }),
            shadow_sampler: device
                .wgpu
                .create_sampler(&SamplerDescriptor { compare: Some(wgpu::CompareFunction::GreaterEqual), ..bilinear }),
            blank_uniform: device.wgpu.create_buffer(&wgpu::BufferDescriptor {
                label: None,
                size: 16,
                usage: wgpu::BufferUsages::UNIFORM,
                mapped_at_creation: false,
            }),
            blank_panorama: panorama.create_view(&Default::default()),
            blank_depths: Atlas::new(device, 1, 1).view,
        }
    }
}
