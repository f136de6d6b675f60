//! Material presets. They take the inspector's place, so that what they change stays in sight.

use bevy::prelude::{App, Commands, Local, Res, ResMut};
use egui::{RichText, Ui, vec2};

use super::state::{
    Document, EditorAppExt, EditorSet, Edits, FloatingWindow, Item, OpenWindows, Selection, SidebarUi, operations,
};
use super::widgets::theme::icon_button;
use super::widgets::thumbnails::Thumbnails;
use crate::analysis::presets::{Group, groups, thumbnail};
use crate::scene::{Material, Scene};
use crate::viewport::Waker;

const SIDE: f32 = 56.0;

/// Adds the panel.
pub fn plugin(app: &mut App) {
    app.add_editor_systems(EditorSet::SidebarOverlay, show);
}

/// The presets, and their pictures.
struct Presets {
    groups: [Group; 5],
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
    mut commands: Commands,
    mut ui: ResMut<SidebarUi>,
    waker: Res<Waker>,
    document: Res<Document>,
    mut windows: ResMut<OpenWindows>,
    mut edits: Edits,
    mut presets: Local<Option<Presets>>,
) {
    if !windows.0.contains(&FloatingWindow::Presets) {
        return;
    }
    commands.remove_resource::<SidebarUi>();
    ui.add_space(4.0);
    let heading = |ui: &mut Ui| ui.label(RichText::new("Material presets").heading().strong());
    let close = |ui: &mut Ui| icon_button(ui, egui_phosphor::regular::X, "Close the presets", false).clicked();
    if egui::Sides::new().show(&mut ui, heading, close).1 {
        windows.0.remove(&FloatingWindow::Presets);
    }
    let presets = presets.get_or_insert_with(|| Presets::new(&waker, ui.pixels_per_point()));
    cards(&mut ui, presets, &document.selection, &mut edits);
}

fn cards(ui: &mut Ui, Presets { groups, thumbnails }: &mut Presets, selection: &Selection, edits: &mut Edits) {
    ui.weak(match selection.active() {
        Some(Item::Object(_)) => "Click one to put it on the selected objects.",
        Some(Item::Material(_)) => "Click one to give its values to the selected material.",
        _ => "Click one to add it to the scene. Select an object first to put it on.",
    });
    let mut places = 0..;
    egui::ScrollArea::vertical().id_salt("presets").auto_shrink(false).show(ui, |ui| {
        for group in groups.iter() {
            ui.label(RichText::new(group.name).strong());
            ui.small(group.note);
            ui.horizontal_wrapped(|ui| {
                ui.spacing_mut().item_spacing.x = 2.0;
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
