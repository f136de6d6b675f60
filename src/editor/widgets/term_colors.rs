//! The colour of each term and vector, which is the same in equations, panes, the probe and plots.

use egui::{Color32, Ui};

use super::palette::palette;
use crate::scene::TermSet;
use crate::scene::notation::Role;

/// The colour of `role`, on a panel.
pub fn role_color(ui: &Ui, role: Role) -> Color32 {
    let series = palette(ui).series;
    let [orange, blue, green, purple, _, red] = series;
    match role {
        Role::Emissive => red,
        Role::Ambient => purple,
        Role::Diffuse => blue,
        Role::Specular => orange,
        Role::Environment => green,
        Role::Curve(place) => series[place % series.len()],
    }
}

/// The colour of the one reflected term that `terms` leaves on, if it leaves just one.
pub fn lone_term_color(ui: &Ui, terms: TermSet) -> Option<Color32> {
    match (terms.ambient, terms.diffuse, terms.specular) {
        (true, false, false) => Some(role_color(ui, Role::Ambient)),
        (false, true, false) => Some(role_color(ui, Role::Diffuse)),
        (false, false, true) => Some(role_color(ui, Role::Specular)),
        _ => None,
    }
}

/// The colour of the vector called `letter`, on a panel.
pub fn vector_color(ui: &Ui, letter: char) -> Option<Color32> {
    let [_, blue, green, purple, yellow, _] = palette(ui).series;
    Some(match letter {
        'N' => blue,
        'L' => yellow,
        'V' => palette(ui).strong,
        'R' => purple,
        'H' => green,
        _ => return None,
    })
}

/// The colour of its arrow. That lies over a picture, on a dark outline, so it is bright in either theme.
pub fn arrow_color(letter: &str) -> Color32 {
    match letter {
        "N" => Color32::from_rgb(110, 190, 255),
        "L" => Color32::from_rgb(255, 225, 90),
        "R" => Color32::from_rgb(255, 150, 210),
        "H" => Color32::from_rgb(110, 235, 170),
        _ => Color32::WHITE,
    }
}
