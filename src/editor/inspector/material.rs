//! A material's fields, grouped by the models that read them.

use egui::Ui;
use glam::Vec3;

use super::context::{Inspector, LINEAR};
use super::usage::Usage;
use super::{map, matlab, medium};
use crate::editor::state::{Item, operations};
use crate::editor::widgets::form::{Scale, field, noted_section, section};
use crate::editor::widgets::lighting_form::parameter_rows;
use crate::optics::Input;
use crate::scene::{Material, Scene};

/// Draws those of the material called `name`; the empty name is the default material.
///
/// The fields that shape the highlight come first, to be in sight in a small window; then `between`; then the rest.
pub fn show(
    ui: &mut Ui,
    inspector: &mut Inspector,
    scene: &Scene,
    name: &str,
    between: impl FnOnce(&mut Ui, &mut Inspector),
) {
    let (item, original) = (Item::Material(name.to_owned()), scene.material(name));
    let pins: Vec<_> =
        scene.objects.iter().filter(|object| operations::uses_material(object, name)).map(|it| it.lighting).collect();
    let (users, usage) = (pins.len(), Usage::new(scene, &inspector.library, pins));
    let (mut material, mut new_name) = (original.clone(), name.to_owned());
    field("Diffuse", "The matte colour, in linear RGB. Every model uses it.").color(ui, &mut material.diffuse);
    if usage.parameters().next().is_some() {
        section(ui, "Model's own parameters", true, |ui| {
            parameter_rows(ui, usage.parameters(), &mut material.parameters);
            if ui.add_enabled(!material.parameters.is_empty(), egui::Button::new("Back to the defaults")).clicked() {
                material.parameters.clear();
            }
        });
    }
    highlight(ui, &mut material, &usage);
    between(ui, inspector);
    noted_section(ui, "Every model", LINEAR, true, |ui| {
        if !name.is_empty() {
            let help = format!("The material's name. It is on {users} object{}.", if users == 1 { "" } else { "s" });
            field("Material name", &help).text(ui, &item, &mut new_name, "");
        }
        common(ui, &mut material, &usage);
    });
    mirror_and_glass(ui, &mut material, &usage);
    section(ui, "In MATLAB's terms", false, |ui| matlab::matlab_rows(ui, &mut material));
    let has_maps = material.maps().iter().any(|(_, map)| map.is_some());
    section(ui, "Textures", has_maps, |ui| map::show(ui, inspector, name, &mut material));

    if material != *original {
        let name = name.to_owned();
        inspector.edits.change("Change material", move |scene, selection| {
            operations::set_material(scene, selection, &name, material)
        });
    } else if new_name != name {
        inspector
            .edits
            .change("Rename", move |scene, selection| operations::rename(scene, selection, &item, &new_name));
    }
}

fn note(used: bool) -> &'static str {
    if used { "" } else { "in no pane now" }
}

fn common(ui: &mut Ui, material: &mut Material, usage: &Usage) {
    field("Ambient", "The share of the ambient light that is reflected.")
        .used(usage.ambient)
        .color(ui, &mut material.ambient);
    field("Emissive", "Its own light. Only in the path tracer does it light anything else.")
        .color(ui, &mut material.emissive);
    field("Metallic", "Blends to a metal, which has no diffuse term and reflects the diffuse colour in its highlight.")
        .slider(ui, &mut material.metallic, 0.0..=1.0, Scale::SHARE);
    field("Opacity", "Coverage: what is behind shows through the rest, unbent. For glass, use Transmission.").slider(
        ui,
        &mut material.opacity,
        0.0..=1.0,
        Scale::SHARE,
    );
    field("Unlit", "Shows the diffuse colour as it is, whatever the lights.").switch(ui, &mut material.unlit);
    field("Back faces", "How a face is lit when seen from behind.").choice(ui, &mut material.back_face);
}

fn highlight(ui: &mut Ui, material: &mut Material, usage: &Usage) {
    noted_section(
        ui,
        "Phong and Blinn-Phong",
        note(usage.reads(Input::Specular) || usage.reads(Input::Shininess)),
        true,
        |ui| {
            field("Specular", "The highlight's colour.")
                .used(usage.reads(Input::Specular))
                .color(ui, &mut material.specular);
            field("Shininess", "The exponent n. Blinn-Phong needs about four times Phong's for the same highlight.")
                .used(usage.reads(Input::Shininess))
                .slider(ui, &mut material.shininess, 1.0..=1000.0, Scale { speed: 0.5, ..Scale::AMOUNT });
        },
    );
    let [weight, roughness, f0] = [Input::SpecularWeight, Input::Roughness, Input::F0].map(|input| usage.reads(input));
    noted_section(ui, "Cook-Torrance", note(weight || roughness || f0), true, |ui| {
        field("Roughness", "m: the slope of the microfacets. Below 0.01 it counts as 0.01.").used(roughness).slider(
            ui,
            &mut material.roughness,
            0.0..=1.0,
            Scale { speed: 0.002, ..Scale::AMOUNT },
        );
        field("Specular weight", "s: the specular share. The diffuse share is 1 − s.").used(weight).slider(
            ui,
            &mut material.specular_weight,
            0.0..=1.0,
            Scale::SHARE,
        );
        let before = material.f0;
        field("F0", "Reflectance seen head on: about 0.04 for plastic, and coloured and above 0.5 for metals.")
            .used(f0)
            .color(ui, &mut material.f0);
        if material.f0 != before {
            material.f0 = material.f0.min(Vec3::ONE);
        }
    });
}

fn mirror_and_glass(ui: &mut Ui, material: &mut Material, usage: &Usage) {
    noted_section(ui, "Mirror and glass", note(usage.traced), usage.traced, |ui| {
        // The two shares cannot pass 1 together, so raising one lowers the other.
        let (reflection, transmission) = (material.reflection, material.transmission);
        field("Reflection", "The mirror share, in Ray and Path panes.").used(usage.traced).slider(
            ui,
            &mut material.reflection,
            0.0..=1.0,
            Scale::SHARE,
        );
        field("Transmission", "The glass share, in Ray and Path panes.").used(usage.traced).slider(
            ui,
            &mut material.transmission,
            0.0..=1.0,
            Scale::SHARE,
        );
        if material.reflection != reflection {
            material.transmission = transmission.min(1.0 - material.reflection);
        } else if material.transmission != transmission {
            material.reflection = reflection.min(1.0 - material.transmission);
        }
        let glass = material.transmission > 0.0;
        if glass {
            field("Thin-walled", "Light passes straight through, as through a pane or a bubble, and does not refract.")
                .used(usage.traced)
                .switch(ui, &mut material.thin_walled);
        }
        field("Index", "The index of refraction: 1.33 for water, 1.5 for glass, 2.42 for diamond.")
            .used((usage.traced && glass) || usage.reads_index())
            .slider(ui, &mut material.ior, 1.0..=2.5, Scale::LENGTH);
        field("Abbe number", "Dispersion, in Path panes: about 60 for crown glass and 30 for flint. Lower spreads colours more; 0 is off.")
            .used(usage.path && glass)
            .slider(ui, &mut material.abbe, 0.0..=90.0, Scale { speed: 0.2, ..Scale::AMOUNT });
        if glass && !material.thin_walled {
            medium::show(ui, material, usage);
        }
    });
}
