//! What the materials of every format have in common.

use glam::Vec3;

use crate::scene::{Color, Map, Material, limits};

/// The share of its diffuse colour that a material with no ambient colour of its own is given.
pub const AMBIENT_SHARE: f32 = 0.1;
const MOST_SHININESS: f32 = 1e4;

/// The material of a metallic-roughness description. `roughness` is the perceptual one, the root of m, and `map`
/// multiplies it.
pub fn metallic_roughness(base: Color, metallic: f32, roughness: f32, map: Option<Map>) -> Material {
    let m = roughness.clamp(0.0, 1.0).powi(2);
    // Walter, Marschner, Li and Torrance, "Microfacet Models for Refraction through Rough Surfaces", 2007, section 5.2.
    let shininess = 2.0 / (m * m) - 2.0;
    // Under a map the renderers keep the exponent above 1 and dim a rough highlight, texel by texel.
    let (least_shininess, gloss) = if map.is_some() { (0.0, 1.0) } else { (1.0, 1.0 - m) };
    Material {
        ambient: AMBIENT_SHARE * base,
        diffuse: base,
        specular: Material::DEFAULT.specular * gloss,
        shininess: shininess.clamp(least_shininess, MOST_SHININESS),
        roughness: m,
        metallic,
        perceptual_roughness_map: map,
        ..Material::DEFAULT
    }
}

/// Brings every value into the range that a scene file allows.
pub fn make_legal(material: &mut Material) {
    let within = |value: f32, least: f32, most: f32| if value.is_nan() { least } else { value.clamp(least, most) };
    let Material { ambient, diffuse, specular, f0, emissive, absorption, .. } = material;
    for color in [ambient, diffuse, specular, f0] {
        *color = color.map(|value| within(value, 0.0, 1.0));
    }
    for color in [emissive, absorption] {
        *color = color.map(|value| within(value, 0.0, limits::MAGNITUDE));
    }
    let Material { specular_weight, roughness, metallic, transmission, opacity, .. } = material;
    for share in [specular_weight, roughness, metallic, transmission, opacity] {
        *share = within(*share, 0.0, 1.0);
    }
    material.shininess = within(material.shininess, 0.0, MOST_SHININESS);
    material.reflection = within(material.reflection, 0.0, 1.0 - material.transmission);
    material.ior = within(material.ior, 1.0, 4.0);
    material.abbe = within(material.abbe, 0.0, limits::MAGNITUDE);
    material.alpha_cutoff = within(material.alpha_cutoff, 0.0, limits::MAGNITUDE);
    for map in material.maps_mut().into_iter().flatten() {
        let any = |value: f32| within(value, -limits::MAGNITUDE, limits::MAGNITUDE);
        (map.scale, map.offset, map.rotation) = (map.scale.map(any), Vec3::map(map.offset, any), any(map.rotation));
        map.strength = within(map.strength, -100.0, 100.0);
    }
}
