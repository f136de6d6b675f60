//! The cache's textures.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::path::Path;
use std::sync::{Arc, OnceLock};

use glam::Vec4;
use rayon::prelude::*;

use super::problem::Trouble;
use super::reading::{Entry, split_path};
use crate::scene::{AlphaMode, Component, Map, Material, Source};
use crate::texture::{Reading, Texture};

/// Textures, by their paths as the scene spells them.
#[derive(Clone, Debug, Default)]
pub struct Pictures {
    /// By [`Reading`].
    entries: [HashMap<String, Arc<Entry<Texture>>>; 3],
    /// Colour textures with nothing left of the texels that an alpha map cuts away; none where it cuts nothing.
    cutouts: HashMap<Cutout, Option<Arc<Texture>>>,
}

/// A colour texture and the alpha map that lies over it, by their ids.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Cutout {
    color: u64,
    mask: u64,
    component: u8,
    invert: bool,
    /// In 255ths; none if the map blends.
    cutoff: Option<u8>,
}

impl Pictures {
    /// The textures of `materials`, taken from these where they are current, and the problems with their files.
    pub fn load<'a>(
        &self,
        folder: &Path,
        materials: impl Iterator<Item = &'a Material> + Clone,
    ) -> (Self, Vec<Trouble>) {
        let (mut seen, mut by_file) = (HashSet::new(), BTreeMap::<_, Vec<_>>::new());
        for (path, reading) in materials.clone().flat_map(wanted).filter(|picture| seen.insert(*picture)) {
            // A glTF file is opened once for all of its pictures. Other files make one group.
            let (file, suffix) = split_path(path);
            by_file.entry((!suffix.is_empty()).then_some(file)).or_default().push((path, reading));
        }
        let (mut loaded, mut troubles, mut reported) = (Self::default(), Vec::new(), HashSet::new());
        for group in by_file.values() {
            let container = OnceLock::new();
            let read = |&(path, reading): &(&str, Reading)| {
                let known = self.entries[reading as usize].get(path).filter(|known| known.is_current());
                known.cloned().unwrap_or_else(|| Arc::new(Entry::picture(folder, path, reading, &container)))
            };
            for (&(path, reading), entry) in group.iter().zip(group.par_iter().map(read).collect::<Vec<_>>()) {
                if reported.insert(path) {
                    troubles.extend(entry.troubles.iter().cloned());
                }
                loaded.entries[reading as usize].insert(path.to_owned(), entry);
            }
        }
        let mut cutouts = HashMap::new();
        for (material, (path, _)) in materials.flat_map(|material| wanted(material).map(move |it| (material, it))) {
            let Some((key, color, mask)) = loaded.cutout(material, path) else { continue };
            let make = |key: &Cutout| color.weighted_by(mask, |texel| visibility(material, key, texel)).map(Arc::new);
            cutouts.entry(key).or_insert_with_key(|key| self.cutouts.get(key).cloned().unwrap_or_else(|| make(key)));
        }
        (Self { cutouts, ..loaded }, troubles)
    }

    /// Takes in the textures of `other`.
    pub fn extend(&mut self, other: Self) {
        self.entries.iter_mut().zip(other.entries).for_each(|(entries, more)| entries.extend(more));
        self.cutouts.extend(other.cutouts);
    }

    /// Whether there is nothing to read or make for `material`.
    pub fn is_current(&self, material: &Material) -> bool {
        wanted(material).all(|(path, reading)| {
            self.entries[reading as usize].get(path).is_some_and(|entry| entry.is_current())
                && self.cutout(material, path).is_none_or(|(key, ..)| self.cutouts.contains_key(&key))
        })
    }

    /// Every file's entry.
    pub fn entries(&self) -> impl Iterator<Item = &Arc<Entry<Texture>>> {
        self.entries.iter().flat_map(HashMap::values)
    }

    /// The texture at `path` as its file has it.
    pub fn plain(&self, path: &str, reading: Reading) -> Option<&Arc<Texture>> {
        self.entries[reading as usize].get(path)?.value.as_ref()
    }

    /// The texture at `path` as `material` shows it.
    pub fn for_material(&self, material: &Material, path: &str, reading: Reading) -> Option<Arc<Texture>> {
        let key = self.cutout(material, path).filter(|_| reading == Reading::Color);
        key.and_then(|(key, ..)| self.cutouts.get(&key)?.as_ref()).or(self.plain(path, reading)).cloned()
    }

    /// The colour texture at `path` and the mask over it, if `material` lays them alike wherever it uses the first.
    fn cutout(&self, material: &Material, path: &str) -> Option<(Cutout, &Texture, &Texture)> {
        let alpha = material.alpha_map.as_ref()?;
        let (color, mask) = (self.plain(path, Reading::Color)?, self.plain(image_path(alpha)?, Reading::Data)?);
        let placing = |map: &Map| {
            (map.coordinates, map.uv_set, map.space, map.scale, map.rotation, map.offset, map.wrap, map.wrap_v)
        };
        let mut uses = maps(material)
            .filter(|(map, reading)| *reading == Reading::Color && image_path(map) == Some(path))
            .peekable();
        (uses.peek().is_some() && uses.all(|(map, _)| placing(map) == placing(alpha))).then_some(())?;
        // Rounded down, so that no texel that shows is taken for cut away.
        let cutoff = (material.alpha_mode == AlphaMode::Mask).then_some((255.0 * material.alpha_cutoff) as u8);
        let key = Cutout {
            color: color.id(),
            mask: mask.id(),
            component: alpha.component as u8,
            invert: alpha.invert,
            cutoff,
        };
        Some((key, color, mask))
    }
}

/// How much of the surface shows where the alpha map of `material` has `texel`.
fn visibility(material: &Material, cutout: &Cutout, texel: Vec4) -> f32 {
    let value = match material.alpha_map.as_ref().map(|map| map.component).unwrap_or_default() {
        Component::Gray => texel.truncate().element_sum() / 3.0,
        Component::Red => texel.x,
        Component::Green => texel.y,
        Component::Blue => texel.z,
        Component::Alpha => texel.w,
    };
    let value = if cutout.invert { 1.0 - value } else { value };
    cutout.cutoff.map_or(value, |cutoff| f32::from(255.0 * value + 0.01 >= f32::from(cutoff)))
}

fn maps(material: &Material) -> impl Iterator<Item = (&Map, Reading)> {
    let slots = material.maps().into_iter().zip(Reading::OF_MAPS);
    slots.filter_map(|((_, map), reading)| Some((map.as_ref()?, reading)))
}

/// The path of the picture that `map` shows.
pub fn image_path(map: &Map) -> Option<&str> {
    if let Source::Image { path } = &map.source { Some(path) } else { None }
}

/// Every picture that `material` names, with how it is read.
fn wanted(material: &Material) -> impl Iterator<Item = (&str, Reading)> {
    maps(material).filter_map(|(map, reading)| Some((image_path(map)?, reading)))
}
