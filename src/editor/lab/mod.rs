//! The lab: tools that explain the panes, as tabs in a dock below them. Only the front tab is at work.

pub mod board;
mod chart;
pub mod compare;
mod follow;
mod pipeline;
mod plots;
pub mod presets;
mod probe;
mod profile;
mod sweep;
mod terms;
mod uv;

use egui::{Painter, Panel, Pos2, Ui};
use egui_phosphor::regular as icon;
use glam::Vec2;

use super::Editor;
use super::form::pick;
use super::panes::{Arrangement, Frame};
use super::theme::icon_button;
use crate::scene::{Choice, Scene, Tool, choice};
use crate::viewport::Waker;

choice! {
    /// The tools, without their settings.
    Kind {
        Wipe = "Wipe": "Two panes either side of a divider.",
        Flicker = "Flicker": "Two panes in turn.",
        Difference = "Difference": "A false-colour map of how two panes differ.",
        Terms = "Terms": "Solo or mute terms and lights, and picture D, G and F.",
        Probe = "Pixel probe": "Why one pixel has its colour.",
        Plots = "Plots and fit": "Lobes and curves of the selected material.",
        Profile = "Profile": "Brightness along a line.",
        Sweep = "Sweep": "A grid of pictures over one or two parameters.",
        Pipeline = "Pipeline": "Step through the scanline, z-buffer and painter's algorithms.",
        Uv = "UV view": "The selected object's triangles over its texture.",
    }
}

impl Kind {
    fn of(tool: &Tool) -> Self {
        match tool {
            Tool::Wipe { .. } => Self::Wipe,
            Tool::Flicker { .. } => Self::Flicker,
            Tool::Difference { .. } => Self::Difference,
            Tool::Terms => Self::Terms,
            Tool::Probe { .. } => Self::Probe,
            Tool::Plots { .. } => Self::Plots,
            Tool::Profile { .. } => Self::Profile,
            Tool::Sweep { .. } => Self::Sweep,
            Tool::Pipeline => Self::Pipeline,
            Tool::Uv => Self::Uv,
        }
    }
}

/// What the tools have worked out, and those of their settings that no file keeps.
pub struct Lab {
    /// The place of the front tab among the scene's tools.
    front: usize,
    board: board::Board,
    compare: compare::State,
    pipeline: pipeline::State,
    plots: plots::State,
    probe: probe::State,
    profile: profile::State,
    sweep: sweep::State,
    terms: terms::State,
    uv: uv::State,
}

impl Lab {
    /// With nothing worked out.
    pub fn new(waker: &Waker) -> Self {
        Self {
            front: 0,
            board: board::Board::new(waker),
            compare: compare::State::new(waker),
            pipeline: Default::default(),
            plots: Default::default(),
            probe: probe::State::new(waker),
            profile: profile::State::new(waker),
            sweep: Default::default(),
            terms: Default::default(),
            uv: uv::State::new(waker),
        }
    }
}

impl Editor {
    /// The tool in the front tab.
    pub fn tool(&self) -> Option<&Tool> {
        let tools = &self.document.scene().tools;
        tools.get(self.lab.front).or(tools.last())
    }

    /// Whether the front tab is `kind`.
    pub fn is_using(&self, kind: Kind) -> bool {
        self.tool().map(Kind::of) == Some(kind)
    }

    /// Brings `kind` to the front, opening it if need be; or closes it, if it is there already.
    pub fn toggle_tool(&mut self, kind: Kind) {
        let mut tools = self.document.scene().tools.clone();
        let place = tools.iter().position(|tool| Kind::of(tool) == kind);
        if let Some(place) = place.filter(|_| self.is_using(kind)) {
            tools.remove(place);
        } else {
            self.lab.front = place.unwrap_or(tools.len());
            tools.extend(Tool::all().into_iter().find(|tool| place.is_none() && Kind::of(tool) == kind));
        }
        self.document.set_tools(tools);
    }

    /// Puts `tool` in the front tab's place.
    fn set_tool(&mut self, tool: Tool) {
        let mut tools = self.document.scene().tools.clone();
        let front = self.lab.front.min(tools.len().saturating_sub(1));
        if let Some(old) = tools.get_mut(front) {
            *old = tool;
        }
        self.document.set_tools(tools);
    }

    /// How the front tool wants the panes laid out.
    pub fn arrangement(&self) -> Arrangement {
        let all = 0..self.document.scene().panes().len();
        let pair = |(a, b): (usize, usize)| [a, b].map(|pane| pane.min(all.end - 1));
        match self.tool() {
            Some(Tool::Wipe { panes } | Tool::Flicker { panes }) => Arrangement::Stacked(pair(*panes)),
            Some(Tool::Difference { panes, .. }) => Arrangement::Beside(pair(*panes).to_vec(), compare::paint_map),
            Some(Tool::Uv) => Arrangement::Beside(all.collect(), uv::paint),
            _ if self.board_plan().is_some() => Arrangement::Board,
            _ => Arrangement::Panes,
        }
    }

    /// The grid of pictures that the front tool wants in place of the panes.
    pub fn board_plan(&self) -> Option<&board::Plan> {
        match self.tool()? {
            Tool::Sweep { .. } => self.lab.sweep.plan(),
            Tool::Terms => self.lab.terms.plan(),
            _ => None,
        }
    }

    /// How far through their work the raster renderers are to stop.
    pub fn pipeline_step(&self) -> Option<f32> {
        self.is_using(Kind::Pipeline).then_some(self.lab.pipeline.fraction)
    }
}

/// Draws the dock, if any tool is open.
pub fn dock(ui: &mut Ui, editor: &mut Editor) {
    if editor.tool().is_none() {
        return;
    }
    // Tools whose results are in the panes' place leave it as much room as they can.
    let fixed_height = match editor.tool() {
        Some(Tool::Wipe { .. } | Tool::Flicker { .. } | Tool::Difference { .. }) => Some(165.0),
        Some(Tool::Sweep { .. } | Tool::Uv) => Some(140.0),
        _ => None,
    };
    let panel = match fixed_height {
        Some(height) => Panel::bottom("low lab").exact_size(height),
        None => Panel::bottom("lab")
            .resizable(true)
            .default_size(editor.settings.dock_height)
            .size_range(120.0..=(0.7 * ui.available_height()).max(120.0)),
    };
    let shown = panel.show(ui, |ui| {
        ui.take_available_space();
        ui.add_space(2.0);
        ui.horizontal(|ui| tabs(ui, editor));
        ui.separator();
        // Contents never stretch the dock, which would change the panes' size and so the contents again.
        let room = ui.available_rect_before_wrap();
        let ui = &mut ui.new_child(egui::UiBuilder::new().max_rect(room));
        ui.shrink_clip_rect(room.expand(2.0));
        match editor.tool().cloned() {
            Some(tool @ (Tool::Wipe { .. } | Tool::Flicker { .. } | Tool::Difference { .. })) => {
                compare::show(ui, editor, tool)
            }
            Some(Tool::Terms) => terms::show(ui, editor),
            Some(Tool::Probe { at }) => probe::show(ui, editor, at),
            Some(Tool::Plots { material }) => plots::show(ui, editor, &material),
            Some(Tool::Profile { from, to }) => profile::show(ui, editor, from, to),
            Some(Tool::Sweep { columns, rows }) => sweep::show(ui, editor, columns, rows),
            Some(Tool::Pipeline) => pipeline::show(ui, editor),
            Some(Tool::Uv) => uv::show(ui, editor),
            None => {}
        }
    });
    if fixed_height.is_none() {
        editor.settings.dock_height = shown.response.rect.height();
    }
}

fn tabs(ui: &mut Ui, editor: &mut Editor) {
    let mut tools = editor.document.scene().tools.clone();
    let front = editor.lab.front.min(tools.len() - 1);
    for (place, kind) in tools.iter().map(Kind::of).enumerate() {
        if ui.selectable_label(place == front, kind.label()).on_hover_text(kind.help()).clicked() {
            editor.lab.front = place;
        }
    }
    ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
        if icon_button(ui, icon::X, "Close this tool", false).clicked() {
            tools.remove(front);
            editor.document.set_tools(tools);
        }
    });
}

/// Paints what the front tool adds to pane `index`.
pub fn paint(painter: &Painter, editor: &Editor, index: usize, frame: &Frame) {
    pipeline::paint(painter, editor, index, frame);
    match editor.tool() {
        Some(Tool::Probe { at }) => probe::paint(painter, editor, index, frame, *at),
        Some(Tool::Profile { from, to }) => profile::paint(painter, frame, *from, *to),
        _ => {}
    }
}

/// Offers a click in a pane to the front tool. Returns whether it took it.
pub fn take_click(editor: &mut Editor, frame: &Frame, position: Pos2) -> bool {
    let probing = editor.is_using(Kind::Probe);
    if probing {
        probe::aim(editor, frame.picture_point(position));
    }
    probing
}

/// Gives the profile its line.
pub fn draw_line(editor: &mut Editor, from: Vec2, to: Vec2) {
    editor.set_tool(Tool::Profile { from, to });
}

/// The name of each pane, numbered so that no two are alike.
pub fn pane_names(scene: &Scene) -> Vec<String> {
    scene.panes().iter().enumerate().map(|(index, view)| format!("{}. {}", index + 1, view.title())).collect()
}

/// A list of the panes.
fn pick_pane(ui: &mut Ui, name: &str, scene: &Scene, pane: &mut usize) -> egui::Response {
    let names = pane_names(scene);
    *pane = (*pane).min(names.len() - 1);
    pick(ui, name, pane, ui.available_width(), names.into_iter().enumerate().map(|(index, name)| (index, name, "")))
}

/// A column of the dock, `width` wide, with a line after it. It scrolls if the dock is too low for it.
fn column<R>(ui: &mut Ui, id: impl std::hash::Hash + std::fmt::Debug, width: f32, add: impl FnOnce(&mut Ui) -> R) -> R {
    let size = egui::vec2(width.max(20.0), ui.available_height());
    let contents = ui.allocate_ui_with_layout(size, egui::Layout::top_down(egui::Align::Min), |ui| {
        egui::ScrollArea::vertical().id_salt(id).auto_shrink(false).show(ui, add).inner
    });
    ui.separator();
    contents.inner
}
