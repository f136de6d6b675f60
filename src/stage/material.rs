//! A material with its textures at hand.

use std::sync::Arc;

use glam::Vec3;

use super::viewpoint::Viewpoint;
use crate::scene::{AlphaMode, Material};
use crate::texture::{Footprint, Layer, Reading, Texel, Texture, ViewSpace};

/// How many maps a material can have.
pub const MAP_SLOTS: usize = Reading::OF_MAPS.len();
/// The least cosine between a mapped normal and the way to the eye.
const LEAST_FACING: f32 = 0.02;

/// A material that is ready to draw.
#[derive(Debug)]
pub struct TexturedMaterial {
    /// Its parameters.
    pub parameters: Material,
    /// Its maps, in the order of [`Material::maps`].
    pub layers: [Option<Layer>; MAP_SLOTS],
    /// The means of the maps that say what kind of surface it is. Lighting at vertices uses these.
    pub mean: Texel,
}

impl TexturedMaterial {
    /// `material`, with `picture` giving the texture at a path if it is loaded.
    pub fn new(material: &Material, picture: impl Fn(&str, Reading) -> Option<Arc<Texture>>) -> Self {
        let maps = material.maps();
        let layers: [_; MAP_SLOTS] =
            std::array::from_fn(|slot| Layer::new(maps[slot].1.as_ref()?, Reading::OF_MAPS[slot], &picture));
        let [color, _, _, _, _, _, perceptual_roughness, metallic, specular, _, _] = &layers;
        let mean_color = |layer: Option<&Layer>| layer.map_or(Vec3::ONE, |layer| layer.mean().0);
        let mean = Texel {
            tint: mean_color(color.as_ref().filter(|_| material.metallic > 0.0)),
            perceptual_roughness: perceptual_roughness.as_ref().map(|it| inverted(it, it.map.strength * it.mean().1)),
            metallic: metallic.as_ref().map_or(1.0, |layer| inverted(layer, layer.mean().1)),
            specular: mean_color(specular.as_ref()),
            ..Texel::PLAIN
        };
        Self { parameters: material.clone(), layers, mean }
    }

    /// Whether [`TexturedMaterial::texel`] can say anything. Renderers skip the footprint where it cannot.
    pub fn is_mapped(&self) -> bool {
        self.layers.iter().any(Option::is_some)
    }

    /// Whether [`TexturedMaterial::coverage`] can be below 1.
    pub fn has_holes(&self) -> bool {
        self.alpha().is_some() || self.parameters.opacity < 1.0
    }

    /// Whether it can be between 0 and 1.
    pub fn is_blended(&self) -> bool {
        self.parameters.opacity < 1.0 || (self.alpha().is_some() && self.parameters.alpha_mode == AlphaMode::Blend)
    }

    /// Whether its normal map would use a mesh's stored tangents.
    pub fn reads_stored_tangents(&self) -> bool {
        let [_, _, normals, ..] = &self.layers;
        normals.as_ref().is_some_and(Layer::follows_stored_tangents)
    }

    /// The share of rays that the surface stops here, from 0 to 1.
    pub fn coverage(&self, footprint: &Footprint, viewpoint: &Viewpoint) -> f32 {
        let Material { opacity, alpha_mode, alpha_cutoff, .. } = self.parameters;
        let Some(layer) = self.alpha() else { return opacity };
        let view = &view_space(viewpoint);
        opacity
            * match alpha_mode {
                AlphaMode::Mask => f32::from(inverted(layer, layer.jittered_number(footprint, view)) >= alpha_cutoff),
                AlphaMode::Blend => inverted(layer, layer.number(footprint, view)).clamp(0.0, 1.0),
            }
    }

    /// What the other maps say here. `to_eye` is V on the front side, and −V on the back.
    pub fn texel(&self, footprint: &Footprint, viewpoint: &Viewpoint, to_eye: Vec3) -> Texel {
        let [
            color,
            _,
            normals,
            bumps,
            shininess,
            roughness,
            perceptual_roughness,
            metallic,
            specular,
            emissive,
            occlusion,
        ] = &self.layers;
        let view = &view_space(viewpoint);
        let number = |layer: &Option<Layer>| layer.as_ref().map_or(1.0, |it| inverted(it, it.number(footprint, view)));
        let color_of = |layer: &Option<Layer>| layer.as_ref().map_or(Vec3::ONE, |it| it.color(footprint, view));
        let normal =
            normals.iter().fold(footprint.normal, |normal, layer| layer.normal_mapped(normal, footprint, view));
        let normal = bumps.iter().fold(normal, |normal, layer| layer.bump_mapped(normal, footprint, view));
        Texel {
            tint: color_of(color),
            normal: face_eye(normal, footprint.normal, to_eye),
            shininess: number(shininess),
            roughness: number(roughness),
            perceptual_roughness: perceptual_roughness
                .as_ref()
                .map(|it| inverted(it, it.map.strength * it.number(footprint, view))),
            metallic: number(metallic),
            specular: color_of(specular),
            emissive: color_of(emissive),
            occlusion: occlusion
                .as_ref()
                .map_or(1.0, |it| (1.0 + it.map.strength * (number(occlusion) - 1.0)).max(0.0)),
        }
    }

    fn alpha(&self) -> Option<&Layer> {
        let [_, alpha, ..] = &self.layers;
        alpha.as_ref()
    }
}

fn inverted(layer: &Layer, value: f32) -> f32 {
    if layer.map.invert { (1.0 - value).max(0.0) } else { value }
}

/// `mapped`, bent towards the surface's `own` normal until it faces the eye, or as far as that one does.
fn face_eye(mapped: Vec3, own: Vec3, to_eye: Vec3) -> Vec3 {
    let (facing, own_facing) = (mapped.dot(to_eye), own.dot(to_eye));
    let least = LEAST_FACING.min(own_facing);
    if facing >= least { mapped } else { mapped.lerp(own, (least - facing) / (own_facing - facing)).normalize_or(own) }
}

fn view_space(viewpoint: &Viewpoint) -> ViewSpace {
    ViewSpace { eye: viewpoint.position, view_from_offset: viewpoint.view_from_offset(), distance: viewpoint.distance }
}
