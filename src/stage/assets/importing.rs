//! Brings a mesh file into a scene, or builds a scene around one.

use std::collections::{BTreeMap, HashSet};
use std::ops::RangeInclusive;
use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, bail};
use glam::{DVec3, Vec3, vec3};

use super::pictures::image_path;
use super::reading::{Entry, FITTED};
use super::staging::{Extent, rounded, stage};
use super::{Assets, Meshes};
use crate::disk::shares;
use crate::geometry::import::{Model, check_materials};
use crate::scene::file::relative_path;
use crate::scene::{Material, Object, Scene, Shape, Source, View};
use crate::stage::Viewpoint;

/// The radii of models that can be drawn in their own coordinates.
const WORKABLE_RADII: RangeInclusive<f64> = 1e-3..=1e5;
/// How many of its radii from the origin a model can be before single precision starts to show.
const WORKABLE_OFFSET: f64 = 100.0;

/// A model that has been read and is not yet in a scene.
struct Imported {
    model: Arc<Model>,
    object: Object,
    /// By part, with their pictures' paths as the scene spells them.
    materials: BTreeMap<String, Material>,
    extent: Extent,
    warnings: Vec<String>,
}

impl Assets {
    /// Adds the model in `file` to `scene`, as its last object, with its materials; and returns any warnings.
    ///
    /// A model that would be out of sight, a speck or too large to see whole is scaled and put at the camera's target.
    /// This waits for the disk. After an error, the scene is as it was.
    pub fn import(&self, scene: &mut Scene, file: &Path) -> anyhow::Result<Vec<String>> {
        let mut imported = self.read_model(file)?;
        let Imported { model, object, extent, warnings, .. } = &mut imported;
        let viewpoint = Viewpoint::new(&scene.camera, &scene.camera.pose(0.0));
        let view_radius = viewpoint.half_height * if viewpoint.orthographic { 1.0 } else { viewpoint.distance };
        let in_sight = extent.center.distance(scene.camera.target) < view_radius;
        if !in_sight || !(0.1 * view_radius..1.2 * view_radius).contains(&extent.radius) {
            let scale = rounded((0.6 * view_radius / extent.radius).clamp(1e-5, 1e5));
            (object.scale, object.position) = (Vec3::splat(scale), scene.camera.target - scale * extent.center);
        }
        if !model.cameras.is_empty() || !model.lights.is_empty() {
            warnings.push(format!(
                "the cameras and lights of {} are left out; open it by itself to get them",
                file.display()
            ));
        }
        Ok(imported.add_to(scene))
    }

    /// A lit scene that shows the model in `file`, and any warnings. This waits for the disk.
    pub fn scene_around(&self, file: &Path) -> anyhow::Result<(Scene, Vec<String>)> {
        let mut scene =
            Scene { background: vec3(0.012, 0.015, 0.024), views: vec![View::default()], ..Scene::default() };
        let mut imported = self.read_model(file)?;
        let left_out = stage(&mut scene, &imported.model, &imported.extent);
        imported.warnings.extend(left_out.iter().map(|warning| format!("mesh {file:?}: {warning}")));
        scene.title.clone_from(&imported.object.name);
        let warnings = imported.add_to(&mut scene);
        Ok((scene, warnings))
    }

    /// Reads `file` and its textures into the cache.
    fn read_model(&self, file: &Path) -> anyhow::Result<Imported> {
        shares::allow(file);
        let mut path = relative_path(file, &self.folder);
        // Named as the user named it, and found from where they are.
        let given = file.to_str().with_context(|| format!("{} is not a Unicode path", file.display()))?;
        let mut entry = Entry::model(Path::new(""), given);
        let mut warnings: Vec<_> = entry.troubles.iter().map(|trouble| trouble.message.clone()).collect();
        let Some(model) = entry.value.clone() else { bail!(warnings.join("\n")) };
        check_materials(model.polygons.used_parts().len()).with_context(|| format!("cannot import {given:?}"))?;

        let ((center, radius), facing) = (model.polygons.sphere(), model.polygons.facing());
        let extent = if WORKABLE_RADII.contains(&radius) && center.length() <= WORKABLE_OFFSET * radius {
            Extent { center: center.as_vec3(), radius: radius as f32, facing, origin: DVec3::ZERO, unit: 1.0 }
        } else {
            path += FITTED;
            Extent { center: Vec3::ZERO, radius: 1.0, facing, origin: center, unit: radius.max(1e-100) }
        };
        let mut object = Object::new(Shape::mesh(&path));
        object.name = file.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        if let Shape::Mesh { crease_angle, .. } = &mut object.shape {
            *crease_angle = model.crease_angle.unwrap_or(*crease_angle);
        }
        let materials = self.read_materials(&model, &mut warnings);
        entry.troubles.iter_mut().for_each(|trouble| trouble.path.clone_from(&path));
        if self.lacks(&object.shape) {
            let _freed_after_the_lock =
                self.files().models.insert(path, Meshes { entry: Arc::new(entry), made: Vec::new() });
        }
        Ok(Imported { model, object, materials, extent, warnings })
    }

    /// A material for each named part of `model`. A map whose picture would stop the scene from opening, or can never
    /// be read, is left out with a warning. One that is only missing stays, to be found later.
    fn read_materials(&self, model: &Model, warnings: &mut Vec<String>) -> BTreeMap<String, Material> {
        let parts = model.polygons.used_parts().into_iter().filter(|part| !part.is_empty());
        let mut materials: BTreeMap<_, _> =
            parts.map(|part| (part.to_owned(), model.materials.get(part).cloned().unwrap_or_default())).collect();
        for map in materials.values_mut().flat_map(Material::maps_mut).flatten() {
            if let Source::Image { path } = &mut map.source {
                *path = relative_path(Path::new(path), &self.folder);
            }
        }
        let known = self.files().pictures.clone();
        let (pictures, troubles) = known.load(&self.folder, materials.values());
        let unusable: HashSet<_> = pictures
            .entries()
            .filter(|entry| entry.is_unusable())
            .flat_map(|entry| &entry.troubles)
            .map(|it| it.path.as_str())
            .collect();
        for material in materials.values_mut() {
            let is_unusable = |map: &mut crate::scene::Map| image_path(map).is_some_and(|path| unusable.contains(path));
            // Without its map, the whole surface would glow.
            if material.emissive_map.as_mut().is_some_and(is_unusable) {
                material.emissive = Vec3::ZERO;
            }
            material.maps_mut().into_iter().for_each(|map| drop(map.take_if(is_unusable)));
        }
        let outcome = |path: &str| if unusable.contains(path) { "; it is left out" } else { "" };
        warnings.extend(troubles.iter().map(|trouble| format!("{}{}", trouble.message, outcome(&trouble.path))));
        self.files().pictures.extend(pictures);
        materials
    }
}

impl Imported {
    /// Adds the object and its materials to `scene`, under names that are free, and returns the warnings.
    fn add_to(self, scene: &mut Scene) -> Vec<String> {
        let Self { mut object, materials, extent, warnings, .. } = self;
        object.name = unused(&object.name, |name| scene.objects.iter().any(|object| object.name == name));
        for (part, mut material) in materials {
            // Absorption is per unit of length, so a resized model needs another to keep its colour.
            let absorption = material.absorption.as_dvec3() * extent.unit / f64::from(object.scale.x);
            material.absorption = absorption.as_vec3().min(Vec3::splat(crate::scene::limits::MAGNITUDE));
            // Importing a model twice shares its materials, unless they have been edited since.
            let name = unused(&part, |name| scene.materials.get(name).is_some_and(|other| *other != material));
            scene.materials.insert(name.clone(), material);
            object.part_materials.insert(part, name);
        }
        scene.objects.push(object);
        warnings
    }
}

/// `name`, or the first of `name 2`, `name 3` and so on that is not `taken`.
fn unused(name: &str, taken: impl Fn(&str) -> bool) -> String {
    let numbered = (2..usize::MAX).map(|number| format!("{name} {number}"));
    std::iter::once(name.to_owned()).chain(numbered).find(|name| !taken(name)).unwrap_or_default()
}
