//! A text box for code, with colours, line numbers, indentation and a mark at an error.

use egui::text::{CCursor, CCursorRange, LayoutJob};
use egui::text_edit::TextEditOutput;
use egui::{
    Align2, Color32, FontId, Frame, Id, Key, Label, Margin, Rect, ScrollArea, Shape, TextBuffer, TextEdit, TextFormat,
    TextStyle, Ui, pos2,
};

use super::palette::palette;
use super::syntax::{Kind, spans};
use crate::brdf::Place;

const FONT: FontId = FontId::monospace(12.5);

/// How to show some code.
pub struct CodeEditor<'a> {
    /// Each keeps a cursor, a scroll position and an undo history of its own.
    pub id: Id,
    /// Whether typing changes it.
    pub is_editable: bool,
    /// Where it has an error.
    pub error: Option<&'a Place>,
    /// Whether to put the cursor there.
    pub goes_to_error: bool,
}

impl CodeEditor<'_> {
    /// Fills `ui` with `code`. Long lines wrap.
    pub fn show(&self, ui: &mut Ui, code: &mut String) {
        let room = ui.available_rect_before_wrap();
        ui.painter().rect_filled(room, 3.0, palette(ui).field);
        ScrollArea::vertical().id_salt(self.id).auto_shrink(false).min_scrolled_height(0.0).show(ui, |ui| {
            let gutter = 14 + 8 * code.split('\n').count().max(10).to_string().len() as i8;
            let (lines, under) = (code.matches('\n').count(), ui.painter().add(Shape::Noop));
            let mut layouter =
                |ui: &Ui, text: &dyn TextBuffer, width| ui.painter().layout_job(coloured(ui, text.as_str(), width));
            let text: &mut dyn TextBuffer = if self.is_editable { &mut *code } else { &mut code.as_str() };
            let frame = Frame::NONE.inner_margin(Margin { left: gutter, right: 8, top: 4, bottom: 4 });
            let edit = TextEdit::multiline(text).id(self.id).code_editor().font(FONT).frame(frame);
            let mut output = edit.desired_width(f32::INFINITY).min_size(room.size()).layouter(&mut layouter).show(ui);
            ui.ctx().accesskit_node_builder(self.id, |node| node.set_label("Code of the model"));

            let has_new_line = code.matches('\n').count() == lines + 1 && ui.input(|it| it.key_pressed(Key::Enter));
            let mut cursor = output.cursor_range.filter(|_| has_new_line).map(|it| indent(code, it.primary.index.0));
            number_lines(ui, &output, self.error.map(|place| place.line));
            if let Some((start, rect)) = self.error.and_then(|place| locate(&output, place)) {
                let line = Rect::from_x_y_ranges(room.x_range(), rect.y_range());
                ui.painter().set(under, Shape::rect_filled(line, 0.0, palette(ui).error.gamma_multiply(0.12)));
                ui.painter().hline(rect.x_range(), rect.bottom(), (2.0, palette(ui).error));
                if self.goes_to_error {
                    cursor = Some(start);
                    ui.scroll_to_rect(line, Some(egui::Align::Center));
                    ui.memory_mut(|memory| memory.request_focus(self.id));
                }
            }
            if let Some(cursor) = cursor {
                output.state.cursor.set_char_range(Some(CCursorRange::one(CCursor::new(cursor))));
                output.state.store(ui.ctx(), self.id);
                ui.request_repaint();
            }
        });
    }
}

/// A message in which what is between backquotes is set as code.
pub fn message(ui: &Ui, text: &str, color: Color32) -> Label {
    let mut job = LayoutJob::default();
    let plain = TextFormat::simple(TextStyle::Body.resolve(ui.style()), color);
    let code = TextFormat { background: palette(ui).field, ..TextFormat::simple(FONT, color) };
    for (part, format) in text.split('`').zip([plain, code].into_iter().cycle()) {
        job.append(part, 0.0, format);
    }
    Label::new(job).wrap()
}

fn coloured(ui: &Ui, code: &str, width: f32) -> LayoutJob {
    let (mut job, colors) = (LayoutJob::default(), palette(ui));
    for (text, kind) in spans(code) {
        let color = match kind {
            Kind::Comment => colors.weak,
            Kind::Keyword => colors.series[3],
            Kind::Type => colors.series[1],
            Kind::Literal => colors.series[0],
            Kind::Function => colors.series[2],
            Kind::Plain => colors.text,
        };
        job.append(text, 0.0, TextFormat::simple(FONT, color));
    }
    if code.is_empty() {
        job.append("", 0.0, TextFormat::simple(FONT, colors.text));
    }
    (job.wrap.max_width, job.keep_trailing_whitespace) = (width, true);
    job
}

/// Numbers the first row of each line that is in sight.
fn number_lines(ui: &Ui, output: &TextEditOutput, faulty: Option<usize>) {
    let lines = output.galley.rows.split_inclusive(|row| row.ends_with_newline);
    for (number, rows) in (1..).zip(lines) {
        let rect = rows[0].rect().translate(output.galley_pos.to_vec2());
        if ui.clip_rect().y_range().intersects(rect.y_range()) {
            let color = if faulty == Some(number) { palette(ui).error } else { palette(ui).weak };
            let corner = pos2(output.galley_pos.x - 9.0, rect.center().y);
            ui.painter().text(corner, Align2::RIGHT_CENTER, number, FontId::monospace(11.0), color);
        }
    }
}

/// The first character of `place`, and where it is on the screen; none if that line has been changed since.
fn locate(output: &TextEditOutput, place: &Place) -> Option<(usize, Rect)> {
    let mut lines = output.galley.text().split('\n');
    let start = lines.by_ref().take(place.line - 1).map(|it| it.chars().count() + 1).sum::<usize>() + place.column - 1;
    lines.next().filter(|line| line.trim_end() == place.text.trim_end())?;
    let [from, to] = [start, start + place.length].map(|at| output.galley.pos_from_cursor(CCursor::new(at)));
    let rect = from.with_max_x(to.right().max(from.left() + 8.0));
    Some((start, rect.translate(output.galley_pos.to_vec2())))
}

/// Indents the line that has just been begun at character `cursor` as the last one is, or further after a brace.
/// Returns the cursor's new place.
fn indent(code: &mut String, cursor: usize) -> usize {
    let at = code.char_indices().nth(cursor).map_or(code.len(), |(at, _)| at);
    let last = code[..at].strip_suffix('\n').and_then(|before| before.rsplit('\n').next()).unwrap_or_default();
    let kept = last.strip_suffix(last.trim_start_matches([' ', '\t'])).unwrap_or_default();
    let gap = format!("{kept}{}", if last.trim_end().ends_with('{') { "    " } else { "" });
    code.insert_str(at, &gap);
    cursor + gap.len()
}
