//! A pane's heading: what it shows, and the choice of renderer, lighting and shading.

use bevy::prelude::MessageWriter;
use egui::{Label, Popup, PopupCloseBehavior, RichText, Sense, Sides, Ui, UiBuilder, vec2};
use egui_phosphor::regular as icon;

use super::options;
use crate::brdf::ModelFiles;
use crate::editor::state::{Edits, FileRequest, MaximisedPane, Slot};
use crate::editor::widgets::form::{options, pick};
use crate::editor::widgets::lighting_form::lightings;
use crate::editor::widgets::palette::palette;
use crate::editor::widgets::shadow_form;
use crate::editor::widgets::term_colors::lone_term_color;
use crate::editor::widgets::theme::icon_button;
use crate::scene::{Choice, Renderer, Scene, Shading, ShadowMap, View};
use crate::viewport::PaneState;

/// In less than this width the renderer's list goes into the pane's options, and leaves its room to the other two.
const THREE_LISTS: f32 = 290.0;

/// With less than this width left for it and the title, the shadows' button is only among the options.
const ROOM_FOR_SHADOWS: f32 = 110.0;

/// How much a header shows.
#[derive(Clone, Copy, PartialEq)]
pub enum Style {
    /// The title, and labelled lists below it.
    Full,
    /// The title alone, for small panes. The lists are among the pane's options.
    Compact,
    /// A large title and no controls.
    Presented,
}

impl Style {
    /// The header's height.
    pub fn height(self) -> f32 {
        match self {
            Self::Full => 62.0,
            Self::Compact => 24.0,
            Self::Presented => 46.0,
        }
    }
}

/// Draws the header of pane `index` over the whole of `ui`.
pub fn show(
    ui: &mut Ui,
    style: Style,
    (scene, files): (&Scene, &ModelFiles),
    index: usize,
    state: Option<&PaneState>,
    maximised: &mut MaximisedPane,
    (edits, requests): (&mut Edits, &mut MessageWriter<FileRequest>),
) {
    let mut views = scene.panes();
    let Some(mut view) = views.get(index).cloned() else { return };
    ui.set_clip_rect(ui.max_rect().intersect(ui.clip_rect()));
    ui.painter().rect_filled(ui.max_rect(), 0.0, palette(ui).panel);
    let mut toggled = ui.interact(ui.max_rect(), ui.id().with("header"), Sense::CLICK).double_clicked();
    let ui = &mut ui.new_child(UiBuilder::new().max_rect(ui.max_rect().shrink2(vec2(5.0, 2.0))));
    ui.spacing_mut().item_spacing = vec2(3.0, 1.0);
    let color = lone_term_color(ui, view.terms).unwrap_or(ui.visuals().strong_text_color());
    let (title, summary) = (RichText::new(view.title()).color(color), view.summary());
    let note = state.map(|state| status(&view, state)).filter(|it| !it.is_empty());
    let note = note
        .or_else(|| view.active_shadow_map().and_then(|_| shadow_form::unshadowed(&scene.lights)))
        .unwrap_or_else(|| summary.clone());
    let mut closed = false;
    if style == Style::Presented {
        ui.add(Label::new(title.size(20.0)).truncate());
        ui.add(Label::new(RichText::new(note).weak()).truncate());
    } else {
        let heading = |ui: &mut Ui| {
            let title = ui.add(Label::new(title.size(14.5)).truncate());
            title.on_hover_text(&summary);
            if ui.available_width() > 60.0 {
                ui.add_space(4.0);
                ui.add(Label::new(RichText::new(note).small().weak()).truncate());
            }
        };
        let buttons = |ui: &mut Ui| {
            (ui.spacing_mut().button_padding.x, ui.spacing_mut().item_spacing.x) = (3.0, 0.0);
            let mut button = |symbol, verb: &str| icon_button(ui, symbol, &format!("{verb} pane {}", index + 1), false);
            if views.len() > 1 {
                closed = button(icon::X, "Close").clicked();
                let (symbol, verb) = if maximised.0 == Some(index) {
                    (icon::ARROWS_IN_SIMPLE, "Restore")
                } else {
                    (icon::ARROWS_OUT_SIMPLE, "Maximise")
                };
                toggled |= button(symbol, verb).clicked();
            }
            let options = button(icon::SLIDERS_HORIZONTAL, "Options of");
            if ui.available_width() > ROOM_FOR_SHADOWS {
                shadow_button(ui, &mut view, index);
            }
            options
        };
        let (_, options_button) = Sides::new().shrink_left().truncate().show(ui, heading, buttons);
        let mut all = vec![List::Renderer, List::Lighting];
        all.extend((!view.renderer.traces()).then_some(List::Shading));
        let left_out = if style == Style::Compact {
            all.len()
        } else {
            usize::from(all.len() == 3 && ui.available_width() < THREE_LISTS)
        };
        let (in_options, in_header) = all.split_at(left_out);
        lists(ui, in_header, scene, &mut view, index, requests);
        options_popup(&options_button, |ui| {
            if !in_options.is_empty() {
                lists(ui, in_options, scene, &mut view, index, requests);
                ui.separator();
            }
            options::show(ui, scene, files, index, &mut view)
        });
    }
    if toggled && views.len() > 1 {
        maximised.0 = (maximised.0 != Some(index)).then_some(index);
        ui.request_repaint();
    }
    if closed {
        maximised.0 = None;
        views.remove(index);
        edits.change("Close pane", |scene, _| scene.views = views);
    } else if view != views[index] {
        clear_stale_label(&mut view, &views[index]);
        view.caustics |= view.renderer == Renderer::Path && views[index].renderer != Renderer::Path;
        views[index] = view;
        edits.change("Change pane", |scene, _| scene.views = views);
    }
}

/// Switches the shadows of any renderer that can do without.
fn shadow_button(ui: &mut Ui, view: &mut View, index: usize) {
    let mut clicked =
        |is_on| icon_button(ui, icon::CIRCLE_HALF_TILT, &format!("Shadows of pane {}", index + 1), is_on).clicked();
    match view.renderer {
        Renderer::Path => {}
        Renderer::Ray => view.shadows ^= clicked(view.shadows),
        _ if clicked(view.shadow_map.is_some()) => view.shadow_map = view.shadow_map.xor(Some(ShadowMap::default())),
        _ => {}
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
        ui.set_width(320.0);
        let height = ui.ctx().content_rect().height() - 30.0;
        egui::ScrollArea::vertical().max_height(height).min_scrolled_height(height).show(ui, add);
    });
    let has_list = Popup::is_any_open(context);
    context.data_mut(|data| data.insert_temp(id, (open, has_list)));
}

/// One of a view's three main choices.
#[derive(Clone, Copy)]
enum List {
    Renderer,
    Lighting,
    Shading,
}

impl List {
    /// Its share of the row.
    fn weight(self) -> f32 {
        match self {
            Self::Renderer => 0.26,
            Self::Lighting => 0.39,
            Self::Shading => 0.35,
        }
    }

    /// The line above it. "Phong" names both a lighting model and a shading, so the shading's says what it means.
    fn caption(self, view: &View) -> &'static str {
        match (self, view.shading) {
            (Self::Renderer, _) => "Renderer",
            (Self::Lighting, _) => "Lighting equation",
            (Self::Shading, Shading::Phong) => "Shading: per pixel",
            (Self::Shading, Shading::Gouraud) => "Shading: per vertex",
            (Self::Shading, Shading::Flat) => "Shading: per face",
        }
    }

    fn show(self, ui: &mut Ui, scene: &Scene, view: &mut View, index: usize, width: f32) -> Option<FileRequest> {
        let name = |what: &str| format!("{what} of pane {}", index + 1);
        match self {
            Self::Renderer => {
                pick(ui, &name("Renderer"), &mut view.renderer, width, options())
                    .on_hover_text("Renderer: what draws this pane");
            }
            Self::Lighting => {
                // The path tracer takes any built-in model for Cook-Torrance.
                let usable = lightings(scene).filter(|option| view.lighting_for(Some(option.0)) == option.0);
                let from_file =
                    (None, "From a file…".to_owned(), "GLSL, WGSL, BRDF Explorer's, or a measured material.");
                let all = usable.map(|(it, label, help)| (Some(it), label, help)).chain([from_file]);
                let mut chosen = Some(view.lighting_for(None));
                pick(ui, &name("Lighting"), &mut chosen, width, all)
                    .on_hover_text("Lighting: the equation that gives a point its colour");
                match chosen {
                    None => return Some(FileRequest::Choose(Slot::Lighting(index))),
                    Some(lighting) if lighting != view.lighting_for(None) => view.lighting = lighting,
                    Some(_) => {}
                }
            }
            Self::Shading => {
                pick(ui, &name("Shading"), &mut view.shading, width, options())
                    .on_hover_text("Shading: at which points that equation is evaluated");
            }
        }
        None
    }
}

/// `lists` side by side, each under its caption.
fn lists(
    ui: &mut Ui,
    lists: &[List],
    scene: &Scene,
    view: &mut View,
    index: usize,
    requests: &mut MessageWriter<FileRequest>,
) {
    let room = ui.available_width() - (lists.len() as f32 - 1.0) * ui.spacing().item_spacing.x;
    let unit = (room / lists.iter().map(|list| list.weight()).sum::<f32>()).min(420.0);
    ui.horizontal_top(|ui| {
        for list in lists {
            let width = (unit * list.weight()).floor().max(8.0);
            ui.vertical(|ui| {
                ui.set_width(width);
                ui.spacing_mut().item_spacing.y = 1.0;
                ui.add(Label::new(RichText::new(list.caption(view)).small().weak()).truncate());
                requests.write_batch(list.show(ui, scene, view, index, width));
            });
        }
    });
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
