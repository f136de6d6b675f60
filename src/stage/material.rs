//! A material with its textures at hand.

use std::sync::Arc;

use glam::Vec3;

use super::Viewpoint;
use crate::scene::Material;
use crate::texture::{Footprint, Layer, Reading, Texel, Texture, ViewSpace};

/// A material that is ready to draw.
#[derive(Debug)]
pub struct TexturedMaterial {
    /// Its parameters.
    pub parameters: Material,
    /// Its maps, in the order of [`Material::maps`].
    pub layers: [Option<Layer>; 6],
}

impl TexturedMaterial {
    /// `material`, with `picture` giving the texture at a path if it is loaded.
    pub fn new(material: &Material, picture: impl Fn(&str, Reading) -> Option<Arc<Texture>>) -> Self {
        let maps = material.maps();
        let layer = |slot: usize| Layer::new(maps[slot].1.as_ref()?, Reading::OF_MAPS[slot], &picture);
        Self { parameters: material.clone(), layers: std::array::from_fn(layer) }
    }

    /// Whether [`TexturedMaterial::texel`] can say anything. Renderers skip the footprint where it cannot.
    pub fn is_mapped(&self) -> bool {
        self.layers.iter().any(Option::is_some)
    }

    /// Whether [`TexturedMaterial::covers`] can be false.
    pub fn has_holes(&self) -> bool {
        let [_, alpha, ..] = &self.layers;
        alpha.is_some()
    }

    /// Whether the alpha map leaves the surface in place here.
    pub fn covers(&self, footprint: &Footprint, viewpoint: &Viewpoint) -> bool {
        let [_, alpha, ..] = &self.layers;
        alpha.as_ref().is_none_or(|layer| layer.number(footprint, &view_space(viewpoint)) >= 0.5)
    }

    /// What the other maps say here.
    pub fn texel(&self, footprint: &Footprint, viewpoint: &Viewpoint) -> Texel {
        let ([color, _, normals, bumps, shininess, roughness], view) = (&self.layers, &view_space(viewpoint));
        let factor = |layer: &Option<Layer>| layer.as_ref().map_or(1.0, |layer| layer.number(footprint, view));
        let normal =
            normals.iter().fold(footprint.normal, |normal, layer| layer.normal_mapped(normal, footprint, view));
        Texel {
            tint: color.as_ref().map_or(Vec3::ONE, |layer| layer.color(footprint, view)),
            normal: bumps.iter().fold(normal, |normal, layer| layer.bump_mapped(normal, footprint, view)),
            shininess: factor(shininess),
            roughness: factor(roughness),
        }
    }
}

fn view_space(viewpoint: &Viewpoint) -> ViewSpace {
    ViewSpace { eye: viewpoint.position, view_from_offset: viewpoint.view_from_offset(), distance: viewpoint.distance }
}
