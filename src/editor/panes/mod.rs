//! The panes: their layout, and the pointer's work in them.

mod frame;
pub mod gizmo;
mod header;
mod marks;
pub mod navigate;
mod pointer;
pub mod transform;

use egui::{Align2, Color32, FontId, Painter, Pos2, Rect, Response, Sense, TextureId, Ui, UiBuilder, pos2, vec2};
use glam::UVec2;

pub use frame::Frame;
pub use header::plain_header;
pub use pointer::{Mode, Pointer};

use super::Editor;
use super::lab::{self, board, compare};
use crate::scene::limits;

/// The height of a pane's heading and its three lists.
const HEADER_HEIGHT: f32 = 48.0;
/// The height of the label over a picture of the lab's grid.
const LABEL_HEIGHT: f32 = 22.0;
const GAP: f32 = 3.0;

/// What fills the middle of the window.
pub enum Arrangement {
    /// Every pane.
    Panes,
    /// These panes, and one more cell that the function paints, given its header's and its picture's place.
    Beside(Vec<usize>, fn(&mut Ui, &Editor, Rect, Rect)),
    /// Two panes in one place.
    Stacked([usize; 2]),
    /// The lab's grid of pictures, and no pane.
    Board,
}

impl Arrangement {
    /// Whether pane `index` can be seen, and so needs drawing.
    pub fn shows(&self, index: usize) -> bool {
        match self {
            Self::Panes => true,
            Self::Beside(panes, _) => panes.contains(&index),
            Self::Stacked(panes) => panes.contains(&index),
            Self::Board => false,
        }
    }
}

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

/// Fills what is left of `ui` with the panes.
pub fn show(ui: &mut Ui, editor: &mut Editor) {
    let area = ui.available_rect_before_wrap();
    match editor.arrangement() {
        Arrangement::Panes => {
            let count = editor.document.scene().panes().len();
            side_by_side(ui, editor, &(0..count).collect::<Vec<_>>(), &best_grid(area, count));
        }
        Arrangement::Beside(panes, paint_extra) => {
            let cells = best_grid(area, panes.len() + 1);
            side_by_side(ui, editor, &panes, &cells);
            let (header, room) = cells[panes.len()];
            paint_extra(ui, editor, header, trimmed(ui, editor.pane_size, room));
        }
        Arrangement::Stacked(panes) => stacked(ui, editor, panes, area),
        Arrangement::Board => show_board(ui, editor, area),
    }
}

fn side_by_side(ui: &mut Ui, editor: &mut Editor, panes: &[usize], cells: &[(Rect, Rect)]) {
    for (place, (&index, (header, _))) in panes.iter().zip(cells).enumerate() {
        header::show(&mut ui.new_child(UiBuilder::new().id_salt(("header", place)).max_rect(*header)), editor, index);
    }
    let rects = take_input(ui, editor, cells[..panes.len()].iter().map(|cell| cell.1));
    for (place, (&index, rect)) in panes.iter().zip(rects).enumerate() {
        paint_pane(ui, editor, index, rect, rect);
        marks::paint(ui, editor, place, &editor.frame(rect));
        lab::paint(&ui.painter().with_clip_rect(rect), editor, index, &editor.frame(rect));
    }
}

fn stacked(ui: &mut Ui, editor: &mut Editor, panes: [usize; 2], area: Rect) {
    for (place, (header, _)) in grid(area, 2, 2, HEADER_HEIGHT).into_iter().enumerate() {
        header::show(
            &mut ui.new_child(UiBuilder::new().id_salt(("header", place)).max_rect(header)),
            editor,
            panes[place],
        );
    }
    let rect = take_input(ui, editor, [grid(area, 1, 1, HEADER_HEIGHT)[0].1])[0];
    let second = compare::second_part(ui, editor, rect);
    paint_pane(ui, editor, panes[0], rect, rect.with_max_x(second.left()));
    paint_pane(ui, editor, panes[1], rect, second);
    marks::paint(ui, editor, 0, &editor.frame(rect));
    compare::paint_divider(ui, editor, panes, rect, second);
}

fn show_board(ui: &mut Ui, editor: &mut Editor, area: Rect) {
    let Some(plan) = editor.board_plan().cloned() else { return };
    let cells = grid(area, plan.cells.len(), plan.columns, LABEL_HEIGHT);
    let rects = take_input(ui, editor, cells.iter().map(|cell| cell.1));
    for ((header, _), (_, view)) in cells.iter().zip(plan.cells.iter()) {
        plain_header(ui, *header, &view.title(), "");
    }
    for (rect, texture) in rects.into_iter().zip(board::textures(ui, editor, &plan)) {
        paint_texture(ui, texture, rect, rect);
    }
}

/// Sizes the pictures to `rooms`, acts on the pointer in each, and returns where they are.
///
/// All input comes before any painting, so that every picture's marks match what is drawn at the end of this frame.
fn take_input(ui: &mut Ui, editor: &mut Editor, rooms: impl IntoIterator<Item = Rect>) -> Vec<Rect> {
    let mut responses: Vec<Response> = Vec::new();
    for (place, room) in rooms.into_iter().enumerate() {
        if place == 0 {
            let pixels = room.size() * ui.pixels_per_point();
            editor.pane_size =
                UVec2::new(pixels.x as u32, pixels.y as u32).clamp(UVec2::ONE, UVec2::splat(limits::TEXTURE_SIDE));
        }
        let response = ui.interact(
            trimmed(ui, editor.pane_size, room),
            egui::Id::new(("pane", place)),
            Sense::CLICK | Sense::DRAG,
        );
        response
            .widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Image, true, format!("Pane {}", place + 1)));
        responses.push(response);
    }
    editor.pointer.pane = editor.pointer.pane.min(responses.len() - 1);
    responses.iter().enumerate().for_each(|(place, response)| pointer::handle(ui, editor, place, response));
    responses.iter().map(|response| response.rect).collect()
}

/// A picture of `size` pixels at the corner of `room`, on whole pixels, so that its texture is shown one to one.
fn trimmed(ui: &Ui, size: UVec2, room: Rect) -> Rect {
    let scale = ui.pixels_per_point();
    Rect::from_min_size((room.min * scale).round() / scale, vec2(size.x as f32, size.y as f32) / scale)
}

fn paint_pane(ui: &Ui, editor: &Editor, index: usize, rect: Rect, clip: Rect) {
    editor.textures.get(index).into_iter().for_each(|&texture| paint_texture(ui, texture, rect, clip));
}

/// Paints the part within `clip` of `texture`, laid over `rect`.
pub fn paint_texture(ui: &Ui, texture: TextureId, rect: Rect, clip: Rect) {
    ui.painter().with_clip_rect(clip).image(
        texture,
        rect,
        Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0)),
        Color32::WHITE,
    );
}

/// Paints `text` on a dark plate, so that it can be read over any picture.
pub fn caption(painter: &Painter, position: Pos2, anchor: Align2, text: &str, color: Color32) {
    let galley = painter.layout_no_wrap(text.to_owned(), FontId::proportional(12.0), color);
    let rect = anchor.anchor_size(position, galley.size());
    painter.rect_filled(rect.expand2(vec2(3.0, 1.0)), 3.0, Color32::from_black_alpha(200));
    painter.galley(rect.min, galley, color);
}
