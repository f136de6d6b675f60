//! A scene at one moment, ready to draw: the one input of every renderer.

mod assets;
mod base_material;
mod material;
mod pick;
mod shading;
mod shadows;
mod viewpoint;

use std::collections::HashMap;
use std::sync::Arc;

use glam::{Affine3A, Mat3A, Vec3, Vec4};

pub use assets::{Assets, Part, Trouble, split_path};
pub use base_material::BaseMaterial;
pub use material::{MAP_SLOTS, TexturedMaterial};
pub use shading::{ShadingContext, Side, SurfaceShader, back_sign};
pub use shadows::{Face, LEAST_COVERAGE, ShadowCache, ShadowMaps};
pub use viewpoint::Viewpoint;

use crate::brdf::ModelFiles;
use crate::environment::EnvironmentLight;
use crate::geometry::{Bounds, Geometry};
use crate::optics::PosedLight;
use crate::picture::Display;
use crate::scene::{Color, Encoding, Lighting, Object, Scene, Shading, ToneMap, View};

/// One mesh with one material, somewhere in the world.
#[derive(Clone, Debug)]
pub struct Instance {
    /// The place in the scene's list of the object that it is, or is part of.
    pub object: usize,
    /// The shared mesh.
    pub geometry: Arc<Geometry>,
    /// The shared material.
    pub material: Arc<TexturedMaterial>,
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
    pub fn new(
        index: usize,
        object: &Object,
        part: &Part,
        material: Arc<TexturedMaterial>,
        world_from_object: Affine3A,
    ) -> Self {
        Self {
            object: index,
            geometry: part.geometry.clone(),
            material,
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

    /// N × T at a `vertex` whose normal in the world is `normal`, and the sign of its stored bitangent, or 0.
    ///
    /// With no tangent it is the object's Y axis, so that T still follows from it, as Y × N.
    pub fn bitangent(&self, vertex: usize, normal: Vec3) -> Vec4 {
        self.bitangent_of(&self.geometry, vertex, normal)
    }

    /// The same for a vertex of `geometry`, which stands in for its own.
    pub fn bitangent_of(&self, geometry: &Geometry, vertex: usize, normal: Vec3) -> Vec4 {
        let (tangent, matrix) = (geometry.tangent(vertex), self.well_scaled());
        let along = if tangent == Vec4::ZERO { matrix * Vec3::Y } else { normal.cross(matrix * tangent.truncate()) };
        along.normalize_or_zero().extend(tangent.w * matrix.determinant().signum())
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
    /// What surrounds it, in the background's place.
    pub environment: Option<EnvironmentLight>,
    /// Stops of exposure.
    pub exposure: f32,
    /// The scene's tone curve.
    pub tone_map: ToneMap,
    /// How pixels are encoded.
    pub encoding: Encoding,
    /// The lights that are not hidden.
    pub lights: Vec<PosedLight>,
    /// The objects that are not hidden.
    pub instances: Vec<Instance>,
    /// What [`Stage::shadow_maps`] remembers from the stages before.
    pub shadow_cache: Arc<ShadowCache>,
    /// The lighting models that come from files.
    pub model_files: ModelFiles,
}

/// One of an object's meshes, with its material.
pub type MeshMaterial = (Part, Arc<TexturedMaterial>);

/// An object at one moment, as [`Stage::assemble`] takes it.
pub struct PosedObject<'a> {
    /// Its place in the scene's list.
    pub index: usize,
    /// Its authored values.
    pub object: &'a Object,
    /// Where it is now.
    pub world_from_object: Affine3A,
    /// What it is made of.
    pub meshes: &'a [MeshMaterial],
}

/// Textured materials by name, so that objects share them.
#[derive(Default)]
pub struct MaterialCache(HashMap<String, Arc<TexturedMaterial>>);

impl MaterialCache {
    /// The meshes of `object`, each with its material from `scene`.
    pub fn meshes(&mut self, object: &Object, scene: &Scene, assets: &Assets) -> Vec<MeshMaterial> {
        let with_material = |part: Part| {
            let name = object.material_of(&part.name);
            if !self.0.contains_key(name) {
                self.0.insert(name.to_owned(), assets.textured(scene.material(name)));
            }
            let material = self.0[name].clone();
            (part, material)
        };
        assets.parts(&object.shape).into_iter().map(with_material).collect()
    }
}

impl Stage {
    /// `scene` at `time`. Files that `assets` has not loaded appear as placeholders.
    pub fn new(scene: &Scene, time: f32, assets: &Assets) -> Self {
        let mut materials = MaterialCache::default();
        let visible = || scene.objects.iter().enumerate().filter(|(_, object)| !object.hidden);
        let meshes: Vec<_> = visible().map(|(_, object)| materials.meshes(object, scene, assets)).collect();
        let objects = visible().zip(&meshes).map(|((index, object), meshes)| PosedObject {
            index,
            object,
            world_from_object: object.pose(time).world_from_object(),
            meshes,
        });
        let lights = scene.lights.iter().enumerate().filter(|(_, light)| !light.hidden);
        let lights = lights.map(|(index, light)| PosedLight::new(index, light, &light.pose(time)));
        Self::assemble(scene, assets, Viewpoint::new(&scene.camera, &scene.camera.pose(time)), objects, lights)
    }

    /// The stage of the visible `objects` and `lights`, each in the scene's order. The rest comes from `scene`.
    pub fn assemble<'a>(
        scene: &Scene,
        assets: &Assets,
        viewpoint: Viewpoint,
        objects: impl IntoIterator<Item = PosedObject<'a>>,
        lights: impl IntoIterator<Item = PosedLight>,
    ) -> Self {
        let mut instances = Vec::with_capacity(scene.objects.len());
        for PosedObject { index, object, world_from_object, meshes } in objects {
            let instance = |(part, material): &MeshMaterial| {
                Instance::new(index, object, part, material.clone(), world_from_object)
            };
            instances.extend(meshes.iter().map(instance));
        }
        Self {
            viewpoint: viewpoint.clear_of(instances.iter().map(Instance::bounds)),
            ambient: scene.ambient,
            background: scene.background,
            environment: scene.environment.as_ref().and_then(|environment| assets.environment(environment)),
            exposure: scene.exposure,
            tone_map: scene.tone_map,
            encoding: scene.encoding,
            lights: lights.into_iter().collect(),
            instances,
            shadow_cache: assets.shadow_cache.clone(),
            model_files: assets.model_files(),
        }
    }

    /// How pictures of `view` are shown.
    pub fn display(&self, view: &View) -> Display {
        Display { exposure: self.exposure, tone_map: self.tone_map, encoding: self.encoding }.for_view(view)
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
