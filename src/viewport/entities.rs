//! Keeps one entity for each object, each light and the camera of the document.

use std::sync::Arc;

use bevy::ecs::schedule::ScheduleConfigs;
use bevy::ecs::system::ScheduleSystem;
use bevy::prelude::*;

use super::components::{Animations, CurrentPose, Meshes, ObjectShape, SceneCamera, SceneIndex, SceneLight};
use super::inputs::DisplayedScene;
use crate::scene::{self, Animation, Light, Object, Pose, Scene};
use crate::stage::MaterialCache;

/// The entities, in the document's order. It counts as changed when one is spawned or despawned.
#[derive(Resource, Default)]
pub struct SceneEntities {
    /// The camera; empty until the first frame.
    pub cameras: Vec<Entity>,
    /// The lights.
    pub lights: Vec<Entity>,
    /// The objects.
    pub objects: Vec<Entity>,
}

/// The systems that bring the entities up to date with the [`DisplayedScene`].
pub fn sync_entities() -> ScheduleConfigs<ScheduleSystem> {
    (spawn_and_update, attach_meshes).chain().run_if(resource_changed::<DisplayedScene>)
}

/// `name` on one line, or `kind` if it is empty.
pub fn display_name(name: &str, kind: &str) -> String {
    if name.is_empty() { kind } else { name }.replace(char::is_control, " ")
}

/// An entry of the scene that becomes an entity.
trait Spawnable: PartialEq {
    fn components(&self) -> impl Bundle;
    fn motion(&self) -> (Pose, &[Animation]);
}

fn visibility(hidden: bool) -> Visibility {
    if hidden { Visibility::Hidden } else { Visibility::Inherited }
}

impl Spawnable for Object {
    fn components(&self) -> impl Bundle {
        let name = Name::new(display_name(&self.name, self.shape.name()));
        (name, visibility(self.hidden), ObjectShape(self.shape.clone()))
    }

    fn motion(&self) -> (Pose, &[Animation]) {
        (self.rest(), &self.animations)
    }
}

impl Spawnable for Light {
    fn components(&self) -> impl Bundle {
        (Name::new(display_name(&self.name, self.kind.name())), visibility(self.hidden), SceneLight(self.clone()))
    }

    fn motion(&self) -> (Pose, &[Animation]) {
        (self.rest(), &self.animations)
    }
}

impl Spawnable for scene::Camera {
    fn components(&self) -> impl Bundle {
        (Name::new("Camera"), Visibility::Inherited, SceneCamera(self.clone()))
    }

    fn motion(&self) -> (Pose, &[Animation]) {
        (self.rest(), &self.animations)
    }
}

fn spawn_and_update(
    mut commands: Commands,
    displayed: Res<DisplayedScene>,
    mut entities: ResMut<SceneEntities>,
    mut previous: Local<Arc<Scene>>,
) {
    let (old, new) = (std::mem::replace(&mut *previous, displayed.scene.clone()), &displayed.scene);
    if (entities.lights.len(), entities.objects.len()) != (new.lights.len(), new.objects.len()) {
        entities.set_changed();
    }
    let entities = entities.bypass_change_detection();
    sync_list(
        &mut commands,
        &mut entities.cameras,
        std::slice::from_ref(&old.camera),
        std::slice::from_ref(&new.camera),
    );
    sync_list(&mut commands, &mut entities.lights, &old.lights, &new.lights);
    sync_list(&mut commands, &mut entities.objects, &old.objects, &new.objects);
}

/// Touches only the entities whose values differ, so that later systems can skip the rest.
fn sync_list<T: Spawnable>(commands: &mut Commands, entities: &mut Vec<Entity>, old: &[T], new: &[T]) {
    entities.drain(new.len().min(entities.len())..).for_each(|entity| commands.entity(entity).despawn());
    for (index, value) in new.iter().enumerate() {
        let known = entities.get(index).zip(old.get(index));
        if known.is_some_and(|(_, old)| old == value) {
            continue;
        }
        let (rest, animations) = value.motion();
        let was_animated = known.is_some_and(|(_, old)| !old.motion().1.is_empty());
        let components = (value.components(), CurrentPose(rest), SceneIndex(index));
        match known {
            Some((&entity, _)) => _ = commands.entity(entity).insert(components),
            None => entities.push(commands.spawn(components).id()),
        }
        if !animations.is_empty() {
            commands.entity(entities[index]).insert(Animations { rest, list: animations.to_vec() });
        } else if was_animated {
            commands.entity(entities[index]).remove::<Animations>();
        }
    }
}

/// Gives each changed object its meshes and materials; or every object, after a material or a file has changed.
fn attach_meshes(
    displayed: Res<DisplayedScene>,
    mut objects: Query<(&SceneIndex, Ref<ObjectShape>, &mut Meshes)>,
    mut materials: Local<MaterialCache>,
    mut previous: Local<Option<DisplayedScene>>,
) {
    let DisplayedScene { scene, assets, assets_revision } = &*displayed;
    let stale = previous
        .replace(displayed.clone())
        .is_none_or(|old| old.assets_revision != *assets_revision || old.scene.materials != scene.materials);
    if stale {
        *materials = MaterialCache::default();
    }
    for (index, shape, mut meshes) in &mut objects {
        if stale || shape.is_changed() {
            meshes.0 = materials.meshes(&scene.objects[index.0], scene, assets);
        }
    }
}
