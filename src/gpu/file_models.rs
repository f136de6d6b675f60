//! What lighting models from files bind: their parameters, and a measured material's table.

use std::collections::HashMap;
use std::sync::{Arc, Weak};

use encase::ShaderType;
use glam::{UVec2, Vec4};
use wgpu::util::DeviceExt;
use wgpu::{BindingResource, TextureFormat, TextureUsages, TextureView};

use super::device::Device;
use super::variant::MOST_PANES;
use crate::brdf::{FileModel, limits};
use crate::optics::FileLighting;

/// `Binding` in files.wgsl.
#[derive(Clone, Copy, Debug, Default, ShaderType)]
pub struct BindingData {
    parameters: [Vec4; limits::PARAMETERS],
    ior: f32,
}

/// The tables uploaded so far.
#[derive(Default)]
pub struct Tables(HashMap<u64, (Weak<FileModel>, TextureView)>);

impl Tables {
    /// Frees the copies of tables that are gone.
    pub fn forget_unused(&mut self) {
        self.0.retain(|_, (model, _)| model.strong_count() > 0);
    }

    /// The bind group of `materials`, and of each pane's model if that is from a file.
    pub fn bind(
        &mut self,
        device: &Device,
        layout: &wgpu::BindGroupLayout,
        materials: wgpu::BufferBinding,
        panes: &[Option<FileLighting>],
    ) -> anyhow::Result<Option<wgpu::BindGroup>> {
        // A pass has at most one measured material; any other model gets a blank table.
        let Some(file) = panes.iter().flatten().map(FileLighting::file).max_by_key(|it| it.table().is_some()) else {
            return Ok(None);
        };
        let mut data = [BindingData::default(); MOST_PANES];
        for (data, values) in data.iter_mut().zip(panes).filter_map(|(data, it)| Some((data, it.as_ref()?.values()))) {
            data.parameters.iter_mut().zip(&values.parameters).for_each(|(to, from)| *to = *from);
            data.ior = values.material.ior;
        }
        let (_, table) = self.0.entry(file.id()).or_insert_with(|| (Arc::downgrade(file), upload(device, file)));
        let data = device.uniform(&data)?;
        let resources =
            [BindingResource::Buffer(materials), data.as_entire_binding(), BindingResource::TextureView(table)];
        Ok(Some(device.bind(layout, &resources)))
    }
}

fn upload(device: &Device, file: &FileModel) -> TextureView {
    let (size, numbers) = file.table().map_or((UVec2::ONE, &[0.0; 4][..]), |table| (table.size(), table.numbers()));
    let descriptor = wgpu::TextureDescriptor {
        label: None,
        size: wgpu::Extent3d { width: size.x, height: size.y, depth_or_array_layers: 1 },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format: TextureFormat::Rgba32Float,
        usage: TextureUsages::TEXTURE_BINDING,
        view_formats: &[],
    };
    let bytes = bytemuck::cast_slice(numbers);
    device
        .wgpu
        .create_texture_with_data(&device.queue, &descriptor, Default::default(), bytes)
        .create_view(&Default::default())
}
