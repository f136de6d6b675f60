//! Operations on whole objects, lights and materials: duplicating, deleting, hiding and renaming.

use std::collections::HashSet;

use super::selection::{Item, Selection};
use crate::scene::{Material, Object, Scene};

/// Hands out names that are not in use.
pub struct UniqueNames(HashSet<String>, u32);

impl UniqueNames {
    /// Beside those of `scene`'s objects and lights.
    pub fn in_scene(scene: &Scene) -> Self {
        let names = scene.objects.iter().map(|object| &object.name).chain(scene.lights.iter().map(|light| &light.name));
        Self(names.cloned().collect(), 2)
    }

    /// `wanted`, or else with a number in place of any that it ends in.
    pub fn fresh(&mut self, wanted: &str) -> String {
        let stem =
            wanted.rsplit_once(' ').filter(|(_, number)| number.parse::<u32>().is_ok()).map_or(wanted, |it| it.0);
        let mut name = wanted.to_owned();
        // Counting goes on from the last name given, so that thousands of copies take linear time.
        if !self.0.contains(&format!("{stem} 2")) {
            self.1 = 2;
        }
        while !self.0.insert(name.clone()) {
            name = format!("{stem} {}", self.1);
            self.1 += 1;
        }
        name
    }
}

/// Adds `material` under `wanted` or a name like it, and returns that name.
pub fn add_material(scene: &mut Scene, wanted: &str, material: Material) -> String {
    let name = UniqueNames(scene.materials.keys().cloned().collect(), 2).fresh(wanted);
    scene.materials.insert(name.clone(), material);
    name
}

/// Whether `object` or any part of it has the material called `name`.
pub fn uses_material(object: &Object, name: &str) -> bool {
    object.material == name || object.part_materials.values().any(|material| material == name)
}

/// Puts the material called `name` on the whole of each selected object.
pub fn assign_material(scene: &mut Scene, selection: &Selection, name: &str) {
    for index in selection.objects() {
        scene.objects[index].material = name.to_owned();
        scene.objects[index].part_materials.clear();
    }
}

/// Gives every user of material `old` the material `new`.
fn redirect(scene: &mut Scene, old: &str, new: &str) {
    let uses =
        scene.objects.iter_mut().flat_map(|object| object.part_materials.values_mut().chain([&mut object.material]));
    uses.filter(|name| *name == old).for_each(|name| *name = new.to_owned());
}

/// Renames `item`. A material's name stays unique and not empty, and its users follow it.
pub fn rename(scene: &mut Scene, selection: &mut Selection, item: &Item, name: &str) {
    match item {
        Item::Object(index) => scene.objects[*index].name = name.to_owned(),
        Item::Light(index) => scene.lights[*index].name = name.to_owned(),
        Item::Material(old) if !name.is_empty() => {
            let Some(material) = scene.materials.remove(old) else { return };
            let new = add_material(scene, name, material);
            redirect(scene, old, &new);
            if selection.items().contains(item) {
                *selection = Selection::only(Item::Material(new));
            }
        }
        Item::Material(_) | Item::Camera => {}
    }
}

/// Copies what is selected, in place, and selects the copies.
pub fn duplicate(scene: &mut Scene, selection: &mut Selection) {
    let mut names = UniqueNames::in_scene(scene);
    let copy = |item: &Item| {
        let title = item.title(scene);
        Some(match item {
            Item::Object(index) => {
                scene.objects.push(Object { name: names.fresh(&title), ..scene.objects[*index].clone() });
                Item::Object(scene.objects.len() - 1)
            }
            Item::Light(index) => {
                scene.lights.push(crate::scene::Light { name: names.fresh(&title), ..scene.lights[*index].clone() });
                Item::Light(scene.lights.len() - 1)
            }
            Item::Material(name) => Item::Material(add_material(scene, name, scene.material(name).clone())),
            Item::Camera => return None,
        })
    };
    *selection = selection.items().iter().filter_map(copy).collect();
}

/// Removes what is selected. Users of a removed material get the default one.
pub fn delete(scene: &mut Scene, selection: &mut Selection) {
    let deleted = std::mem::take(selection);
    let mut places = 0..;
    scene.objects.retain(|_| places.next().is_some_and(|index| !deleted.items().contains(&Item::Object(index))));
    let lights: Vec<_> = deleted.lights().collect();
    for &gone in lights.iter().rev() {
        scene.lights.remove(gone);
        for view in &mut scene.views {
            view.muted_lights.retain(|&muted| muted != gone);
            view.muted_lights.iter_mut().filter(|muted| **muted > gone).for_each(|muted| *muted -= 1);
        }
    }
    for item in deleted.items() {
        if let Item::Material(name) = item {
            scene.materials.remove(name);
            redirect(scene, name, "");
        }
    }
}

/// Whether `item` is hidden; none for what cannot be.
fn is_hidden(scene: &Scene, item: &Item) -> Option<bool> {
    match item {
        Item::Object(index) => Some(scene.objects[*index].hidden),
        Item::Light(index) => Some(scene.lights[*index].hidden),
        Item::Camera | Item::Material(_) => None,
    }
}

/// Hides `which`; or shows them, if all are hidden already.
pub fn toggle_hidden(scene: &mut Scene, which: &Selection) {
    let hidden = which.items().iter().any(|item| is_hidden(scene, item) == Some(false));
    set_hidden(scene, which, hidden);
}

/// Hides or shows `which`.
pub fn set_hidden(scene: &mut Scene, which: &Selection, hidden: bool) {
    which.objects().for_each(|index| scene.objects[index].hidden = hidden);
    which.lights().for_each(|index| scene.lights[index].hidden = hidden);
}

/// Every object and light.
pub fn everything(scene: &Scene) -> Selection {
    (0..scene.lights.len()).map(Item::Light).chain((0..scene.objects.len()).map(Item::Object)).collect()
}

/// Changes the material called `name`. The default material is fixed, so the selected objects that use it get a new one.
pub fn set_material(scene: &mut Scene, selection: &Selection, name: &str, material: Material) {
    if let Some(named) = scene.materials.get_mut(name) {
        *named = material;
        return;
    }
    let name = add_material(scene, "material", material);
    for index in selection.objects() {
        if scene.objects[index].material.is_empty() {
            scene.objects[index].material = name.clone();
        }
    }
}
