//! Lobes and curves of the selected material or light, and the fit that makes a comparison fair.

use bevy::prelude::{App, MessageWriter, Res, ResMut, Resource};
use egui::{Color32, Ui};
use egui_plot::{Line, LineStyle, PlotUi, Text};

use super::controls::{column, export_plot, pick_pane};
use super::register::{DockUi, LabAppExt};
use crate::analysis::curves;
use crate::analysis::fit::Fit;
use crate::analysis::plot::Plot;
use crate::brdf::ModelFiles;
use crate::editor::state::{ActiveTool, Document, Edits, FileRequest, Item, Library, ToolInfo};
use crate::editor::widgets::chart::chart;
use crate::editor::widgets::form::{Scale, field, options, pick};
use crate::editor::widgets::palette::palette;
use crate::scene::{Choice, Curve, Light, Material, Scene, Tool, View};

static PLOTS: ToolInfo = ToolInfo {
    saved_as: |tool| matches!(tool, Tool::Plots { .. }),
    ..ToolInfo::new("Plots and fit", "Lobes and curves of the selected material.")
};

/// Adds the tool.
pub fn plugin(app: &mut App) {
    app.init_per_step::<State>().add_tool(&PLOTS, tab);
}

/// What a plot is of.
#[derive(Clone, PartialEq)]
enum Subject {
    Material(Box<Material>, Vec<View>, ModelFiles, Curve, f32),
    Light(Light, f32),
}

/// The tab's choices, and its latest plot.
#[derive(Resource)]
struct State {
    /// Degrees from the normal.
    incidence: f32,
    plotted: Option<(Subject, Plot)>,
    /// The pane whose model the others are fitted to.
    pane: usize,
    /// The report of the last fit, for as long as the material is as it left it.
    fitted: Option<(Material, Vec<String>)>,
}

impl Default for State {
    fn default() -> Self {
        Self { incidence: 45.0, plotted: None, pane: 0, fitted: None }
    }
}

/// With nothing selected, it is about the material that the scene's entry names, or else the first object's.
fn tab(
    mut ui: ResMut<DockUi>,
    document: Res<Document>,
    active: Res<ActiveTool>,
    library: Res<Library>,
    mut state: ResMut<State>,
    mut edits: Edits,
    mut files: MessageWriter<FileRequest>,
) {
    let Some(Tool::Plots { material: fallback, curve }) = &active.settings else { return };
    let (state, scene, selection) = (&mut *state, document.scene(), &document.selection);
    let named = Some(fallback.as_str()).filter(|name| scene.materials.contains_key(*name));
    let name = selection
        .material(scene)
        .or(named)
        .or(scene.objects.first().map(|object| object.material.as_str()))
        .unwrap_or("")
        .to_owned();
    let models = library.assets().model_files();
    let light = selection.lights().last().or((!scene.lights.is_empty()).then_some(0));

    let (subject, item) = match (*curve, light) {
        (Curve::Attenuation, Some(index)) => {
            let reach = 2.0 * scene.lights[index].position.distance(scene.camera.target).max(1.0);
            (Subject::Light(scene.lights[index].clone(), reach), Item::Light(index))
        }
        _ => (
            Subject::Material(
                Box::new(scene.material(&name).clone()),
                scene.panes(),
                models.clone(),
                *curve,
                state.incidence,
            ),
            Item::Material(name),
        ),
    };
    state.plotted.take_if(|(old, _)| *old != subject);
    let plot = state.plotted.get_or_insert_with(|| (subject.clone(), subject.plot())).1.clone();
    let (mut chosen, has_subject) = (*curve, *curve != Curve::Attenuation || light.is_some());

    ui.horizontal_top(|ui| {
        column(ui, "controls", 226.0, |ui| {
            pick(ui, "Plot", &mut chosen, ui.available_width(), options());
            if has_subject {
                let title = format!("{}: {}", curve.label(), item.title(scene));
                let heading = |ui: &mut Ui| ui.add(egui::Label::new(format!("of {}", item.title(scene))).truncate());
                let export = |ui: &mut Ui| export_plot(ui, "Export plot", &title, &plot, None);
                files.write_batch(egui::Sides::new().shrink_left().show(ui, heading, export).1);
                controls(ui, state, (scene, &models), (&item, *curve), &mut edits);
            }
        });
        if !has_subject {
            return drop(ui.label("The scene has no light."));
        }
        let (incidence, is_polar, colors) = (state.incidence, plot.is_polar, [palette(ui).weak, palette(ui).light]);
        let reach = plot.series.iter().flat_map(|series| &series.values).fold(1e-3, |a: f32, &b| a.max(b));
        let dragged = chart(ui, curve.name(), &plot, move |plot_ui| {
            is_polar.then(|| light_ray(plot_ui, incidence, reach.into(), colors)).flatten()
        });
        state.incidence = dragged.inner.unwrap_or(incidence);
    });
    edits.set_tool(&active, Tool::Plots { material: fallback.clone(), curve: chosen });
}

impl Subject {
    fn plot(&self) -> Plot {
        match self {
            Self::Material(material, views, models, curve, incidence) => {
                curve.plot(material, views, models, *incidence)
            }
            Self::Light(light, reach) => curves::attenuation(light, *reach),
        }
    }
}

fn controls(
    ui: &mut Ui,
    state: &mut State,
    (scene, models): (&Scene, &ModelFiles),
    (subject, curve): (&Item, Curve),
    edits: &mut Edits,
) {
    if curve.uses_incidence() {
        field("Incidence", "The light's angle from the normal. You can also drag it in the lobe's plot.").slider(
            ui,
            &mut state.incidence,
            0.0..=89.0,
            Scale::DEGREES.within(0.0, 89.0),
        );
    }
    if let Item::Material(name) = subject {
        ui.separator();
        field("Fit to", "The pane whose highlight the other models are to match.")
            .row(ui, |ui| pick_pane(ui, "Fit to", scene, &mut state.pane));
        let help =
            "Changes the other models' parameters so that their highlights match this pane's as well as they can.";
        if ui.button("Fit the other models").on_hover_text(help).clicked() {
            let views = scene.panes();
            let fit = Fit::new(scene.material(name), &views[state.pane], &views, models);
            state.fitted = Some((fit.material.clone(), fit.lines()));
            let name = name.clone();
            edits.change("Fit models", move |scene, _| fit.apply(scene, &name));
        }
        let report = state.fitted.iter().filter(|(material, _)| material == scene.material(name));
        report.flat_map(|(_, lines)| lines).for_each(|line| _ = ui.small(line));
    }
}

/// Draws the surface, its normal and the light's direction. Returns the angle that the light is being dragged to.
fn light_ray(plot_ui: &mut PlotUi, incidence: f32, reach: f64, [grey, yellow]: [Color32; 2]) -> Option<f32> {
    let (sin, cos) = f64::from(incidence).to_radians().sin_cos();
    let source = [-reach * sin, reach * cos];
    let guide = |to: [f64; 2], color: Color32| Line::new("", vec![[0.0, 0.0], to]).color(color).allow_hover(false);
    plot_ui
        .line(Line::new("", vec![[-1.1 * reach, 0.0], [1.1 * reach, 0.0]]).color(grey).width(2.0).allow_hover(false));
    plot_ui.line(guide([0.0, 1.1 * reach], grey).style(LineStyle::dashed_dense()));
    plot_ui.line(guide([-source[0], source[1]], grey).style(LineStyle::dashed_dense()));
    plot_ui.line(guide(source, yellow));
    let symbol = egui::RichText::new(egui_phosphor::regular::SUN).size(20.0);
    plot_ui.text(Text::new("", [1.08 * source[0], 1.08 * source[1]].into(), symbol).color(yellow).allow_hover(false));
    for (name, at) in [("N", [0.0, 1.17 * reach]), ("R", [-1.08 * source[0], 1.08 * source[1]])] {
        let name = egui::RichText::new(name).size(13.0).italics();
        plot_ui.text(Text::new("", at.into(), name).color(grey).allow_hover(false));
    }
    let held = plot_ui.response().interact_pointer_pos().map(|pointer| plot_ui.plot_from_screen(pointer));
    held.filter(|_| plot_ui.response().dragged())
        .map(|point| (point.x.abs().atan2(point.y).to_degrees() as f32).round().clamp(0.0, 89.0))
}
