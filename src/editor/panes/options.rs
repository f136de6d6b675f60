//! A view's fields, beyond the three in its pane's header.

use egui::Ui;

use crate::brdf::ModelFiles;
use crate::editor::widgets::form::{Scale, field};
use crate::editor::widgets::shadow_form;
use crate::optics::{Input, LightingModel, Model};
use crate::scene::{Channel, Material, Renderer, Scene, View, limits};

/// Draws those that `view`'s renderer reads. `index` is its place in `scene`.
pub fn show(ui: &mut Ui, scene: &Scene, files: &ModelFiles, index: usize, view: &mut View) {
    let automatic = View { label: String::new(), ..view.clone() }.title();
    field("Label", "The pane's heading.").text(ui, index, &mut view.label, &automatic);
    field("Show", "The quantity that the pane pictures.").choice(ui, &mut view.channel);

    let pins = || [None].into_iter().chain(scene.objects.iter().map(|object| object.lighting));
    let reads = |input| pins().any(|pin| Model::new(view, pin, &Material::DEFAULT, files).reads(input));
    let microfacets = reads(Input::MicrofacetOptions) || view.channel != Channel::Color;
    let has_file = pins().any(|pin| !view.lighting_for(pin).is_built_in());
    let exponent = reads(Input::Shininess);
    ui.separator();
    field("Distribution D", "How Cook-Torrance's microfacets are tilted.")
        .used(microfacets)
        .choice(ui, &mut view.distribution);
    field("Masking G", "How they hide each other.").used(microfacets).choice(ui, &mut view.masking);
    field("Fresnel F", "How their reflectance grows towards grazing angles.")
        .used(microfacets)
        .choice(ui, &mut view.fresnel);
    field("Exponent ×", "Multiplies every shininess here. Blinn-Phong needs about 4 to match Phong.")
        .used(exponent)
        .slider(ui, &mut view.exponent_scale, 0.125..=8.0, Scale::LENGTH);
    if has_file && view.renderer != Renderer::Path {
        field(
            "Mark invalid",
            "Counts the pixels where a model's result is NaN, infinite or negative, and colours them.",
        )
        .switch(ui, &mut view.mark_invalid);
    }

    ui.separator();
    let mut samples = view.sample_count();
    if view.renderer != Renderer::Path {
        let mut smooth = samples > 1;
        field("Anti-aliasing", "Off takes one sample, at the pixel's centre, which shows jagged edges and moiré.")
            .switch(ui, &mut smooth);
        if smooth != (samples > 1) {
            view.samples = (!smooth).then_some(1);
            samples = view.sample_count();
        }
    }
    let help = "Per pixel. A GPU pane on screen takes 4 for any number above 1; exported pictures take them all.";
    field("Samples", help).count(
        ui,
        &mut samples,
        if view.renderer == Renderer::Path { 4096 } else { 32 },
        1..=limits::SAMPLES,
    );
    if samples != view.sample_count() {
        view.samples = Some(samples);
    }
    if view.renderer.traces() {
        field("Depth", "The most surfaces (Ray) or scattering events (Path) on one path.").count(
            ui,
            &mut view.depth,
            16,
            1..=limits::DEPTH,
        );
    } else {
        field("Interpolation", "How values are spread across a triangle.").choice(ui, &mut view.interpolation);
    }
    if view.renderer == Renderer::Path {
        field("Caustics", "Sends photons from point, spot and directional lights through glass and off mirrors.")
            .switch(ui, &mut view.caustics);
    }
    field("Tone curve", "This pane's own, to compare curves side by side.").choice(ui, &mut view.tone_map);
    if scene.environment.is_some() {
        field("Environment", "Off draws this pane as though the scene had none.").switch(ui, &mut view.environment);
    }
    if !view.renderer.traces() {
        ui.separator();
        let mut has_map = view.shadow_map.is_some();
        field("Shadow map", "Shadows from a picture of the depths that each light sees.").switch(ui, &mut has_map);
        view.shadow_map = has_map.then(|| view.shadow_map.unwrap_or_default());
        view.shadow_map.iter_mut().for_each(|map| shadow_form::show(ui, map, &scene.lights));
    }
    if view.renderer == Renderer::Ray {
        field("Shadows", "Cast shadow rays.").switch(ui, &mut view.shadows);
        field("Reflection", "Cast reflected rays.").switch(ui, &mut view.reflections);
        field("Refraction", "Cast refracted rays.").switch(ui, &mut view.refractions);
    }
}
