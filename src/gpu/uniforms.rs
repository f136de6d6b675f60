//! Values laid out as the shaders declare them.

use bytemuck::{Pod, Zeroable};
use glam::{Mat4, UVec2, Vec3, Vec4};

use super::variant::kind_code;
use crate::optics::{Lamp, Surface};
use crate::scene::{LightKind, limits};
use crate::stage::{Instance, Rig};

/// `Frame` in frame.wgsl.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct FrameData {
    clip_from_offset: Mat4,
    view_from_offset: [Vec4; 3],
    forward: Vec3,
    lamp_count: u32,
    depth_range_and_target_distance: Vec4,
}

impl FrameData {
    /// The frame for a picture of `size`, with `crop` applied in clip space. Nothing is drawn beyond depth `far`.
    pub fn new(rig: &Rig, size: UVec2, far: f32, crop: Mat4) -> Self {
        let view = rig.viewpoint.view_from_offset();
        Self {
            clip_from_offset: crop * rig.viewpoint.clip_from_view(size, far) * Mat4::from_mat3(view),
            view_from_offset: [view.x_axis, view.y_axis, view.z_axis].map(|column| column.extend(0.0)),
            forward: rig.viewpoint.forward,
            lamp_count: rig.lamps.len().min(limits::LIGHTS) as u32,
            depth_range_and_target_distance: Vec4::new(
                rig.depth_range.0,
                rig.depth_range.1,
                rig.viewpoint.distance,
                0.0,
            ),
        }
    }
}

/// `Lamp` in optics.wgsl.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct LampData {
    position: Vec3,
    kind: u32,
    direction_and_cos_angle: Vec4,
    color_and_exponent: Vec4,
    attenuation: Vec4,
}

impl LampData {
    /// The whole array of lamps that the shader declares.
    pub fn all(rig: &Rig) -> Vec<Self> {
        let data = |lamp: &Lamp| Self {
            position: lamp.position - rig.viewpoint.position,
            kind: kind_code(lamp.kind).into(),
            direction_and_cos_angle: lamp.direction.extend(lamp.cos_angle),
            color_and_exponent: lamp.color.extend(if let LightKind::Spot { exponent, .. } = lamp.kind {
                exponent
            } else {
                0.0
            }),
            attenuation: lamp.attenuation.extend(0.0),
        };
        rig.lamps.iter().map(data).chain(std::iter::repeat(Self::zeroed())).take(limits::LIGHTS).collect()
    }
}

/// A `Surface` of optics.wgsl for each pane, padded to a multiple of the 256 bytes that dynamic offsets need.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct SurfaceData([Vec4; 32]);

impl SurfaceData {
    /// `surfaces` for the shader.
    pub fn new(surfaces: impl Iterator<Item = Surface>) -> Self {
        let mut data = Self::zeroed();
        for (place, surface) in data.0.chunks_exact_mut(6).zip(surfaces) {
            place.copy_from_slice(&[
                surface.emissive.extend(surface.shininess),
                surface.ambient.extend(surface.roughness),
                surface.diffuse.extend(0.0),
                surface.specular.extend(0.0),
                surface.f0.extend(0.0),
                surface.eta.extend(0.0),
            ]);
        }
        data
    }
}

/// The per-instance vertex attributes.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct InstanceData {
    rows: [Vec4; 3],
    normal_columns: [Vec3; 3],
    object_from_mesh: Vec3,
}

impl InstanceData {
    /// How the shaders read it.
    pub const LAYOUT: wgpu::VertexBufferLayout<'static> = wgpu::VertexBufferLayout {
        array_stride: size_of::<Self>() as u64,
        step_mode: wgpu::VertexStepMode::Instance,
        attributes: &wgpu::vertex_attr_array![
            5 => Float32x4, 6 => Float32x4, 7 => Float32x4,
            8 => Float32x3, 9 => Float32x3, 10 => Float32x3, 11 => Float32x3,
        ],
    };

    /// `instance`, placed relative to `eye`.
    pub fn new(instance: &Instance, eye: Vec3) -> Self {
        let mut offset_from_mesh = Mat4::from(instance.world_from_mesh);
        offset_from_mesh.w_axis -= eye.extend(0.0);
        let normals = instance.normal_matrix();
        Self {
            rows: [0, 1, 2].map(|row| offset_from_mesh.row(row)),
            normal_columns: [0, 1, 2].map(|column| normals.col(column).into()),
            object_from_mesh: instance.object_from_mesh,
        }
    }
}
