//! What is selected.

use std::collections::BTreeSet;

use bevy::prelude::{Component, Entity};

use crate::scene::Scene;
use crate::viewport::{SceneEntities, display_name};

/// Marks the entity of a selected object, light or camera.
#[derive(Component)]
#[component(storage = "SparseSet")]
pub struct Selected;

/// Marks the selected entity that was chosen last.
#[derive(Component)]
#[component(storage = "SparseSet")]
pub struct Active;

/// Anything that the outliner lists. Unlike an entity, it still means the same after an undo.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Item {
    /// The camera.
    Camera,
    /// A light, by its place in the scene.
    Light(usize),
    /// An object, by its place in the scene.
    Object(usize),
    /// A material, by name.
    Material(String),
}

impl Item {
    /// Whether `scene` has it.
    pub fn exists_in(&self, scene: &Scene) -> bool {
        match self {
            Self::Camera => true,
            Self::Light(index) => *index < scene.lights.len(),
            Self::Object(index) => *index < scene.objects.len(),
            Self::Material(name) => scene.materials.contains_key(name),
        }
    }

    /// Its entity; a material has none.
    pub fn entity(&self, entities: &SceneEntities) -> Option<Entity> {
        match self {
            Self::Camera => entities.cameras.first(),
            Self::Light(index) => entities.lights.get(*index),
            Self::Object(index) => entities.objects.get(*index),
            Self::Material(_) => None,
        }
        .copied()
    }

    /// Its name, or its kind if it has none.
    pub fn title(&self, scene: &Scene) -> String {
        match self {
            Self::Camera => "Camera".to_owned(),
            Self::Light(index) => display_name(&scene.lights[*index].name, scene.lights[*index].kind.name()),
            Self::Object(index) => display_name(&scene.objects[*index].name, scene.objects[*index].shape.name()),
            Self::Material(name) => display_name(name, "Default"),
        }
    }
}

/// A set of items, one of which is active: the inspector shows that one.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Selection {
    items: BTreeSet<Item>,
    active: Option<Item>,
}

impl FromIterator<Item> for Selection {
    fn from_iter<I: IntoIterator<Item = Item>>(items: I) -> Self {
        let mut active = None;
        Self { items: items.into_iter().inspect(|item| active = Some(item.clone())).collect(), active }
    }
}

impl Selection {
    /// `item` alone.
    pub fn only(item: Item) -> Self {
        [item].into_iter().collect()
    }

    /// The item chosen last.
    pub fn active(&self) -> Option<&Item> {
        self.active.as_ref()
    }

    /// Every item.
    pub fn items(&self) -> &BTreeSet<Item> {
        &self.items
    }

    /// The places of the selected objects, in order.
    pub fn objects(&self) -> impl Iterator<Item = usize> {
        self.items.iter().filter_map(|item| if let Item::Object(index) = item { Some(*index) } else { None })
    }

    /// The places of the selected lights, in order.
    pub fn lights(&self) -> impl Iterator<Item = usize> {
        self.items.iter().filter_map(|item| if let Item::Light(index) = item { Some(*index) } else { None })
    }

    /// This with `item` added, or taken out if it is in.
    pub fn toggled(mut self, item: Item) -> Self {
        if self.items.remove(&item) {
            self.active = self.items.last().cloned();
        } else {
            self.items.insert(item.clone());
            self.active = Some(item);
        }
        self
    }

    /// Drops whatever `scene` does not have.
    pub fn keep_existing(&mut self, scene: &Scene) {
        self.items.retain(|item| item.exists_in(scene));
        self.active = self.active.take().filter(|item| item.exists_in(scene)).or_else(|| self.items.last().cloned());
    }

    /// The material that the selection is about: a selected one, or the active object's. Empty is the default one.
    pub fn material<'a>(&'a self, scene: &'a Scene) -> Option<&'a str> {
        match self.active()? {
            Item::Material(name) => Some(name),
            Item::Object(index) => Some(&scene.objects[*index].material),
            Item::Camera | Item::Light(_) => None,
        }
    }
}
