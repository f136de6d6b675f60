//! Materials: one set of parameters serves every lighting model.

use std::collections::BTreeMap;

use glam::Vec3;
use serde::{Deserialize, Serialize};

use super::{Color, Map, ParameterValue, choice};

choice! {
    /// How a face is lit when it is seen from behind.
    BackFace {
        Flip = "Flip": "Lit with the reversed normal, so both sides look alike.",
        Lit = "Lit": "Lit with the normal as it is, so light seems to shine through.",
        Unlit = "Unlit": "Emissive and ambient terms only.",
    }
}

choice! {
    /// What an alpha map does.
    AlphaMode {
        Mask = "Mask": "The surface is there where the map reaches the cut-off, and cut away elsewhere.",
        Blend = "Blend": "The map multiplies the opacity.",
    }
}

/// How a surface reflects and emits light.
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
    /// Blends to a metal, which has no diffuse term and reflects the diffuse colour in its highlight.
    pub metallic: f32,
    /// The tracers' mirror share.
    pub reflection: f32,
    /// The tracers' glass share.
    pub transmission: f32,
    /// The glass's index of refraction.
    pub ior: f32,
    /// The glass's Abbe number, for dispersion in the path tracer. 0 is none.
    pub abbe: f32,
    /// Whether transmitted light passes straight through, as through a pane, rather than refracting.
    pub thin_walled: bool,
    /// The absorption coefficient of the medium inside, per unit of length.
    pub absorption: Color,
    /// Its scattering coefficient, per unit of length.
    pub scattering: Color,
    /// The g of its Henyey-Greenstein phase function: above 0, light scatters forwards.
    pub anisotropy: f32,
    /// Coverage: the share of a pixel or of rays that the surface stops.
    pub opacity: f32,
    /// What `alpha_map` does.
    pub alpha_mode: AlphaMode,
    /// The least value of a mask at which the surface is there.
    pub alpha_cutoff: f32,
    /// Shows the diffuse colour as it is, plus `emissive`, whatever the lights.
    pub unlit: bool,
    /// How the far side of a face is lit.
    pub back_face: BackFace,
    /// Values for the own parameters of lighting models from files, by name.
    pub parameters: BTreeMap<String, ParameterValue>,
    /// Multiplies `ambient` and `diffuse`. Read as sRGB.
    pub color_map: Option<Map>,
    /// Cuts the surface away or fades it, by `alpha_mode`.
    pub alpha_map: Option<Map>,
    /// Tangent-space normals.
    pub normal_map: Option<Map>,
    /// Heights that tilt the normal.
    pub bump_map: Option<Map>,
    /// Multiplies `shininess`.
    pub shininess_map: Option<Map>,
    /// Multiplies `roughness`.
    pub roughness_map: Option<Map>,
    /// glTF's roughness r. Multiplies `roughness` by r², and the Phong highlight follows.
    pub perceptual_roughness_map: Option<Map>,
    /// Multiplies `metallic`.
    pub metallic_map: Option<Map>,
    /// Multiplies the highlight under every model. Read as sRGB.
    pub specular_map: Option<Map>,
    /// Multiplies `emissive`. Read as sRGB.
    pub emissive_map: Option<Map>,
    /// Multiplies the ambient term.
    pub occlusion_map: Option<Map>,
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
        metallic: 0.0,
        reflection: 0.0,
        transmission: 0.0,
        ior: 1.5,
        abbe: 0.0,
        thin_walled: false,
        absorption: Vec3::ZERO,
        scattering: Vec3::ZERO,
        anisotropy: 0.0,
        opacity: 1.0,
        alpha_mode: AlphaMode::Mask,
        alpha_cutoff: 0.5,
        unlit: false,
        back_face: BackFace::Flip,
        parameters: BTreeMap::new(),
        color_map: None,
        alpha_map: None,
        normal_map: None,
        bump_map: None,
        shininess_map: None,
        roughness_map: None,
        perceptual_roughness_map: None,
        metallic_map: None,
        specular_map: None,
        emissive_map: None,
        occlusion_map: None,
    };

    /// Every map slot, with its field's name.
    pub fn maps(&self) -> [(&'static str, &Option<Map>); 11] {
        [
            ("color_map", &self.color_map),
            ("alpha_map", &self.alpha_map),
            ("normal_map", &self.normal_map),
            ("bump_map", &self.bump_map),
            ("shininess_map", &self.shininess_map),
            ("roughness_map", &self.roughness_map),
            ("perceptual_roughness_map", &self.perceptual_roughness_map),
            ("metallic_map", &self.metallic_map),
            ("specular_map", &self.specular_map),
            ("emissive_map", &self.emissive_map),
            ("occlusion_map", &self.occlusion_map),
        ]
    }

    /// Fills or empties the slot at `place` of [`Material::maps`]. A new metallic or emissive map raises the value
    /// that it multiplies from 0 to 1, since it would otherwise show nothing.
    pub(crate) fn set_map(&mut self, place: usize, map: Option<Map>) {
        match (self.maps()[place], &map) {
            (("metallic_map", None), Some(_)) if self.metallic == 0.0 => self.metallic = 1.0,
            (("emissive_map", None), Some(_)) if self.emissive == Vec3::ZERO => self.emissive = Vec3::ONE,
            _ => {}
        }
        *self.maps_mut()[place] = map;
    }

    /// Every map slot, in the order of [`Material::maps`].
    pub fn maps_mut(&mut self) -> [&mut Option<Map>; 11] {
        [
            &mut self.color_map,
            &mut self.alpha_map,
            &mut self.normal_map,
            &mut self.bump_map,
            &mut self.shininess_map,
            &mut self.roughness_map,
            &mut self.perceptual_roughness_map,
            &mut self.metallic_map,
            &mut self.specular_map,
            &mut self.emissive_map,
            &mut self.occlusion_map,
        ]
    }
}

impl Default for Material {
    fn default() -> Self {
        Self::DEFAULT
    }
}
