//! A scene at one moment, ready to draw: the one input of every renderer.

mod assets;
mod look;
mod pick;
mod rig;
mod viewpoint;

use std::collections::HashMap;
use std::sync::Arc;

use glam::{Affine3A, Mat3A, Vec3};

pub use assets::{Assets, Part, Trouble, split_path};
pub use look::Look;
pub use rig::{Finish, Rig, Side};
pub use viewpoint::Viewpoint;

use crate::geometry::{Bounds, Geometry};
use crate::optics::Lamp;
use crate::scene::{Color, Encoding, Lighting, Object, Scene, Shading};

/// One mesh with one material, somewhere in the world.
#[derive(Clone, Debug)]
pub struct Instance {
    /// The place in the scene's list of the object that it is, or is part of.
    pub object: usize,
    /// The shared mesh.
    pub geometry: Arc<Geometry>,
    /// The shared material.
    pub look: Arc<Look>,
    /// The scale that gives a unit shape its radius or size.
    pub object_from_mesh: Vec3,
    /// The whole transform, with `object_from_mesh`.
    pub world_from_mesh: Affine3A,
    /// The pinned lighting model.
    pub lighting: Option<Lighting>,
    /// The pinned shading.
    pub shading: Option<Shading>,
}

impl Instance {
    /// One `part` of object number `index`, placed by `world_from_object`.
    pub fn new(index: usize, object: &Object, part: &Part, look: Arc<Look>, world_from_object: Affine3A) -> Self {
        Self {
            object: index,
            geometry: part.geometry.clone(),
            look,
            object_from_mesh: part.scale,
            world_from_mesh: world_from_object * Affine3A::from_scale(part.scale),
            lighting: object.lighting,
            shading: object.shading,
        }
    }

    /// The inverse transpose, up to a positive factor: it takes the mesh's normals to the world's.
    pub fn normal_matrix(&self) -> Mat3A {
        let m = self.well_scaled();
        let cofactors = Mat3A::from_cols(m.y_axis.cross(m.z_axis), m.z_axis.cross(m.x_axis), m.x_axis.cross(m.y_axis));
        cofactors * m.determinant().signum()
    }

    /// Whether the transform mirrors, so that the outside's corners run clockwise.
    pub fn is_mirrored(&self) -> bool {
        self.well_scaled().determinant() < 0.0
    }

    /// A box around it in the world.
    pub fn bounds(&self) -> Bounds {
        self.geometry.bounds().transformed(&self.world_from_mesh)
    }

    /// The transform's matrix at about unit size, whose products neither overflow nor vanish.
    fn well_scaled(&self) -> Mat3A {
        let m = self.world_from_mesh.matrix3;
        m / m.x_axis.abs().max(m.y_axis.abs()).max(m.z_axis.abs()).max_element()
    }
}

/// Everything visible in a scene at one moment.
#[derive(Clone, Debug)]
pub struct Stage {
    /// The camera.
    pub viewpoint: Viewpoint,
    /// I_a.
    pub ambient: Color,
    /// What a miss sees.
    pub background: Color,
    /// How pixels are encoded.
    pub encoding: Encoding,
    /// The lights that are not hidden.
    pub lamps: Vec<Lamp>,
    /// The objects that are not hidden.
    pub instances: Vec<Instance>,
}

impl Stage {
    /// `scene` at `time`. Files that `assets` has not loaded appear as placeholders.
    pub fn new(scene: &Scene, time: f32, assets: &Assets) -> Self {
        let mut looks = HashMap::new();
        let mut instances = Vec::with_capacity(scene.objects.len());
        for (index, object) in scene.objects.iter().enumerate().filter(|(_, object)| !object.hidden) {
            let world_from_object = object.pose(time).world_from_object();
            for part in assets.parts(&object.shape) {
                let name = object.material_of(&part.name);
                let look = looks.entry(name).or_insert_with(|| assets.look(scene.material(name)));
                instances.push(Instance::new(index, object, &part, look.clone(), world_from_object));
            }
        }
        let lights = scene.lights.iter().enumerate().filter(|(_, light)| !light.hidden);
        Self {
            viewpoint: Viewpoint::new(&scene.camera, &scene.camera.pose(time)),
            ambient: scene.ambient,
            background: scene.background,
            encoding: scene.encoding,
            lamps: lights.map(|(index, light)| Lamp::new(index, light, &light.pose(time))).collect(),
            instances,
        }
    }

    /// A box around every object.
    pub fn bounds(&self) -> Bounds {
        self.instances.iter().map(Instance::bounds).fold(Bounds::EMPTY, Bounds::union)
    }

    /// The least and greatest depth of [`Stage::bounds`] in front of the camera; never an empty range.
    pub fn depth_range(&self) -> (f32, f32) {
        let bounds = self.bounds();
        if bounds.is_empty() {
            return (0.0, 1.0);
        }
        let depths = bounds.corners().map(|corner| self.viewpoint.depth(corner).max(0.0));
        let near = depths.into_iter().fold(f32::INFINITY, f32::min);
        (near, depths.into_iter().fold(1.001 * near + 1e-6, f32::max))
    }

    /// The stage of a scene written in RON, at time 0.
    #[cfg(test)]
    pub fn from_ron(text: &str) -> Self {
        let scene = crate::scene::file::parse(text.as_bytes(), "test.ron").unwrap_or_else(|e| panic!("{e}")).scene;
        let assets = Assets::new(".");
        assets.load(&scene);
        Self::new(&scene, 0.0, &assets)
    }
}
