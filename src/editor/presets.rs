//! The window of material presets.

use bevy::prelude::{App, Local, Res, ResMut};
use egui::{RichText, Ui, vec2};

use super::state::{
    Document, EditorAppExt, EditorSet, Edits, FloatingWindow, Item, OpenWindows, RootUi, Selection, operations,
};
use super::widgets::thumbnails::Thumbnails;
use crate::analysis::presets::{Group, groups, thumbnail};
use crate::scene::{Material, Scene};
use crate::viewport::Waker;

const SIDE: f32 = 64.0;

/// Adds the window.
pub fn plugin(app: &mut App) {
    app.add_editor_systems(EditorSet::Windows, show);
}

/// The presets, and their pictures.
struct Presets {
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

fn show(
    ui: Res<RootUi>,
    waker: Res<Waker>,
    document: Res<Document>,
    mut windows: ResMut<OpenWindows>,
    mut edits: Edits,
    mut presets: Local<Option<Presets>>,
) {
    windows.show(&ui, FloatingWindow::Presets, |ui| {
        let presets = presets.get_or_insert_with(|| Presets::new(&waker, ui.pixels_per_point()));
        cards(ui, presets, &document.selection, &mut edits);
    });
}

fn cards(ui: &mut Ui, Presets { groups, thumbnails }: &mut Presets, selection: &Selection, edits: &mut Edits) {
    ui.set_width(5.0 * (SIDE + 16.0) + 4.0);
    ui.weak(match selection.active() {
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
                        let (name, material) = (name.to_string(), material.clone());
                        edits.change("Apply preset", move |scene, selection| apply(scene, selection, &name, &material));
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
        existing.map(|(name, _)| name.clone()).unwrap_or_else(|| operations::add_material(scene, name, preset.clone()));
    operations::assign_material(scene, selection, &name);
    if selection.objects().next().is_none() {
        *selection = Selection::only(Item::Material(name));
    }
}
