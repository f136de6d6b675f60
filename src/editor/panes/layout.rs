//! Lays the panes out in the room that the panels leave.

use bevy::prelude::{Deref, Res, ResMut, Resource};
use egui::{Rect, Response, Sense, Ui, UiBuilder, vec2};
use glam::UVec2;

use super::header;
use crate::editor::state::{Arrangement, Document, Edits, PaneLayout, RootUi, ToolRequests};
use crate::editor::widgets::picture::plain_header;
use crate::scene::limits;
use crate::viewport::PaneStates;

/// The height of a pane's heading and its three lists.
const HEADER_HEIGHT: f32 = 48.0;
/// The height of the label over a picture of the lab's grid.
const LABEL_HEIGHT: f32 = 22.0;
const GAP: f32 = 3.0;

/// What the pointer did in each picture this frame, by its place on the screen.
#[derive(Resource, Default, Deref)]
pub struct PaneResponses(Vec<Response>);

/// The places of header and picture of `count` equal cells in `area`, in rows of `columns`.
fn grid(area: Rect, count: usize, columns: usize, header: f32) -> Vec<(Rect, Rect)> {
    let (across, gap) = (vec2(columns as f32, count.div_ceil(columns) as f32), vec2(GAP, GAP));
    let size = ((area.size() + gap) / across - gap).max(vec2(1.0, header + 1.0));
    let corner = |index: usize| area.min + vec2((index % columns) as f32, (index / columns) as f32) * (size + gap);
    (0..count)
        .map(|index| Rect::from_min_size(corner(index), size).split_top_bottom_at_y(corner(index).y + header))
        .collect()
}

/// The grid of `count` panes that shows the scene largest.
fn best_grid(area: Rect, count: usize) -> Vec<(Rect, Rect)> {
    let of = |columns: usize| grid(area, count, columns, HEADER_HEIGHT);
    // A grid with a hole in it has to be much better to be chosen.
    let merit =
        |columns: &usize| of(*columns)[0].1.size().min_elem() * if count.is_multiple_of(*columns) { 1.0 } else { 0.7 };
    of((1..=count).max_by(|a, b| merit(a).total_cmp(&merit(b))).unwrap_or(1))
}

/// Draws the headers, and gives each picture its place. The pictures are painted last, once the stage is known.
pub fn lay_out(
    mut ui: ResMut<RootUi>,
    document: Res<Document>,
    tool: Res<ToolRequests>,
    states: Res<PaneStates>,
    mut layout: ResMut<PaneLayout>,
    mut responses: ResMut<PaneResponses>,
    mut edits: Edits,
) {
    let (ui, scene) = (&mut ui.0, document.scene());
    let area = ui.available_rect_before_wrap();
    let mut headers = |ui: &mut Ui, panes: &[usize], cells: &[(Rect, Rect)]| {
        for (place, (&index, (rect, _))) in panes.iter().zip(cells).enumerate() {
            let ui = &mut ui.new_child(UiBuilder::new().id_salt(("header", place)).max_rect(*rect));
            header::show(ui, scene, index, states.get(index), &mut edits);
        }
    };
    let (panes, cells, tool_cell) = match &tool.arrangement {
        Arrangement::Panes => {
            let count = scene.panes().len();
            ((0..count).collect(), best_grid(area, count), None)
        }
        Arrangement::Beside(panes) => {
            let mut cells = best_grid(area, panes.len() + 1);
            let last = cells.pop();
            (panes.clone(), cells, last)
        }
        Arrangement::Stacked { panes, .. } => {
            headers(ui, panes, &grid(area, 2, 2, HEADER_HEIGHT));
            (Vec::new(), grid(area, 1, 1, HEADER_HEIGHT), None)
        }
        Arrangement::Grid(pictures) => {
            let cells = grid(area, pictures.cells.len(), pictures.columns, LABEL_HEIGHT);
            for ((rect, _), (_, view)) in cells.iter().zip(pictures.cells.iter()) {
                plain_header(ui, *rect, &view.title(), "");
            }
            (Vec::new(), cells, None)
        }
    };
    headers(ui, &panes, &cells);

    let pixels = cells[0].1.size() * ui.pixels_per_point();
    let size = UVec2::new(pixels.x as u32, pixels.y as u32).clamp(UVec2::ONE, UVec2::splat(limits::TEXTURE_SIDE));
    let rects: Vec<_> = cells.iter().map(|(_, room)| trimmed(ui, size, *room)).collect();
    let interact = |(place, rect): (usize, &Rect)| {
        let response = ui.interact(*rect, egui::Id::new(("pane", place)), Sense::CLICK | Sense::DRAG);
        response
            .widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Image, true, format!("Pane {}", place + 1)));
        response
    };
    responses.0 = rects.iter().enumerate().map(interact).collect();
    let tool_cell = tool_cell.map(|(header, room)| (header, trimmed(ui, size, room)));
    *layout = PaneLayout { size, rects, panes, tool_cell };
}

/// A picture of `size` pixels at the corner of `room`, on whole pixels, so that its texture is shown one to one.
fn trimmed(ui: &Ui, size: UVec2, room: Rect) -> Rect {
    let scale = ui.pixels_per_point();
    Rect::from_min_size((room.min * scale).round() / scale, vec2(size.x as f32, size.y as f32) / scale)
}
