//! Who has the pointer and the keyboard.

use bevy::prelude::Resource;

use super::adding::Addition;

/// What the next click in a pane does.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum ClickMode {
    /// Selects.
    #[default]
    Select,
    /// Puts something on the surface.
    Place(Addition),
    /// Sets the camera's focus distance.
    Focus,
}

/// The pointer's state in the panes.
#[derive(Resource, Default)]
pub struct PointerState {
    /// What the next click does.
    pub mode: ClickMode,
    /// The place on the screen of the picture that it was last in, which has the gizmo.
    pub place: usize,
    /// Whether objects or lights are being dragged. Time stands still meanwhile, and commands are ignored.
    pub is_transforming: bool,
}

/// What kept the keyboard from the shortcuts at the end of the last frame.
#[derive(Resource, Default)]
pub struct KeyboardOwner {
    /// The text box being typed in.
    pub text_box: Option<egui::Id>,
    /// Whether a dialog is waiting for an answer.
    pub dialog: bool,
}
