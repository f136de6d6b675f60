//! The menu bar and the tool buttons beside it. Keys are looked up in these same menus, so each is listed in one.

use egui::{Button, Response, Ui};
use egui_phosphor::regular as icon;

use super::adding::Addition;
use super::commands::Command;
use super::files::Opening;
use super::form::{Scale, field};
use super::history::Direction;
use super::lab::Kind;
use super::panes::gizmo::Handle;
use super::theme::icon_button;
use super::{Editor, Window};
use crate::examples;
use crate::scene::Choice;

/// One line of a menu.
enum Entry {
    Do(Command),
    Line,
    /// A submenu that fills itself.
    Nested(&'static str, fn(&mut Ui, &mut Editor)),
    /// A submenu of commands.
    Group(&'static str, Vec<Command>),
}

#[rustfmt::skip]
fn menus() -> Vec<(&'static str, Vec<Entry>)> {
    use Command::*;
    use Entry::{Do, Group, Line, Nested};
    let additions = |lights: bool| {
        Addition::all().filter(move |it| matches!(it, Addition::Light(_)) == lights).map(|it| Do(Add(it)))
    };
    let file = vec![
        Do(New), Do(Open), Nested("Open example", example_menu), Nested("Open recent", recent_menu), Line,
        Do(Save), Do(SaveAs), Line, Do(Import), Do(Show(Window::Render)), Line, Do(Quit),
    ];
    let edit = vec![
        Do(Go(Direction::Back)), Do(Go(Direction::Forward)), Line,
        Do(Duplicate), Do(Delete), Do(Rename), Do(Hide), Do(ShowAll), Line,
        Do(SelectAll), Do(Escape), Line,
        Do(Handle(self::Handle::Move)), Do(Handle(self::Handle::Rotate)), Do(Handle(self::Handle::Scale)),
        Do(Local), Do(Snap), Nested("Snap steps", snap_menu),
    ];
    let placing = [Line, Group("Place by clicking", Addition::all().map(Place).collect()), Do(AddMaterial)];
    let add = additions(false).chain([Line]).chain(additions(true)).chain(placing).collect();
    let view = vec![
        Do(AddPane), Line,
        Do(Frame), Group("Look from", (0..3).map(LookFrom).collect()), Do(Orthographic), Do(PickFocus), Line,
        Do(Grid), Do(Wireframe), Do(Normals), Do(Marks), Do(AntiAliasing), Do(Notes),
    ];
    let tools = Kind::ALL.iter().map(|&kind| Do(Tool(kind)));
    let lab = tools.chain([Line, Do(Show(Window::Presets)), Do(Show(Window::Gallery))]).collect();
    vec![
        ("File", file),
        ("Edit", edit),
        ("Add", add),
        ("View", view),
        ("Animate", vec![Do(Play), Do(Rewind), Do(InsertKey)]),
        ("Lab", lab),
        ("Help", vec![Do(Show(Window::Gallery)), Do(Show(Window::Controls))]),
    ]
}

/// Every command in the menus.
pub fn commands() -> impl Iterator<Item = Command> {
    menus().into_iter().flat_map(|(_, entries)| entries).flat_map(|entry| match entry {
        Entry::Do(command) => vec![command],
        Entry::Group(_, commands) => commands,
        Entry::Line | Entry::Nested(..) => Vec::new(),
    })
}

/// Draws the bar.
pub fn show(ui: &mut Ui, editor: &mut Editor) {
    egui::MenuBar::new().ui(ui, |ui| {
        for (title, entries) in menus() {
            ui.menu_button(title, |ui| {
                for entry in entries {
                    match entry {
                        Entry::Do(command) => editor.menu_items(ui, &[command]),
                        Entry::Line => _ = ui.separator(),
                        Entry::Nested(title, fill) => submenu(ui, title, |ui| fill(ui, editor)),
                        Entry::Group(title, commands) => submenu(ui, title, |ui| editor.menu_items(ui, &commands)),
                    }
                }
            });
            ui.add_space(2.0);
        }
        ui.add_space(12.0);
        tool_buttons(ui, editor);
    });
}

fn submenu(ui: &mut Ui, title: &str, fill: impl FnOnce(&mut Ui)) {
    let button = ui.menu_button((gutter(""), title), fill).response;
    button.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Button, true, title));
}

/// The column before a menu's labels, for ticks and icons.
fn gutter(symbol: &str) -> egui::Atom<'static> {
    egui::AtomExt::atom_size(egui::RichText::new(symbol), egui::vec2(14.0, 14.0))
}

fn tool_buttons(ui: &mut Ui, editor: &mut Editor) {
    use Command::*;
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
        &[(icon::EYEDROPPER, Tool(Kind::Probe)), (icon::PALETTE, Show(Window::Presets))],
    ];
    ui.spacing_mut().button_padding.x = 5.0;
    ui.spacing_mut().item_spacing.x = 2.0;
    for group in groups {
        ui.separator();
        for (symbol, command) in group {
            let key = shortcut_text(ui, command);
            let label =
                if key.is_empty() { command.label(editor) } else { format!("{} ({key})", command.label(editor)) };
            let button = |ui: &mut Ui| icon_button(ui, symbol, &label, command.is_on(editor) == Some(true));
            if ui.add_enabled_ui(command.is_enabled(editor), button).inner.clicked() {
                editor.run(command);
            }
        }
    }
    ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
        if ui.available_width() > 90.0 && ui.button((icon::GRADUATION_CAP, "Lessons")).clicked() {
            editor.run(&Show(Window::Gallery));
        }
    });
}

/// The key of `command`, as this system writes it.
pub fn shortcut_text(ui: &Ui, command: &Command) -> String {
    command.shortcuts().first().map_or(String::new(), |shortcut| ui.ctx().format_shortcut(shortcut))
}

fn example_menu(ui: &mut Ui, editor: &mut Editor) {
    for example in examples::SHOWCASE {
        if ui.button(example.load().map_or(example.name.to_owned(), |loaded| loaded.scene.title)).clicked() {
            editor.open(Opening::Example(*example));
        }
    }
    ui.separator();
    editor.menu_items(ui, &[Command::Show(Window::Gallery)]);
}

fn recent_menu(ui: &mut Ui, editor: &mut Editor) {
    if editor.settings.recent.is_empty() {
        ui.weak("Nothing opened or saved yet");
    }
    for path in editor.settings.recent.clone() {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        if ui.button(name).on_hover_text(path.display().to_string()).clicked() {
            editor.open(Opening::File(path));
        }
    }
}

fn snap_menu(ui: &mut Ui, editor: &mut Editor) {
    let habits = &mut editor.settings.handles;
    ui.set_width(170.0);
    field("Move by", "Scene units.").number(ui, &mut habits.snap_distance, Scale::LENGTH);
    field("Rotate by", "Degrees.").number(ui, &mut habits.snap_angle, Scale::DEGREES.within(0.1, 180.0));
    field("Scale by", "A share of the size.").number(ui, &mut habits.snap_scale, Scale::LENGTH);
}

impl Editor {
    /// A menu line for each of `commands`.
    pub fn menu_items(&mut self, ui: &mut Ui, commands: &[Command]) {
        for command in commands {
            let symbol = match command {
                _ if command.is_on(self) == Some(true) => icon::CHECK,
                Command::Add(addition) | Command::Place(addition) => addition.icon(),
                _ => "",
            };
            let button = Button::new((gutter(symbol), command.label(self))).shortcut_text(shortcut_text(ui, command));
            self.offer(ui, button, command);
        }
    }

    /// A plain button for `command`.
    pub fn command_button(&mut self, ui: &mut Ui, command: &Command) -> Response {
        self.offer(ui, Button::new(command.label(self)).selected(command.is_on(self) == Some(true)), command)
    }

    fn offer(&mut self, ui: &mut Ui, button: Button, command: &Command) -> Response {
        let response = ui.add_enabled(command.is_enabled(self), button);
        response.widget_info(|| {
            egui::WidgetInfo::labeled(egui::WidgetType::Button, response.enabled(), command.label(self))
        });
        if response.clicked() {
            self.run(command);
        }
        response
    }
}
