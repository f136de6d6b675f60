//! The window of material presets, and MATLAB's way of typing a material.

use egui::{RichText, Ui, vec2};

use crate::analysis::presets::{Group, Matlab, groups, thumbnail};
use crate::editor::form::{Scale, field};
use crate::editor::selection::{Item, Selection};
use crate::editor::thumbnails::Thumbnails;
use crate::editor::{Editor, edits};
use crate::scene::{Material, Scene};
use crate::viewport::Waker;

const SIDE: f32 = 64.0;

/// The presets, and their pictures.
pub struct Presets {
    groups: [Group; 4],
    thumbnails: Thumbnails,
}

impl Presets {
    fn new(waker: &Waker, pixels_per_point: f32) -> Self {
        let groups = groups();
        let scenes = groups
            .iter()
            .flat_map(|group| group.materials.iter().map(|(_, material)| thumbnail(material, group.lighting)));
        Self { thumbnails: Thumbnails::new(waker, scenes.collect(), (SIDE * pixels_per_point) as u32), groups }
    }
}

/// Draws the window's contents.
pub fn show(ui: &mut Ui, editor: &mut Editor) {
    let Presets { groups, thumbnails } =
        editor.presets.get_or_insert_with(|| Presets::new(&editor.waker, ui.pixels_per_point()));
    ui.set_width(5.0 * (SIDE + 16.0) + 4.0);
    ui.weak(match editor.document.selection.active() {
        Some(Item::Object(_)) => "Click one to put it on the selected objects.",
        Some(Item::Material(_)) => "Click one to give its values to the selected material.",
        _ => "Click one to add it to the scene. Select an object first to put it on.",
    });
    let (mut places, height) = (0.., (ui.ctx().content_rect().height() - 220.0).max(100.0));
    egui::ScrollArea::vertical().max_height(height).min_scrolled_height(height).show(ui, |ui| {
        for group in groups.iter() {
            ui.label(RichText::new(group.name).strong());
            ui.small(group.note);
            ui.horizontal_wrapped(|ui| {
                for ((name, material), place) in group.materials.iter().zip(&mut places) {
                    if thumbnails.card(ui, place, name, vec2(SIDE, 28.0)).clicked() {
                        editor
                            .document
                            .edit("Apply preset", |scene, selection| apply(scene, selection, name, material));
                    }
                }
            });
        }
    });
}

fn apply(scene: &mut Scene, selection: &mut Selection, name: &str, preset: &Material) {
    if let Some(Item::Material(selected)) = selection.active() {
        scene.materials.insert(selected.clone(), preset.clone());
        return;
    }
    let existing = scene.materials.iter().find(|(other, material)| other.starts_with(name) && *material == preset);
    let name =
        existing.map(|(name, _)| name.clone()).unwrap_or_else(|| edits::add_material(scene, name, preset.clone()));
    edits::dress(scene, selection, &name);
    if selection.objects().next().is_none() {
        *selection = Selection::only(Item::Material(name));
    }
}

/// Rows for `material` in MATLAB's terms.
pub fn matlab_rows(ui: &mut Ui, material: &mut Material) {
    // Several sets of terms give one material, so the typed ones are kept for as long as they still describe it.
    let id = ui.id().with("terms");
    let typed = ui.data(|data| data.get_temp::<(Material, Matlab)>(id)).filter(|(made, _)| made == material);
    let before = typed.map_or_else(|| Matlab::nearest(material), |(_, terms)| terms);
    let mut terms = before;
    field("Object colour", "C.").color(ui, &mut terms.color);
    field("ka", "Ambient strength: ambient = ka·C.").slider(ui, &mut terms.ka, 0.0..=1.0, Scale::AMOUNT);
    field("kd", "Diffuse strength: diffuse = kd·C.").slider(ui, &mut terms.kd, 0.0..=1.0, Scale::AMOUNT);
    field("ks", "Specular strength: specular = ks·(scr + (1 − scr)·C).").slider(
        ui,
        &mut terms.ks,
        0.0..=1.0,
        Scale::AMOUNT,
    );
    field("Exponent", "The fourth figure, which some course notes call emissivity.").slider(
        ui,
        &mut terms.exponent,
        1.0..=1000.0,
        Scale::AMOUNT,
    );
    field("scr", "Specular colour reflectance: the highlight has the object's colour at 0, and the light's at 1.")
        .slider(ui, &mut terms.scr, 0.0..=1.0, Scale::SHARE);
    if terms != before {
        *material = terms.to_material(material);
        ui.data_mut(|data| data.insert_temp(id, (material.clone(), terms)));
    }
}
