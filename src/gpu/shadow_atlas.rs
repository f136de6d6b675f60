//! Where shadow maps lie on the device: a texture array for each size, which all panes share.

use std::collections::HashMap;
use std::sync::Arc;

use encase::ShaderType;
use glam::{UVec2, UVec4, Vec2, Vec3, vec2, vec3};

use super::device::Device;
use super::targets::DEPTH_FORMAT;
use super::variant::ShadowKind;
use crate::scene::ShadowMap;
use crate::scene::limits::SHADOWED_LIGHTS;
use crate::stage::{Face, ShadingContext, ShadowMaps};

/// A light has at most one whole map and a cube.
pub const MOST_FACES: usize = 7 * SHADOWED_LIGHTS;
/// An array is freed once so many pictures have been drawn without it.
const PATIENCE: u32 = 64;

/// One layer of an array: a whole map, or up to four faces of a cube.
pub struct Layer<'a> {
    /// Their light's place in the scene's list.
    pub light: usize,
    /// In reading order.
    pub faces: &'a [Arc<Face>],
}

impl<'a> Layer<'a> {
    /// The layers that hold `maps`.
    pub fn all(maps: &'a ShadowMaps) -> Vec<Self> {
        let mut layers = Vec::new();
        for light in &maps.lights {
            let (whole, cube) = light.faces.split_at(light.faces.partition_point(|face| face.side == maps.size));
            layers.extend(whole.chunks(1).chain(cube.chunks(4)).map(|faces| Self { light: light.index, faces }));
        }
        layers
    }

    /// Each face, with its first texel.
    pub fn tiles(&self) -> impl Iterator<Item = (&'a Face, Vec2)> + use<'a> {
        (0..).zip(self.faces).map(|(place, face)| (&**face, (face.side * UVec2::new(place % 2, place / 2)).as_vec2()))
    }
}

/// The array of one size.
pub struct Atlas {
    /// All of its layers.
    pub view: wgpu::TextureView,
    /// For each layer, the faces that are drawn in it, by [`Face::id`].
    pub contents: Vec<Vec<u64>>,
    idle: u32,
}

impl Atlas {
    /// An array of at least so many `layers`, `size` texels a side.
    pub fn new(device: &Device, size: u32, layers: usize) -> Self {
        // For OpenGL, wgpu makes one layer a plain texture, and a multiple of six a cube map.
        let layers = if layers.is_multiple_of(6) { layers + 1 } else { layers }.max(2);
        let texture = device.wgpu.create_texture(&wgpu::TextureDescriptor {
            label: None,
            size: wgpu::Extent3d { width: size, height: size, depth_or_array_layers: layers as u32 },
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format: DEPTH_FORMAT,
            usage: wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::TEXTURE_BINDING,
            view_formats: &[],
        });
        Self { view: texture.create_view(&Default::default()), contents: vec![Vec::new(); layers], idle: 0 }
    }

    /// One layer, to draw into.
    pub fn target(&self, layer: usize) -> wgpu::TextureView {
        self.view.texture().create_view(&wgpu::TextureViewDescriptor {
            dimension: Some(wgpu::TextureViewDimension::D2),
            base_array_layer: layer as u32,
            array_layer_count: Some(1),
            ..Default::default()
        })
    }
}

/// The arrays in use, by their size.
#[derive(Default)]
pub struct Atlases {
    by_size: HashMap<u32, Atlas>,
    /// How many faces have been drawn into them.
    pub faces_drawn: usize,
}

impl Atlases {
    /// Counts a picture, and frees the arrays that have long been idle.
    pub fn forget_unused(&mut self) {
        self.by_size.values_mut().for_each(|atlas| atlas.idle += 1);
        self.by_size.retain(|_, atlas| atlas.idle < PATIENCE);
    }

    /// The array of `size`, with room for so many `layers`.
    pub fn get(&mut self, device: &Device, size: u32, layers: usize) -> &mut Atlas {
        self.by_size.retain(|&other, atlas| other != size || atlas.contents.len() >= layers);
        let atlas = self.by_size.entry(size).or_insert_with(|| Atlas::new(device, size, layers));
        atlas.idle = 0;
        atlas
    }
}

/// `ShadowFace` in shadows.wgsl. No point lies within the default one.
#[derive(Clone, Copy, Debug, Default, ShaderType)]
pub struct FaceData {
    position: Vec3,
    spread: Vec2,
    depth_terms: Vec3,
    right: Vec3,
    side: f32,
    up: Vec3,
    slack: f32,
    forward: Vec3,
    layer: i32,
    corner: Vec2,
}

impl FaceData {
    fn new(face: &Face, layer: usize, corner: Vec2, camera: Vec3) -> Self {
        let (eye, near) = (&face.viewpoint, face.viewpoint.near);
        // As `Viewpoint::clip_from_view` stores them.
        let span = (face.far - near).max(1e-6);
        let (spread, depth_terms) = match eye.orthographic {
            true => (vec2(eye.half_height, 0.0), vec3(1.0 + near / span, -1.0 / span, 0.0)),
            false => (vec2(0.0, eye.half_height), near * Vec3::Z),
        };
        Self {
            position: eye.position - camera,
            spread,
            depth_terms,
            right: eye.right,
            side: face.side as f32,
            up: eye.up,
            slack: face.slack,
            forward: eye.forward,
            layer: layer as i32,
            corner,
        }
    }
}

/// `Shadows` in shadows.wgsl.
#[derive(Clone, Copy, Debug, ShaderType)]
pub struct ShadowsData {
    bias: f32,
    slope_bias: f32,
    pcf_radius: i32,
    size: f32,
    ranges: [UVec4; SHADOWED_LIGHTS],
    faces: [FaceData; MOST_FACES],
}

impl ShadowsData {
    /// The faces of the lights of `context`, in `layers` of `size`.
    pub fn new(context: &ShadingContext, settings: ShadowMap, size: u32, layers: &[Layer]) -> Self {
        let (mut ranges, mut faces) = ([UVec4::ZERO; SHADOWED_LIGHTS], [FaceData::default(); MOST_FACES]);
        let mut end = SHADOWED_LIGHTS;
        for (place, light) in context.lights.iter().enumerate().take(SHADOWED_LIGHTS) {
            let own = layers.iter().enumerate().filter(|(_, layer)| layer.light == light.index);
            let mut tiles = own.flat_map(|(number, layer)| {
                layer.tiles().map(move |(face, corner)| FaceData::new(face, number, corner, context.viewpoint.position))
            });
            (faces[place], ranges[place].x) = (tiles.next().unwrap_or_default(), end as u32);
            for face in tiles {
                (faces[end], end) = (face, end + 1);
            }
            ranges[place].y = end as u32;
        }
        let ShadowMap { bias, slope_bias, pcf_radius, .. } = settings;
        Self { bias, slope_bias, pcf_radius: pcf_radius as i32, size: size as f32, ranges, faces }
    }

    /// What a shader for these and so many `lights` must be able to do.
    pub fn kind(&self, lights: usize) -> ShadowKind {
        let many_faces = self.ranges.iter().any(|range| range.y > range.x);
        ShadowKind { lights: lights.min(SHADOWED_LIGHTS), many_faces, wide_pcf: self.pcf_radius > 1 }
    }
}
