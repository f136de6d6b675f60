//! The controls of a view's shadow maps.

use egui::Ui;

use super::form::{Scale, field};
use crate::scene::{Light, ShadowMap, limits};

/// Draws the fields of `map`, and says so if some of `lights` go without.
pub fn show(ui: &mut Ui, map: &mut ShadowMap, lights: &[Light]) {
    let mut sizes: Vec<_> =
        (limits::LEAST_SHADOW_MAP_SIDE.ilog2()..=limits::SHADOW_MAP_SIDE.ilog2()).map(|it| 1 << it).collect();
    sizes.extend((!sizes.contains(&map.size)).then_some(map.size));
    let sizes = sizes.into_iter().map(|size| (size, format!("{size} × {size}"), ""));
    field("Map size", "Texels in the light's picture of depths. Too few make shadows blocky.").list(
        ui,
        &mut map.size,
        sizes,
    );
    let texels = Scale { speed: 0.05, ..Scale::AMOUNT };
    field(
        "Bias",
        "Texels by which a point is moved towards the light. Too little gives acne; too much detaches shadows.",
    )
    .slider(ui, &mut map.bias, 0.0..=40.0, texels);
    field(
        "Slope bias",
        "Texels by which a point is lifted off a surface that the light grazes, for each texel of PCF radius.",
    )
    .slider(ui, &mut map.slope_bias, 0.0..=8.0, texels);
    field("PCF radius", "Percentage-closer filtering: how many texels around a point are compared, and averaged.")
        .count(ui, &mut map.pcf_radius, limits::PCF_RADIUS, 0..=limits::PCF_RADIUS);
    if let Some(note) = unshadowed(lights) {
        ui.colored_label(ui.visuals().warn_fg_color, note);
    }
}

/// What to say if there are more `lights` than shadow maps.
pub fn unshadowed(lights: &[Light]) -> Option<String> {
    let (count, most) = (lights.iter().filter(|light| !light.hidden).count(), limits::SHADOWED_LIGHTS);
    (count > most).then(|| format!("Only the first {most} of the {count} lights cast shadows"))
}
