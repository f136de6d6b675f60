//! An object's fields.

use egui::Ui;
use egui_phosphor::regular as icon;

use super::context::{Inspector, LINEAR};
use super::keyed::Keyed;
use super::usage::Usage;
use super::{animation, map, material};
use crate::editor::state::{Command, FloatingWindow, Item, Slot, operations};
use crate::editor::widgets::form::{Scale, field, noted_section, options, pick, section};
use crate::editor::widgets::lighting_form::lightings;
use crate::editor::widgets::theme::icon_button;
use crate::scene::{Object, Scene, Shape, limits};

/// Draws those of object number `index`, and of its material.
pub fn show(ui: &mut Ui, inspector: &mut Inspector, scene: &Scene, index: usize) {
    let (item, original) = (Item::Object(index), &scene.objects[index]);
    let mut object = original.clone();
    let usage = Usage::new(scene, &inspector.library, [object.lighting]);
    field("Name", "What the list and the probe call it.").text(ui, &item, &mut object.name, object.shape.name());
    section(ui, "Placement", true, |ui| {
        let mut keyed = Keyed::new(inspector, &item, &mut object.animations);
        keyed.edit(
            &mut object.position,
            |key| &mut key.position,
            |position| {
                field("Position", "Where its origin is, in scene units.").vector(ui, position.as_mut(), Scale::ANY);
            },
        );
        keyed.edit(
            &mut object.rotation,
            |key| &mut key.rotation,
            |rotation| {
                field("Rotation", "About the fixed X, then Y, then Z axis.").vector(
                    ui,
                    rotation.as_mut(),
                    Scale::DEGREES,
                );
            },
        );
        keyed.edit(
            &mut object.scale,
            |key| &mut key.scale,
            |scale| {
                let help = "Stretch along its own axes. A negative value mirrors it.";
                field("Scale", help).vector(ui, scale.as_mut(), Scale::ANY);
            },
        );
    });

    let shown = shown_material(inspector, original);
    let (mut chosen, mut copied) = (shown.to_owned(), false);
    noted_section(ui, "Material", LINEAR, true, |ui| {
        field("Material", "Every object that names a material shares it.").row(ui, |ui| {
            let list = pick(ui, "Material", &mut chosen, ui.available_width() - 60.0, material_options(scene));
            copied = icon_button(ui, icon::COPY, "Give it a copy of its own", false).clicked();
            if icon_button(ui, icon::PALETTE, "Choose a preset", false).clicked() {
                inspector.commands.send(Command::Show(FloatingWindow::Presets));
            }
            list
        });
    });
    material::show(ui, inspector, scene, shown, |ui, inspector| {
        section(ui, "Shape", true, |ui| {
            shape(ui, inspector, &mut object.shape, index, &usage);
            parts(ui, inspector, scene, &mut object);
        })
    });
    section(ui, "Pinned model", object.lighting.is_some() || object.shading.is_some(), |ui| {
        field("Lighting", "Keeps this lighting model in every pane.").list(
            ui,
            &mut object.lighting,
            pins(lightings(scene)),
        );
        field("Shading", "Keeps this shading in every pane.").used(usage.raster).list(
            ui,
            &mut object.shading,
            pins(options()),
        );
    });
    animation::show(ui, inspector, &item, &mut object.animations);

    if object != *original || copied || chosen != shown {
        let shown = shown.to_owned();
        inspector.edits.change("Change object", move |scene, selection| {
            let shown = shown.as_str();
            if copied {
                let wanted = if shown.is_empty() { "material" } else { shown };
                let copy = operations::add_material(scene, wanted, scene.material(shown).clone());
                let names = object.part_materials.values_mut().chain([&mut object.material]);
                names.filter(|name| *name == shown).for_each(|name| name.clone_from(&copy));
            }
            scene.objects[index] = object;
            if chosen != shown {
                operations::assign_material(scene, selection, &chosen);
            }
        });
    }
}

/// The object's own material; or its first part's, where every part has another.
fn shown_material<'a>(inspector: &Inspector, object: &'a Object) -> &'a str {
    let parts = inspector.library.assets().parts(&object.shape);
    let covered = parts.iter().all(|part| object.part_materials.contains_key(&part.name));
    parts.first().filter(|_| covered).map_or(&object.material, |part| object.material_of(&part.name))
}

fn pins<C>(
    options: impl Iterator<Item = (C, String, &'static str)>,
) -> impl Iterator<Item = (Option<C>, String, &'static str)> {
    let pinned = options.map(|(option, label, help)| (Some(option), label, help));
    [(None, "As the pane says".to_owned(), "")].into_iter().chain(pinned)
}

fn material_options(scene: &Scene) -> impl Iterator<Item = (String, String, &'static str)> {
    let names = [String::new()].into_iter().chain(scene.materials.keys().cloned());
    names.map(|name| (name.clone(), Item::Material(name).title(scene), ""))
}

/// The material of each named part of a mesh file.
fn parts(ui: &mut Ui, inspector: &Inspector, scene: &Scene, object: &mut Object) {
    for part in inspector.library.assets().parts(&object.shape).iter().filter(|part| !part.name.is_empty()) {
        let mut chosen = object.part_materials.get(&part.name).cloned();
        let named = material_options(scene).map(|(name, label, help)| (Some(name), label, help));
        field(
            &part.name,
            "The material on the faces that the file gives this name. Select it in the list above to edit it.",
        )
        .list(ui, &mut chosen, [(None, "As the object".to_owned(), "")].into_iter().chain(named));
        match chosen {
            Some(name) => object.part_materials.insert(part.name.clone(), name),
            None => object.part_materials.remove(&part.name),
        };
    }
}

fn shape(ui: &mut Ui, inspector: &mut Inspector, shape: &mut Shape, index: usize, usage: &Usage) {
    field("Kind", "The geometry.").kind(ui, shape, Shape::primitives(), Shape::name);
    let length = |ui: &mut Ui, label, value: &mut f32| field(label, "In scene units.").number(ui, value, Scale::LENGTH);
    match shape {
        Shape::Sphere { radius, .. } => length(ui, "Radius", radius),
        Shape::Plane { size, .. } => {
            field("Size", "Along X and Z, in scene units.").vector(ui, size.as_mut(), Scale::LENGTH)
        }
        Shape::Cube { size, .. } => field("Size", "In scene units.").vector(ui, size.as_mut(), Scale::LENGTH),
        Shape::Cylinder { radius, height, .. } | Shape::Cone { radius, height, .. } => {
            length(ui, "Radius", radius);
            length(ui, "Height", height);
        }
        Shape::Torus { radius, tube, .. } => {
            length(ui, "Radius", radius);
            length(ui, "Tube radius", tube);
        }
        Shape::Mesh { path, weighting, crease_angle } => {
            map::path_row(ui, inspector, path, Slot::Mesh(index));
            field("Normals", "How face normals are averaged at a vertex, where the file has no normals.")
                .choice(ui, weighting);
            field("Crease angle", "Faces that meet at a sharper angle keep their edge, where the file has no normals.")
                .slider(ui, crease_angle, 0.0..=180.0, Scale::DEGREES.within(0.0, 180.0));
        }
    }
    let (fewest, used) = (shape.fewest_segments(), usage.raster || !matches!(shape, Shape::Sphere { .. }));
    if let Some(segments) = shape.segments_mut() {
        field("Segments", "How finely it is divided. The tracers see a true sphere, whatever its segments.")
            .used(used)
            .count(ui, segments, 180, fewest..=limits::SEGMENTS);
    }
}
