//! A pane's heading: what it shows, and the choice of renderer, lighting and shading.

use egui::{Label, Popup, PopupCloseBehavior, RichText, Sides, Ui, UiBuilder, vec2};
use egui_phosphor::regular as icon;

use super::options;
use crate::editor::state::Edits;
use crate::editor::widgets::form::{options, pick};
use crate::editor::widgets::theme::{PANEL, icon_button};
use crate::scene::{Choice, Lighting, Renderer, Scene, Shading, View};
use crate::viewport::PaneState;

/// In less than this width the three lists would show no text, so one button opens them.
const NARROW: f32 = 215.0;

/// Draws the header of pane `index` over the whole of `ui`.
pub fn show(ui: &mut Ui, scene: &Scene, index: usize, state: Option<&PaneState>, edits: &mut Edits) {
    let mut views = scene.panes();
    let Some(mut view) = views.get(index).cloned() else { return };
    ui.set_clip_rect(ui.max_rect().intersect(ui.clip_rect()));
    ui.painter().rect_filled(ui.max_rect(), 0.0, PANEL);
    let ui = &mut ui.new_child(UiBuilder::new().max_rect(ui.max_rect().shrink2(vec2(5.0, 2.0))));
    ui.spacing_mut().item_spacing = vec2(3.0, 2.0);

    let (title, summary) = (view.title(), view.summary());
    let status = state.map_or(String::new(), |state| status(&view, state));
    let heading = |ui: &mut Ui| {
        ui.add(Label::new(RichText::new(title).size(14.5).strong()).truncate()).on_hover_text(&summary);
        ui.add_space(4.0);
        ui.add(Label::new(RichText::new(if status.is_empty() { &summary } else { &status }).small().weak()).truncate());
    };
    let buttons = |ui: &mut Ui| {
        let closed = views.len() > 1 && icon_button(ui, icon::X, &format!("Close pane {}", index + 1), false).clicked();
        (closed, icon_button(ui, icon::SLIDERS_HORIZONTAL, &format!("Options of pane {}", index + 1), false))
    };
    let (_, (closed, options_button)) = Sides::new().shrink_left().truncate().show(ui, heading, buttons);
    if ui.available_width() < NARROW {
        let choices = format!("{} · {}", view.renderer.label(), view.lighting_for(None).label());
        let button = egui::Button::new(choices).right_text(icon::CARET_DOWN).truncate();
        let button = ui.add_sized([ui.available_width(), ui.spacing().interact_size.y], button);
        options_popup(&button, |ui| _ = ui.horizontal(|ui| lists(ui, &mut view, index)));
    } else {
        ui.horizontal(|ui| lists(ui, &mut view, index));
    }
    options_popup(&options_button, |ui| options::show(ui, scene, index, &mut view));

    if closed {
        views.remove(index);
        edits.change("Close pane", |scene, _| scene.views = views);
    } else if view != views[index] {
        clear_stale_label(&mut view, &views[index]);
        views[index] = view;
        edits.change("Change pane", |scene, _| scene.views = views);
    }
}

/// Drops a label that names a choice which `view` had `before`, and has no more.
fn clear_stale_label(view: &mut View, before: &View) {
    let names = |view: &View| [view.renderer.label(), view.lighting.label(), view.shading.label()];
    let is_named = |name: &str| view.label.to_lowercase().contains(&name.to_lowercase());
    if names(before).into_iter().zip(names(view)).any(|(old, new)| old != new && is_named(old)) {
        view.label.clear();
    }
}

/// A popup under `button` that stays open while lists inside it are used.
fn options_popup(button: &egui::Response, add: impl FnOnce(&mut Ui)) {
    // egui remembers one open popup at a time, so this one keeps its own flag and leaves that place to its lists.
    let (context, id) = (&button.ctx, button.id.with("open"));
    let (was_open, had_list) = context.data(|data| data.get_temp(id)).unwrap_or((false, false));
    let mut open = was_open ^ button.clicked();
    let behavior = if had_list || button.clicked() {
        PopupCloseBehavior::IgnoreClicks
    } else {
        PopupCloseBehavior::CloseOnClickOutside
    };
    Popup::from_response(button).open_bool(&mut open).close_behavior(behavior).show(|ui| {
        ui.set_width(300.0);
        add(ui);
    });
    let has_list = Popup::is_any_open(context);
    context.data_mut(|data| data.insert_temp(id, (open, has_list)));
}

fn lists(ui: &mut Ui, view: &mut View, index: usize) {
    let room = ui.available_width().min(400.0) - 2.0 * ui.spacing().item_spacing.x;
    let name = |what: &str| format!("{what} of pane {}", index + 1);
    pick(ui, &name("Renderer"), &mut view.renderer, 0.27 * room, options())
        .on_hover_text("Renderer: what draws this pane");
    let mut lighting = view.lighting_for(None);
    ui.add_enabled_ui(view.renderer != Renderer::Path, |ui| {
        pick::<Lighting>(ui, &name("Lighting"), &mut lighting, 0.41 * room, options())
            .on_hover_text("Lighting: what is computed")
            .on_disabled_hover_text("The path tracer always uses Cook-Torrance");
    });
    if view.renderer != Renderer::Path {
        view.lighting = lighting;
    }
    if !view.renderer.traces() {
        let shadings = Shading::ALL.iter().map(|&shading| (shading, shading.label().to_owned(), shading.help()));
        pick(ui, &name("Shading"), &mut view.shading, 0.32 * room, shadings)
            .on_hover_text("Shading: where it is computed");
    }
}

/// How far a CPU renderer has come.
fn status(view: &View, state: &PaneState) -> String {
    let wanted = view.sample_count();
    match state.picture.as_ref().map(|picture| picture.samples) {
        _ if state.error.is_some() => "failed".to_owned(),
        _ if !view.renderer.traces() => String::new(),
        None | Some(0) => "preview".to_owned(),
        Some(samples) if state.busy => format!("{samples} of {wanted} samples"),
        Some(1) => "1 sample, done".to_owned(),
        Some(samples) => format!("{samples} samples, done"),
    }
}
