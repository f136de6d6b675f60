//! Collects the entities into the stage that every renderer draws.

use std::sync::Arc;

use bevy::prelude::*;

use super::components::{CurrentPose, Meshes, SceneCamera, SceneIndex, SceneLight};
use super::entities::SceneEntities;
use super::inputs::{DisplayedScene, PaneRequests};
use crate::optics::PosedLight;
use crate::scene::Scene;
use crate::stage::{Assets, PosedObject, Stage, Viewpoint};

/// The posed scene, through the panes' camera. It counts as changed only when the picture may differ.
#[derive(Resource, Deref)]
pub struct CurrentStage(pub Arc<Stage>);

impl Default for CurrentStage {
    fn default() -> Self {
        Self(Arc::new(Stage::new(&Scene::default(), 0.0, &Assets::new(""))))
    }
}

/// `viewpoint` for a pane of `size`. A tall pane sees more above and below, so that the central square always shows.
fn fitted(viewpoint: Viewpoint, size: UVec2) -> Viewpoint {
    Viewpoint { half_height: viewpoint.half_height * (size.y as f32 / size.x as f32).max(1.0), ..viewpoint }
}

/// `scene` at `time`, as a pane of `size` would show it.
pub fn fitted_stage(scene: &Scene, time: f32, assets: &Assets, size: UVec2) -> Stage {
    let stage = Stage::new(scene, time, assets);
    Stage { viewpoint: fitted(stage.viewpoint, size), ..stage }
}

/// The values that reach the stage from the scene itself. Every field is named, so that a new one cannot be missed.
fn surroundings(scene: &Scene) -> impl PartialEq {
    let Scene {
        ambient,
        background,
        environment,
        exposure,
        tone_map,
        encoding,
        title: _,
        description: _,
        camera: _,
        materials: _,
        objects: _,
        lights: _,
        views: _,
        code: _,
        tools: _,
        lesson: _,
        version: _,
    } = scene;
    (ambient, background, environment, exposure, tone_map, encoding)
}

type Touched =
    (Or<(Changed<CurrentPose>, Changed<Meshes>, Changed<Visibility>)>, With<SceneIndex>, Without<SceneCamera>);

/// Makes a new [`CurrentStage`] if anything in it has changed.
#[allow(clippy::too_many_arguments, reason = "a system names all that it reads")]
pub fn assemble_stage(
    (displayed, requests): (Res<DisplayedScene>, Res<PaneRequests>),
    entities: Res<SceneEntities>,
    objects: Query<(&SceneIndex, &Transform, &Visibility, &Meshes)>,
    lights: Query<(&SceneIndex, &SceneLight, &CurrentPose, &Visibility)>,
    camera: Single<(&SceneCamera, &CurrentPose)>,
    touched: Query<(), Touched>,
    mut stage: ResMut<CurrentStage>,
    mut previous: Local<DisplayedScene>,
) {
    let (old, scene) = (std::mem::replace(&mut *previous, displayed.clone()), &*displayed.scene);
    let viewpoint = fitted(Viewpoint::new(camera.0, camera.1), requests.size);
    let same_setting = stage.viewpoint == viewpoint
        && old.assets_revision == displayed.assets_revision
        && surroundings(&old.scene) == surroundings(scene);
    if same_setting && !entities.is_changed() && touched.is_empty() {
        return;
    }
    let objects =
        objects.iter_many(&entities.objects).filter(|(_, _, visibility, _)| **visibility != Visibility::Hidden);
    let objects = objects.map(|(&SceneIndex(index), transform, _, meshes)| PosedObject {
        index,
        object: &scene.objects[index],
        world_from_object: transform.compute_affine(),
        meshes,
    });
    let lights = lights.iter_many(&entities.lights).filter(|(.., visibility)| **visibility != Visibility::Hidden);
    let lights = lights.map(|(index, light, pose, _)| PosedLight::new(index.0, light, pose));
    stage.0 = Arc::new(Stage::assemble(scene, &displayed.assets, viewpoint, objects, lights));
}
