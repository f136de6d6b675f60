//! The lab's tools as other features see them: the list of them, the one in front, and what it wants of the panes.

use std::sync::Arc;

use bevy::prelude::{Message, Resource};
use glam::Vec2;

use crate::scene::{Scene, Tool, View};

/// What the menus and the dock need to know of a tool. Tools are told apart by their labels.
#[derive(Debug)]
pub struct ToolInfo {
    /// Its name in the Lab menu and on its tab.
    pub label: &'static str,
    /// Its tab's tooltip.
    pub help: &'static str,
    /// Replaces the bottom bar's hint while it is in front.
    pub hint: Option<&'static str>,
    /// The key that opens and closes it.
    pub key: Option<egui::Key>,
    /// The icon of its button in the toolbar, if it has one.
    pub icon: Option<&'static str>,
    /// A fixed height for the dock, for a tool whose results are in the panes' place.
    pub dock_height: Option<f32>,
    /// Whether its dock is beside the panes rather than below them.
    pub is_tall: bool,
    /// Recognises its entry in a scene's tools. A tool without one is not saved with the scene.
    pub saved_as: fn(&Tool) -> bool,
}

impl ToolInfo {
    /// A tool with no hint, key, icon or entry in the scene.
    pub const fn new(label: &'static str, help: &'static str) -> Self {
        Self { label, help, hint: None, key: None, icon: None, dock_height: None, is_tall: false, saved_as: |_| false }
    }
}

impl PartialEq for ToolInfo {
    fn eq(&self, other: &Self) -> bool {
        self.label == other.label
    }
}

/// Every tool, in the order of the Lab menu.
#[derive(Resource, Default)]
pub struct ToolRegistry(pub Vec<&'static ToolInfo>);

/// The tool in the front tab. No other is at work.
#[derive(Resource, Default, PartialEq)]
pub struct ActiveTool {
    /// None while the dock is closed.
    pub info: Option<&'static ToolInfo>,
    /// Its entry in the scene's tools.
    pub settings: Option<Tool>,
    /// Its tab's place, which is also that entry's.
    pub place: usize,
}

/// Labelled pictures to show in place of the panes. A new allocation of `cells` means that they may differ.
#[derive(Clone)]
pub struct PictureGrid {
    /// Each picture's scene and view, row by row.
    pub cells: Arc<Vec<(Scene, View)>>,
    /// Pictures in each row.
    pub columns: usize,
}

/// What fills the middle of the window.
#[derive(Default)]
pub enum Arrangement {
    /// Every pane.
    #[default]
    Panes,
    /// This pane alone, because the user has maximised it.
    Only(usize),
    /// These panes, and one more cell that the tool paints.
    Beside(Vec<usize>),
    /// Two panes in one place.
    Stacked {
        /// The left one and the right one.
        panes: [usize; 2],
        /// Where the second begins, from 0 at the left to 1 at the right.
        split: f32,
    },
    /// A grid of pictures, and no pane.
    Grid(PictureGrid),
}

impl Arrangement {
    /// Whether pane `index` can be seen, and so needs drawing.
    pub fn shows(&self, index: usize) -> bool {
        match self {
            Self::Panes => true,
            Self::Only(pane) => *pane == index,
            Self::Beside(panes) => panes.contains(&index),
            Self::Stacked { panes, .. } => panes.contains(&index),
            Self::Grid(_) => false,
        }
    }

    /// The grid, if that is what it is.
    pub fn grid(&self) -> Option<&PictureGrid> {
        if let Self::Grid(grid) = self { Some(grid) } else { None }
    }
}

/// What the front tool wants of the panes. It starts from the defaults every frame.
#[derive(Resource, Default)]
pub struct ToolRequests {
    /// Their layout.
    pub arrangement: Arrangement,
    /// How far through their work the scanline, z-buffer and painter's renderers stop, from 0 to 1.
    pub step: Option<f32>,
    /// Whether a click sends [`PaneClicked`] instead of selecting.
    pub takes_clicks: bool,
    /// Whether a drag sends [`PaneDragged`] instead of orbiting.
    pub takes_drags: bool,
    /// The file whose troubles the tool shows itself.
    pub reports_on: Option<String>,
}

/// A click in a pane, at a point as [`Tool`] measures it.
#[derive(Message)]
pub struct PaneClicked(pub Vec2);

/// A drag in a pane so far, from one point to another as [`Tool`] measures them.
#[derive(Message)]
pub struct PaneDragged(pub Vec2, pub Vec2);
