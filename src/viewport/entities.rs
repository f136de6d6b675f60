//! One entity for each object, light and the camera, kept equal to the document.

use std::collections::HashMap;
use std::sync::Arc;

use bevy::prelude::*;

use super::{Brief, Step};
use crate::scene::{self, Light, Object, Pose, Scene};
use crate::stage::{Part, TexturedMaterial};

/// An object, a light or the camera, as the file has it.
#[derive(Component)]
#[require(Posed)]
pub struct Authored<T: Send + Sync + 'static>(pub T);

/// Where its animations have taken it.
#[derive(Component, PartialEq)]
pub struct Posed(pub Pose);

impl Default for Posed {
    fn default() -> Self {
        Self(Pose::REST)
    }
}

/// An object's meshes, each with its material. Objects share both.
#[derive(Component)]
pub struct Surfaces(pub Vec<(Part, Arc<TexturedMaterial>)>);

/// The entities of one kind, in the document's order.
#[derive(Resource)]
pub struct Roster<T: Send + Sync + 'static> {
    /// The entities.
    pub entities: Vec<Entity>,
    mirrored: Option<Arc<Scene>>,
    kind: std::marker::PhantomData<T>,
}

impl<T: Send + Sync + 'static> Default for Roster<T> {
    fn default() -> Self {
        Self { entities: Vec::new(), mirrored: None, kind: std::marker::PhantomData }
    }
}

/// A kind of thing that a scene lists.
pub trait Listed: Clone + PartialEq + Send + Sync + 'static {
    /// All of them.
    fn all(scene: &Scene) -> &[Self];
}

impl Listed for Object {
    fn all(scene: &Scene) -> &[Self] {
        &scene.objects
    }
}

impl Listed for Light {
    fn all(scene: &Scene) -> &[Self] {
        &scene.lights
    }
}

impl Listed for scene::Camera {
    fn all(scene: &Scene) -> &[Self] {
        std::slice::from_ref(&scene.camera)
    }
}

/// Adds the systems that follow the document.
pub fn plugin(app: &mut App) {
    app.init_resource::<Roster<Object>>().init_resource::<Roster<Light>>().init_resource::<Roster<scene::Camera>>();
    let mirrors = (mirror::<Object>, mirror::<Light>, mirror::<scene::Camera>);
    app.add_systems(PostUpdate, (mirrors, dress).chain().in_set(Step::Mirror));
}

/// Touches only the entities whose values differ, so that later systems can skip the rest.
fn mirror<T: Listed>(
    mut commands: Commands,
    brief: Res<Brief>,
    mut roster: ResMut<Roster<T>>,
    mut authored: Query<&mut Authored<T>>,
) {
    if roster.mirrored.as_ref().is_some_and(|scene| Arc::ptr_eq(scene, &brief.scene)) {
        return;
    }
    roster.bypass_change_detection().mirrored = Some(brief.scene.clone());
    let wanted = T::all(&brief.scene);
    for (&entity, value) in roster.entities.iter().zip(wanted) {
        if let Ok(mut current) = authored.get_mut(entity)
            && current.0 != *value
        {
            current.0 = value.clone();
        }
    }
    if roster.entities.len() > wanted.len() {
        roster.entities.drain(wanted.len()..).for_each(|entity| commands.entity(entity).despawn());
    }
    for value in &wanted[roster.entities.len()..] {
        roster.entities.push(commands.spawn(Authored(value.clone())).id());
    }
}

/// The materials made so far, and what they were made from.
#[derive(Default)]
struct Wardrobe {
    source: Option<(Arc<Scene>, u64)>,
    materials: HashMap<String, Arc<TexturedMaterial>>,
}

/// Gives each changed object its meshes and materials; or every object, after a material or a file has changed.
fn dress(
    mut commands: Commands,
    brief: Res<Brief>,
    mut wardrobe: Local<Wardrobe>,
    objects: Query<(Entity, Ref<Authored<Object>>)>,
) {
    let stale = wardrobe.source.as_ref().is_none_or(|(scene, revision)| {
        *revision != brief.assets_revision
            || (!Arc::ptr_eq(scene, &brief.scene) && scene.materials != brief.scene.materials)
    });
    wardrobe.source = Some((brief.scene.clone(), brief.assets_revision));
    if stale {
        wardrobe.materials.clear();
    }
    for (entity, object) in objects.iter().filter(|(_, object)| stale || object.is_changed()) {
        let surface = |part: Part| {
            let name = object.0.material_of(&part.name);
            let material = wardrobe
                .materials
                .entry(name.to_owned())
                .or_insert_with(|| brief.assets.textured(brief.scene.material(name)));
            (part, material.clone())
        };
        commands
            .entity(entity)
            .insert(Surfaces(brief.assets.parts(&object.0.shape).into_iter().map(surface).collect()));
    }
}
