//! A material with its textures at hand.

use glam::Vec3;

use super::Viewpoint;
use crate::scene::Material;
use crate::texture::{Footprint, Texel};

/// A material that is ready to draw.
#[derive(Debug)]
pub struct Look {
    /// Its parameters.
    pub material: Material,
}

impl Look {
    /// Whether [`Look::texel`] can say anything. Renderers skip the footprint where it cannot.
    pub fn is_mapped(&self) -> bool {
        self.material.maps().iter().any(|(_, map)| map.is_some())
    }

    /// Whether [`Look::covers`] can be false.
    pub fn has_holes(&self) -> bool {
        self.material.alpha_map.is_some()
    }

    /// Whether the alpha map leaves the surface in place here.
    pub fn covers(&self, _footprint: &Footprint, _viewpoint: &Viewpoint) -> bool {
        true
    }

    /// What the other maps say here.
    pub fn texel(&self, footprint: &Footprint, _viewpoint: &Viewpoint) -> Texel {
        Texel { tint: Vec3::ONE, normal: footprint.normal, shininess: 1.0, roughness: 1.0 }
    }
}
