//! A material's texture maps.

use egui::Ui;
use egui_phosphor::regular as icon;
use glam::Vec3;

use super::context::Inspector;
use crate::editor::state::{FileRequest, Slot};
use crate::editor::widgets::form::{Scale, deferred_text, field, options, section};
use crate::editor::widgets::theme::icon_button;
use crate::scene::{AlphaMode, Coordinates, Map, Material, Source, Wrap};
use crate::stage::MAP_SLOTS;

/// What a slot does with its texels, which decides the rows that it needs.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    Color,
    Number,
    Alpha,
    Normals,
    Heights,
    /// A number that `strength` scales.
    Scaled,
}

/// The label, role and tooltip of each slot, in the order of [`Material::maps`].
const SLOTS: [(&str, Role, &str); MAP_SLOTS] = [
    ("Colour map", Role::Color, "Multiplies the ambient and diffuse colours. An image is read as sRGB."),
    ("Alpha map", Role::Alpha, "Cuts the surface away, or fades it."),
    ("Normal map", Role::Normals, "Tangent-space normals. Needs per-pixel lighting."),
    ("Bump map", Role::Heights, "Heights that tilt the normal. Needs per-pixel lighting."),
    ("Shininess map", Role::Number, "Multiplies the shininess. Needs per-pixel lighting."),
    ("Roughness map", Role::Number, "Multiplies the roughness. Needs per-pixel lighting."),
    ("PBR roughness", Role::Scaled, "Roughness r as glTF and Blender have it. Multiplies m by r², and Phong follows."),
    ("Metallic map", Role::Number, "Multiplies Metallic."),
    ("Specular map", Role::Color, "Multiplies the highlight under every model. An image is read as sRGB."),
    ("Emissive map", Role::Color, "Multiplies the emissive colour. An image is read as sRGB."),
    ("Occlusion map", Role::Scaled, "Multiplies the ambient term, to darken creases."),
];
/// Later slots are folded away while they are empty.
const USUAL_SLOTS: usize = 6;

/// Draws every slot of the material called `name`.
pub fn show(ui: &mut Ui, inspector: &mut Inspector, name: &str, material: &mut Material) {
    let (shown, folded): (Vec<_>, Vec<_>) =
        (0..MAP_SLOTS).partition(|&place| place < USUAL_SLOTS || material.maps()[place].1.is_some());
    shown.into_iter().for_each(|place| slot_rows(ui, inspector, name, material, place));
    if !folded.is_empty() {
        section(ui, "More maps", false, |ui| {
            folded.into_iter().for_each(|place| slot_rows(ui, inspector, name, material, place));
        });
    }
}

fn slot_rows(ui: &mut Ui, inspector: &mut Inspector, name: &str, material: &mut Material, place: usize) {
    let (slot, (label, role, help)) = (Slot::Map(name.to_owned(), place), SLOTS[place]);
    let mut map = material.maps()[place].1.clone();
    let mut source = map.as_ref().map(|map| map.source.clone());
    let kinds = [None, Some(Source::Image { path: String::new() })].into_iter().chain(Source::patterns().map(Some));
    field(label, help).kind(ui, &mut source, kinds, |source| source.as_ref().map_or("None", Source::label));
    match (source, map.as_mut()) {
        // The slot stays as it is until a file has been chosen.
        (Some(Source::Image { path }), _) if path.is_empty() => {
            _ = inspector.files.write(FileRequest::Choose(slot.clone()))
        }
        (Some(source), Some(map)) => map.source = source,
        (source, _) => map = source.map(|source| inspector.library.new_map(inspector.document.scene(), name, source)),
    }
    if let Some(map) = &mut map {
        ui.push_id(place, |ui| {
            source_rows(ui, inspector, map, slot);
            if role == Role::Alpha {
                field("Alpha mode", "What the map does.").choice(ui, &mut material.alpha_mode);
            }
            if role == Role::Alpha && material.alpha_mode == AlphaMode::Mask {
                let help = "The surface is cut away where the map is below this.";
                field("Cut-off", help).slider(ui, &mut material.alpha_cutoff, 0.0..=1.0, Scale::SHARE);
            }
            value_rows(ui, map, role);
            placement_rows(ui, map);
        });
        if !map.source.is_solid()
            && map.coordinates == Coordinates::Uv
            && inspector.library.lacks_uvs(inspector.document.scene(), name)
        {
            ui.colored_label(ui.visuals().warn_fg_color, "A model with this material has no UVs. Choose a projection.");
        }
        ui.separator();
    }
    material.set_map(place, map);
}

fn source_rows(ui: &mut Ui, inspector: &mut Inspector, map: &mut Map, slot: Slot) {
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
}

fn value_rows(ui: &mut Ui, map: &mut Map, role: Role) {
    if !matches!(role, Role::Color | Role::Normals) {
        field("Component", "The part of a texel that is read.").choice(ui, &mut map.component);
    }
    if matches!(role, Role::Number | Role::Alpha | Role::Scaled) {
        field("Invert", "Reads 1 − value, as a glossiness picture needs.").switch(ui, &mut map.invert);
    }
    if matches!(role, Role::Normals | Role::Heights | Role::Scaled) {
        let usual = if role == Role::Scaled { 0.0..=1.0 } else { 0.0..=4.0 };
        field("Strength", "How strongly the map acts.").slider(ui, &mut map.strength, usual, Scale::ANY);
    }
}

fn placement_rows(ui: &mut Ui, map: &mut Map) {
    let (solid, axes) = if map.source.is_solid() { (true, 3) } else { (false, 2) };
    if !solid {
        field("Coordinates", "How a surface point finds its place in the picture.").choice(ui, &mut map.coordinates);
    }
    field("Repeats", "Multiplies the coordinates.").vector(ui, &mut map.scale.as_mut()[..axes], Scale::ANY);
    section(ui, "Placement and filter", false, |ui| {
        field("Offset", "Added to the coordinates.").vector(ui, &mut map.offset.as_mut()[..axes], Scale::ANY);
        if solid || map.coordinates != Coordinates::Uv {
            field("Space", "What projected and solid coordinates are fixed to.").choice(ui, &mut map.space);
        } else {
            let sets = [(0, "First".to_owned(), ""), (1, "Second".to_owned(), "Only glTF models have one.")];
            field("UV set", "Which of the mesh's texture coordinates are read.").list(ui, &mut map.uv_set, sets);
        }
        if !solid {
            field("Turn", "Rotates the coordinates counter-clockwise.").number(ui, &mut map.rotation, Scale::DEGREES);
            field("Wrap", "What lies outside 0..1.").choice(ui, &mut map.wrap);
            let own = options::<Wrap>().map(|(wrap, label, help)| (Some(wrap), label, help));
            let wraps = [(None, "The same".to_owned(), "")].into_iter().chain(own);
            field("Wrap along V", "What lies above and below 0..1.").list(ui, &mut map.wrap_v, wraps);
            field("Filter", "How texels are blended.").choice(ui, &mut map.filter);
        }
    });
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
