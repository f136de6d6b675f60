//! Where the panes are on the screen.

use bevy::prelude::Resource;
use egui::{Painter, Rect, Ui};
use glam::UVec2;

use super::pane_frame::PaneFrame;
use crate::scene::Scene;
use crate::stage::Stage;

/// The pictures in the middle of the window, as laid out this frame.
#[derive(Resource)]
pub struct PaneLayout {
    /// The size of each, in pixels.
    pub size: UVec2,
    /// Where each is, in points.
    pub rects: Vec<Rect>,
    /// The number of the pane in each; empty unless the pictures are whole panes, side by side.
    pub panes: Vec<usize>,
    /// The header and the picture of the cell that a tool has asked for.
    pub tool_cell: Option<(Rect, Rect)>,
    /// All that the pictures and their headers take.
    pub area: Rect,
    /// The lab's dock, if it shows.
    pub dock: Option<Rect>,
}

impl Default for PaneLayout {
    fn default() -> Self {
        Self { size: UVec2::ONE, rects: Vec::new(), panes: Vec::new(), tool_cell: None, area: Rect::ZERO, dock: None }
    }
}

impl PaneLayout {
    /// The frame of a picture of `stage` at `rect`.
    pub fn frame(&self, rect: Rect, stage: &Stage) -> PaneFrame {
        PaneFrame { rect, size: self.size, viewpoint: stage.viewpoint }
    }

    /// The number and frame of each pane that is side by side, with a painter that keeps within it.
    pub fn painters(&self, ui: &Ui, stage: &Stage) -> impl Iterator<Item = (usize, PaneFrame, Painter)> {
        let pane =
            move |(&pane, &rect): (&usize, &Rect)| (pane, self.frame(rect, stage), ui.painter().with_clip_rect(rect));
        self.panes.iter().zip(&self.rects).map(pane)
    }
}

/// The name of each pane, numbered so that no two are alike.
pub fn pane_names(scene: &Scene) -> Vec<String> {
    scene.panes().iter().enumerate().map(|(index, view)| format!("{}. {}", index + 1, view.title())).collect()
}

/// The pane that has all the panes' room to itself, by its number.
#[derive(Resource, Default)]
pub struct MaximisedPane(pub Option<usize>);
