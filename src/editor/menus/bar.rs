//! The menu bar and the tool buttons beside it.

use bevy::prelude::{MessageWriter, Res, ResMut};
use egui::{Panel, Popup, Response, Ui};
use egui_phosphor::regular as icon;

use super::entries::{Entry, Submenu, menus};
use crate::editor::state::{
    Addition, Command, CommandUi, Direction, FileRequest, FloatingWindow, GizmoSettings, Handle, Opening, RootUi,
    Settings, ToolRegistry, shortcut_text,
};
use crate::editor::widgets::form::{Scale, field};
use crate::editor::widgets::theme::{icon_button, menu_gutter};
use crate::examples;

const BUTTON_WIDTH: f32 = 27.0;
/// The room kept for the buttons at the right.
const RIGHT_WIDTH: f32 = 150.0;

/// Draws the bar.
pub fn show(
    mut ui: ResMut<RootUi>,
    tools: Res<ToolRegistry>,
    mut settings: ResMut<Settings>,
    mut commands: CommandUi,
    mut files: MessageWriter<FileRequest>,
) {
    if settings.presenting {
        return;
    }
    let bar = |ui: &mut Ui| {
        let mut titles = Vec::new();
        for (title, entries) in menus(&tools) {
            let lines = |ui: &mut Ui| {
                for entry in entries {
                    match entry {
                        Entry::Do(command) => commands.menu_items(ui, &[command]),
                        Entry::Line => _ = ui.separator(),
                        Entry::Nested(title, Submenu::Examples) => {
                            submenu(ui, title, |ui| example_menu(ui, &mut commands, &mut files))
                        }
                        Entry::Nested(title, Submenu::Recent) => {
                            submenu(ui, title, |ui| recent_menu(ui, &settings, &mut files))
                        }
                        Entry::Nested(title, Submenu::SnapSteps) => {
                            submenu(ui, title, |ui| snap_menu(ui, &mut settings.handles))
                        }
                        Entry::Group(title, group) => submenu(ui, title, |ui| commands.menu_items(ui, &group)),
                    }
                }
            };
            let height = ui.ctx().content_rect().height() - 44.0;
            let scrolled = |ui: &mut Ui| {
                egui::ScrollArea::vertical().max_height(height).min_scrolled_height(height).show(ui, lines);
            };
            titles.push(ui.menu_button(title, scrolled).response);
            ui.add_space(2.0);
        }
        follow_pointer(&titles);
        ui.add_space(6.0);
        tool_buttons(ui, &tools, &mut commands);
    };
    Panel::top("menus").show(&mut ui, |ui| egui::MenuBar::new().ui(ui, bar));
}

/// While one menu is open, pointing at another's title opens that one.
fn follow_pointer(titles: &[Response]) {
    let is_open = |title: &Response| Popup::is_id_open(&title.ctx, Popup::default_response_id(title));
    let Some(pointed) = titles.iter().find(|title| title.contains_pointer() && !is_open(title)) else { return };
    if titles.iter().any(is_open) && pointed.ctx.input(|input| input.pointer.delta() != egui::Vec2::ZERO) {
        Popup::open_id(&pointed.ctx, Popup::default_response_id(pointed));
        pointed.ctx.request_repaint();
    }
}

fn submenu(ui: &mut Ui, title: &str, fill: impl FnOnce(&mut Ui)) {
    let button = ui.menu_button((menu_gutter(""), title), fill).response;
    button.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Button, true, title));
}

fn tool_buttons(ui: &mut Ui, tools: &ToolRegistry, commands: &mut CommandUi) {
    use Command::*;
    let lab = tools.0.iter().filter_map(|&tool| Some((tool.icon?, Tool(tool))));
    let lab: Vec<_> = lab.chain([(icon::PALETTE, Show(FloatingWindow::Presets))]).collect();
    let groups: [&[(&str, Command)]; 5] = [
        &[(icon::ARROW_COUNTER_CLOCKWISE, Go(Direction::Back)), (icon::ARROW_CLOCKWISE, Go(Direction::Forward))],
        &[
            (icon::ARROWS_OUT_CARDINAL, Handle(self::Handle::Move)),
            (icon::ARROWS_CLOCKWISE, Handle(self::Handle::Rotate)),
            (icon::RESIZE, Handle(self::Handle::Scale)),
            (icon::MAGNET, Snap),
        ],
        &[(icon::SPHERE, Place(Addition::SPHERE)), (icon::LIGHTBULB, Place(Addition::POINT_LIGHT))],
        &[
            (icon::CORNERS_OUT, Frame),
            (icon::GRID_FOUR, Grid),
            (icon::GLOBE, Wireframe),
            (icon::COLUMNS_PLUS_RIGHT, AddPane),
        ],
        &lab,
    ];
    ui.spacing_mut().button_padding.x = 5.0;
    ui.spacing_mut().item_spacing.x = 2.0;
    // In a narrow window the last groups give way; the menus have all their commands.
    for group in groups {
        if ui.available_width() < BUTTON_WIDTH * group.len() as f32 + RIGHT_WIDTH {
            break;
        }
        ui.separator();
        group.iter().for_each(|&(symbol, command)| tool_button(ui, symbol, command, commands));
    }
    ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
        if ui.available_width() > 2.0 * BUTTON_WIDTH {
            tool_button(ui, icon::SIDEBAR_SIMPLE, Sidebar, commands);
            tool_button(ui, icon::PRESENTATION, Present, commands);
        }
        if ui.available_width() > 80.0 && ui.button((icon::GRADUATION_CAP, "Lessons")).clicked() {
            commands.send(Show(FloatingWindow::Gallery));
        }
    });
}

fn tool_button(ui: &mut Ui, symbol: &str, command: Command, commands: &mut CommandUi) {
    let (key, label) = (shortcut_text(ui, command), commands.state.label(command));
    let label = if key.is_empty() { label } else { format!("{label} ({key})") };
    let button =
        |ui: &mut Ui| icon_button(ui, symbol, &label, commands.state.is_on(command) && command != Command::Sidebar);
    if ui.add_enabled_ui(commands.state.is_enabled(command), button).inner.clicked() {
        commands.send(command);
    }
}

fn example_menu(ui: &mut Ui, commands: &mut CommandUi, files: &mut MessageWriter<FileRequest>) {
    for example in examples::SHOWCASE {
        if ui.button(example.load().map_or(example.name.to_owned(), |loaded| loaded.scene.title)).clicked() {
            files.write(FileRequest::Open(Opening::Example(*example)));
        }
    }
    ui.separator();
    commands.menu_items(ui, &[Command::Show(FloatingWindow::Gallery)]);
}

fn recent_menu(ui: &mut Ui, settings: &Settings, files: &mut MessageWriter<FileRequest>) {
    if settings.recent.is_empty() {
        ui.weak("Nothing opened or saved yet");
    }
    for path in settings.recent.clone() {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        if ui.button(name).on_hover_text(path.display().to_string()).clicked() {
            files.write(FileRequest::Open(Opening::File(path)));
        }
    }
}

fn snap_menu(ui: &mut Ui, gizmo: &mut GizmoSettings) {
    ui.set_width(170.0);
    field("Move by", "Scene units.").number(ui, &mut gizmo.snap_distance, Scale::LENGTH);
    field("Rotate by", "Degrees.").number(ui, &mut gizmo.snap_angle, Scale::DEGREES.within(0.1, 180.0));
    field("Scale by", "A share of the size.").number(ui, &mut gizmo.snap_scale, Scale::LENGTH);
}
