//! glTF's metallic-roughness materials as ours.

use anyhow::Context;
use glam::{Vec3, vec3};
use gltf::json::material::AlphaMode;
use gltf::json::texture::{Info, MagFilter, WrappingMode};
use gltf::json::validation::Checked::Valid;
use gltf::json::{self, Index};

use super::EMBEDDED;
use super::document::{Document, item};
use crate::geometry::import::Model;
use crate::geometry::import::materials::physical;
use crate::scene::{Component, Filter, Map, Material, Source, Wrap};

/// Adds a part for no material, then one for each material. Returns the set of UVs that each material uses.
pub fn add_all(model: &mut Model, document: &Document) -> Vec<u32> {
    model.polygons.parts.push(String::new());
    let add = |(index, source): (usize, &json::Material)| {
        let mut name = source.name.clone().filter(|name| !name.is_empty()).unwrap_or(format!("material {index}"));
        while model.materials.contains_key(&name) {
            name = format!("{name} {index}");
        }
        let mut warn = |warning: String| model.warnings.push(format!("material {name:?}: {warning}"));
        model.materials.insert(name.clone(), material(source, document, &mut warn));
        model.polygons.parts.push(name);
        let color = source.pbr_metallic_roughness.base_color_texture.as_ref().map(|info| info.tex_coord);
        color.or(source.normal_texture.as_ref().map(|info| info.tex_coord)).unwrap_or(0)
    };
    document.root.materials.iter().enumerate().map(add).collect()
}

fn material(source: &json::Material, document: &Document, warn: &mut impl FnMut(String)) -> Material {
    let pbr = &source.pbr_metallic_roughness;
    let [red, green, blue, alpha] = pbr.base_color_factor.0;
    // No map can tint a highlight or say where metal is, so a textured material keeps its look best as a non-metal.
    let textured = pbr.base_color_texture.is_some() || pbr.metallic_roughness_texture.is_some();
    let metallic = if textured { 0.0 } else { pbr.metallic_factor.0 };
    let mut material = physical(vec3(red, green, blue), metallic, pbr.roughness_factor.0);

    let mut usable = |map: anyhow::Result<Map>| map.map_err(|error| warn(format!("a map is left out: {error:#}"))).ok();
    material.color_map = pbr.base_color_texture.as_ref().and_then(|info| usable(transformed(info, document)));
    let roughness = pbr.metallic_roughness_texture.as_ref().and_then(|info| usable(transformed(info, document)));
    material.roughness_map = roughness.map(|map| Map { component: Component::Green, ..map });
    material.normal_map = source.normal_texture.as_ref().and_then(|info| {
        // Exporters give every map of a material the same transform.
        let placed = material.color_map.as_ref().map_or((Vec3::ONE, Vec3::ZERO), |map| (map.scale, map.offset));
        Some(Map { strength: info.scale, scale: placed.0, offset: placed.1, ..usable(map(info.index, document))? })
    });
    if source.alpha_mode != Valid(AlphaMode::Opaque) {
        material.alpha_map = material.color_map.clone().map(|map| Map { component: Component::Alpha, ..map });
    }
    if source.alpha_mode == Valid(AlphaMode::Blend) {
        material.alpha_mode = crate::scene::AlphaMode::Blend;
        material.transmission = 1.0 - alpha;
    }
    match source.emissive_texture {
        None => material.emissive = source.emissive_factor.0.into(),
        Some(_) => warn("its emissive map is left out".to_owned()),
    }
    if let Some(more) = &source.extensions {
        material.emissive *= more.emissive_strength.as_ref().map_or(1.0, |it| it.emissive_strength.0);
        material.transmission = more.transmission.as_ref().map_or(material.transmission, |it| it.transmission_factor.0);
        material.ior = more.ior.as_ref().map_or(material.ior, |it| it.ior.0);
    }
    let transform = pbr.base_color_texture.as_ref().and_then(|it| it.extensions.as_ref()?.texture_transform.as_ref());
    if transform.is_some_and(|transform| transform.rotation.0 != 0.0) {
        warn("its texture's rotation is left out".to_owned());
    }
    material
}

fn transformed(info: &Info, document: &Document) -> anyhow::Result<Map> {
    let mut map = map(info.index, document)?;
    if let Some(transform) = info.extensions.as_ref().and_then(|more| more.texture_transform.as_ref()) {
        let ([u, v], [width, height]) = (transform.offset.0, transform.scale.0);
        // glTF measures the offset from the top.
        (map.scale, map.offset) = (vec3(width, height, 1.0), vec3(u, 1.0 - height - v, 0.0));
    }
    Ok(map)
}

fn map(index: Index<json::Texture>, document: &Document) -> anyhow::Result<Map> {
    let texture = item(&document.root.textures, index, "texture")?;
    let image = document.root.images.get(texture.source.value()).context("it has no PNG or JPEG picture")?;
    let path = match image.uri.as_deref().filter(|uri| !uri.starts_with("data:")) {
        Some(uri) => document.file(uri).with_context(|| format!("{uri:?}"))?.to_string_lossy().into_owned(),
        None => format!("{}{EMBEDDED}{}", document.path.to_string_lossy(), texture.source),
    };
    let mut map = Map::new(Source::Image { path });
    if let Some(sampler) = texture.sampler {
        let sampler = item(&document.root.samplers, sampler, "sampler")?;
        map.wrap = match (sampler.wrap_s, sampler.wrap_t) {
            (Valid(WrappingMode::ClampToEdge), Valid(WrappingMode::ClampToEdge)) => Wrap::Clamp,
            (Valid(WrappingMode::MirroredRepeat), _) | (_, Valid(WrappingMode::MirroredRepeat)) => Wrap::Mirror,
            _ => Wrap::Repeat,
        };
        if sampler.mag_filter == Some(Valid(MagFilter::Nearest)) {
            map.filter = Filter::Nearest;
        }
    }
    Ok(map)
}
