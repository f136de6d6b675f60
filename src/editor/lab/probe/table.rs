//! The table of all panes, with a bar for what each term and light adds.

use std::hash::Hash;

use egui::{Align, Button, Label, Layout, Rect, Response, RichText, Stroke, StrokeKind, Ui, UiBuilder, vec2};
use egui_phosphor::regular as icon;

use crate::analysis::probe::{Probe, Row, Section, Table, number};
use crate::editor::widgets::palette::palette;
use crate::editor::widgets::term_colors::{role_color, vector_color};
use crate::editor::widgets::theme::screen_color;
use crate::scene::{Color, notation};

/// The width of the rows' names.
pub const NAMES: f32 = 112.0;
/// The width that a pane's column needs, and the most that it takes.
pub const COLUMN: [f32; 2] = [78.0, 190.0];
const ROW: f32 = 18.0;
/// The room for a share's digits, before its bar.
const DIGITS: f32 = 42.0;

/// The table, and how it is to be shown.
pub struct TableView<'a> {
    /// The numbers.
    pub table: &'a Table,
    /// Each column's probe.
    pub probes: &'a [Probe],
    /// Each column's heading.
    pub names: &'a [String],
    /// Red, green or blue, from 0.
    pub channel: usize,
    /// The column whose equation is shown.
    pub chosen: usize,
}

/// What the pointer did in the table.
#[derive(Default)]
pub struct Outcome {
    /// The column whose heading was clicked.
    pub chosen: Option<usize>,
    /// The name of the row under the pointer, and its light's index.
    pub hovered: Option<(String, Option<usize>)>,
}

impl TableView<'_> {
    /// Adds it to `ui`.
    pub fn show(&self, ui: &mut Ui) -> Outcome {
        let mut outcome = Outcome::default();
        ui.spacing_mut().item_spacing.y = 1.0;
        self.row(ui, RichText::new(""), |ui, column| {
            let button = Button::selectable(column == self.chosen, RichText::new(&self.names[column]).strong());
            let help = format!("Show the equation of {}", self.names[column]);
            if ui.add(button.small().truncate()).on_hover_text(help).clicked() {
                outcome.chosen = Some(column);
            }
        });
        let cells = self.table.shares.iter().flat_map(|row| row.cells.iter().flatten());
        let longest = cells.map(|adds| adds[self.channel].abs()).fold(0.01, f32::max);
        self.table.shares.iter().for_each(|row| self.share(ui, row, longest));
        let total = self.row(ui, RichText::new("Pixel").strong(), |ui, column| {
            let color = self.probes[column].color;
            let rest = self.digits(ui, "Pixel", column, color, true);
            swatch(ui, rest.with_max_x(rest.right().min(rest.left() + 44.0)), color);
        });
        ui.painter().hline(total.rect.x_range(), total.rect.top(), (1.0, palette(ui).line));
        for section in &self.table.sections {
            outcome.hovered = self.section(ui, section).or(outcome.hovered);
        }
        outcome
    }

    /// A row called `name`, in which `cell` fills each column.
    fn row(&self, ui: &mut Ui, name: RichText, mut cell: impl FnMut(&mut Ui, usize)) -> Response {
        let count = self.probes.len();
        let width = ((ui.available_width() - NAMES) / count as f32).clamp(DIGITS + 8.0, COLUMN[1]);
        let (rect, response) = ui.allocate_exact_size(vec2(NAMES + width * count as f32, ROW), egui::Sense::hover());
        if !ui.is_rect_visible(rect) {
            return response;
        }
        if response.contains_pointer() {
            ui.painter().rect_filled(rect, 2.0, palette(ui).button);
        }
        let mut part = |left: f32, width: f32| {
            let room = Rect::from_min_size(rect.min + vec2(left, 0.0), vec2(width - 6.0, ROW));
            ui.new_child(UiBuilder::new().max_rect(room).layout(Layout::left_to_right(Align::Center)))
        };
        part(2.0, NAMES).add(Label::new(name).truncate());
        (0..count).for_each(|column| cell(&mut part(NAMES + width * column as f32, width), column));
        response
    }

    /// Writes one channel of `color`, and returns the room that is left in the cell.
    fn digits(&self, ui: &mut Ui, row: &str, column: usize, color: Color, is_strong: bool) -> Rect {
        let (cell, digits) = (ui.max_rect(), number(color[self.channel]));
        let text = RichText::new(&digits);
        let label = ui.add(Label::new(if is_strong { text.strong() } else { text }).extend());
        let spoken = format!("{row} in {}: {digits}", self.names[column]);
        label.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Label, true, &spoken));
        let [red, green, blue] = color.to_array().map(number);
        let left = label.rect.right().max(cell.left() + DIGITS - 2.0) + 2.0;
        label.on_hover_text(format!("Red {red}, green {green}, blue {blue}"));
        cell.with_min_x(left.min(cell.right())).shrink2(vec2(0.0, 4.0))
    }

    fn share(&self, ui: &mut Ui, row: &Row<Color>, longest: f32) {
        let color = row.role.map_or(palette(ui).weak, |role| role_color(ui, role));
        self.row(ui, RichText::new(&row.name).color(color), |ui, column| {
            let Some(adds) = row.cells[column] else { return };
            let (room, share) = (self.digits(ui, &row.name, column, adds, false), adds[self.channel] / longest);
            let bar = room.with_max_x(room.left() + share.abs() * room.width());
            // What is taken away is drawn hollow.
            let fill = if share < 0.0 { egui::Color32::TRANSPARENT } else { color };
            if bar.width() >= 0.5 {
                ui.painter().rect(bar, 1.5, fill, (1.0, color), StrokeKind::Inside);
            }
        });
    }

    fn section(&self, ui: &mut Ui, section: &Section) -> Option<(String, Option<usize>)> {
        // The variables are all that a model from a file has to show for itself.
        let lights = self.probes.iter().flat_map(|probe| &probe.points).flat_map(|point| &point.lights);
        let has_variables = lights.into_iter().any(|it| Some(it.index) == section.light && !it.variables.is_empty());
        let about = match section.light {
            Some(_) if has_variables => "the model's variables",
            Some(_) => "cosines and factors",
            None => "position and normal",
        };
        if !fold(ui, (section.light, has_variables), &format!("{}: {about}", section.title), has_variables) {
            return None;
        }
        let mut hovered = None;
        for row in &section.rows {
            let color = row.name.parse().ok().and_then(|letter| vector_color(ui, letter)).unwrap_or(palette(ui).text);
            let response = self.row(ui, RichText::new(format!("    {}", row.name)).color(color), |ui, column| {
                row.cells[column]
                    .iter()
                    .for_each(|text| _ = ui.add(Label::new(RichText::new(text).size(11.5)).truncate()));
            });
            if response.contains_pointer() {
                hovered = Some((row.name.clone(), section.light));
            }
            if let Some(meaning) = notation::meaning(&row.name).filter(|_| !has_variables) {
                response.on_hover_text_at_pointer(format!("{}: {meaning}", row.name));
            }
        }
        hovered
    }
}

/// A heading that folds what follows it. Returns whether that is to be shown.
pub fn fold(ui: &mut Ui, id: impl Hash + std::fmt::Debug, title: &str, starts_open: bool) -> bool {
    let id = egui::Id::new(("probe fold", id));
    let mut is_open = ui.data(|data| data.get_temp(id)).unwrap_or(starts_open);
    let text = format!("{} {title}", if is_open { icon::CARET_DOWN } else { icon::CARET_RIGHT });
    let button = ui.add(Button::new(text).frame(false).truncate());
    button.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::CollapsingHeader, true, title));
    is_open ^= button.clicked();
    ui.data_mut(|data| data.insert_temp(id, is_open));
    is_open
}

/// Paints a linear colour as the screen shows it.
pub fn swatch(ui: &Ui, rect: Rect, color: Color) {
    ui.painter().rect(rect, 2.0, screen_color(color), Stroke::new(1.0, palette(ui).weak), StrokeKind::Outside);
}
