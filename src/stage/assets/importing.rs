//! Brings a mesh file into a scene, or builds a scene around one.

use std::ops::RangeInclusive;
use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, bail};
use glam::{DVec3, Vec3, vec3};

use super::reading::{Entry, FITTED};
use super::{Assets, Meshes};
use crate::geometry::import::{EMBEDDED, Model};
use crate::scene::file::relative_path;
use crate::scene::{Camera, Light, LightKind, Material, Object, Projection, Scene, Shape, Source, View};
use crate::stage::Viewpoint;

/// The radii of models that can be drawn in their own coordinates.
const WORKABLE_RADII: RangeInclusive<f64> = 1e-3..=1e5;
/// How many of its radii from the origin a model can be before single precision starts to show.
const WORKABLE_OFFSET: f64 = 100.0;
const FIELD_OF_VIEW: f32 = 35.0;

/// Where a model lies in its object's space.
struct Extent {
    center: Vec3,
    radius: f32,
    facing: Vec3,
}

impl Assets {
    /// Adds the model in `file` to `scene`, as its last object, with its materials; and returns any warnings.
    ///
    /// A model that would be out of sight, a speck or too large to see whole is scaled and put at the camera's target.
    /// This waits for the disk. After an error, the scene is as it was.
    pub fn import(&self, scene: &mut Scene, file: &Path) -> anyhow::Result<Vec<String>> {
        let (mut object, extent, warnings) = self.bring(scene, file)?;
        let viewpoint = Viewpoint::new(&scene.camera, &scene.camera.pose(0.0));
        let reach = viewpoint.half_height * if viewpoint.orthographic { 1.0 } else { viewpoint.distance };
        let in_sight = extent.center.distance(scene.camera.target) < reach;
        if !in_sight || !(0.1 * reach..1.2 * reach).contains(&extent.radius) {
            let scale = rounded((0.6 * reach / extent.radius).clamp(1e-5, 1e5));
            (object.scale, object.position) = (Vec3::splat(scale), scene.camera.target - scale * extent.center);
        }
        scene.objects.push(object);
        Ok(warnings)
    }

    /// A lit scene that frames the model in `file`, and any warnings. This waits for the disk.
    pub fn scene_around(&self, file: &Path) -> anyhow::Result<(Scene, Vec<String>)> {
        let mut scene =
            Scene { background: vec3(0.012, 0.015, 0.024), views: vec![View::default()], ..Scene::default() };
        let (object, Extent { center, radius, facing }, warnings) = self.bring(&mut scene, file)?;
        let back = way_to_camera(facing);
        let right = Vec3::Y.cross(back).normalize();
        let up = back.cross(right);
        scene.camera = Camera {
            position: center + back * 1.03 * radius / (0.5 * FIELD_OF_VIEW).to_radians().sin(),
            target: center,
            projection: Projection::Perspective { fov_y: FIELD_OF_VIEW },
            ..Camera::default()
        };
        let light = |name: &str, from: Vec3, intensity| Light {
            name: name.to_owned(),
            position: center + 1.3 * radius * from.normalize(),
            direction: -from.map(rounded),
            intensity,
            ..Light::new(LightKind::Directional)
        };
        scene.lights = vec![light("Key", back - 0.6 * right + 0.5 * up, 0.8), light("Fill", 0.6 * back + right, 0.25)];
        scene.title.clone_from(&object.name);
        scene.objects.push(object);
        Ok((scene, warnings))
    }

    /// Reads `file`, adds its materials to `scene`, and returns the object that shows it.
    fn bring(&self, scene: &mut Scene, file: &Path) -> anyhow::Result<(Object, Extent, Vec<String>)> {
        let mut path = relative_path(file, &self.folder);
        // Named as the user named it, and found from where they are.
        let given = file.to_str().with_context(|| format!("{} is not a Unicode path", file.display()))?;
        let mut entry = Entry::model(Path::new(""), given);
        let mut warnings: Vec<_> = entry.troubles.iter().map(|trouble| trouble.message.clone()).collect();
        let Some(model) = entry.value.clone() else { bail!(warnings.join("\n")) };

        let (mut center, mut radius) = model.polygons.sphere();
        if !WORKABLE_RADII.contains(&radius) || center.length() > WORKABLE_OFFSET * radius {
            path += FITTED;
            (center, radius) = (DVec3::ZERO, 1.0);
        }
        let extent = Extent { center: center.as_vec3(), radius: radius as f32, facing: model.polygons.facing() };
        let stem = file.file_stem().unwrap_or_default().to_string_lossy();
        let mut object = Object::new(Shape::mesh(&path));
        object.name = unused(&stem, |name| scene.objects.iter().any(|object| object.name == name));
        for (part, material) in self.materials(&model, &mut warnings) {
            // Importing a model twice shares its materials, unless they have been edited since.
            let name = unused(part, |name| scene.materials.get(name).is_some_and(|other| *other != material));
            scene.materials.insert(name.clone(), material);
            object.part_materials.insert(part.to_owned(), name);
        }
        entry.troubles.iter_mut().for_each(|trouble| trouble.path.clone_from(&path));
        if self.lacks(&object.shape) {
            let _freed_after_the_lock =
                self.files().models.insert(path, Meshes { entry: Arc::new(entry), made: Vec::new() });
        }
        Ok((object, extent, warnings))
    }

    /// A material for each named part of `model`, with its pictures' paths as a scene here spells them.
    fn materials<'a>(&self, model: &'a Model, warnings: &mut Vec<String>) -> Vec<(&'a str, Material)> {
        let mut materials = Vec::new();
        for part in model.polygons.used_parts().into_iter().filter(|part| !part.is_empty()) {
            let mut material = model.materials.get(part).cloned().unwrap_or_default();
            for map in material.maps_mut().into_iter().flatten() {
                let Source::Image { path } = &mut map.source else { continue };
                let missing = !path.contains(EMBEDDED) && !Path::new(path).exists();
                *path = relative_path(Path::new(path), &self.folder);
                let warning = format!("texture {path:?} is missing");
                if missing && !warnings.contains(&warning) {
                    warnings.push(warning);
                }
            }
            materials.push((part, material));
        }
        materials
    }
}

/// From the front, a little above and to the right; but a sheet or a room is seen from the side that it is open to.
fn way_to_camera(facing: Vec3) -> Vec3 {
    let (open, level) = (facing.abs().cmpgt(Vec3::splat(0.1)), facing.with_y(0.0).normalize_or(Vec3::Z));
    if facing.y.abs() > 0.9 {
        vec3(0.2, 1.0, 0.6).normalize()
    } else if open.x || open.z {
        (level + 0.2 * (Vec3::Y + Vec3::Y.cross(level))).normalize()
    } else {
        vec3(0.45, 0.35, 1.0).normalize()
    }
}

/// `name`, or the first of `name 2`, `name 3` and so on that is not `taken`.
fn unused(name: &str, taken: impl Fn(&str) -> bool) -> String {
    let numbered = (2..usize::MAX).map(|number| format!("{name} {number}"));
    std::iter::once(name.to_owned()).chain(numbered).find(|name| !taken(name)).unwrap_or_default()
}

/// `value` to two significant figures, so that it reads well in a file.
fn rounded(value: f32) -> f32 {
    format!("{value:.1e}").parse().unwrap_or(value)
}
