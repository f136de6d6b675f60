//! A material's texture maps.

use egui::Ui;
use egui_phosphor::regular as icon;
use glam::Vec3;

use super::context::Inspector;
use crate::editor::state::{FileRequest, Slot};
use crate::editor::widgets::form::{Scale, deferred_text, field};
use crate::editor::widgets::theme::icon_button;
use crate::scene::{Coordinates, Map, Material, Source};

/// The label and tooltip of each slot, in the order of [`Material::maps`].
const SLOTS: [(&str, &str); 6] = [
    ("Colour map", "Multiplies the ambient and diffuse colours. An image is read as sRGB."),
    ("Alpha map", "Cuts the surface away where it is below one half."),
    ("Normal map", "Tangent-space normals. Needs per-pixel lighting."),
    ("Bump map", "Heights that tilt the normal. Needs per-pixel lighting."),
    ("Shininess map", "Multiplies the shininess. Needs per-pixel lighting."),
    ("Roughness map", "Multiplies the roughness. Needs per-pixel lighting."),
];

/// Draws every slot of the material called `name`.
pub fn show(ui: &mut Ui, inspector: &mut Inspector, name: &str, material: &mut Material) {
    for (place, (map, (label, help))) in material.maps_mut().into_iter().zip(SLOTS).enumerate() {
        let slot = Slot::Map(name.to_owned(), place);
        let mut source = map.as_ref().map(|map| map.source.clone());
        let kinds = [None, Some(Source::Image { path: String::new() })].into_iter().chain(Source::patterns().map(Some));
        field(label, help).kind(ui, &mut source, kinds, |source| source.as_ref().map_or("None", Source::label));
        match (source, map.as_mut()) {
            // The slot stays as it is until a file has been chosen.
            (Some(Source::Image { path }), _) if path.is_empty() => {
                _ = inspector.files.write(FileRequest::Choose(slot.clone()))
            }
            (Some(source), Some(map)) => map.source = source,
            (source, _) => {
                *map = source.map(|source| inspector.library.new_map(inspector.document.scene(), name, source))
            }
        }
        if let Some(map) = map {
            ui.push_id(place, |ui| details(ui, inspector, map, slot, place));
            if !map.source.is_solid()
                && map.coordinates == Coordinates::Uv
                && inspector.library.lacks_uvs(inspector.document.scene(), name)
            {
                ui.colored_label(
                    ui.visuals().warn_fg_color,
                    "A model with this material has no UVs. Choose a projection.",
                );
            }
            ui.separator();
        }
    }
}

fn details(ui: &mut Ui, inspector: &mut Inspector, map: &mut Map, slot: Slot, place: usize) {
    match &mut map.source {
        Source::Image { path } => path_row(ui, inspector, path, slot),
        Source::Checker { colors, .. } | Source::Wood { colors } | Source::Marble { colors } => {
            field("First colour", "Linear RGB.").color(ui, &mut colors.0);
            field("Second colour", "Linear RGB.").color(ui, &mut colors.1);
        }
        Source::Ramp { colors } => {
            let mut count = colors.len() as u32;
            field("Colours", "How many evenly spaced colours the ramp has.").count(ui, &mut count, 8, 2..=64);
            colors.resize(count as usize, Vec3::ONE);
            for (index, color) in colors.iter_mut().enumerate() {
                field(&format!("Colour {}", index + 1), "Linear RGB.").color(ui, color);
            }
        }
        Source::UvGrid => {}
    }
    if let Source::Checker { squares, .. } = &mut map.source {
        field("Squares", "Along each side.").count(ui, squares, 32, 1..=256);
    }
    let solid = map.source.is_solid();
    if !solid {
        field("Coordinates", "How a surface point finds its place in the picture.").choice(ui, &mut map.coordinates);
        field("Wrap", "What lies outside 0..1.").choice(ui, &mut map.wrap);
        field("Filter", "How texels are blended.").choice(ui, &mut map.filter);
    }
    field("Space", "What projected and solid coordinates are fixed to.")
        .used(solid || map.coordinates != Coordinates::Uv)
        .choice(ui, &mut map.space);
    let axes = if solid { 3 } else { 2 };
    field("Repeats", "Multiplies the coordinates.").vector(ui, &mut map.scale.as_mut()[..axes], Scale::ANY);
    field("Offset", "Added to the coordinates.").vector(ui, &mut map.offset.as_mut()[..axes], Scale::ANY);
    let [is_color, _, is_normal, is_bump, ..] = [0, 1, 2, 3].map(|slot| slot == place);
    if !is_color && !is_normal {
        field("Component", "The part of a texel that is read.").choice(ui, &mut map.component);
    }
    if is_normal || is_bump {
        field("Strength", "How strongly the normal is tilted.").slider(ui, &mut map.strength, 0.0..=4.0, Scale::ANY);
    }
}

/// A file's path, a button to choose another, and any trouble with it.
pub fn path_row(ui: &mut Ui, inspector: &mut Inspector, path: &mut String, slot: Slot) {
    field("Path", "Relative to the scene's file.").row(ui, |ui| {
        if icon_button(ui, icon::FOLDER_OPEN, "Choose a file", false).clicked() {
            inspector.files.write(FileRequest::Choose(slot.clone()));
        }
        let (response, typed) = deferred_text(ui, egui::Id::new(&slot), path, "");
        typed.into_iter().for_each(|typed| *path = typed);
        response
    });
    for trouble in inspector.library.troubles().iter().filter(|trouble| trouble.path == *path) {
        ui.colored_label(ui.visuals().warn_fg_color, &trouble.message);
    }
}
