//! The list of everything in the scene.

use bevy::ecs::system::SystemParam;
use bevy::prelude::{App, Has, MessageReader, Name, Query, Res, ResMut, Resource, Visibility};
use egui::{Align, Layout, Panel, RichText, ScrollArea, Ui};
use egui_phosphor::regular as icon;

use super::state::{
    Command, CommandUi, Document, EditorAppExt, EditorSet, Edits, Item, Selected, Selection, Settings, SidebarUi,
    operations,
};
use super::widgets::form::deferred_text;
use super::widgets::palette::palette;
use super::widgets::theme::{icon_button, light_icon, screen_color, shape_icon};
use crate::scene::Scene;
use crate::viewport::SceneEntities;
use crate::viewport::components::{ObjectShape, SceneLight};

/// Adds the panel, and its command.
pub fn plugin(app: &mut App) {
    app.init_per_document::<Outliner>();
    app.add_editor_systems(EditorSet::Outliner, show).add_editor_systems(EditorSet::Commands, run_commands);
}

/// The outliner's own state.
#[derive(Resource, Default)]
struct Outliner {
    /// The item whose name is being typed, and whether its box has had the focus yet.
    renaming: Option<(Item, bool)>,
    /// The active item when last drawn; the list scrolls to a new one.
    followed: Option<Item>,
}

impl Outliner {
    /// Turns `item`'s row into a text box.
    fn start_renaming(&mut self, item: Item) {
        (self.renaming, self.followed) = (Some((item, false)), None);
    }
}

/// The camera, then lights, objects and materials.
fn items(scene: &Scene) -> impl Iterator<Item = Item> {
    let things = (0..scene.lights.len()).map(Item::Light).chain((0..scene.objects.len()).map(Item::Object));
    [Item::Camera].into_iter().chain(things).chain(scene.materials.keys().cloned().map(Item::Material))
}

/// What a row shows.
struct Row {
    item: Item,
    title: String,
    icon: RichText,
    /// None for what cannot be hidden.
    hidden: Option<bool>,
    selected: bool,
}

type Listed =
    (&'static Name, &'static Visibility, Has<Selected>, Option<&'static ObjectShape>, Option<&'static SceneLight>);

/// Where the rows come from: the entities, and the document for its materials.
#[derive(SystemParam)]
struct Rows<'w, 's> {
    document: Res<'w, Document>,
    entities: Res<'w, SceneEntities>,
    listed: Query<'w, 's, Listed>,
}

impl Rows<'_, '_> {
    fn get(&self, ui: &Ui, item: Item) -> Option<Row> {
        if let Item::Material(name) = &item {
            let (scene, selected) = (self.document.scene(), self.document.selection.items().contains(&item));
            let icon = RichText::new("●").color(screen_color(scene.material(name).diffuse));
            return Some(Row { title: item.title(scene), icon, hidden: None, selected, item });
        }
        let (name, visibility, selected, shape, light) = self.listed.get(item.entity(&self.entities)?).ok()?;
        let icon = match (shape, light) {
            (Some(shape), _) => RichText::new(shape_icon(shape)),
            (_, Some(light)) => RichText::new(light_icon(light.kind)).color(palette(ui).light),
            _ => RichText::new(icon::VIDEO_CAMERA),
        };
        let hidden = (item != Item::Camera).then_some(*visibility == Visibility::Hidden);
        Some(Row { item, title: name.to_string(), icon, hidden, selected })
    }
}

fn run_commands(mut commands: MessageReader<Command>, document: Res<Document>, mut outliner: ResMut<Outliner>) {
    for _ in commands.read().filter(|command| **command == Command::Rename) {
        document.selection.active().into_iter().for_each(|item| outliner.start_renaming(item.clone()));
    }
}

fn show(
    mut ui: ResMut<SidebarUi>,
    rows: Rows,
    mut outliner: ResMut<Outliner>,
    mut settings: ResMut<Settings>,
    mut edits: Edits,
    mut commands: CommandUi,
) {
    // A low window keeps most of the sidebar for the inspector.
    let most = (ui.available_height() - 400.0).max(92.0);
    let panel = Panel::top("outliner").resizable(true).default_size(settings.outliner_height).size_range(50.0..=most);
    let frame = egui::Frame::NONE.inner_margin(egui::Margin::symmetric(0, 4));
    let shown = panel.frame(frame).show(&mut ui, |ui| list(ui, &rows, &mut outliner, &mut edits, &mut commands));
    settings.outliner_height = shown.response.rect.height();
}

/// Only the rows in sight are laid out.
fn list(ui: &mut Ui, rows: &Rows, outliner: &mut Outliner, edits: &mut Edits, commands: &mut CommandUi) {
    let (document, scene) = (&*rows.document, rows.document.scene());
    let count = 1 + scene.lights.len() + scene.objects.len() + scene.materials.len();
    ui.spacing_mut().item_spacing.y = 0.0;
    let height = ui.spacing().interact_size.y + 1.0;
    ui.take_available_space();
    // The list is a whole number of rows high, so that none is cut in half.
    let room = ui.max_rect();
    let room = room.with_max_y(room.top() + (room.height() / height).floor().max(1.0) * height);
    let ui = &mut ui.new_child(egui::UiBuilder::new().max_rect(room));
    ui.shrink_clip_rect(room.expand2(egui::vec2(4.0, 0.0)));
    let shown = ScrollArea::vertical().min_scrolled_height(height).auto_shrink(false).show_rows(
        ui,
        height,
        count,
        |ui, visible| {
            let active = document.selection.active().cloned();
            if outliner.followed != active {
                if let Some(place) = items(scene).position(|item| Some(&item) == active.as_ref()) {
                    let top = ui.cursor().top() + (place as f32 - visible.start as f32) * height;
                    let row = egui::Rect::from_x_y_ranges(ui.max_rect().x_range(), top..=top + height);
                    ui.scroll_to_rect_animation(row, None, egui::style::ScrollAnimation::none());
                }
                outliner.followed = active;
            }
            for item in items(scene).skip(visible.start).take(visible.len()) {
                let Some(row) = rows.get(ui, item) else { continue };
                let size = egui::vec2(ui.available_width(), height);
                ui.push_id(row.item.clone(), |ui| {
                    ui.allocate_ui_with_layout(size, Layout::right_to_left(Align::Center), |ui| {
                        show_row(ui, row, document, outliner, edits, commands)
                    })
                });
            }
        },
    );
    // Once scrolling has stopped, it rests on a whole row too.
    let (mut state, is_moving) = (shown.state, ui.input(|input| input.pointer.any_down() || input.is_scrolling()));
    let whole = (state.offset.y / height).round() * height;
    if !is_moving && (whole - state.offset.y).abs() > 0.5 && whole <= shown.content_size.y - room.height() + 0.5 {
        state.offset.y = whole;
        state.store(ui.ctx(), shown.id);
        ui.request_repaint();
    }
}

fn show_row(
    ui: &mut Ui,
    row: Row,
    document: &Document,
    outliner: &mut Outliner,
    edits: &mut Edits,
    commands: &mut CommandUi,
) {
    let Row { item, title, icon: symbol, hidden, selected } = row;
    if let Some((_, focused)) = outliner.renaming.as_mut().filter(|(renamed, _)| *renamed == item) {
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
            edits.change("Rename", move |scene, selection| operations::rename(scene, selection, &item, &name));
        }
        if !response.has_focus() && !starting {
            outliner.renaming = None;
        }
        return;
    }

    if let Some(hidden) = hidden {
        let (symbol, verb) = if hidden { (icon::EYE_SLASH, "Show") } else { (icon::EYE, "Hide") };
        if icon_button(ui, symbol, &format!("{verb} {title}"), false).clicked() {
            let only = Selection::only(item.clone());
            edits.change(verb, move |scene, _| operations::toggle_hidden(scene, &only));
        }
    }
    let note = if matches!(item, Item::Material(_)) { "material" } else { "" };
    let name = if hidden == Some(true) { RichText::new(&title).weak() } else { RichText::new(&title) };

    let button =
        egui::Button::selectable(selected, (symbol.size(14.0), name)).right_text(RichText::new(note).small().weak());
    let response = ui.add(button.truncate().min_size(ui.available_size()));
    response.widget_info(|| egui::WidgetInfo::selected(egui::WidgetType::SelectableLabel, true, selected, &title));

    let (selection, modifiers) = (&document.selection, ui.input(|input| input.modifiers));
    if response.double_clicked() && item != Item::Camera {
        outliner.start_renaming(item.clone());
    } else if response.clicked() && modifiers.command {
        edits.select(selection.clone().toggled(item));
    } else if let Some(anchor) = selection.active().filter(|_| response.clicked() && modifiers.shift) {
        let range = anchor.min(&item).clone()..=anchor.max(&item).clone();
        edits.select(items(document.scene()).filter(|row| range.contains(row)).chain([anchor.clone()]).collect());
    } else if response.clicked() || (response.secondary_clicked() && !selected) {
        edits.select(Selection::only(item));
    }
    response.context_menu(|ui| commands.menu_items(ui, &Command::ON_SELECTION));
}
