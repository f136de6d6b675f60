//! Labelled rows of controls. None changes a value until the user does, however far out of its range the value is.

use std::ops::RangeInclusive;

use egui::{Align, ComboBox, DragValue, Id, Layout, Response, RichText, Slider, SliderClamping, TextEdit, Ui, vec2};

use super::theme::AXES;
use crate::scene::{Choice, limits};

const LABEL_WIDTH: f32 = 92.0;
const NUMBER_WIDTH: f32 = 54.0;

/// The values that a number may be given, and how it drags.
#[derive(Clone, Copy, Debug)]
pub struct Scale {
    /// The least that can be dragged to or typed.
    pub min: f32,
    /// The most.
    pub max: f32,
    /// The change per point dragged.
    pub speed: f32,
    /// What follows the number.
    pub unit: &'static str,
}

impl Scale {
    /// A coordinate or a factor.
    pub const ANY: Self = Self { min: -limits::MAGNITUDE, max: limits::MAGNITUDE, speed: 0.01, unit: "" };
    /// Zero or more.
    pub const AMOUNT: Self = Self { min: 0.0, ..Self::ANY };
    /// More than zero.
    pub const LENGTH: Self = Self { min: 1e-4, ..Self::ANY };
    /// From 0 to 1.
    pub const SHARE: Self = Self { min: 0.0, max: 1.0, speed: 0.004, unit: "" };
    /// An angle.
    pub const DEGREES: Self = Self { speed: 0.5, unit: "°", ..Self::ANY };
    /// A time.
    pub const SECONDS: Self = Self { speed: 0.02, unit: " s", ..Self::ANY };

    /// This scale within other ends.
    pub const fn within(self, min: f32, max: f32) -> Self {
        Self { min, max, ..self }
    }
}

/// A number in few characters.
pub fn short_number(value: f64) -> String {
    let decimals = match value.abs() {
        0.0 => 0,
        size if !(1e-4..1e6).contains(&size) => return format!("{value:.1e}"),
        size => (3 - size.log10().floor() as i32).clamp(0, if size < 0.01 { 4 } else { 3 }) as usize,
    };
    let text = format!("{value:.decimals$}");
    if decimals > 0 { text.trim_end_matches('0').trim_end_matches('.').to_owned() } else { text }
}

/// A box of `width` to drag or type a number in.
pub fn number_box(ui: &mut Ui, value: &mut f32, scale: Scale, width: f32) -> Response {
    let shown = short_number(f64::from(*value));
    // Entering and leaving the box parses its rounded text, which must not count as typing it.
    let parse = move |text: &str| {
        text.trim().replace(',', ".").parse().ok().filter(|n: &f64| n.is_finite() && text.trim() != shown)
    };
    let mut edited = *value;
    let drag = DragValue::new(&mut edited)
        .range(scale.min..=scale.max)
        .clamp_existing_to_range(false)
        .speed(scale.speed)
        .suffix(scale.unit)
        .update_while_editing(false)
        .custom_formatter(|value, _| short_number(value))
        .custom_parser(parse);
    let response = ui.scope(|ui| {
        ui.spacing_mut().button_padding.x = 2.0;
        ui.spacing_mut().interact_size.x = width.max(8.0);
        ui.add(drag)
    });
    if response.inner.changed() {
        *value = edited;
    }
    response.inner
}

/// A drop-down list of `width` over `options`, each a value, its label and its tooltip.
pub fn pick<T: PartialEq>(
    ui: &mut Ui,
    name: &str,
    value: &mut T,
    width: f32,
    options: impl IntoIterator<Item = (T, String, &'static str)>,
) -> Response {
    let options: Vec<_> = options.into_iter().collect();
    let current = options.iter().find(|option| option.0 == *value).map_or(String::new(), |option| option.1.clone());
    let list = ComboBox::from_id_salt(name).selected_text(current).width(width.max(8.0)).height(420.0).truncate();
    let response = ui.scope(|ui| {
        ui.set_max_width(width.max(8.0));
        list.show_ui(ui, |ui| {
            ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
            for (option, label, help) in options {
                let mut row = ui.selectable_label(option == *value, label);
                if !help.is_empty() {
                    row = row.on_hover_text(help);
                }
                if row.clicked() {
                    *value = option;
                }
            }
        })
    });
    let response = response.inner.response;
    response.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::ComboBox, ui.is_enabled(), name));
    response
}

/// Every option of a [`Choice`], for [`pick`].
pub fn options<C: Choice>() -> impl Iterator<Item = (C, String, &'static str)> {
    C::ALL.iter().map(|&option| (option, option.label().to_owned(), option.help()))
}

/// A text box whose text counts only once the user leaves it. Returns that text if it differs from `current`.
pub fn deferred_text(ui: &mut Ui, id: Id, current: &str, hint: &str) -> (Response, Option<String>) {
    let mut text = ui.data(|data| data.get_temp(id)).unwrap_or_else(|| current.to_owned());
    let response = ui.add(TextEdit::singleline(&mut text).id(id).hint_text(hint).desired_width(f32::INFINITY));
    let accepted = response.lost_focus() && !ui.input(|input| input.key_pressed(egui::Key::Escape)) && text != current;
    let typing = response.has_focus();
    ui.data_mut(|data| if typing { _ = data.insert_temp(id, text.clone()) } else { data.remove::<String>(id) });
    (response, accepted.then_some(text))
}

/// A foldable group of rows.
pub fn section(ui: &mut Ui, title: &str, open: bool, add: impl FnOnce(&mut Ui)) {
    noted_section(ui, title, "", open, add);
}

/// A foldable group of rows, with a quiet note after its title.
pub fn noted_section(ui: &mut Ui, title: &str, note: &str, open: bool, add: impl FnOnce(&mut Ui)) {
    ui.add_space(2.0);
    let header = egui::CollapsingHeader::new(RichText::new(title).strong()).default_open(open).show_unindented(ui, add);
    let rect = header.header_response.rect;
    let (corner, font) = (egui::pos2(ui.max_rect().right(), rect.center().y), egui::FontId::proportional(11.0));
    ui.painter().text(corner, egui::Align2::RIGHT_CENTER, note, font, ui.visuals().weak_text_color());
}

/// A label and its tooltip, about to be given a control.
#[derive(Clone, Copy)]
pub struct Field<'a> {
    label: &'a str,
    help: &'a str,
    used: bool,
}

/// Starts a row.
pub fn field<'a>(label: &'a str, help: &'a str) -> Field<'a> {
    Field { label, help, used: true }
}

impl Field<'_> {
    /// Dims the row unless some pane's picture depends on it. It can still be edited.
    pub fn used(self, used: bool) -> Self {
        Self { used, ..self }
    }

    /// The label, then whatever `add` puts in the rest of the row. Its response takes the label as its name.
    pub fn row(self, ui: &mut Ui, add: impl FnOnce(&mut Ui) -> Response) -> Response {
        let explain = |ui: &mut Ui| {
            ui.label(self.help);
            if !self.used {
                ui.weak("Dimmed: no pane uses this now.");
            }
        };
        let row = |ui: &mut Ui| {
            ui.spacing_mut().item_spacing.x = 3.0;
            let mut text = RichText::new(self.label);
            if !self.used {
                // Not by opacity, which would leave the text too faint to read.
                let visuals = ui.visuals_mut();
                visuals.override_text_color = Some(visuals.weak_text_color());
                visuals.widgets.inactive.weak_bg_fill = visuals.panel_fill;
                visuals.slider_trailing_fill = false;
                text = text.italics();
            }
            let size = vec2(LABEL_WIDTH, ui.spacing().interact_size.y);
            let label = ui.allocate_ui_with_layout(size, Layout::left_to_right(Align::Center), |ui| {
                ui.set_min_size(size);
                ui.add(egui::Label::new(text).truncate().show_tooltip_when_elided(false))
            });
            label.inner.on_hover_ui(explain);
            let control = add(ui);
            ui.ctx().accesskit_node_builder(control.id, |node| node.set_label(self.label));
            control.on_hover_ui(explain)
        };
        ui.push_id(self.label, |ui| ui.horizontal(row).inner).inner
    }

    /// One number.
    pub fn number(self, ui: &mut Ui, value: &mut f32, scale: Scale) {
        self.row(ui, |ui| number_box(ui, value, scale, ui.available_width()));
    }

    /// Two or three numbers; three are marked as X, Y and Z.
    pub fn vector(self, ui: &mut Ui, values: &mut [f32], scale: Scale) {
        self.row(ui, |ui| numbers(ui, values, scale, true));
    }

    /// A slider over the `usual` values, and a box for any within `scale`.
    pub fn slider(self, ui: &mut Ui, value: &mut f32, usual: RangeInclusive<f32>, scale: Scale) {
        self.row(ui, |ui| {
            ui.spacing_mut().slider_width = (ui.available_width() - NUMBER_WIDTH - 6.0).max(8.0);
            let logarithmic = *usual.start() > 0.0 && usual.end() / usual.start() > 50.0;
            let mut slid = *value;
            let slider = Slider::new(&mut slid, usual)
                .logarithmic(logarithmic)
                .show_value(false)
                .clamping(SliderClamping::Never);
            if ui.add(slider).changed() {
                *value = slid.clamp(scale.min, scale.max);
            }
            ui.add_space(3.0);
            number_box(ui, value, scale, NUMBER_WIDTH)
        });
    }

    /// A whole number: a slider from the least of `legal` up to `usual`, and a box for the rest.
    pub fn count(self, ui: &mut Ui, value: &mut u32, usual: u32, legal: RangeInclusive<u32>) {
        let (least, mut number) = (*legal.start() as f32, *value as f32);
        self.slider(
            ui,
            &mut number,
            least..=usual as f32,
            Scale { min: least, max: *legal.end() as f32, speed: 1.0, unit: "" },
        );
        *value = number.round() as u32;
    }

    /// A tick box.
    pub fn switch(self, ui: &mut Ui, value: &mut bool) {
        self.row(ui, |ui| ui.add(egui::Checkbox::without_text(value)));
    }

    /// One of `options`.
    pub fn list<T: PartialEq>(
        self,
        ui: &mut Ui,
        value: &mut T,
        options: impl IntoIterator<Item = (T, String, &'static str)>,
    ) {
        self.row(ui, |ui| pick(ui, self.label, value, ui.available_width(), options));
    }

    /// One option of a [`Choice`].
    pub fn choice<C: Choice>(self, ui: &mut Ui, value: &mut C) {
        self.list(ui, value, options());
    }

    /// One of `kinds`, told apart by `name`. Choosing another kind replaces the value with that kind's default.
    pub fn kind<T>(
        self,
        ui: &mut Ui,
        value: &mut T,
        kinds: impl IntoIterator<Item = T>,
        name: impl Fn(&T) -> &'static str,
    ) {
        let (mut kinds, mut chosen): (Vec<_>, _) = (kinds.into_iter().collect(), name(value));
        let mut names: Vec<_> = kinds.iter().map(&name).collect();
        names.extend((!names.contains(&chosen)).then_some(chosen));
        self.list(ui, &mut chosen, names.into_iter().map(|name| (name, name.to_owned(), "")));
        if let Some(index) = kinds.iter().position(|kind| name(kind) == chosen).filter(|_| chosen != name(value)) {
            *value = kinds.swap_remove(index);
        }
    }

    /// A line of text, which counts once the user leaves it. `owner` tells one thing's box from another's.
    pub fn text(self, ui: &mut Ui, owner: impl std::hash::Hash + std::fmt::Debug, value: &mut String, hint: &str) {
        self.row(ui, |ui| {
            let (response, text) = deferred_text(ui, Id::new((self.label, owner)), value, hint);
            text.into_iter().for_each(|text| *value = text);
            response
        });
    }
}

/// Boxes that share the rest of a row. Returns the first's response.
pub fn numbers(ui: &mut Ui, values: &mut [f32], scale: Scale, mark_axes: bool) -> Response {
    let count = values.len() as f32;
    let width = ((ui.available_width() - (count - 1.0) * ui.spacing().item_spacing.x) / count).floor();
    let boxes: Vec<_> = values.iter_mut().map(|value| number_box(ui, value, scale, width)).collect();
    for (response, color) in boxes.iter().zip(AXES).filter(|_| mark_axes && count == 3.0) {
        let edge = response.rect.shrink2(vec2(0.0, 3.0));
        ui.painter().rect_filled(edge.with_max_x(edge.left() + 2.0), 1.0, color);
    }
    boxes.into_iter().next().unwrap_or_else(|| ui.response())
}
