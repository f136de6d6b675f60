//! Pictures, and the text over and above them.

use egui::{Align2, Color32, FontId, Label, Painter, Pos2, Rect, RichText, TextureId, Ui, UiBuilder, pos2, vec2};

use super::palette::{DARK, palette};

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

/// Paints why there is no picture in `rect`, in its middle.
pub fn paint_error(painter: &Painter, rect: Rect, message: &str) {
    let (painter, color) = (painter.with_clip_rect(rect), DARK.warning);
    let text = format!("This could not be drawn: {message}");
    let galley = painter.layout(text, FontId::proportional(13.0), color, (rect.width() - 24.0).max(20.0));
    let plate = Align2::CENTER_CENTER.anchor_size(rect.center(), galley.size());
    painter.rect_filled(plate.expand(8.0), 3.0, Color32::from_black_alpha(220));
    painter.galley(plate.min, galley, color);
}

/// The heading of a cell that is no pane, and so has no choices.
pub fn plain_header(ui: &mut Ui, rect: egui::Rect, title: &str, note: &str) {
    ui.painter().rect_filled(rect, 0.0, palette(ui).panel);
    let ui = &mut ui.new_child(UiBuilder::new().max_rect(rect.shrink2(vec2(5.0, 3.0))));
    ui.shrink_clip_rect(rect);
    ui.add(Label::new(RichText::new(title).size(if note.is_empty() { 12.5 } else { 14.5 }).strong()).truncate());
    if ui.available_height() > 12.0 {
        ui.add(Label::new(RichText::new(note).small().weak()).truncate());
    }
}
