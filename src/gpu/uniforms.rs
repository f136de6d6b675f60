//! The shaders' inputs. encase lays the uniforms out, and a test holds each against its WGSL struct.

use bytemuck::{Pod, Zeroable};
use encase::ShaderType;
use glam::{DMat3, Mat3, Mat4, UVec2, Vec2, Vec3, Vec4};

use super::variant::{EnvironmentKind, Variant, kind_code};
use crate::environment::SpecularLobe;
use crate::optics::{PosedLight, Surface};
use crate::scene::{LightKind, Material, Shading, limits};
use crate::stage::{BaseMaterial, Instance, ShadingContext, SurfaceShader};
use crate::texture::Layer;

/// `Frame` in frame.wgsl.
#[derive(Clone, Copy, Debug, Default, ShaderType)]
pub struct FrameData {
    clip_from_offset: Mat4,
    view_from_offset: Mat3,
    direction_from_clip: Mat3,
    forward: Vec3,
    light_count: u32,
    depth_range: Vec2,
    target_distance: f32,
    exposure: f32,
}

impl FrameData {
    /// The frame for a picture of `size`, with `crop` applied in clip space. Nothing is drawn beyond depth `far`.
    pub fn new(context: &ShadingContext, size: UVec2, far: f32, crop: Mat4) -> Self {
        let view_from_offset = context.viewpoint.view_from_offset();
        let clip_from_offset = crop * context.viewpoint.clip_from_view(size, far) * Mat4::from_mat3(view_from_offset);
        let direction_from_clip = match context.viewpoint.orthographic {
            true => Mat3::from_cols(Vec3::ZERO, Vec3::ZERO, context.viewpoint.forward),
            false => {
                let [x, y, w] = [0, 1, 3].map(|row| clip_from_offset.row(row).truncate().as_dvec3());
                DMat3::from_cols(x, y, w).transpose().inverse().as_mat3()
            }
        };
        Self {
            clip_from_offset,
            view_from_offset,
            direction_from_clip,
            forward: context.viewpoint.forward,
            light_count: context.lights.len().min(limits::LIGHTS) as u32,
            depth_range: context.depth_range.into(),
            target_distance: context.viewpoint.distance,
            exposure: 1.0,
        }
    }

    /// The same frame, brightened by so many `stops`.
    pub fn exposed(self, stops: f32) -> Self {
        Self { exposure: stops.exp2(), ..self }
    }
}

/// `Light` in optics.wgsl.
#[derive(Clone, Copy, Debug, Default, ShaderType)]
pub struct LightData {
    position: Vec3,
    kind: u32,
    direction: Vec3,
    cos_angle: f32,
    color: Vec3,
    exponent: f32,
    attenuation: Vec3,
}

impl LightData {
    /// The whole array of lights that the shader declares.
    pub fn all(context: &ShadingContext) -> [Self; limits::LIGHTS] {
        let data = |light: &PosedLight| Self {
            position: light.position - context.viewpoint.position,
            kind: kind_code(light.kind).into(),
            direction: light.direction,
            cos_angle: light.cos_angle,
            color: light.color,
            exponent: if let LightKind::Spot { exponent, .. } = light.kind { exponent } else { 0.0 },
            attenuation: light.attenuation,
        };
        std::array::from_fn(|index| context.lights.get(index).map(data).unwrap_or_default())
    }
}

/// `Surface` in optics.wgsl.
#[derive(Clone, Copy, Debug, Default, ShaderType)]
pub struct SurfaceData {
    emissive: Vec3,
    shininess: f32,
    ambient: Vec3,
    roughness: f32,
    diffuse: Vec3,
    diffuse_weight: f32,
    specular: Vec3,
    specular_weight: f32,
    f0: Vec3,
    eta: Vec3,
}

impl SurfaceData {
    fn new(surface: &Surface) -> Self {
        let Surface {
            emissive,
            ambient,
            diffuse,
            specular,
            shininess,
            diffuse_weight,
            specular_weight,
            roughness,
            f0,
            eta,
        } = *surface;
        Self { emissive, shininess, ambient, roughness, diffuse, diffuse_weight, specular, specular_weight, f0, eta }
    }
}

/// `Material` in material.wgsl.
#[derive(Clone, Copy, Debug, Default, ShaderType)]
pub struct MaterialData {
    surface: SurfaceData,
    metal_color: Vec3,
    metallic: f32,
    unlit_color: Vec3,
    metal_weight: f32,
    exponent_scale: f32,
    opacity: f32,
    alpha_cutoff: f32,
    lobe: Vec3,
    lobe_gains: Vec4,
}

impl MaterialData {
    /// `material` as `shader` lights it. Its surface is the one before maps only if each pixel finds its own.
    pub fn new(material: &Material, shader: &SurfaceShader, variant: &Variant) -> Self {
        let BaseMaterial { surface, metallic, metal_color, metal_weight, unlit_color, exponent_scale } = shader.base;
        let lit = if variant.varies && shader.shading == Shading::Phong { surface } else { shader.surface };
        let surface = SurfaceData::new(&Surface { emissive: surface.emissive, ..lit });
        let Material { opacity, alpha_cutoff, .. } = *material;
        let lobe =
            variant.pass.environment.map(|_| SpecularLobe::measure(&shader.model, &shader.surface)).unwrap_or_default();
        let previews = variant.pass.environment == Some(EnvironmentKind::Preview);
        let lobe_gains = if previews { lobe.gains(&shader.model, &shader.surface) } else { Vec4::ZERO };
        let lobe = lobe.coefficients;
        Self {
            surface,
            metal_color,
            metallic,
            unlit_color,
            metal_weight,
            exponent_scale,
            opacity,
            alpha_cutoff,
            lobe,
            lobe_gains,
        }
    }
}

/// `Layer` in maps.wgsl.
#[derive(Clone, Copy, Debug, Default, ShaderType)]
pub struct LayerData {
    scale: Vec3,
    strength: f32,
    offset: Vec3,
    first_color: Vec3,
    second_color: Vec3,
    size: Vec2,
    turn: Vec2,
}

impl LayerData {
    /// `layer` for the shader, which has its texels at `size`.
    pub fn new(&Layer { ref map, colors: (first_color, second_color), .. }: &Layer, size: UVec2) -> Self {
        let (scale, strength, offset) = (map.scale, map.strength, map.offset);
        Self {
            scale,
            strength,
            offset,
            first_color,
            second_color,
            size: size.as_vec2(),
            turn: Vec2::from_angle(map.rotation.to_radians()),
        }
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
