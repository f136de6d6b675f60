//! The colour row: linear numbers as in the file, and a picker that says which numbers are sRGB.

use egui::color_picker::{Alpha, color_picker_hsva_2d};
use egui::ecolor::Hsva;
use egui::{Color32, Popup, PopupCloseBehavior, Ui, vec2};
use glam::Vec3;

use super::form::{Field, Scale, deferred_text, numbers};
use super::theme::screen_color;
use crate::picture::decode;
use crate::scene::{Color, Encoding};

impl Field<'_> {
    /// A swatch that opens a picker, and the three linear values.
    pub fn color(self, ui: &mut Ui, color: &mut Color) {
        self.row(ui, |ui| {
            let swatch = ui.add(
                egui::Button::new("")
                    .fill(screen_color(*color))
                    .stroke((1.0, Color32::from_gray(110)))
                    .min_size(vec2(26.0, 20.0)),
            );
            let popup =
                Popup::from_toggle_button_response(&swatch).close_behavior(PopupCloseBehavior::CloseOnClickOutside);
            popup.show(|ui| picker(ui, color));
            linear_boxes(ui, color);
            swatch
        });
    }
}

fn linear_boxes(ui: &mut Ui, color: &mut Color) {
    numbers(ui, color.as_mut(), Scale { speed: 0.004, ..Scale::AMOUNT }, false);
}

fn picker(ui: &mut Ui, color: &mut Color) {
    ui.spacing_mut().slider_width = 240.0;
    ui.set_max_width(240.0);
    // Grey has no hue, so the picker's own state is kept for as long as it still describes the colour.
    let id = ui.id().with("hsva");
    let remembered = ui.data(|data| data.get_temp::<(Color, Hsva)>(id)).filter(|(of, _)| of == color);
    let mut hsva = remembered.map_or_else(|| Hsva::from_rgb(color.min(Vec3::ONE).to_array()), |(_, hsva)| hsva);
    let before = hsva;
    ui.weak("sRGB, 0 to 255, as paint programs show it");
    if color_picker_hsva_2d(ui, &mut hsva, Alpha::Opaque) && hsva != before {
        *color = rounded(Vec3::from(hsva.to_rgb()));
    }
    ui.data_mut(|data| data.insert_temp(id, (*color, hsva)));
    ui.horizontal(|ui| {
        let label = ui.label("sRGB hex");
        let [r, g, b, _] = screen_color(*color).to_array();
        let (response, typed) = deferred_text(ui, ui.id().with("hex"), &format!("#{r:02x}{g:02x}{b:02x}"), "#rrggbb");
        response.labelled_by(label.id);
        if let Some(typed) =
            typed.and_then(|text| Color32::from_hex(&format!("#{}", text.trim().trim_start_matches('#'))).ok())
        {
            *color = rounded(Vec3::from(
                [typed.r(), typed.g(), typed.b()].map(|byte| decode(f32::from(byte) / 255.0, Encoding::Srgb)),
            ));
        }
    });
    ui.separator();
    ui.weak("Linear RGB, as the equations and the file use it");
    ui.horizontal(|ui| linear_boxes(ui, color));
}

/// Four decimals tell every sRGB byte from the next, and keep files readable.
fn rounded(color: Color) -> Color {
    (color * 1e4).round() / 1e4
}
