//! Everything that a menu, a button or a key can ask for.

use bevy::prelude::Message;
use egui::{Key, KeyboardShortcut, Modifiers};
use glam::Vec3;

use super::adding::Addition;
use super::history::Direction;
use super::settings::Handle;
use super::tools::ToolInfo;
use super::windows::FloatingWindow;
use crate::scene::Choice;

/// An action, with its label and its keys.
///
/// Each feature reads these messages, and carries out those that are its own.
#[derive(Message, Clone, Copy, Debug, PartialEq)]
pub enum Command {
    /// Starts a fresh scene.
    New,
    /// Asks for a file to open.
    Open,
    /// Asks for a model to add.
    Import,
    /// Saves to the scene's file.
    Save,
    /// Asks for a file to save to.
    SaveAs,
    /// Closes the editor.
    Quit,
    /// Opens one of the editor's windows.
    Show(FloatingWindow),
    /// Opens one of the lab's tools, or closes it.
    Tool(&'static ToolInfo),
    /// Opens the Render window on the lab's grid of pictures.
    ExportGrid,
    /// Undoes or redoes.
    Go(Direction),
    /// Copies the selection in place.
    Duplicate,
    /// Deletes the selection.
    Delete,
    /// Renames the active item.
    Rename,
    /// Hides or shows the selection.
    Hide,
    /// Shows everything hidden.
    ShowAll,
    /// Selects every object and light.
    SelectAll,
    /// Selects nothing; or is sent as [`Command::CancelPointer`], while that would do anything.
    Escape,
    /// Takes back a drag, or stops placing or focusing by clicks.
    CancelPointer,
    /// Chooses what the handles do.
    Handle(Handle),
    /// Switches between the world's axes and the active item's.
    Local,
    /// Switches snapping.
    Snap,
    /// Adds something in view.
    Add(Addition),
    /// Adds something at the next click.
    Place(Addition),
    /// Adds a material.
    AddMaterial,
    /// Focuses the camera at the next click.
    PickFocus,
    /// Fills the panes with the selection, or with everything.
    Frame,
    /// Looks from the front (0), the right (1) or the top (2).
    LookFrom(usize),
    /// Switches the projection.
    Orthographic,
    /// Adds a pane.
    AddPane,
    /// Switches the ground grid.
    Grid,
    /// Switches the wireframe.
    Wireframe,
    /// Switches the vertex normals.
    Normals,
    /// Switches the stripes over pixels that are too bright to show.
    Clipping,
    /// Switches lights' icons and the handles.
    Marks,
    /// Switches anti-aliasing in every pane but the path tracer's.
    AntiAliasing,
    /// Switches the scene's notes.
    Notes,
    /// Gives the panes and the lesson the whole screen, or ends that.
    Present,
    /// Folds or unfolds the sidebar.
    Sidebar,
    /// Gives the pane under the pointer all the panes' room, or ends that.
    Maximise,
    /// Switches between the dark and the light theme.
    LightTheme,
    /// Sets the size of text, in per cent.
    TextSize(u16),
    /// Takes the next larger size of text.
    LargerText,
    /// Takes the next smaller one.
    SmallerText,
    /// Moves the view closer.
    ZoomIn,
    /// Moves it away.
    ZoomOut,
    /// Saves part of the window as a PNG, as it is on the screen.
    ExportView(Region),
    /// Puts part of the window on the clipboard.
    CopyView(Region),
    /// Plays or pauses.
    Play,
    /// Goes to time 0.
    Rewind,
    /// Gives the selection a key at the playhead.
    InsertKey,
}

/// A part of the window that can be exported or copied.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Region {
    /// The panes and the dock.
    Everything,
    /// The panes, or whatever a tool has put in their place.
    Panes,
    /// The picture at this place on the screen; the one after the last is the tool's.
    Picture(usize),
    /// The dock.
    Tool,
}

/// The name, direction and key of each view along an axis.
pub const AXIS_VIEWS: [(&str, Vec3, Key); 3] =
    [("Front", Vec3::Z, Key::Num1), ("Right", Vec3::X, Key::Num3), ("Top", Vec3::Y, Key::Num7)];

impl Command {
    /// What a right click offers.
    pub const ON_SELECTION: [Self; 5] = [Self::Frame, Self::Rename, Self::Duplicate, Self::Hide, Self::Delete];

    /// Its text in a menu.
    pub fn label(&self) -> String {
        let fixed = match self {
            Self::Go(Direction::Back) => "Undo",
            Self::Go(Direction::Forward) => "Redo",
            Self::Add(addition) => return addition.name(),
            Self::Place(addition) => return format!("Place {}", addition.name().to_lowercase()),
            Self::New => "New",
            Self::Open => "Open…",
            Self::Import => "Import model…",
            Self::Save => "Save",
            Self::SaveAs => "Save as…",
            Self::Quit => "Quit",
            Self::Show(window) => window.label(),
            Self::Tool(tool) => tool.label,
            Self::ExportGrid => "Export as a sheet…",
            Self::CancelPointer => "Cancel",
            Self::Duplicate => "Duplicate",
            Self::Delete => "Delete",
            Self::Rename => "Rename",
            Self::Hide => "Hide or show",
            Self::ShowAll => "Show all",
            Self::SelectAll => "Select all",
            Self::Escape => "Select none",
            Self::Handle(handle) => handle.label(),
            Self::Local => "Use the object's axes",
            Self::Snap => "Snap",
            Self::AddMaterial => "Material",
            Self::PickFocus => "Focus by clicking",
            Self::Frame => "Frame",
            Self::LookFrom(side) => AXIS_VIEWS[*side].0,
            Self::Orthographic => "Orthographic",
            Self::AddPane => "Add pane",
            Self::Grid => "Ground grid",
            Self::Wireframe => "Wireframe",
            Self::Normals => "Vertex normals",
            Self::Clipping => "Mark clipped pixels",
            Self::Marks => "Light icons and handles",
            Self::AntiAliasing => "Anti-aliasing",
            Self::Notes => "Scene notes",
            Self::Present => "Present",
            Self::Sidebar => "Sidebar",
            Self::Maximise => "Maximise pane",
            Self::LightTheme => "Light theme",
            Self::TextSize(size) => return format!("{size}%"),
            Self::LargerText => "Larger",
            Self::SmallerText => "Smaller",
            Self::ZoomIn => "Zoom in",
            Self::ZoomOut => "Zoom out",
            Self::ExportView(Region::Everything) => "Export what I see…",
            Self::ExportView(Region::Panes) => "Export all panes…",
            Self::ExportView(Region::Picture(_)) => "Export this picture…",
            Self::ExportView(Region::Tool) => "Export this tool…",
            Self::CopyView(Region::Everything) => "Copy what I see",
            Self::CopyView(Region::Panes) => "Copy all panes",
            Self::CopyView(Region::Picture(_)) => "Copy this picture",
            Self::CopyView(Region::Tool) => "Copy this tool",
            Self::Play => "Play or pause",
            Self::Rewind => "Back to the start",
            Self::InsertKey => "Insert key",
        };
        fixed.to_owned()
    }

    /// Its keys. The first is the one that menus show.
    pub fn shortcuts(&self) -> Vec<KeyboardShortcut> {
        let (none, command, shift) = (Modifiers::NONE, Modifiers::COMMAND, Modifiers::SHIFT);
        let keys: &[(Modifiers, Key)] = match self {
            Self::New => &[(command, Key::N)],
            Self::Open => &[(command, Key::O)],
            Self::Import => &[(command, Key::I)],
            Self::Save => &[(command, Key::S)],
            Self::SaveAs => &[(command | shift, Key::S)],
            Self::Quit => &[(command, Key::Q)],
            Self::Show(FloatingWindow::Render) => &[(none, Key::F12)],
            Self::Show(FloatingWindow::Gallery) => &[(command, Key::L)],
            Self::Show(FloatingWindow::Controls) => &[(none, Key::F1)],
            Self::Go(Direction::Back) => &[(command, Key::Z)],
            Self::Go(Direction::Forward) => &[(command | shift, Key::Z), (command, Key::Y)],
            Self::Duplicate => &[(command, Key::D), (shift, Key::D)],
            Self::Delete => &[(none, Key::Delete), (none, Key::Backspace), (none, Key::X)],
            Self::Rename => &[(none, Key::F2)],
            Self::Hide => &[(none, Key::H)],
            Self::ShowAll => &[(Modifiers::ALT, Key::H)],
            Self::SelectAll => &[(command, Key::A)],
            Self::Escape => &[(none, Key::Escape)],
            Self::Handle(Handle::Move) => &[(none, Key::W)],
            Self::Handle(Handle::Rotate) => &[(none, Key::E)],
            Self::Handle(Handle::Scale) => &[(none, Key::R)],
            Self::Place(Addition::SPHERE) => &[(none, Key::S)],
            Self::Place(Addition::POINT_LIGHT) => &[(none, Key::L)],
            Self::Tool(ToolInfo { key: Some(key), .. }) => &[(none, *key)],
            Self::Show(FloatingWindow::Presets) => &[(none, Key::M)],
            Self::Frame => &[(none, Key::F)],
            Self::LookFrom(side) => &[(none, AXIS_VIEWS[*side].2)],
            Self::Orthographic => &[(none, Key::Num5)],
            Self::Grid => &[(none, Key::G)],
            Self::Wireframe => &[(none, Key::Z)],
            Self::Marks => &[(none, Key::O)],
            // macOS keeps F11 for itself.
            Self::Present => &[(none, Key::F11), (command | shift, Key::F)],
            Self::Sidebar => &[(none, Key::N)],
            Self::Maximise => &[(shift, Key::Space)],
            // Some layouts need Shift for the plus sign.
            Self::LargerText => &[(command, Key::Plus), (command, Key::Equals), (command | shift, Key::Plus)],
            Self::SmallerText => &[(command, Key::Minus)],
            Self::TextSize(100) => &[(command, Key::Num0)],
            Self::ZoomIn => &[(none, Key::Plus), (none, Key::Equals), (shift, Key::Plus)],
            Self::ZoomOut => &[(none, Key::Minus)],
            Self::ExportView(Region::Everything) => &[(command, Key::E)],
            Self::CopyView(Region::Everything) => &[(command | shift, Key::C)],
            Self::Play => &[(none, Key::Space)],
            Self::Rewind => &[(none, Key::Home)],
            Self::InsertKey => &[(none, Key::K)],
            _ => &[],
        };
        keys.iter().map(|&(modifiers, key)| KeyboardShortcut::new(modifiers, key)).collect()
    }
}
