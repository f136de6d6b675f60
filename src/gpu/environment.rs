//! Environments on the device: each map uploaded once, and dropped when no stage holds it any more.

use std::collections::HashMap;
use std::sync::{Arc, Weak};

use encase::ShaderType;
use glam::{Vec2, Vec3};
use half::f16;
use rayon::prelude::*;
use wgpu::util::DeviceExt;

use super::device::Device;
use crate::environment::{CELLS_PER_PASS, EnvironmentLight, EnvironmentMap, POINTS_PER_PASS, lobe_points};

/// Larger maps are uploaded from their second mipmap on, which saves a gigabyte.
const MOST_SIDE: u32 = 8192;

/// `Environment` in panorama.wgsl.
#[derive(Clone, Copy, Debug, Default, ShaderType)]
pub struct EnvironmentData {
    scale: f32,
    shift: f32,
    turn: Vec2,
    cell_density: Vec2,
    finest_blur: f32,
    backdrop_level: f32,
    irradiance: [Vec3; 9],
}

/// `Cell` in panorama.wgsl.
#[derive(Clone, Copy, Debug, Default, ShaderType)]
pub struct CellData {
    direction: Vec3,
    density: f32,
    color: Vec3,
}

/// `Quadrature` in panorama.wgsl.
#[derive(Clone, Copy, Debug, ShaderType)]
pub struct QuadratureData {
    cells: [CellData; CELLS_PER_PASS],
    points: [Vec3; POINTS_PER_PASS],
}

impl QuadratureData {
    /// One `pass` of the integral over `light`.
    pub fn new(light: &EnvironmentLight, pass: u32) -> Self {
        let mut cells =
            light.cells(pass).map(|it| CellData { direction: it.direction, density: it.density, color: it.color });
        Self { cells: std::array::from_fn(|_| cells.next().unwrap_or_default()), points: lobe_points(pass) }
    }
}

/// A map in half floats, which unlike full ones every device can filter.
struct Uploaded {
    map: Weak<EnvironmentMap>,
    view: wgpu::TextureView,
    /// The map's mipmap that is the texture's first.
    first_level: usize,
    /// The map's radiance for a texel of 1. A real sun is past the greatest half float.
    unit: f32,
}

/// The maps uploaded so far.
#[derive(Default)]
pub struct Panoramas {
    by_id: HashMap<u64, Uploaded>,
    /// How many there have been.
    pub uploads: usize,
}

impl Panoramas {
    /// Frees the copies of maps that are gone.
    pub fn forget_unused(&mut self) {
        self.by_id.retain(|_, uploaded| uploaded.map.strong_count() > 0);
    }

    /// What the shaders need of `light`.
    pub fn get(&mut self, device: &Device, light: &EnvironmentLight) -> (EnvironmentData, wgpu::TextureView) {
        let &mut Uploaded { ref view, first_level, unit, .. } = self.by_id.entry(light.map.id()).or_insert_with(|| {
            self.uploads += 1;
            upload(device, &light.map)
        });
        let [least, per_brightness] = light.cell_density();
        let data = EnvironmentData {
            scale: light.intensity * unit,
            shift: light.shift,
            turn: light.turn,
            cell_density: Vec2::new(least, per_brightness * unit),
            finest_blur: light.map.finest_blur() * (1 << first_level) as f32,
            backdrop_level: light.backdrop_level().unwrap_or_default().saturating_sub(first_level) as f32,
            irradiance: light.irradiance(),
        };
        (data, view.clone())
    }
}

fn upload(device: &Device, map: &Arc<EnvironmentMap>) -> Uploaded {
    let most = device.wgpu.limits().max_texture_dimension_2d.min(MOST_SIDE);
    let first_level = map.levels().partition_point(|level| level.size.max_element() > most);
    let levels = &map.levels()[first_level..];
    let peak = levels[0].texels.par_iter().map(|texel| texel.max_element()).reduce(|| 0.0, f32::max);
    let unit = (peak / 32_768.0).max(1e-30);
    let halves = |texel: &Vec3| (*texel / unit).extend(1.0).to_array().map(|value| f16::from_f32(value).to_bits());
    let mut texels = Vec::with_capacity(levels.iter().map(|level| level.texels.len()).sum());
    levels.iter().for_each(|level| texels.par_extend(level.texels.par_iter().map(halves)));
    let descriptor = wgpu::TextureDescriptor {
        label: None,
        size: wgpu::Extent3d { width: levels[0].size.x, height: levels[0].size.y, depth_or_array_layers: 1 },
        mip_level_count: levels.len() as u32,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format: wgpu::TextureFormat::Rgba16Float,
        usage: wgpu::TextureUsages::TEXTURE_BINDING,
        view_formats: &[],
    };
    let bytes = bytemuck::cast_slice::<[u16; 4], u8>(&texels);
    let texture = device.wgpu.create_texture_with_data(&device.queue, &descriptor, Default::default(), bytes);
    Uploaded { map: Arc::downgrade(map), view: texture.create_view(&Default::default()), first_level, unit }
}
