//! What features share: the resources that they read, and the messages through which they reach each other.

mod adding;
mod clock;
mod command;
mod command_ui;
mod document;
mod edit;
mod files;
mod history;
mod input;
pub mod keyframes;
mod lessons;
mod library;
pub mod navigate;
pub mod operations;
mod pane_frame;
mod panes;
mod schedule;
mod selection;
mod settings;
mod status;
mod tools;

mod windows;

use bevy::prelude::{App, Messages};

pub use adding::{Addition, Placement, free_spot, tidy};
pub use clock::{Clock, duration};
pub use command::{AXIS_VIEWS, Command, Region};
pub use command_ui::{CommandState, CommandUi, shortcut_text};
pub use document::{Document, DocumentOpened};
pub use edit::{Edit, Edits};
pub use files::{CodeOrigins, Exiting, FileRequest, Opening, PictureFileChosen, Slot, StateFolder};
pub use history::Direction;
pub use input::{ClickMode, KeyboardOwner, PointerState};
pub use lessons::{Observations, StepBegun};
pub use library::{Library, working_folder};
pub use pane_frame::PaneFrame;
pub use panes::{MaximisedPane, PaneLayout, pane_names};
pub use schedule::{EditorAppExt, EditorSet, RootUi, SidebarUi};
pub use selection::{Active, Item, Selected, Selection};
pub use settings::{GizmoSettings, Handle, Settings, TEXT_SIZES};
pub use status::{Notice, Status};
pub use tools::{ActiveTool, Arrangement, PaneClicked, PaneDragged, PictureGrid, ToolInfo, ToolRegistry, ToolRequests};

pub use windows::{FloatingWindow, NotesOpen, OpenWindows, SidebarOpen};

/// Adds the resources and messages. The settings are read from the [`StateFolder`].
pub fn plugin(app: &mut App) {
    app.init_resource::<StateFolder>();
    let settings = app.world().resource::<StateFolder>().0.as_deref().map(Settings::load).unwrap_or_default();
    app.insert_resource(settings).init_resource::<Document>().init_resource::<Library>();
    app.init_resource::<KeyboardOwner>().init_resource::<CommandState>().init_resource::<Exiting>();
    app.init_resource::<PaneLayout>().init_resource::<OpenWindows>();
    app.init_resource::<ToolRegistry>().init_resource::<ActiveTool>().init_resource::<ToolRequests>();
    app.init_per_document::<Clock>().init_per_document::<MaximisedPane>().init_per_document::<Status>();
    app.init_per_document::<PointerState>().init_per_document::<NotesOpen>().init_per_document::<SidebarOpen>();
    app.add_message::<Command>().add_message::<DocumentOpened>().add_message::<PictureFileChosen>();
    app.add_message::<PaneClicked>().add_message::<PaneDragged>();
    app.init_per_document::<CodeOrigins>().init_per_document::<Observations>().add_message::<StepBegun>();
    // Each of these has one reader, which drains it, so none expires unread.
    app.init_per_document::<Messages<Edit>>().init_resource::<Messages<FileRequest>>();
}
