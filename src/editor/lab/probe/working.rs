//! One pane's equation with the pixel's numbers in it, and its rays.

use egui::{Frame, Label, RichText, Ui, vec2};

use super::table::{fold, swatch};
use crate::analysis::probe::{Line, Probe};
use crate::editor::widgets::math::typeset;
use crate::editor::widgets::palette::palette;
use crate::scene::{Renderer, Shading, notation};

const SIZE: f32 = 15.0;

/// Shows the equation for the `selected` light, in one `channel`. Returns the symbol under the pointer.
pub fn equation(ui: &mut Ui, pane: &str, probe: &Probe, selected: Option<usize>, channel: usize) -> Option<String> {
    let (Some(hit), Some((place, point))) = (&probe.hit, probe.main_point()) else {
        ui.weak("Nothing is there. Click an object in any pane.");
        return None;
    };
    let light = point.main_light(selected);
    let place = match (probe.renderer, hit.shading) {
        (Renderer::Path, _) => "direct light only, with no shadows".to_owned(),
        (Renderer::Ray, _) => "at the first hit".to_owned(),
        (_, Some(Shading::Flat)) => "at the face's centre".to_owned(),
        (_, Some(Shading::Gouraud)) => format!("at vertex {}, the nearest", ["A", "B", "C"][place]),
        _ => "at this pixel".to_owned(),
    };
    let lit_by = light.filter(|light| point.lights.len() > 1 && !light.name.is_empty());
    let lit_by = lit_by.map_or(String::new(), |light| format!(", lit by {}", light.name));
    let card = Frame::NONE.fill(palette(ui).field).corner_radius(5).inner_margin(egui::Margin::symmetric(8, 5));
    let shown = card.show(ui, |ui| {
        ui.take_available_width();
        let note = |ui: &mut Ui, text: &str| _ = ui.add(Label::new(RichText::new(text).small().weak()).wrap());
        note(ui, &format!("{pane}: {place}{lit_by}"));
        let hovered = formula(ui, &point.equation(light, channel));
        match light.map(|light| (light.n_dot_l, &light.explanation.specular)) {
            Some((..=0.0, _)) => note(ui, "N·L is not above 0: the light is behind the surface."),
            Some((_, Err(reason))) => note(ui, reason),
            _ => {}
        }
        if let Some(blend) = probe.blend(channel) {
            note(ui, "The pixel blends A, B and C, each by its weight:");
            formula(ui, &blend);
        }
        hovered
    });
    shown.inner
}

fn formula(ui: &mut Ui, source: &str) -> Option<String> {
    let math = notation::parse(source).ok()?;
    let (response, hovered) = typeset(ui, &math, SIZE, ui.available_width()).show(ui, &math.plain());
    if let Some((symbol, meaning)) = hovered.as_deref().and_then(|symbol| Some((symbol, notation::meaning(symbol)?))) {
        response.on_hover_ui_at_pointer(|ui| _ = ui.label(format!("{}: {meaning}", symbol.replace('_', ""))));
    }
    hovered
}

/// Shows the tree of rays and the whole calculation, folded away.
pub fn details(ui: &mut Ui, probe: &Probe) {
    if !probe.rays.is_empty() && fold(ui, "Rays", "Rays, and what each adds", false) {
        lines(ui, &probe.ray_lines());
    }
    if probe.hit.is_some() && fold(ui, "Every step", "Every step", false) {
        lines(ui, &probe.lines());
    }
}

fn lines(ui: &mut Ui, lines: &[Line]) {
    ui.scope(|ui| {
        (ui.spacing_mut().item_spacing.y, ui.spacing_mut().interact_size.y) = (1.0, 15.0);
        for line in lines {
            ui.horizontal(|ui| {
                ui.add_space(14.0 + 8.0 * line.indent as f32);
                if let Some(color) = line.swatch {
                    let rect = ui.allocate_space(vec2(11.0, 11.0)).1;
                    swatch(ui, rect, color);
                }
                let text = RichText::new(&line.text);
                ui.add(Label::new(if line.heading { text.strong() } else { text }).truncate());
            });
        }
    });
}
