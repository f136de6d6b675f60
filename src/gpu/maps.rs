//! A material's maps on the device. Textures are uploaded once, and dropped when no look holds them any more.

use std::collections::HashMap;
use std::sync::{Arc, Weak};

use glam::Vec4;
use wgpu::util::DeviceExt;
use wgpu::{BindingResource, TextureFormat, TextureUsages, TextureView};

use super::{Gpu, buffer};
use crate::stage::Look;
use crate::texture::{Layer, Pattern, Texels, Texture};

/// The textures uploaded so far.
#[derive(Default)]
pub struct Textures {
    uploaded: HashMap<u64, (Weak<Texture>, TextureView)>,
    /// Bound to the slots that have no texels.
    blank: Option<TextureView>,
}

impl Textures {
    /// Frees the copies of textures that are gone.
    pub fn forget_unused(&mut self) {
        self.uploaded.retain(|_, (texture, _)| texture.strong_count() > 0);
    }
}

impl Gpu {
    /// The bind group of the maps of `look`.
    pub(super) fn maps(&mut self, look: &Look) -> anyhow::Result<wgpu::BindGroup> {
        let layers = look.layers.each_ref().map(|layer| layer.as_ref().map(layer_data).unwrap_or_default());
        let layers = buffer(&self.device, &layers, wgpu::BufferUsages::UNIFORM)?;
        let views = look.layers.iter().map(|layer| self.texels(layer.as_ref())).collect::<anyhow::Result<Vec<_>>>()?;
        let resources = [layers.as_entire_binding()].into_iter().chain(views.iter().map(BindingResource::TextureView));
        Ok(self.bind(&self.layouts.maps, &resources.collect::<Vec<_>>()))
    }

    fn texels(&mut self, layer: Option<&Layer>) -> anyhow::Result<TextureView> {
        let Some(Layer { pattern: Pattern::Picture(texture) | Pattern::Ramp(texture), .. }) = layer else {
            let make = || self.texture(glam::UVec2::ONE, TextureFormat::Rgba8Unorm, 1, TextureUsages::TEXTURE_BINDING);
            let blank = self.textures.blank.clone().unwrap_or_else(|| make().create_view(&Default::default()));
            return Ok(self.textures.blank.insert(blank).clone());
        };
        let (size, most) = (texture.size(), self.device.limits().max_texture_dimension_2d);
        anyhow::ensure!(size.max_element() <= most, "a texture is past the graphics device's limit of {most} a side");
        let upload = || (Arc::downgrade(texture), upload(&self.device, &self.queue, texture));
        Ok(self.textures.uploaded.entry(texture.id()).or_insert_with(upload).1.clone())
    }
}

/// `Layer` in maps.wgsl.
fn layer_data(Layer { map, colors, size, .. }: &Layer) -> [Vec4; 5] {
    let padded = [map.offset, colors.0, colors.1, size.as_vec2().extend(0.0)].map(|value| value.extend(0.0));
    [map.scale.extend(map.strength), padded[0], padded[1], padded[2], padded[3]]
}

fn upload(device: &wgpu::Device, queue: &wgpu::Queue, texture: &Texture) -> TextureView {
    fn bytes(texels: &Texels) -> &[u8] {
        match texels {
            Texels::Srgb(texels) | Texels::Bytes(texels) => texels.as_flattened(),
            Texels::Floats(texels) => bytemuck::cast_slice(texels),
        }
    }
    let descriptor = wgpu::TextureDescriptor {
        label: None,
        size: wgpu::Extent3d { width: texture.size().x, height: texture.size().y, depth_or_array_layers: 1 },
        mip_level_count: texture.levels().len() as u32,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format: match texture.levels()[0] {
            Texels::Srgb(_) => TextureFormat::Rgba8UnormSrgb,
            Texels::Bytes(_) => TextureFormat::Rgba8Unorm,
            Texels::Floats(_) => TextureFormat::Rgba32Float,
        },
        usage: TextureUsages::TEXTURE_BINDING,
        view_formats: &[],
    };
    let data = texture.levels().iter().map(bytes).collect::<Vec<_>>().concat();
    device.create_texture_with_data(queue, &descriptor, Default::default(), &data).create_view(&Default::default())
}
