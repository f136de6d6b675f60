//! A material's maps on the device. Textures are uploaded once, and dropped when no material holds them any more.

use std::collections::HashMap;
use std::sync::{Arc, Weak};

use wgpu::util::DeviceExt;
use wgpu::{BindingResource, TextureFormat, TextureUsages, TextureView};

use super::device::Device;
use super::uniforms::LayerData;
use crate::stage::TexturedMaterial;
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

    /// The bind group of the maps of `material`.
    pub fn bind(
        &mut self,
        device: &Device,
        layout: &wgpu::BindGroupLayout,
        material: &TexturedMaterial,
    ) -> anyhow::Result<wgpu::BindGroup> {
        let data = |layer: &Layer| {
            let size = texture_of(layer).map_or(layer.size, |texture| fitting_level(device, texture).1);
            LayerData::new(layer, size)
        };
        let layers = material.layers.each_ref().map(|layer| layer.as_ref().map(data).unwrap_or_default());
        let layers = device.uniform(&layers)?;
        let views = material.layers.iter().map(|layer| self.texels(device, layer.as_ref())).collect::<Vec<_>>();
        let resources = [layers.as_entire_binding()].into_iter().chain(views.iter().map(BindingResource::TextureView));
        Ok(device.bind(layout, &resources.collect::<Vec<_>>()))
    }

    fn texels(&mut self, device: &Device, layer: Option<&Layer>) -> TextureView {
        let Some(texture) = layer.and_then(texture_of) else {
            let make =
                || device.texture(glam::UVec2::ONE, TextureFormat::Rgba8Unorm, 1, TextureUsages::TEXTURE_BINDING);
            let blank = self.blank.clone().unwrap_or_else(|| make().create_view(&Default::default()));
            return self.blank.insert(blank).clone();
        };
        let upload = || (Arc::downgrade(texture), upload(device, texture));
        self.uploaded.entry(texture.id()).or_insert_with(upload).1.clone()
    }
}

/// The texels that `layer` needs on the device.
pub fn texture_of(layer: &Layer) -> Option<&Arc<Texture>> {
    if let Pattern::Picture(texture) | Pattern::Ramp(texture) = &layer.pattern { Some(texture) } else { None }
}

/// The finest mipmap of `texture` that the device can hold, and its size.
fn fitting_level(device: &Device, texture: &Texture) -> (usize, glam::UVec2) {
    let (most, size) = (device.wgpu.limits().max_texture_dimension_2d, texture.size());
    let level = (0..).take_while(|level| size.max_element() >> level > most).count();
    (level, (size >> level as u32).max(glam::UVec2::ONE))
}

fn upload(device: &Device, texture: &Texture) -> TextureView {
    fn bytes(texels: &Texels) -> &[u8] {
        match texels {
            Texels::Srgb(texels) | Texels::Bytes(texels) => texels.as_flattened(),
            Texels::Floats(texels) => bytemuck::cast_slice(texels),
        }
    }
    let (first, size) = fitting_level(device, texture);
    let levels = &texture.levels()[first..];
    let descriptor = wgpu::TextureDescriptor {
        label: None,
        size: wgpu::Extent3d { width: size.x, height: size.y, depth_or_array_layers: 1 },
        mip_level_count: levels.len() as u32,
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
    let data = levels.iter().map(bytes).collect::<Vec<_>>().concat();
    device
        .wgpu
        .create_texture_with_data(&device.queue, &descriptor, Default::default(), &data)
        .create_view(&Default::default())
}
