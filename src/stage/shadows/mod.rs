//! Shadow maps: what each light looks at, kept for as long as neither it nor any object moves.
//!
//! Williams, "Casting Curved Shadows on Curved Surfaces", 1978. `raster` and `gpu` each fill in the depths.

mod face;
mod fit;
#[cfg(test)]
mod tests;

use std::sync::{Arc, Mutex, PoisonError, Weak};

use glam::{Affine3A, Vec3};

pub use face::Face;

use super::{Instance, Stage, TexturedMaterial};
use crate::optics::PosedLight;
use crate::scene::{LightKind, limits};

/// A surface casts a shadow where it stops at least this share of the light. material.wgsl has the same.
pub const LEAST_COVERAGE: f32 = 0.5;
/// Maps are halved in size until they have no more texels than this in all: 512 MiB of depths.
const MOST_TEXELS: u64 = 1 << 27;
/// The maps of a size are forgotten once so many have been asked for of other sizes only.
const PATIENCE: u64 = 4 * limits::VIEWS as u64;

/// The maps of one light.
#[derive(Clone, Debug)]
pub struct LightMaps {
    /// The light's place in the scene's list.
    pub index: usize,
    /// The first face that a point lies in says whether it is lit. Outside all of them, it is.
    pub faces: Vec<Arc<Face>>,
    pose: (LightKind, Vec3, Vec3),
}

/// The maps of a stage's first lights, at one size.
#[derive(Debug)]
pub struct ShadowMaps {
    /// Texels along the side of a whole map. The faces of a cube have half as many.
    pub size: u32,
    /// In the stage's order.
    pub lights: Vec<LightMaps>,
    casters: Vec<Caster>,
}

/// All that an instance's shadow depends on.
#[derive(Debug)]
struct Caster(u64, Affine3A, bool, Option<Weak<TexturedMaterial>>);

impl Caster {
    fn new(Instance { geometry, world_from_mesh, material, .. }: &Instance) -> Self {
        let holes = material.has_holes().then(|| Arc::downgrade(material));
        Self(geometry.id(), *world_from_mesh, casts_shadow(material), holes)
    }
}

impl PartialEq for Caster {
    fn eq(&self, other: &Self) -> bool {
        let key = |it: &Self| (it.0, it.1, it.2, it.3.as_ref().map(Weak::as_ptr));
        key(self) == key(other)
    }
}

/// A depth cannot hold a faint shadow, so clear glass casts none.
fn casts_shadow(material: &TexturedMaterial) -> bool {
    material.parameters.opacity * (1.0 - material.parameters.transmission) >= LEAST_COVERAGE
}

impl ShadowMaps {
    /// The maps of `stage`, with those of `old` that are still right.
    fn new(stage: &Stage, size: u32, old: Option<&Self>) -> Self {
        let casters: Vec<_> = stage.instances.iter().map(Caster::new).collect();
        let reusable = old.filter(|old| old.casters == casters);
        let mut size = size;
        loop {
            let maps = |light: &PosedLight| {
                let pose = (light.kind, light.position, light.direction);
                let known = reusable
                    .filter(|old| old.size == size)
                    .and_then(|old| old.lights.iter().find(|it| it.pose == pose));
                let faces = known.map_or_else(|| fit::faces(stage, light, size), |known| known.faces.clone());
                LightMaps { index: light.index, faces, pose }
            };
            let lights: Vec<_> = stage.lights.iter().take(limits::SHADOWED_LIGHTS).map(maps).collect();
            if lights.iter().flat_map(|it| &it.faces).map(|face| u64::from(face.side).pow(2)).sum::<u64>()
                <= MOST_TEXELS
            {
                return Self { size, lights, casters };
            }
            size /= 2;
        }
    }

    /// The faces of the scene's light number `index`; none if it casts no shadows.
    pub fn faces_of(&self, index: usize) -> &[Arc<Face>] {
        self.lights.iter().find(|light| light.index == index).map_or(&[], |light| &light.faces)
    }
}

/// The latest maps of each size that views ask for. All stages of a scene share it.
#[derive(Debug, Default)]
pub struct ShadowCache(Mutex<Vec<CachedMaps>>);

#[derive(Debug)]
struct CachedMaps {
    size: u32,
    maps: Arc<ShadowMaps>,
    /// How many other requests have come since.
    age: u64,
}

impl Stage {
    /// Its shadow maps of `size`. A face is the same one as before unless its light or an object has changed.
    pub fn shadow_maps(&self, size: u32) -> Arc<ShadowMaps> {
        let mut cache = self.shadow_cache.0.lock().unwrap_or_else(PoisonError::into_inner);
        let old = cache.iter().find(|it| it.size == size).map(|it| &*it.maps);
        let maps = Arc::new(ShadowMaps::new(self, size, old));
        cache.iter_mut().for_each(|it| it.age += 1);
        cache.retain(|it| it.size != size && it.age < PATIENCE);
        cache.push(CachedMaps { size, maps: maps.clone(), age: 0 });
        maps
    }

    /// What casts shadows, as `face` sees it.
    pub fn seen_by(&self, face: &Face) -> Self {
        let casters = self.instances.iter().filter(|instance| casts_shadow(&instance.material));
        Self {
            viewpoint: face.viewpoint,
            lights: Vec::new(),
            environment: None,
            instances: casters.map(|instance| Instance { lighting: None, shading: None, ..instance.clone() }).collect(),
            ..self.clone()
        }
    }
}
