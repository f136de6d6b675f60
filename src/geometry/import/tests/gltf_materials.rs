//! glTF's materials. Expected values follow the specification's section 3.9, and each extension's own text.

use glam::{Vec2, vec2, vec3};
use serde_json::{Value, json};

use super::gltf::Gltf;
use super::*;
use crate::scene::{AlphaMode, Component, Filter, Source, Wrap};

fn with_material(material: Value) -> Gltf {
    let mut file = Gltf::new();
    file.primitive()["material"] = 0.into();
    file.json["materials"] = json!([material]);
    file.json["textures"] = json!([{"source": 0, "sampler": 0}, {"extensions": {"KHR_texture_basisu": {"source": 0}}}]);
    file.json["samplers"] = json!([{"wrapS": 33071, "magFilter": 9728}]);
    file.json["images"] = json!([{"bufferView": 0}]);
    file
}

fn imported(material: Value) -> Material {
    with_material(material).read().unwrap().materials.into_values().next().unwrap()
}

#[test]
fn metal_and_roughness_survive_their_textures() {
    let factors = json!({"baseColorFactor": [0.9, 0.6, 0.3, 0.2], "roughnessFactor": 0.5});
    let plain = imported(json!({"pbrMetallicRoughness": factors}));
    assert_eq!((plain.roughness, plain.shininess, plain.metallic, plain.opacity), (0.25, 30.0, 1.0, 1.0));
    assert_eq!(plain.diffuse, vec3(0.9, 0.6, 0.3));
    let textures = json!({"baseColorTexture": {"index": 0}, "metallicRoughnessTexture": {"index": 0}});
    let mapped = imported(json!({"pbrMetallicRoughness": textures}));
    assert!(mapped.metallic == 1.0 && mapped.roughness == 1.0 && mapped.specular.x > 0.0 && mapped.alpha_map.is_none());
    let channels = [mapped.perceptual_roughness_map, mapped.metallic_map].map(|map| map.unwrap().component);
    assert_eq!(channels, [Component::Green, Component::Blue]);
    let color = mapped.color_map.unwrap();
    assert_eq!(color.source, Source::Image { path: "model.glb#image0".into() });
    assert_eq!((color.wrap, color.wrap_v, color.filter), (Wrap::Clamp, Some(Wrap::Repeat), Filter::Nearest));
}

#[test]
fn alpha_is_coverage() {
    let pbr = json!({"baseColorFactor": [1, 1, 1, 0.5], "baseColorTexture": {"index": 0}});
    let blended = imported(json!({"alphaMode": "BLEND", "pbrMetallicRoughness": pbr}));
    assert_eq!((blended.alpha_mode, blended.opacity, blended.transmission), (AlphaMode::Blend, 0.5, 0.0));
    // Half of a texel's alpha reaches 0.1 where the texel's own reaches 0.2.
    let masked = imported(json!({"alphaMode": "MASK", "alphaCutoff": 0.1, "pbrMetallicRoughness": pbr}));
    assert_eq!((masked.alpha_mode, masked.opacity, masked.alpha_cutoff), (AlphaMode::Mask, 1.0, 0.2));
    assert!([blended, masked].into_iter().all(|it| it.alpha_map.unwrap().component == Component::Alpha));
}

#[test]
fn a_texture_transform_reads_the_texel_that_the_extension_says() {
    let (offset, angle, scale) = (vec2(0.1, 0.3), 0.7_f32, vec2(2.0, 3.0));
    let transform = json!({"KHR_texture_transform": {"offset": offset, "rotation": angle, "scale": scale}});
    let map = imported(json!({"normalTexture": {"index": 0, "extensions": transform}})).normal_map.unwrap();
    let turned_over = |uv: Vec2| vec2(uv.x, 1.0 - uv.y);
    for uv in [Vec2::ZERO, Vec2::X, vec2(0.3, 0.8)] {
        let (scaled, (sin, cos)) = (scale * uv, angle.sin_cos());
        let theirs = offset + vec2(cos * scaled.x + sin * scaled.y, cos * scaled.y - sin * scaled.x);
        let ours = Vec2::from_angle(map.rotation.to_radians()).rotate(map.scale.truncate() * turned_over(uv));
        assert!((ours + map.offset.truncate()).abs_diff_eq(turned_over(theirs), 1e-5));
    }
}

#[test]
fn glass_is_a_sheet_unless_it_has_a_volume_which_absorbs_by_beers_law() {
    let glass = |volume: Value| {
        let extensions = json!({
            "KHR_materials_transmission": {"transmissionFactor": 0.9}, "KHR_materials_ior": {"ior": 2},
            "KHR_materials_volume": volume, "KHR_materials_dispersion": {"dispersion": 0.5},
        });
        imported(json!({"pbrMetallicRoughness": {"metallicFactor": 0, "roughnessFactor": 0}, "extensions": extensions}))
    };
    let sheet = glass(Value::Null);
    assert_eq!((sheet.transmission, sheet.thin_walled, sheet.ior, sheet.absorption), (0.9, true, 2.0, Vec3::ZERO));
    assert!((sheet.specular_weight * sheet.f0.x - 1.0 / 9.0).abs() < 1e-6);
    let block = glass(json!({"thicknessFactor": 1, "attenuationDistance": 4, "attenuationColor": [1, 0.5, 0.1]}));
    assert!(!block.thin_walled && block.abbe == 40.0);
    assert!((-4.0 * block.absorption).exp().abs_diff_eq(vec3(1.0, 0.5, 0.1), 1e-6));
    assert_eq!(glass(json!({"thicknessFactor": 1, "attenuationColor": [1, 0.5, 0]})).absorption, Vec3::ZERO);
}

#[test]
fn specular_glossiness_unlit_emission_and_occlusion_are_read() {
    let glossy = json!({"diffuseFactor": [1, 0, 0, 1], "diffuseTexture": {"index": 0}, "specularFactor": [0.4, 0.2, 0.1], "glossinessFactor": 0.5});
    let old = imported(json!({"extensions": {"KHR_materials_pbrSpecularGlossiness": glossy}}));
    assert!(old.diffuse == Vec3::X && old.color_map.is_some() && old.metallic == 0.0 && old.roughness == 0.25);
    assert!((old.specular_weight * old.f0).abs_diff_eq(vec3(0.4, 0.2, 0.1), 1e-6));
    let lamp = imported(json!({
        "emissiveFactor": [1, 0.5, 0], "emissiveTexture": {"index": 0}, "occlusionTexture": {"index": 0, "strength": 0.5},
        "extensions": {"KHR_materials_emissive_strength": {"emissiveStrength": 4}},
    }));
    assert!(lamp.emissive == vec3(4.0, 2.0, 0.0) && lamp.emissive_map.is_some());
    assert!(lamp.occlusion_map.is_some_and(|map| map.component == Component::Red && map.strength == 0.5));
    let flat = imported(json!({"emissiveFactor": [1, 1, 1], "extensions": {"KHR_materials_unlit": {}}}));
    assert!(flat.unlit && flat.emissive == Vec3::ZERO);
}

#[test]
fn an_emissive_texture_that_cannot_be_used_is_named_and_does_not_glow() {
    let model = with_material(json!({"emissiveFactor": [1, 1, 1], "emissiveTexture": {"index": 1}})).read().unwrap();
    assert!(model.warnings[0].contains("emissiveTexture") && model.materials["material 0"].emissive == Vec3::ZERO);
}
