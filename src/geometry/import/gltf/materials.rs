//! glTF's materials as ours.

use std::collections::BTreeMap;

use anyhow::Context;
use glam::{Vec2, Vec3, Vec4};
use serde_json::Value;

use super::document::{Document, EMBEDDED};
use super::schema::{index, item, number, numbers};
use crate::geometry::import::materials::metallic_roughness;
use crate::geometry::import::model::Model;
use crate::geometry::import::statements::listed;
use crate::scene::{AlphaMode, Component, Filter, Map, Material, Source, Wrap};

/// What a material reads of the primitives that use it.
#[derive(Clone, Copy)]
pub struct Needs {
    /// The file's numbers for our first and second sets of texture coordinates.
    pub uv_sets: [Option<usize>; 2],
    /// Whether it has a normal map.
    pub tangents: bool,
    /// Whether it is masked or blended.
    pub alpha: bool,
}

impl Needs {
    /// Those of no material.
    pub const PLAIN: Self = Self { uv_sets: [Some(0), None], tangents: false, alpha: false };
}

/// Adds a part for no material, then one for each material, and returns the needs of each material.
pub fn add_all(model: &mut Model, document: &Document) -> Vec<Needs> {
    model.polygons.parts.push(String::new());
    let mut names_by_warning = BTreeMap::<_, Vec<_>>::new();
    let add = |(index, source): (usize, &Value)| {
        let mut name =
            source["name"].as_str().filter(|name| !name.is_empty()).map_or(format!("material {index}"), str::to_owned);
        while model.materials.contains_key(&name) {
            name = format!("{name} {index}");
        }
        let mut reader = Reader { document, uv_sets: [None; 2], warnings: Vec::new() };
        let material = reader.material(source);
        let Reader { uv_sets: [first, second], warnings, .. } = reader;
        warnings.into_iter().for_each(|warning| names_by_warning.entry(warning).or_default().push(name.clone()));
        let alpha = matches!(source["alphaMode"].as_str(), Some("MASK" | "BLEND"));
        let needs = Needs { uv_sets: [first.or(Some(0)), second], tangents: material.normal_map.is_some(), alpha };
        model.materials.insert(name.clone(), material);
        model.polygons.parts.push(name);
        needs
    };
    let needs = document.root.materials.iter().enumerate().map(add).collect();
    model
        .warnings
        .extend(names_by_warning.iter().map(|(warning, names)| format!("material {}: {warning}", listed(names))));
    needs
}

/// Reads one material.
struct Reader<'a> {
    document: &'a Document<'a>,
    /// Given out in the order that maps ask for them.
    uv_sets: [Option<usize>; 2],
    warnings: Vec<String>,
}

impl Reader<'_> {
    fn material(&mut self, source: &Value) -> Material {
        let (pbr, extensions) = (&source["pbrMetallicRoughness"], &source["extensions"]);
        let glossy = extensions.get("KHR_materials_pbrSpecularGlossiness");
        // Saved scenes count on the first set of coordinates being the colour map's, or else the normal map's.
        let (color, color_map) = match glossy {
            Some(glossy) => (&glossy["diffuseFactor"], self.map(glossy, "diffuseTexture")),
            None => (&pbr["baseColorFactor"], self.map(pbr, "baseColorTexture")),
        };
        let normal_map = self
            .map(source, "normalTexture")
            .map(|map| Map { strength: number(&source["normalTexture"]["scale"], 1.0), ..map });
        let color = Vec4::from(numbers(color, 1.0));
        let mut material = match glossy {
            Some(glossy) => self.specular_glossiness(glossy, color.truncate()),
            None => self.metallic_roughness(pbr, extensions, color.truncate()),
        };
        let alpha_map = color_map.clone().map(|map| Map { component: Component::Alpha, ..map });
        match source["alphaMode"].as_str() {
            Some("BLEND") => {
                (material.alpha_mode, material.opacity, material.alpha_map) = (AlphaMode::Blend, color.w, alpha_map)
            }
            Some("MASK") => {
                let cutoff = number(&source["alphaCutoff"], 0.5);
                material.opacity = f32::from(color.w >= cutoff);
                // The factor multiplies the map before the test, which is the same as dividing the cut-off.
                (material.alpha_cutoff, material.alpha_map) = (cutoff / color.w.max(1e-6), alpha_map);
            }
            _ => {}
        }
        material.unlit = extensions.get("KHR_materials_unlit").is_some();
        if !material.unlit {
            let strength = number(&extensions["KHR_materials_emissive_strength"]["emissiveStrength"], 1.0);
            material.emissive = strength * Vec3::from(numbers(&source["emissiveFactor"], 0.0));
            material.emissive_map = self.map(source, "emissiveTexture");
            if material.emissive_map.is_none() && source.get("emissiveTexture").is_some() {
                material.emissive = Vec3::ZERO;
            }
        }
        let strength = number(&source["occlusionTexture"]["strength"], 1.0);
        material.occlusion_map =
            self.map(source, "occlusionTexture").map(|map| Map { component: Component::Red, strength, ..map });
        Material { color_map, normal_map, ..material }
    }

    fn metallic_roughness(&mut self, pbr: &Value, extensions: &Value, base: Vec3) -> Material {
        let both = self.map(pbr, "metallicRoughnessTexture");
        let channel = |component| both.clone().map(|map| Map { component, ..map });
        let (metallic, roughness) = (number(&pbr["metallicFactor"], 1.0), number(&pbr["roughnessFactor"], 1.0));
        let mut material = metallic_roughness(base, metallic, roughness, channel(Component::Green));
        material.metallic_map = channel(Component::Blue).filter(|_| metallic > 0.0);

        if let Some(ior) = extensions["KHR_materials_ior"]["ior"].as_f64() {
            material.ior = ior as f32;
            material.f0 = Vec3::splat(((ior - 1.0) / (ior + 1.0)).powi(2) as f32 / material.specular_weight);
        }
        let specular = &extensions["KHR_materials_specular"];
        let (weight, tint) =
            (number(&specular["specularFactor"], 1.0), Vec3::from(numbers(&specular["specularColorFactor"], 1.0)));
        material.specular *= weight * tint;
        material.specular_weight *= weight;
        material.f0 *= tint;
        material.specular_map = self.map(specular, "specularColorTexture");
        self.leave_out(specular, "specularTexture");
        self.add_transmission(&mut material, extensions);
        material
    }

    fn add_transmission(&mut self, material: &mut Material, extensions: &Value) {
        let (transmission, volume) = (&extensions["KHR_materials_transmission"], &extensions["KHR_materials_volume"]);
        let dielectric = if material.metallic_map.is_some() { 1.0 } else { 1.0 - material.metallic };
        material.transmission = number(&transmission["transmissionFactor"], 0.0) * dielectric;
        if material.transmission <= 0.0 {
            return;
        }
        self.leave_out(transmission, "transmissionTexture");
        if material.diffuse.max_element() - material.diffuse.min_element() > 0.1 {
            self.warnings.push("its base colour does not tint the light that it transmits".to_owned());
        }
        if material.roughness > 0.05 && material.perceptual_roughness_map.is_none() {
            self.warnings.push("its roughness does not blur the light that it transmits".to_owned());
        }
        material.thin_walled = number(&volume["thicknessFactor"], 0.0) <= 0.0;
        if !material.thin_walled {
            // Beer's law: the colour is what is left of white light after the distance.
            let distance = number(&volume["attenuationDistance"], f32::INFINITY);
            material.absorption =
                numbers::<3>(&volume["attenuationColor"], 1.0).map(|left| -left.max(1e-6).ln() / distance + 0.0).into();
            let dispersion = number(&extensions["KHR_materials_dispersion"]["dispersion"], 0.0);
            material.abbe = if dispersion > 0.0 { 20.0 / dispersion } else { 0.0 };
        }
    }

    fn specular_glossiness(&mut self, glossy: &Value, diffuse: Vec3) -> Material {
        let (specular, glossiness) =
            (Vec3::from(numbers(&glossy["specularFactor"], 1.0)), number(&glossy["glossinessFactor"], 1.0));
        let specular_map = self.map(glossy, "specularGlossinessTexture");
        let roughness_map = specular_map.clone().map(|map| Map {
            component: Component::Alpha,
            invert: true,
            strength: glossiness,
            ..map
        });
        let roughness = if roughness_map.is_some() { 1.0 } else { 1.0 - glossiness };
        let plain = metallic_roughness(diffuse, 0.0, roughness, roughness_map);
        // The extension scales its diffuse term by 1 − max(specular), as Cook-Torrance does by 1 − s.
        let specular_weight = specular.max_element();
        Material {
            specular: specular * plain.specular / Material::DEFAULT.specular,
            specular_weight,
            f0: if specular_weight > 0.0 { specular / specular_weight } else { plain.f0 },
            specular_map,
            ..plain
        }
    }

    fn leave_out(&mut self, owner: &Value, name: &str) {
        self.warnings.extend(owner.get(name).map(|_| format!("its {name} is left out")));
    }

    /// The map of the texture reference called `name`, with a warning if it cannot be used.
    fn map(&mut self, owner: &Value, name: &str) -> Option<Map> {
        let map = self.placed_map(owner.get(name)?);
        map.map_err(|error| self.warnings.push(format!("its {name} is left out: {error:#}"))).ok()
    }

    fn placed_map(&mut self, reference: &Value) -> anyhow::Result<Map> {
        let mut map = sampled_map(self.document, index(&reference["index"]).context("it names no texture")?)?;
        let transform = &reference["extensions"]["KHR_texture_transform"];
        let set = index(&transform["texCoord"]).or(index(&reference["texCoord"])).unwrap_or(0);
        let slot = self.uv_sets.iter_mut().position(|slot| *slot.get_or_insert(set) == set);
        map.uv_set = slot.context("a material can use only two sets of texture coordinates")? as u32;
        // The transform acts where V runs down. Turning V over on both sides of it keeps the angle, and moves the
        // origin of the scaling and turning to (0, 1).
        let (scale, angle) = (Vec2::from(numbers(&transform["scale"], 1.0)), number(&transform["rotation"], 0.0));
        let [u, v] = numbers(&transform["offset"], 0.0);
        let offset = Vec2::new(u, 1.0 - v) - Vec2::from_angle(angle).rotate(Vec2::Y * scale.y);
        Ok(Map { scale: scale.extend(1.0), rotation: angle.to_degrees(), offset: offset.extend(0.0), ..map })
    }
}

fn sampled_map(document: &Document, texture: usize) -> anyhow::Result<Map> {
    let texture = item(&document.root.textures, texture, "texture")?;
    let image = index(&texture["source"]).or(index(&texture["extensions"]["EXT_texture_webp"]["source"]));
    let image = image.context("it has no PNG, JPEG or WebP picture")?;
    let path = match item(&document.root.images, image, "image")?.uri.as_deref().filter(|uri| !uri.starts_with("data:"))
    {
        Some(uri) => document.file(uri).with_context(|| format!("{uri:?}"))?.to_string_lossy().into_owned(),
        None => format!("{}{EMBEDDED}{image}", document.path.to_string_lossy()),
    };
    let sampler =
        index(&texture["sampler"]).map_or(Ok(&Value::Null), |it| item(&document.root.samplers, it, "sampler"))?;
    // The numbers are OpenGL's.
    let [wrap, wrap_v] = ["wrapS", "wrapT"].map(|axis| match sampler[axis].as_u64() {
        Some(33071) => Wrap::Clamp,
        Some(33648) => Wrap::Mirror,
        _ => Wrap::Repeat,
    });
    let filter = if sampler["magFilter"] == 9728 { Filter::Nearest } else { Filter::Mipmap };
    Ok(Map { wrap, wrap_v: (wrap_v != wrap).then_some(wrap_v), filter, ..Map::new(Source::Image { path }) })
}
