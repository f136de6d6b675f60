//! What fills a glass object: as a colour and a distance, and as coefficients.

use egui::Ui;

use super::usage::Usage;
use crate::analysis::medium::{Appearance, Kind};
use crate::editor::widgets::form::{Scale, field, numbers};
use crate::scene::Material;

const KINDS: [(Kind, &str, &str); 3] = [
    (Kind::Clear, "Clear", "Light crosses it unchanged."),
    (Kind::Tinted, "Tinted", "It absorbs, as coloured glass does: the thicker, the darker."),
    (Kind::Cloudy, "Cloudy", "It scatters, as wax, milk and marble do. Only a Path pane shows that."),
];

/// Draws the rows of `material`'s medium.
pub fn show(ui: &mut Ui, material: &mut Material, usage: &Usage) {
    // Many colours and distances make the same tint, so the user's own are kept while they describe the material.
    let (id, figures) = (ui.id().with("medium"), |it: &Material| (it.absorption, it.scattering, it.anisotropy, it.ior));
    let remembered = ui.data(|data| data.get_temp(id)).filter(|(of, _): &(_, Appearance)| figures(material) == *of);
    let before = remembered.map_or_else(|| Appearance::of(material), |(_, appearance)| appearance);
    let mut now = before;
    let kinds = KINDS.map(|(kind, name, help)| (kind, name.to_owned(), help));
    field("Inside", "What fills a closed object.").used(usage.traced).list(ui, &mut now.kind, kinds);
    let (is_used, color, distance) = match before.kind {
        Kind::Cloudy => (
            usage.path,
            "The colour of a thick block. Thin parts are paler.",
            "How far light goes, on average, before it is scattered or absorbed. Further is more translucent.",
        ),
        _ => (usage.traced, "What is left of white light after the distance.", "The thickness that gives that colour."),
    };
    if before.kind != Kind::Clear {
        field("Inner colour", color).used(is_used).color(ui, &mut now.color);
        let scale = Scale { speed: 0.002, ..Scale::LENGTH };
        field("Distance", distance).used(is_used).slider(ui, &mut now.distance, 0.01..=10.0, scale);
    }
    if now.kind != before.kind {
        now = Appearance::typical(now.kind);
    }
    if now != before {
        now.color = now.color.min(glam::Vec3::ONE);
        now.apply(material);
        ui.data_mut(|data| data.insert_temp(id, (figures(material), now)));
    }
    if before.kind == Kind::Clear {
        return;
    }
    let per_length = Scale { speed: 0.02, ..Scale::AMOUNT };
    field("Absorption", "The coefficient for red, green and blue, per unit of length.")
        .used(usage.traced)
        .row(ui, |ui| numbers(ui, material.absorption.as_mut(), per_length, false));
    field("Scattering", "The coefficient for red, green and blue, per unit of length.")
        .used(usage.path)
        .row(ui, |ui| numbers(ui, material.scattering.as_mut(), per_length, false));
    if before.kind == Kind::Cloudy {
        field("Anisotropy", "Henyey-Greenstein's g: above 0 light scatters mostly forward, and below 0 back.")
            .used(usage.path)
            .slider(ui, &mut material.anisotropy, -0.9..=0.9, Scale::SHARE.within(-0.999, 0.999));
    }
}
