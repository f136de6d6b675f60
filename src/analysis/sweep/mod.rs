//! Rows and grids of labelled pictures: a sweep over one or two parameters, and the strip of terms.

mod axis;
mod parameters;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;

use anyhow::{bail, ensure};
use glam::Vec3;

pub use axis::Axis;
pub use parameters::PARAMETERS;
use parameters::{Target, set_level};

use super::name_default_material;
use crate::brdf::ModelFiles;
use crate::scene::{Channel, Object, ParameterValue, Scene, TermSet, View, validate};

/// The most pictures in a sweep.
const MOST_CELLS: usize = 144;

/// One picture of a sweep.
#[derive(Clone, Debug, PartialEq)]
pub struct Cell {
    /// The scene with this cell's values; valid, and with `view` as its only view.
    pub scene: Scene,
    /// The view, whose label gives those values.
    pub view: View,
}

/// A grid of pictures to draw.
#[derive(Clone, Debug, PartialEq)]
pub struct Sweep {
    /// Pictures in each row.
    pub columns: usize,
    /// The pictures, row by row.
    pub cells: Vec<Cell>,
    /// A sentence for each axis that will make no difference.
    pub warnings: Vec<String>,
}

impl Sweep {
    /// Varies `view` of `scene` across and down. With `material`, other materials and their objects stay as they are.
    pub fn new(
        scene: &Scene,
        view: &View,
        (columns, rows): (&Axis, Option<&Axis>),
        material: Option<&str>,
        files: &ModelFiles,
    ) -> anyhow::Result<Self> {
        let swept = [columns].into_iter().chain(rows).flat_map(|axis| axis.lightings.iter().copied());
        let used = scene.objects.iter().map(|object| view.lighting_for(object.lighting)).chain(swept);
        let models: Vec<_> = used.collect::<BTreeSet<_>>().into_iter().filter_map(|it| files.get(it)).collect();
        let declared: Vec<_> = models.iter().flat_map(|model| model.parameters()).collect();
        let (columns, rows) = (&columns.resolved(&declared)?, rows.map(|rows| rows.resolved(&declared)).transpose()?);
        let axes: Vec<_> = [columns].into_iter().chain(&rows).collect();
        let name = columns.name();
        ensure!(rows.as_ref().is_none_or(|rows| rows.name() != name), "both axes vary {name}; choose two parameters");
        let count = axes.iter().map(|axis| axis.values.len()).product();
        ensure!(count <= MOST_CELLS, "the sweep would have {count} pictures; the limit is {MOST_CELLS}");

        let mut base = Scene { tools: Vec::new(), ..scene.clone() };
        let has_default = base.objects.iter().any(|object| uses(object, ""));
        let default = has_default.then(|| name_default_material(&mut base));
        let material = if material == Some("") { default.as_deref().or(material) } else { material };
        if let Some(name) = material.filter(|name| !base.materials.contains_key(*name)) {
            bail!("there is no material {name:?}; choose from {:?}", base.materials.keys().collect::<Vec<_>>());
        }

        let mut cells = Vec::with_capacity(count);
        for index in 0..count {
            let (mut cell, mut headings) = (Cell { scene: base.clone(), view: view.clone() }, Vec::new());
            for (axis, place) in axes.iter().zip([index % columns.values.len(), index / columns.values.len()]) {
                cell.set(axis, axis.values[place], material)?;
                headings.push(axis.heading(axis.values[place]));
            }
            cell.view.label = headings.join(" · ");
            cell.scene.views = vec![cell.view.clone()];
            if let Some(problem) = validate::errors(&cell.scene).first() {
                bail!("at {}: {}", cell.view.label, problem.message);
            }
            cells.push(cell);
        }
        let idle = |axis: &&Axis| {
            let unmet = cells.iter().map(|cell| axis.parameter.needs.unmet(&cell.scene, &cell.view, files));
            let what = unmet.reduce(Option::and)??;
            Some(format!("{} changes nothing in this view; it needs {what}", axis.parameter.name))
        };
        Ok(Self { columns: columns.values.len(), warnings: axes.iter().filter_map(idle).collect(), cells })
    }
}

impl Cell {
    fn set(&mut self, axis: &Axis, value: f32, material: Option<&str>) -> anyhow::Result<()> {
        let Self { scene, view } = self;
        let chosen = scene.materials.iter_mut().filter(|(name, _)| material.is_none_or(|only| only == *name));
        match axis.parameter.target {
            Target::View(set) => set(view, value),
            Target::AmbientLight => set_level(&mut scene.ambient, value),
            Target::Lighting => view.lighting = axis.lightings[value as usize],
            Target::Material(set) => chosen.for_each(|(_, material)| set(material, value)),
            Target::Own => chosen.for_each(|(_, material)| {
                material.parameters.insert(axis.name().to_owned(), ParameterValue::Number(value));
            }),
            Target::Light { kinds, has, set } => {
                let mut lights = scene.lights.iter_mut().filter(|light| has(light.kind)).peekable();
                ensure!(lights.peek().is_some(), "cannot vary {}: the scene has no {kinds}", axis.parameter.name);
                lights.for_each(|light| set(light, value));
            }
            Target::Segments => {
                let mut reached = false;
                for object in scene.objects.iter_mut().filter(|object| material.is_none_or(|only| uses(object, only))) {
                    let fewest = object.shape.fewest_segments();
                    if let Some(segments) = object.shape.segments_mut() {
                        *segments = fewest.max(value as u32);
                        reached |= fewest <= value as u32;
                    }
                }
                ensure!(
                    reached,
                    "no shape here can have {value} segments: round ones need 3, and mesh files have none"
                );
            }
        }
        Ok(())
    }
}

fn uses(object: &Object, material: &str) -> bool {
    object.material == material || object.part_materials.values().any(|name| name == material)
}

/// `view` as "ambient + diffuse + specular = result", led by the emissive term if `scene` has any.
pub fn term_strip(scene: &Scene, view: &View) -> Vec<View> {
    let none = TermSet { emissive: false, ambient: false, diffuse: false, specular: false };
    let glows = |name: &String| scene.material(name).emissive != Vec3::ZERO;
    let shown = scene.objects.iter().filter(|object| !object.hidden);
    let emits = shown.flat_map(|object| object.part_materials.values().chain([&object.material])).any(glows);
    let steps = [
        ("Emissive", TermSet { emissive: true, ..none }),
        (if emits { "+ Ambient" } else { "Ambient" }, TermSet { ambient: true, ..none }),
        ("+ Diffuse", TermSet { diffuse: true, ..none }),
        ("+ Specular", TermSet { specular: true, ..none }),
        ("= Result", TermSet::default()),
    ];
    let step =
        |(label, terms): (&str, _)| View { label: label.to_owned(), terms, channel: Channel::Color, ..view.clone() };
    steps.into_iter().skip(usize::from(!emits)).map(step).collect()
}
