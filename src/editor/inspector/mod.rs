//! Every field of whatever is selected. Each part edits a copy, which becomes an edit only if it differs.

mod animation;
mod camera;
mod context;
mod environment;
mod keyed;
mod light;
mod map;
mod material;
mod matlab;
mod medium;
mod object;
mod scene;
mod usage;

use bevy::prelude::{App, ResMut};

use self::context::Inspector;
use super::state::{EditorAppExt, EditorSet, Item, SidebarUi};

/// Adds the panel.
pub fn plugin(app: &mut App) {
    app.add_editor_systems(EditorSet::Inspector, show);
}

/// Draws the fields of the active item, or of the scene itself.
fn show(mut ui: ResMut<SidebarUi>, mut inspector: Inspector) {
    let (ui, inspector) = (&mut ui.0, &mut inspector);
    ui.add_space(4.0);
    let scene = inspector.document.scene().clone();
    let active = inspector.document.selection.active().cloned();
    let count = inspector.document.selection.items().len();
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
            None => scene::show(ui, inspector, &scene),
            Some(Item::Camera) => camera::show(ui, inspector, &scene),
            Some(Item::Light(index)) => light::show(ui, inspector, &scene, *index),
            Some(Item::Object(index)) => object::show(ui, inspector, &scene, *index),
            Some(Item::Material(name)) => material::show(ui, inspector, &scene, name, |_, _| {}),
        }
    });
}
