//! Lays the panes out in the room that the panels leave.

use bevy::prelude::{Deref, MessageWriter, Res, ResMut, Resource};
use egui::{Rect, Response, Sense, Ui, UiBuilder, vec2};
use glam::UVec2;

use super::header::{self, Style};
use crate::editor::state::{
    Arrangement, Document, Edits, FileRequest, Library, MaximisedPane, PaneLayout, RootUi, Settings, ToolRequests,
};
use crate::editor::widgets::palette::palette;
use crate::editor::widgets::picture::plain_header;
use crate::scene::limits;
use crate::viewport::PaneStates;

/// A cell needs this much room for a header with lists; a smaller one has only its title.
const ROOMY: egui::Vec2 = vec2(215.0, 230.0);
/// Most scenes are wider than they are tall, by about this much.
const SCENE_ASPECT: f32 = 1.2;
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

/// The header that suits `count` panes in rows of `columns`, and their cells.
fn pane_grid(area: Rect, count: usize, columns: usize, presenting: bool) -> (Style, Vec<(Rect, Rect)>) {
    let cell = grid(area, count, columns, 0.0)[0].1.size();
    let style = match cell.x >= ROOMY.x && cell.y >= ROOMY.y {
        _ if presenting => Style::Presented,
        true => Style::Full,
        false => Style::Compact,
    };
    (style, grid(area, count, columns, style.height()))
}

/// The grid of `count` panes that shows the scene largest.
fn best_grid(area: Rect, count: usize, presenting: bool) -> (Style, Vec<(Rect, Rect)>) {
    let merit = |&columns: &usize| {
        let size = pane_grid(area, count, columns, presenting).1[0].1.size();
        // A grid with a hole in it has to be clearly better to be chosen.
        (size.x / SCENE_ASPECT).min(size.y) * if count.is_multiple_of(columns) { 1.0 } else { 0.7 }
    };
    pane_grid(area, count, (1..=count).max_by(|a, b| merit(a).total_cmp(&merit(b))).unwrap_or(1), presenting)
}

/// Draws the headers, and gives each picture its place. The pictures are painted last, once the stage is known.
pub fn lay_out(
    mut ui: ResMut<RootUi>,
    (document, library): (Res<Document>, Res<Library>),
    (states, settings): (Res<PaneStates>, Res<Settings>),
    (mut tool, mut maximised): (ResMut<ToolRequests>, ResMut<MaximisedPane>),
    mut layout: ResMut<PaneLayout>,
    mut responses: ResMut<PaneResponses>,
    (mut edits, mut requests): (Edits, MessageWriter<FileRequest>),
) {
    let (ui, scene) = (&mut ui.0, document.scene());
    let area = ui.available_rect_before_wrap();
    ui.painter().rect_filled(area, 0.0, palette(ui).backdrop);
    let (count, presenting) = (scene.panes().len(), settings.presenting);
    maximised.0.take_if(|pane| *pane >= count || count == 1);
    if let (Some(pane), Arrangement::Panes | Arrangement::Beside(_)) = (maximised.0, &tool.arrangement)
        && tool.arrangement.shows(pane)
    {
        tool.arrangement = Arrangement::Only(pane);
    }
    let files = library.assets().model_files();
    let mut headers = |ui: &mut Ui, style: Style, panes: &[usize], cells: &[(Rect, Rect)]| {
        for (place, (&index, (rect, _))) in panes.iter().zip(cells).enumerate() {
            let ui = &mut ui.new_child(UiBuilder::new().id_salt(("header", place)).max_rect(*rect));
            header::show(
                ui,
                style,
                (scene, &files),
                index,
                states.get(index),
                &mut maximised,
                (&mut edits, &mut requests),
            );
        }
    };
    let (panes, (style, cells), tool_cell) = match &tool.arrangement {
        Arrangement::Panes => ((0..count).collect(), best_grid(area, count, presenting), None),
        Arrangement::Only(pane) => (vec![*pane], best_grid(area, 1, presenting), None),
        Arrangement::Beside(panes) => {
            let (style, mut cells) = best_grid(area, panes.len() + 1, presenting);
            let last = cells.pop();
            (panes.clone(), (style, cells), last)
        }
        Arrangement::Stacked { panes, .. } => {
            let (style, halves) = pane_grid(area, 2, 2, presenting);
            headers(ui, style, panes, &halves);
            (Vec::new(), (style, grid(area, 1, 1, style.height())), None)
        }
        Arrangement::Grid(pictures) => {
            let cells = grid(area, pictures.cells.len(), pictures.columns, LABEL_HEIGHT);
            for ((rect, _), (_, view)) in cells.iter().zip(pictures.cells.iter()) {
                plain_header(ui, *rect, &view.title(), "");
            }
            (Vec::new(), (Style::Compact, cells), None)
        }
    };
    headers(ui, style, &panes, &cells);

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
    *layout = PaneLayout { size, rects, panes, tool_cell, area, dock: layout.dock };
}

/// A picture of `size` pixels at the corner of `room`, on whole pixels, so that its texture is shown one to one.
fn trimmed(ui: &Ui, size: UVec2, room: Rect) -> Rect {
    let scale = ui.pixels_per_point();
    Rect::from_min_size((room.min * scale).round() / scale, vec2(size.x as f32, size.y as f32) / scale)
}
