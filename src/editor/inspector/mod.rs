//! Every field of whatever is selected. Each part edits a copy, which becomes an edit only if it differs.

mod animation;
mod camera;
mod keyed;
mod light;
mod map;
mod material;
mod object;
pub mod view;

use std::sync::Arc;

use egui::Ui;

use super::Editor;
use super::form::{field, noted_section, section};
use super::selection::Item;
use crate::scene::{Lighting, Renderer, Scene};

pub use animation::insert_key;

/// The note on sections that hold colours.
const LINEAR: &str = "colours are linear RGB";

/// Which models and renderers the panes put to work, so that parameters without effect can be dimmed.
#[derive(Clone, Copy, Default)]
struct Usage {
    exponent: bool,
    microfacets: bool,
    ambient: bool,
    traced: bool,
    path: bool,
    raster: bool,
}

impl Usage {
    /// For objects that pin each of `pins`.
    fn new(scene: &Scene, pins: impl IntoIterator<Item = Option<Lighting>>) -> Self {
        let mut pins: Vec<_> = pins.into_iter().collect();
        pins.dedup();
        let mut usage = Self::default();
        for view in scene.panes() {
            for &pin in if pins.is_empty() { &[None][..] } else { &pins } {
                let microfacets = view.lighting_for(pin) == Lighting::CookTorrance;
                usage.microfacets |= microfacets;
                usage.exponent |= !microfacets;
            }
            usage.path |= view.renderer == Renderer::Path;
            usage.ambient |= view.renderer != Renderer::Path;
            usage.traced |= view.renderer.traces();
            usage.raster |= !view.renderer.traces();
        }
        usage
    }
}

/// Draws the inspector of `active`, or of the scene itself.
pub fn show(ui: &mut Ui, editor: &mut Editor, active: Option<Item>) {
    let scene = editor.document.scene().clone();
    let active = active.filter(|item| item.exists_in(&scene));
    let count = editor.document.selection.items().len();
    ui.horizontal(|ui| {
        let title = active.as_ref().map_or("Scene".to_owned(), |item| item.title(&scene));
        ui.add(egui::Label::new(egui::RichText::new(title).heading().strong()).truncate());
        if count > 1 {
            ui.weak(format!("and {} more", count - 1));
        }
    });
    let kind = active.as_ref().map(std::mem::discriminant);
    egui::ScrollArea::vertical().id_salt(kind).auto_shrink(false).show(ui, |ui| {
        ui.set_width(ui.available_width() - 6.0);
        match &active {
            None => world(ui, editor, &scene),
            Some(Item::Camera) => camera::show(ui, editor, &scene),
            Some(Item::Light(index)) => light::show(ui, editor, &scene, *index),
            Some(Item::Object(index)) => object::show(ui, editor, &scene, *index),
            Some(Item::Material(name)) => material::show(ui, editor, &scene, name),
        }
    });
}

fn world(ui: &mut Ui, editor: &mut Editor, scene: &Arc<Scene>) {
    let before = (scene.title.clone(), scene.description.clone(), scene.ambient, scene.background, scene.encoding);
    let (mut title, mut description, mut ambient, mut background, mut encoding) = before.clone();
    noted_section(ui, "Surroundings", LINEAR, true, |ui| {
        field("Ambient light", "I_a: multiplies each material's ambient colour. The path tracer ignores it.")
            .used(Usage::new(scene, []).ambient)
            .color(ui, &mut ambient);
        field("Background", "What a ray that hits nothing sees. In the path tracer it lights the scene too.")
            .color(ui, &mut background);
        field("Encoding", "How linear light becomes pixel values, once, at the very end.").choice(ui, &mut encoding);
    });
    section(ui, "Notes", true, |ui| {
        field("Title", "A heading for the scene.").text(ui, (), &mut title, "Untitled");
        let notes = egui::TextEdit::multiline(&mut description).hint_text("What to look for, and what to try");
        ui.add(notes.desired_rows(3).desired_width(f32::INFINITY));
    });
    ui.add_space(6.0);
    ui.weak("Click an object or a light, in a pane or in the list above, to edit it.");
    let after = (title, description, ambient, background, encoding);
    if after != before {
        editor.document.edit("Change scene", |scene, _| {
            (scene.title, scene.description, scene.ambient, scene.background, scene.encoding) = after;
        });
    }
}
