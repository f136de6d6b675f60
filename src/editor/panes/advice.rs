//! Says why glass and mirrors are dark in a rasteriser's pane, and offers the ray tracer.

use bevy::prelude::{Res, ResMut, Resource};
use egui::{Align, Frame, Label, Layout, UiBuilder};

use crate::editor::state::{Document, Edits, PaneLayout, RootUi, Settings};
use crate::editor::widgets::palette::palette;
use crate::editor::widgets::theme::icon_button;
use crate::scene::{Material, Renderer, Scene};

/// Whether the user has closed the advice.
#[derive(Resource, Default)]
pub struct Dismissed(bool);

/// What the scene has that only rays can show.
fn needing_rays(scene: &Scene) -> Option<&'static str> {
    let is_shown = |name: &String| {
        let mut visible = scene.objects.iter().filter(|object| !object.hidden);
        visible.any(|object| object.material == *name || object.part_materials.values().any(|part| part == name))
    };
    let has = |share: fn(&Material) -> f32| scene.materials.iter().any(|(name, it)| share(it) >= 0.5 && is_shown(name));
    if has(|it| it.transmission) { Some("glass") } else { has(|it| it.reflection).then_some("a mirror") }
}

/// Draws the advice in the last rasteriser's pane.
pub fn show(
    mut ui: ResMut<RootUi>,
    (document, layout, settings): (Res<Document>, Res<PaneLayout>, Res<Settings>),
    mut dismissed: ResMut<Dismissed>,
    mut edits: Edits,
) {
    let (scene, views) = (document.scene(), document.scene().panes());
    let mut panes = layout.panes.iter().zip(&layout.rects);
    let Some((&pane, rect)) = panes.rfind(|(pane, _)| views.get(**pane).is_some_and(|view| !view.renderer.traces()))
    else {
        return;
    };
    let is_wanted = !dismissed.0 && !settings.presenting && rect.width() > 180.0 && rect.height() > 160.0;
    // A lesson has chosen its renderers on purpose.
    let Some(what) = (is_wanted && scene.lesson.is_none()).then(|| needing_rays(scene)).flatten() else { return };
    let room = rect.shrink(6.0);
    let ui = &mut ui
        .new_child(UiBuilder::new().id_salt("advice").max_rect(room.with_max_x(room.right().min(room.left() + 340.0))));
    Frame::NONE.fill(palette(ui).strip).corner_radius(4).inner_margin(6).show(ui, |ui| {
        ui.add(Label::new(format!("This pane follows no rays, so {what} shows only its own dark surface.")).wrap());
        ui.horizontal(|ui| {
            if ui.button("Ray trace this pane").clicked() {
                edits.step("Change pane", move |scene, _| {
                    scene.views = scene.panes();
                    if let Some(view) = scene.views.get_mut(pane) {
                        (view.renderer, view.label) = (Renderer::Ray, String::new());
                    }
                });
                dismissed.0 = true;
            }
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                dismissed.0 |= icon_button(ui, egui_phosphor::regular::X, "Hide this advice", false).clicked();
            });
        });
    });
}
