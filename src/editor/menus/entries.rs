//! What is in each menu. Keys are looked up here too, so every command that has one is listed in a menu.

use crate::editor::state::{Addition, Command, Direction, FloatingWindow, Handle, Region, TEXT_SIZES, ToolRegistry};

/// A submenu whose lines are not commands.
pub enum Submenu {
    /// The built-in scenes.
    Examples,
    /// The recent files.
    Recent,
    /// The steps of snapping.
    SnapSteps,
}

/// One line of a menu.
pub enum Entry {
    /// A command.
    Do(Command),
    /// A separator.
    Line,
    /// A submenu that fills itself.
    Nested(&'static str, Submenu),
    /// A submenu of commands.
    Group(&'static str, Vec<Command>),
}

/// Each menu's title and lines.
#[rustfmt::skip]
pub fn menus(tools: &ToolRegistry) -> Vec<(&'static str, Vec<Entry>)> {
    use Command::*;
    use Entry::{Do, Group, Line, Nested};
    let additions = |lights: bool| {
        Addition::all().filter(move |it| matches!(it, Addition::Light(_)) == lights).map(|it| Do(Add(it)))
    };
    let file = vec![
        Do(New), Do(Open), Nested("Open example", Submenu::Examples), Nested("Open recent", Submenu::Recent), Line,
        Do(Save), Do(SaveAs), Line, Do(Import), Line,
        Do(Show(FloatingWindow::Render)), Do(ExportView(Region::Everything)), Do(CopyView(Region::Everything)), Line, Do(Quit),
    ];
    let edit = vec![
        Do(Go(Direction::Back)), Do(Go(Direction::Forward)), Line,
        Do(Duplicate), Do(Delete), Do(Rename), Do(Hide), Do(ShowAll), Line,
        Do(SelectAll), Do(Escape), Line,
        Do(Handle(self::Handle::Move)), Do(Handle(self::Handle::Rotate)), Do(Handle(self::Handle::Scale)),
        Do(Local), Do(Snap), Nested("Snap steps", Submenu::SnapSteps),
    ];
    let placing = [Line, Group("Place by clicking", Addition::all().map(Place).collect()), Do(AddMaterial)];
    let add = additions(false).chain([Line]).chain(additions(true)).chain(placing).collect();
    let sizes = [LargerText, SmallerText].into_iter().chain(TEXT_SIZES.map(TextSize));
    let view = vec![
        Do(AddPane), Do(Maximise), Line,
        Do(Frame), Do(ZoomIn), Do(ZoomOut), Group("Look from", (0..3).map(LookFrom).collect()), 
        Do(Orthographic), Do(PickFocus), Line,
        Do(Grid), Do(Wireframe), Do(Normals), Do(Clipping), Do(Marks), Do(AntiAliasing), Do(Notes), Line,
        Do(Sidebar), Do(LightTheme), Group("Text size", sizes.collect()), Do(Present),
    ];
    let tools = tools.0.iter().map(|&tool| Do(Tool(tool)));
    let lab = tools.chain([Line, Do(Show(FloatingWindow::Presets)), Do(Show(FloatingWindow::Gallery))])
        .collect();
    vec![
        ("File", file),
        ("Edit", edit),
        ("Add", add),
        ("View", view),
        ("Animate", vec![Do(Play), Do(Rewind), Do(InsertKey)]),
        ("Lab", lab),
        ("Help", vec![Do(Show(FloatingWindow::Gallery)), Do(Show(FloatingWindow::Controls))]),
    ]
}

/// Every command in the menus.
pub fn commands(tools: &ToolRegistry) -> impl Iterator<Item = Command> + use<> {
    menus(tools).into_iter().flat_map(|(_, entries)| entries).flat_map(|entry| match entry {
        Entry::Do(command) => vec![command],
        Entry::Group(_, commands) => commands,
        Entry::Line | Entry::Nested(..) => Vec::new(),
    })
}
