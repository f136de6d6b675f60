//! What the materials of every format have in common.

use glam::Vec3;

use crate::scene::{Color, Material, limits};

/// The share of its diffuse colour that a material with no ambient colour of its own is given.
pub const AMBIENT_SHARE: f32 = 0.1;

/// The material of a metallic-roughness description. `roughness` is the perceptual one: the root of m.
pub fn physical(base: Color, metallic: f32, roughness: f32) -> Material {
    let (metallic, m) = (metallic.clamp(0.0, 1.0), (roughness * roughness).clamp(0.03, 1.0));
    let plain = Material::DEFAULT;
    Material {
        ambient: AMBIENT_SHARE * base,
        diffuse: base,
        specular: plain.specular.lerp(base, metallic) * (1.0 - m),
        shininess: (2.0 / (m * m) - 2.0).max(1.0),
        // Metal keeps some diffuse colour, or it would be black wherever there is nothing to mirror.
        specular_weight: plain.specular_weight + metallic * (0.8 - plain.specular_weight),
        roughness: m,
        f0: plain.f0.lerp(base, metallic),
        ..plain
    }
}

/// Brings every value into the range that a scene file allows.
pub fn make_legal(material: &mut Material) {
    let within = |value: f32, least: f32, most: f32| if value.is_nan() { least } else { value.clamp(least, most) };
    let Material { ambient, diffuse, specular, f0, .. } = material;
    for color in [ambient, diffuse, specular, f0] {
        *color = color.map(|value| within(value, 0.0, 1.0));
    }
    material.emissive = material.emissive.map(|value| within(value, 0.0, limits::MAGNITUDE));
    material.shininess = within(material.shininess, 0.0, 1e4);
    material.specular_weight = within(material.specular_weight, 0.0, 1.0);
    material.roughness = within(material.roughness, 0.0, 1.0);
    material.transmission = within(material.transmission, 0.0, 1.0);
    material.reflection = within(material.reflection, 0.0, 1.0 - material.transmission);
    material.ior = within(material.ior, 1.0, 4.0);
    for map in material.maps_mut().into_iter().flatten() {
        let usable = |scale: f32| (limits::SMALLEST..=limits::MAGNITUDE).contains(&scale.abs());
        map.scale = map.scale.map(|scale| if usable(scale) { scale } else { 1.0 });
        map.offset = Vec3::map(map.offset, |offset| within(offset, -limits::MAGNITUDE, limits::MAGNITUDE));
        map.strength = within(map.strength, -100.0, 100.0);
    }
}
