//! Materials: one set of parameters serves every lighting model.

use glam::Vec3;
use serde::{Deserialize, Serialize};

use super::{Color, Map, choice};

choice! {
    /// How a face is lit when it is seen from behind.
    BackFace {
        Flip = "Flip": "Lit with the reversed normal, so both sides look alike.",
        Lit = "Lit": "Lit with the normal as it is, so light seems to shine through.",
        Unlit = "Unlit": "Emissive and ambient terms only.",
    }
}

/// How a surface answers light.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Material {
    /// The share of the ambient light that is reflected.
    pub ambient: Color,
    /// The matte colour.
    pub diffuse: Color,
    /// Light given off by the surface itself.
    pub emissive: Color,
    /// The highlight's colour under Phong and Blinn-Phong.
    pub specular: Color,
    /// The highlight's exponent under Phong and Blinn-Phong.
    pub shininess: f32,
    /// Cook-Torrance's s: the specular share. The diffuse share is 1 − s.
    pub specular_weight: f32,
    /// Cook-Torrance's m: the microfacets' slope.
    pub roughness: f32,
    /// Cook-Torrance's reflectance at normal incidence.
    pub f0: Color,
    /// The tracers' mirror share.
    pub reflection: f32,
    /// The tracers' glass share.
    pub transmission: f32,
    /// The glass's index of refraction.
    pub ior: f32,
    /// The glass's Abbe number, for dispersion in the path tracer. 0 is none.
    pub abbe: f32,
    /// How the far side of a face is lit.
    pub back_face: BackFace,
    /// Multiplies `ambient` and `diffuse`. Read as sRGB.
    pub color_map: Option<Map>,
    /// Cuts the surface away where it is below one half.
    pub alpha_map: Option<Map>,
    /// Tangent-space normals.
    pub normal_map: Option<Map>,
    /// Heights that tilt the normal.
    pub bump_map: Option<Map>,
    /// Multiplies `shininess`.
    pub shininess_map: Option<Map>,
    /// Multiplies `roughness`.
    pub roughness_map: Option<Map>,
}

impl Material {
    /// The material of an object that names none.
    pub const DEFAULT: Self = Self {
        ambient: Vec3::splat(0.03),
        diffuse: Vec3::splat(0.7),
        emissive: Vec3::ZERO,
        specular: Vec3::splat(0.5),
        shininess: 32.0,
        specular_weight: 0.25,
        roughness: 0.15,
        f0: Vec3::splat(0.16),
        reflection: 0.0,
        transmission: 0.0,
        ior: 1.5,
        abbe: 0.0,
        back_face: BackFace::Flip,
        color_map: None,
        alpha_map: None,
        normal_map: None,
        bump_map: None,
        shininess_map: None,
        roughness_map: None,
    };

    /// Every map slot, with its field's name.
    pub fn maps(&self) -> [(&'static str, &Option<Map>); 6] {
        [
            ("color_map", &self.color_map),
            ("alpha_map", &self.alpha_map),
            ("normal_map", &self.normal_map),
            ("bump_map", &self.bump_map),
            ("shininess_map", &self.shininess_map),
            ("roughness_map", &self.roughness_map),
        ]
    }

    /// Every map slot, in the order of [`Material::maps`].
    pub fn maps_mut(&mut self) -> [&mut Option<Map>; 6] {
        [
            &mut self.color_map,
            &mut self.alpha_map,
            &mut self.normal_map,
            &mut self.bump_map,
            &mut self.shininess_map,
            &mut self.roughness_map,
        ]
    }
}

impl Default for Material {
    fn default() -> Self {
        Self::DEFAULT
    }
}
