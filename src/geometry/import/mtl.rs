//! The material libraries of OBJ files.

use std::collections::{BTreeMap, HashSet};
use std::path::Path;

use anyhow::Context;
use glam::Vec3;
use image::ImageDecoder;

use super::materials::{AMBIENT_SHARE, physical};
use super::statements::{keyword, name, number, quoted, tidied, words};
use super::{Model, files};
use crate::scene::{Component, Map, Material, Source, Wrap};

/// Reads the libraries that the `mtllib` `statements` of the OBJ file at `path` name. Any trouble is a warning.
pub fn add_libraries(model: &mut Model, statements: &[&str], path: &Path) {
    let (folder, mut seen, mut all_read) = (path.parent().unwrap_or(Path::new("")), HashSet::new(), true);
    for reference in statements.iter().filter(|it| seen.insert(**it)).flat_map(|it| library_names(it, folder)) {
        if let Err(error) = add_library(model, folder, &reference) {
            let cause = if files::is_missing(&error) { "is missing".into() } else { format!("is unusable: {error:#}") };
            model.warnings.push(format!("material library {reference:?} {cause}"));
            all_read = false;
        }
    }
    let parts = model.polygons.parts.iter().filter(|part| !part.is_empty());
    let mut undefined = Vec::new();
    for part in parts.filter(|part| !model.materials.contains_key(*part)).collect::<Vec<_>>() {
        match model.materials.iter().find(|(name, _)| name.eq_ignore_ascii_case(part)) {
            Some((_, material)) => drop(model.materials.insert(part.clone(), material.clone())),
            None => undefined.push(quoted(part)),
        }
    }
    if all_read && !undefined.is_empty() {
        undefined.truncate(10);
        model.warnings.push(format!("no material library defines {}", undefined.join(", ")));
    }
}

/// One name with spaces in it, or several names.
fn library_names(statement: &str, folder: &Path) -> Vec<String> {
    let exists = |name: &str| files::find_near(folder, name).is_ok_and(|path| path.is_file());
    let whole = name(statement);
    if exists(whole) {
        return vec![whole.to_owned()];
    }
    let mut names = vec![String::new()];
    for word in words(whole) {
        let mut name = names.pop().unwrap_or_default() + word.trim_end_matches('\\').trim_matches('"');
        let complete = name.to_ascii_lowercase().ends_with(".mtl") || exists(&name);
        name.push(' ');
        names.push(name);
        names.extend(complete.then(String::new));
    }
    names.iter().map(|name| name.trim_end().to_owned()).filter(|name| !name.is_empty()).collect()
}

fn add_library(model: &mut Model, folder: &Path, reference: &str) -> anyhow::Result<()> {
    let path = files::find_near(folder, reference)?;
    model.companions.push(path.clone());
    let bytes = files::read_all(files::open(&path)?)?;
    let (materials, warnings) = parse(&bytes, path.parent().unwrap_or(folder));
    model.materials.extend(materials);
    model.warnings.extend(warnings.iter().take(10).map(|warning| format!("material library {reference:?}: {warning}")));
    Ok(())
}

/// The materials in the `bytes` of a library in `folder`, and a warning for each statement that made no sense.
pub fn parse(bytes: &[u8], folder: &Path) -> (BTreeMap<String, Material>, Vec<String>) {
    let (mut entries, mut warnings) = (Vec::<(String, Entry)>::new(), Vec::new());
    for (line, statement) in (1..).zip(tidied(&crate::disk::decode_text(bytes)).lines()) {
        let (keyword, rest) = keyword(statement);
        if keyword.eq_ignore_ascii_case("newmtl") {
            entries.push((name(rest).to_owned(), Entry::default()));
        } else if let Some((_, entry)) = entries.last_mut()
            && let Err(error) = entry.set(&keyword.to_ascii_lowercase(), rest, folder)
        {
            warnings.push(format!("line {line} is left out: {error:#}"));
        }
    }
    (entries.into_iter().map(|(name, entry)| (name, entry.material())).collect(), warnings)
}

/// One material's statements.
#[derive(Default)]
struct Entry {
    /// By lower-case keyword. A single number is repeated.
    values: BTreeMap<String, Vec3>,
    /// Holds only the maps.
    maps: Material,
}

impl Entry {
    fn set(&mut self, keyword: &str, rest: &str, folder: &Path) -> anyhow::Result<()> {
        let maps = &mut self.maps;
        match keyword {
            "ka" | "kd" | "ks" | "ke" | "tf" | "ns" | "ni" | "d" | "tr" | "illum" | "pr" | "pm" => {
                let numbers = words(rest).filter(|word| *word != "-halo").take(3).map(|word| Ok(number(word)? as f32));
                let numbers = numbers.collect::<anyhow::Result<Vec<_>>>()?;
                let first = *numbers.first().context("it has no value")?;
                self.values.insert(keyword.to_owned(), numbers.try_into().map_or(Vec3::splat(first), Vec3::from_array));
            }
            "map_kd" => maps.color_map = Some(map(rest, folder, false)?),
            "map_d" => maps.alpha_map = Some(map(rest, folder, true)?),
            "map_ns" => maps.shininess_map = Some(map(rest, folder, false)?),
            "map_pr" => maps.roughness_map = Some(map(rest, folder, false)?),
            "norm" | "map_kn" => maps.normal_map = Some(map(rest, folder, false)?),
            "bump" | "map_bump" => {
                // Blender writes its normal maps under this keyword; only the name tells them from heights.
                let file = rest.rsplit(['/', '\\']).next().unwrap_or(rest).to_ascii_lowercase();
                let normals = ["normal", "_nor", "_nrm", "_ddn", "_n."].iter().any(|hint| file.contains(hint));
                *if normals { &mut maps.normal_map } else { &mut maps.bump_map } = Some(map(rest, folder, false)?);
            }
            _ => {}
        }
        Ok(())
    }

    fn material(self) -> Material {
        let value = |keyword: &str| self.values.get(keyword).map(|values| values.x);
        // No surface reflects ten times what it receives, so such a material is written from 0 to 255.
        let in_bytes = ["kd", "ks"].iter().any(|&name| self.values.get(name).is_some_and(|it| it.max_element() > 10.0));
        let color = |keyword: &str| {
            let color = *self.values.get(keyword)?;
            Some(if in_bytes && color.max_element() > 1.0 { color / 255.0 } else { color })
        };
        let (plain, textured) = (Material::DEFAULT, self.maps.color_map.is_some());
        // Exporters write black where the picture is meant to take the colour's place.
        let diffuse = color("kd").filter(|kd| !textured || *kd != Vec3::ZERO);
        let diffuse = diffuse.unwrap_or(if textured { Vec3::ONE } else { plain.diffuse });
        let (shininess, illum) = (value("ns").unwrap_or(plain.shininess), value("illum").unwrap_or(2.0) as u32);
        // An exponent of 0 would spread the highlight over everything, where exporters mean that there is none.
        let specular = color("ks").filter(|_| shininess > 0.0 && illum > 1).unwrap_or(Vec3::ZERO);
        let mut material = match value("pr") {
            Some(roughness) => physical(diffuse, value("pm").unwrap_or(0.0), roughness),
            None => Material {
                diffuse,
                specular,
                shininess,
                specular_weight: 0.5 * specular.max_element().min(1.0),
                roughness: (2.0 / (shininess.max(0.0) + 2.0)).sqrt(),
                ..plain
            },
        };
        let ambient = color("ka").filter(|ka| *ka != Vec3::ZERO).unwrap_or(Vec3::ONE);
        material.ambient = ambient.min(AMBIENT_SHARE * diffuse.min(Vec3::ONE));
        // Files from before `Ke` mark their lamps with an ambient colour above 1.
        material.emissive = color("ke").or((ambient.max_element() > 1.0).then_some(ambient)).unwrap_or(Vec3::ZERO);
        material.ior = value("ni").unwrap_or(plain.ior);
        let clear = value("d").map(|dissolve| 1.0 - dissolve).or(value("tr")).unwrap_or(0.0);
        material.transmission = if clear <= 0.0 && matches!(illum, 6 | 7) { 1.0 } else { clear };
        if matches!(illum, 3 | 5 | 8) {
            material.reflection = specular.max_element();
        }
        for (slot, (_, map)) in material.maps_mut().into_iter().zip(self.maps.maps()) {
            slot.clone_from(map);
        }
        material
    }
}

/// A map statement: options before or after a file name that may have spaces in it.
fn map(rest: &str, folder: &Path, prefers_alpha: bool) -> anyhow::Result<Map> {
    let mut map = Map::new(Source::UvGrid);
    let (mut words, mut span, mut channel) = (name(rest).split_ascii_whitespace().peekable(), None, None);
    while let Some(word) = words.next() {
        let mut numbers = |mut values: Vec3| {
            let given = std::iter::from_fn(|| number(words.next_if(|word| number(word).is_ok())?).ok());
            (0..3).zip(given).for_each(|(axis, value)| values[axis] = value as f32);
            values
        };
        match word {
            "-s" => map.scale = numbers(Vec3::ONE),
            "-o" => map.offset = numbers(Vec3::ZERO),
            "-bm" => map.strength = words.next().map_or(Ok(1.0), number)? as f32,
            "-t" | "-mm" => _ = numbers(Vec3::ZERO),
            "-clamp" => map.wrap = if words.next() == Some("on") { Wrap::Clamp } else { Wrap::Repeat },
            "-imfchan" => channel = words.next(),
            "-blendu" | "-blendv" | "-cc" | "-boost" | "-texres" | "-type" | "-colorspace" => _ = words.next(),
            _ => {
                let start = word.as_ptr().addr() - rest.as_ptr().addr();
                span = Some((span.map_or(start, |(first, _)| first), start + word.len()));
            }
        }
    }
    let (start, end) = span.context("it names no picture")?;
    let path = files::find_near(folder, name(&rest[start..end]))?;
    map.component = match channel {
        Some("r") => Component::Red,
        Some("g") => Component::Green,
        Some("b") => Component::Blue,
        Some("m") => Component::Alpha,
        None if prefers_alpha && has_alpha(&path).unwrap_or(false) => Component::Alpha,
        _ => Component::Gray,
    };
    Ok(Map { source: Source::Image { path: path.to_string_lossy().into_owned() }, ..map })
}

fn has_alpha(path: &Path) -> anyhow::Result<bool> {
    let reader = image::ImageReader::new(std::io::BufReader::new(files::open(path)?));
    Ok(reader.with_guessed_format()?.into_decoder()?.color_type().has_alpha())
}
