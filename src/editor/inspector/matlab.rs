//! A material typed as MATLAB's `material` takes it.

use egui::Ui;

use crate::analysis::presets::Matlab;
use crate::editor::widgets::form::{Scale, field};
use crate::scene::Material;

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
