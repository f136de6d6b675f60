//! The list of everything in the scene.

use egui::{Align, Layout, RichText, ScrollArea, Ui};
use egui_phosphor::regular as icon;

use super::commands::Command;
use super::form::deferred_text;
use super::selection::{Item, Selection};
use super::theme::{icon_button, light_icon, screen_color, shape_icon};
use super::{Editor, edits};
use crate::scene::Scene;

/// The outliner's own state.
#[derive(Default)]
pub struct Outliner {
    /// The item whose name is being typed, and whether its box has had the focus yet.
    renaming: Option<(Item, bool)>,
    /// The active item when last drawn; the list scrolls to a new one.
    followed: Option<Item>,
}

impl Outliner {
    /// Turns `item`'s row into a text box.
    pub fn start_renaming(&mut self, item: Item) {
        (self.renaming, self.followed) = (Some((item, false)), None);
    }
}

/// The camera, then lights, objects and materials.
fn rows(scene: &Scene) -> impl Iterator<Item = Item> {
    let things = (0..scene.lights.len()).map(Item::Light).chain((0..scene.objects.len()).map(Item::Object));
    [Item::Camera].into_iter().chain(things).chain(scene.materials.keys().cloned().map(Item::Material))
}

/// Draws the list. Only the rows in sight are laid out.
pub fn show(ui: &mut Ui, editor: &mut Editor) {
    let scene = editor.document.scene().clone();
    let count = 1 + scene.lights.len() + scene.objects.len() + scene.materials.len();
    ui.spacing_mut().item_spacing.y = 0.0;
    let height = ui.spacing().interact_size.y + 1.0;
    ScrollArea::vertical().auto_shrink(false).show_rows(ui, height, count, |ui, visible| {
        let active = editor.document.selection.active().cloned();
        if editor.outliner.followed != active {
            if let Some(place) = rows(&scene).position(|item| Some(&item) == active.as_ref()) {
                let top = ui.cursor().top() + (place as f32 - visible.start as f32) * height;
                ui.scroll_to_rect(egui::Rect::from_x_y_ranges(ui.max_rect().x_range(), top..=top + height), None);
            }
            editor.outliner.followed = active;
        }
        for item in rows(&scene).skip(visible.start).take(visible.len()) {
            let size = egui::vec2(ui.available_width(), height);
            ui.push_id(&item, |ui| {
                ui.allocate_ui_with_layout(size, Layout::right_to_left(Align::Center), |ui| {
                    row(ui, editor, &scene, &item)
                })
            });
        }
    });
}

fn row(ui: &mut Ui, editor: &mut Editor, scene: &Scene, item: &Item) {
    let title = item.title(scene);
    if let Some((_, focused)) = editor.outliner.renaming.as_mut().filter(|(renamed, _)| renamed == item) {
        let id = ui.id().with("rename");
        let starting = !std::mem::replace(focused, true);
        if starting {
            let mut state = egui::text_edit::TextEditState::default();
            let whole = egui::text::CCursorRange::two(
                egui::text::CCursor::new(0),
                egui::text::CCursor::new(title.chars().count()),
            );
            state.cursor.set_char_range(Some(whole));
            state.store(ui.ctx(), id);
            ui.memory_mut(|memory| memory.request_focus(id));
        }
        let (response, name) = deferred_text(ui, id, &title, "");
        if let Some(name) = name {
            editor.document.edit("Rename", |scene, selection| edits::rename(scene, selection, item, &name));
        }
        if !response.has_focus() && !starting {
            editor.outliner.renaming = None;
        }
        return;
    }

    let hidden = edits::is_hidden(scene, item);
    if let Some(hidden) = hidden {
        let (symbol, verb) = if hidden { (icon::EYE_SLASH, "Show") } else { (icon::EYE, "Hide") };
        if icon_button(ui, symbol, &format!("{verb} {title}"), false).clicked() {
            editor.document.edit(verb, |scene, _| edits::toggle_hidden(scene, &Selection::only(item.clone())));
        }
    }
    let (symbol, note) = match item {
        Item::Camera => (RichText::new(icon::VIDEO_CAMERA), ""),
        Item::Light(index) => {
            (RichText::new(light_icon(scene.lights[*index].kind)).color(egui::Color32::from_rgb(255, 220, 120)), "")
        }
        Item::Object(index) => (RichText::new(shape_icon(&scene.objects[*index].shape)), ""),
        Item::Material(name) => (RichText::new("●").color(screen_color(scene.material(name).diffuse)), "material"),
    };
    let name = if hidden == Some(true) { RichText::new(&title).weak() } else { RichText::new(&title) };
    let selected = editor.document.selection.items().contains(item);
    let button =
        egui::Button::selectable(selected, (symbol.size(14.0), name)).right_text(RichText::new(note).small().weak());
    let response = ui.add(button.truncate().min_size(ui.available_size()));
    response.widget_info(|| egui::WidgetInfo::selected(egui::WidgetType::SelectableLabel, true, selected, &title));

    let (selection, modifiers) = (&mut editor.document.selection, ui.input(|input| input.modifiers));
    if response.double_clicked() && *item != Item::Camera {
        editor.outliner.start_renaming(item.clone());
    } else if response.clicked() && modifiers.command {
        selection.toggle(item.clone());
    } else if let Some(anchor) = selection.active().filter(|_| response.clicked() && modifiers.shift) {
        let range = anchor.min(item).clone()..=anchor.max(item).clone();
        *selection = rows(scene).filter(|row| range.contains(row)).chain([anchor.clone()]).collect();
    } else if response.clicked() || (response.secondary_clicked() && !selected) {
        *selection = Selection::only(item.clone());
    }
    response.context_menu(|ui| editor.menu_items(ui, &Command::ON_SELECTION));
}
