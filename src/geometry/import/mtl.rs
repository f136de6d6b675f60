//! The material libraries of OBJ files.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::path::Path;

use anyhow::Context;
use glam::Vec3;

use super::files;
use super::materials::{AMBIENT_SHARE, metallic_roughness};
use super::model::{Model, check_materials};
use super::statements::{keyword, listed, name, number, tidied, words};
use crate::picture::read;
use crate::scene::{AlphaMode, Component, Map, Material, Source, Wrap};

/// Reads the libraries that the `mtllib` `statements` of the OBJ file at `path` name. Any problem is a warning.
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
    let by_folded_name: HashMap<_, _> =
        model.materials.keys().rev().map(|name| (name.to_lowercase(), name.clone())).collect();
    let mut undefined = Vec::new();
    for part in parts.filter(|part| !model.materials.contains_key(*part)).collect::<Vec<_>>() {
        match by_folded_name.get(&part.to_lowercase()) {
            Some(name) => drop(model.materials.insert(part.clone(), model.materials[name].clone())),
            None => undefined.push(part),
        }
    }
    if all_read && !undefined.is_empty() {
        model.warnings.push(format!("no material library defines {}", listed(undefined)));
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
    model.warnings.extend(warnings.iter().map(|warning| format!("material library {reference:?}: {warning}")));
    Ok(())
}

/// The materials in the `bytes` of a library in `folder`, and warnings of what was left out.
pub fn parse(bytes: &[u8], folder: &Path) -> (BTreeMap<String, Material>, Vec<String>) {
    let (mut entries, mut warnings) = (Vec::<(String, Entry)>::new(), Vec::new());
    let mut library = Library { folder, masks: HashMap::new(), left_out: BTreeSet::new() };
    for (line, statement) in (1..).zip(tidied(&crate::disk::decode_text(bytes)).lines()) {
        let (keyword, rest) = keyword(statement);
        if keyword.eq_ignore_ascii_case("newmtl") {
            if let Err(error) = check_materials(entries.len() + 1) {
                warnings.insert(0, format!("the lines from {line} on are left out: {error}"));
                break;
            }
            entries.push((name(rest).to_owned(), Entry::default()));
        } else if let Some((_, entry)) = entries.last_mut()
            && let Err(error) = entry.set(keyword, rest, &mut library)
        {
            warnings.push(format!("line {line} is left out: {error:#}"));
        }
    }
    if warnings.len() > 10 {
        let more = warnings.drain(10..).count();
        warnings.push(format!("{more} more lines are left out"));
    }
    let materials: BTreeMap<_, _> =
        entries.into_iter().map(|(name, entry)| (name, entry.material(&mut library))).collect();
    if !library.left_out.is_empty() {
        warnings.push(format!("these statements and options are left out: {}", listed(library.left_out)));
    }
    let invisible: Vec<_> = materials.iter().filter(|(_, material)| material.opacity <= 0.0).map(|it| it.0).collect();
    if !invisible.is_empty() {
        warnings.push(format!("`d 0` makes {} invisible; raise `opacity` if that was not meant", listed(invisible)));
    }
    (materials, warnings)
}

/// What a library's materials share while it is read.
struct Library<'a> {
    folder: &'a Path,
    /// How each `map_d` picture is to be read, by its path.
    masks: HashMap<String, (Component, AlphaMode)>,
    left_out: BTreeSet<String>,
}

/// One material's statements, by lower-case keyword.
#[derive(Default)]
struct Entry {
    /// A single number is repeated.
    values: BTreeMap<String, Vec3>,
    /// Each with whether `-imfchan` chose its channel.
    maps: BTreeMap<&'static str, (Map, bool)>,
}

impl Entry {
    fn set(&mut self, spelt: &str, rest: &str, library: &mut Library) -> anyhow::Result<()> {
        const MAPS: [&str; 9] = ["map_ka", "map_kd", "map_ks", "map_ke", "map_d", "map_ns", "map_pr", "map_pm", "norm"];
        let keyword = spelt.to_ascii_lowercase();
        let is_all = |value: f64| words(rest).all(|word| number(word).is_ok_and(|number| number == value));
        let slot = match keyword.as_str() {
            "ka" | "kd" | "ks" | "ke" | "ns" | "ni" | "d" | "tr" | "illum" | "pr" | "pm" => {
                let numbers = words(rest).filter(|word| *word != "-halo").take(3).map(|word| Ok(number(word)? as f32));
                let numbers = numbers.collect::<anyhow::Result<Vec<_>>>()?;
                let first = *numbers.first().context("it has no value")?;
                self.values.insert(keyword, numbers.try_into().map_or(Vec3::splat(first), Vec3::from_array));
                return Ok(());
            }
            // Exporters write these for every material, at values that do nothing.
            "" | "pcr" | "anisor" | "sharpness" => return Ok(()),
            "tf" | "kt" if is_all(1.0) || is_all(0.0) => return Ok(()),
            "ps" | "pc" | "aniso" if is_all(0.0) => return Ok(()),
            "map_kn" => Some("norm"),
            "bump" | "map_bump" => {
                // Blender writes its normal maps under this keyword; only the name tells them from heights.
                let file = rest.rsplit(['/', '\\']).next().unwrap_or(rest).to_ascii_lowercase();
                let normals = ["normal", "_nor", "_nrm", "_ddn", "_n."].iter().any(|hint| file.contains(hint));
                Some(if normals { "norm" } else { "bump" })
            }
            other => MAPS.into_iter().find(|known| *known == other),
        };
        match slot {
            Some(slot) => drop(self.maps.insert(slot, map(rest, library)?)),
            None => drop(library.left_out.insert(spelt.to_owned())),
        }
        Ok(())
    }

    fn material(&self, library: &mut Library) -> Material {
        let value = |keyword: &str| self.values.get(keyword).map(|values| values.x);
        let map = |keyword: &str| self.maps.get(keyword).map(|(map, _)| map.clone());
        // No surface reflects ten times what it receives, so such a material is written from 0 to 255.
        let in_bytes = ["kd", "ks"].iter().any(|&name| self.values.get(name).is_some_and(|it| it.max_element() > 10.0));
        let color = |keyword: &str| {
            let given =
                self.values.get(keyword).map(|&it| if in_bytes && it.max_element() > 1.0 { it / 255.0 } else { it });
            // Exporters write black, or nothing, where the picture is meant to take the colour's place.
            let is_replaced = keyword != "ka" && map(&format!("map_{keyword}")).is_some();
            if is_replaced && given.is_none_or(|it| it == Vec3::ZERO) { Some(Vec3::ONE) } else { given }
        };
        let plain = Material::DEFAULT;
        let diffuse = color("kd").unwrap_or(plain.diffuse);
        let (shininess, illum) = (value("ns").unwrap_or(plain.shininess), value("illum").unwrap_or(2.0) as u32);
        // An exponent of 0 would spread the highlight over everything, where exporters mean that there is none.
        let specular = color("ks").filter(|_| shininess > 0.0 && illum > 1).unwrap_or(Vec3::ZERO);
        let factor = |keyword: &str| value(keyword).or(map(&format!("map_{keyword}")).map(|_| 1.0));
        let metallic = factor("pm").unwrap_or(0.0);
        let mut material = match factor("pr") {
            Some(roughness) => metallic_roughness(diffuse, metallic, roughness, map("map_pr")),
            None => Material {
                diffuse,
                specular,
                shininess,
                specular_weight: 0.5 * specular.max_element().min(1.0),
                roughness: (2.0 / (shininess.max(0.0) + 2.0)).sqrt(),
                metallic,
                ..plain
            },
        };
        let ambient = color("ka").filter(|ka| *ka != Vec3::ZERO).unwrap_or(Vec3::ONE);
        material.ambient = ambient.min(AMBIENT_SHARE * diffuse.min(Vec3::ONE));
        // Files from before `Ke` mark their lamps with an ambient colour above 1.
        material.emissive = color("ke").or((ambient.max_element() > 1.0).then_some(ambient)).unwrap_or(Vec3::ZERO);
        material.ior = value("ni").unwrap_or(plain.ior);

        let dissolve = value("d").map(|d| if d <= 0.0 && map("map_d").is_some() { 1.0 } else { d });
        // Scanning programs wrote `Tr 1` for every opaque material.
        let transparency = value("tr").filter(|tr| *tr < 1.0).unwrap_or(0.0);
        match (dissolve, illum) {
            (_, 6 | 7) => {
                material.transmission =
                    Some(dissolve.map_or(transparency, |d| 1.0 - d)).filter(|it| *it > 0.0).unwrap_or(1.0)
            }
            (Some(dissolve), _) => material.opacity = dissolve,
            (None, _) => material.transmission = transparency,
        }
        if matches!(illum, 3 | 5 | 8) {
            material.reflection = specular.max_element();
        }
        if let Some((mut map, has_channel)) = self.maps.get("map_d").cloned()
            && let Source::Image { path } = &map.source
        {
            let guess = || guess_mask(Path::new(path)).unwrap_or_default();
            let (component, mode) = *library.masks.entry(path.clone()).or_insert_with(guess);
            map.component = if has_channel { map.component } else { component };
            (material.alpha_map, material.alpha_mode) = (Some(map), mode);
        }
        if map("map_ka").is_some_and(|ambient| map("map_kd").is_none_or(|color| color.source != ambient.source)) {
            library.left_out.insert("map_Ka".to_owned());
        }
        Material {
            color_map: map("map_kd"),
            specular_map: map("map_ks"),
            emissive_map: map("map_ke"),
            shininess_map: map("map_ns"),
            metallic_map: map("map_pm"),
            normal_map: map("norm"),
            bump_map: map("bump"),
            ..material
        }
    }
}

/// A map statement: options before or after a file name that may have spaces in it. Also says whether it
/// chooses a channel.
fn map(rest: &str, library: &mut Library) -> anyhow::Result<(Map, bool)> {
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
            "-t" | "-mm" => {
                let neutral = if word == "-mm" { Vec3::Y } else { Vec3::ZERO };
                library.left_out.extend((numbers(neutral) != neutral).then(|| word.to_owned()));
            }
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
    let path = files::find_near(library.folder, name(&rest[start..end]))?;
    map.component = match channel {
        Some("r") => Component::Red,
        Some("g") => Component::Green,
        Some("b") => Component::Blue,
        Some("m") => Component::Alpha,
        _ => Component::Gray,
    };
    Ok((Map { source: Source::Image { path: path.to_string_lossy().into_owned() }, ..map }, channel.is_some()))
}

/// How a `map_d` picture is meant, which MTL does not say: by its alpha unless that is all opaque, and as a cut-out
/// unless much of it is partly clear.
fn guess_mask(path: &Path) -> anyhow::Result<(Component, AlphaMode)> {
    let picture = read::decode(&files::read_all(files::open(path)?)?, read::TEXTURE)?.into_luma_alpha8();
    let has_alpha = picture.pixels().any(|texel| texel[1] < u8::MAX);
    let count = |range: std::ops::RangeInclusive<u8>| {
        picture.pixels().filter(|texel| range.contains(&texel[usize::from(has_alpha)])).count()
    };
    let mode = if count(25..=230) > count(231..=255) { AlphaMode::Blend } else { AlphaMode::Mask };
    Ok((if has_alpha { Component::Alpha } else { Component::Gray }, mode))
}
