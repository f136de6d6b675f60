//! The shape of each pane's BRDF, side by side: as a lobe to orbit, or as a θh/θd slice.

mod scenery;

use bevy::prelude::{App, Res, ResMut, Resource};
use egui::{Align2, FontId, Label, Rect, Sense, TextureHandle, Ui, UiBuilder, vec2};
use glam::Vec3;

use super::background::BackgroundTask;
use super::controls::column;
use super::model_choice::ModelChoice;
use super::register::{DockUi, LabAppExt};
use crate::analysis::directions::polar;
use crate::analysis::grade::number;
use crate::analysis::physics::Specimen;
use crate::analysis::physics::shape::{self, Lobe};
use crate::editor::state::{ActiveTool, Document, Edits, Item, Library, ToolInfo};
use crate::editor::widgets::form::{Scale, field, options, pick};
use crate::editor::widgets::palette::palette;
use crate::editor::widgets::picture::paint_texture;
use crate::picture::Picture;
use crate::scene::{BrdfView, Choice, Encoding, Tool};
use crate::viewport::Waker;
use scenery::Orbit;

static LOBES: ToolInfo = ToolInfo {
    saved_as: |tool| matches!(tool, Tool::Lobes { .. }),
    ..ToolInfo::new("Lobes in 3D", "Each pane's BRDF as a lobe to orbit, or as a θh/θd slice.")
};

const SLICE_SIDE: u32 = 180;

/// Adds the tool.
pub fn plugin(app: &mut App) {
    app.init_per_step::<State>().add_tool(&LOBES, tab);
}

/// The models, by name.
type Named<T> = Vec<(String, T)>;

#[derive(Resource)]
struct State {
    /// The light's θ and φ, in degrees.
    light: [f32; 2],
    /// Whether the radius is the BRDF's cube root, which keeps a highlight from dwarfing the rest.
    is_compressed: bool,
    /// Stops, for the slices.
    exposure: f32,
    orbit: Orbit,
    lobe_task: BackgroundTask<(Named<Specimen>, Vec3), Named<Lobe>>,
    lobes: Named<Lobe>,
    slice_task: BackgroundTask<(Named<Specimen>, f32), Named<Picture>>,
    slices: Named<TextureHandle>,
}

impl Default for State {
    fn default() -> Self {
        Self {
            light: [45.0, 180.0],
            is_compressed: true,
            exposure: 0.0,
            orbit: Orbit::default(),
            lobe_task: BackgroundTask::default(),
            lobes: Vec::new(),
            slice_task: BackgroundTask::default(),
            slices: Vec::new(),
        }
    }
}

fn tab(
    mut ui: ResMut<DockUi>,
    (document, active, library, waker): (Res<Document>, Res<ActiveTool>, Res<Library>, Res<Waker>),
    mut state: ResMut<State>,
    mut edits: Edits,
) {
    let Some(Tool::Lobes { show }) = active.settings else { return };
    let (scene, files, state) = (document.scene(), library.assets().model_files(), &mut *state);
    let (mut specimens, mut chosen) = (Named::new(), show);
    for choice in (0..scene.panes().len()).map(|pane| ModelChoice::new(&document, Some(pane))) {
        let new = choice.specimen(&document, &files).filter(|new| specimens.iter().all(|(_, known)| known != new));
        specimens.extend(new.map(|specimen| (choice.lighting.label().to_owned(), specimen)));
    }
    let material = Item::Material(ModelChoice::new(&document, Some(0)).material).title(scene);
    ui.horizontal_top(|ui| {
        column(ui, "controls", 226.0, |ui| {
            pick(ui, "Shown as", &mut chosen, ui.available_width(), options());
            ui.add(Label::new(format!("of {material}")).truncate());
            controls(ui, state, show);
        });
        match show {
            BrdfView::Lobe => lobes(ui, state, specimens, &waker),
            BrdfView::Slice => slices(ui, state, specimens, &waker),
        }
    });
    edits.set_tool(&active, Tool::Lobes { show: chosen });
}

fn controls(ui: &mut Ui, state: &mut State, show: BrdfView) {
    if show == BrdfView::Slice {
        let scale = Scale::ANY.within(-16.0, 16.0);
        field("Slice exposure", "In stops. At 0, white matte is white.").slider(
            ui,
            &mut state.exposure,
            -6.0..=6.0,
            scale,
        );
        ui.weak("The highlight runs up the left edge, Fresnel along the top, and retroreflection along the bottom.");
        return;
    }
    let [theta, phi] = &mut state.light;
    field("Incidence", "The light's angle from N.").slider(ui, theta, 0.0..=89.0, Scale::DEGREES.within(0.0, 89.0));
    field("Azimuth", "The light's angle round N, from the tangent X.").slider(ui, phi, 0.0..=360.0, Scale::DEGREES);
    field("Cube root", "Shortens the highlight, so that the rest can be seen.").switch(ui, &mut state.is_compressed);
    ui.weak("Drag to orbit. All share one scale.");
}

/// Shares the rest of `ui` among the `headings`. Returns the room under each.
fn cells(ui: &mut Ui, headings: Vec<String>) -> Vec<Rect> {
    let (room, count) = (ui.available_rect_before_wrap(), headings.len() as f32);
    let cell = |(place, heading): (usize, String)| {
        let size = vec2(room.width() / count, room.height());
        let rect = Rect::from_min_size(room.min + vec2(place as f32 * size.x, 0.0), size - vec2(4.0, 0.0));
        let (top, rest) = rect.split_top_bottom_at_y(rect.top() + 20.0);
        ui.new_child(UiBuilder::new().max_rect(top)).add(Label::new(heading).truncate());
        rest
    };
    headings.into_iter().enumerate().map(cell).collect()
}

fn lobes(ui: &mut Ui, state: &mut State, specimens: Named<Specimen>, waker: &Waker) {
    let light = polar(state.light[0], state.light[1]);
    let arrived = state.lobe_task.poll(ui, waker, (specimens, light), |(specimens, light), _, _, show| {
        show(specimens.into_iter().map(|(name, it)| (name, Lobe::new(&it.model, &it.values, light))).collect());
        Ok(())
    });
    state.lobes = arrived.unwrap_or(std::mem::take(&mut state.lobes));
    let peak = |lobe: &Lobe| lobe.points.iter().fold(0.0, |most: f32, it| most.max(it.1));
    let most = state.lobes.iter().fold(1e-6, |most: f32, (_, lobe)| most.max(peak(lobe)));
    let power = if state.is_compressed { 1.0 / 3.0 } else { 1.0 };
    let headings = state.lobes.iter().map(|(name, lobe)| format!("{name}: up to {} per sr", number(peak(lobe))));
    for (place, (rect, (name, lobe))) in cells(ui, headings.collect()).into_iter().zip(&state.lobes).enumerate() {
        let response = ui.interact(rect, ui.id().with(("lobe", place)), Sense::drag());
        response.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Image, true, format!("Lobe of {name}")));
        state.orbit.turn(response.drag_delta());
        let color = palette(ui).series[place % palette(ui).series.len()];
        state.orbit.paint(ui, rect, lobe, |value| (value / most).powf(power), light, color);
    }
}

fn slices(ui: &mut Ui, state: &mut State, specimens: Named<Specimen>, waker: &Waker) {
    let arrived = state.slice_task.poll(ui, waker, (specimens, state.exposure), |(specimens, stops), _, _, show| {
        let slice = |(name, it): (String, Specimen)| {
            let mut picture = shape::slice(&it.model, &it.values, SLICE_SIDE);
            for pixel in &mut picture.pixels {
                *pixel = if pixel.is_finite() { *pixel * stops.exp2() } else { Vec3::new(1.0, 0.0, 1.0) };
            }
            (name, picture)
        };
        show(specimens.into_iter().map(slice).collect());
        Ok(())
    });
    if let Some(pictures) = arrived {
        let upload = |(name, picture): (String, Picture)| {
            let image = egui::ColorImage::from_rgb([SLICE_SIDE as usize; 2], &picture.encoded(Encoding::Srgb));
            (name, ui.ctx().load_texture("slice", image, egui::TextureOptions::LINEAR))
        };
        state.slices = pictures.into_iter().map(upload).collect();
    }
    let headings = state.slices.iter().map(|(name, _)| format!("Slice of {name}")).collect();
    for (room, (_, texture)) in cells(ui, headings).into_iter().zip(&state.slices) {
        let side = (room.size() - vec2(26.0, 16.0)).min_elem().max(1.0);
        let rect = Rect::from_min_size(room.min + vec2(26.0, 0.0), vec2(side, side));
        paint_texture(ui, texture.id(), rect, room);
        let marks = [
            (rect.left_top(), Align2::RIGHT_TOP, "90° "),
            (rect.left_center(), Align2::RIGHT_CENTER, "θd "),
            (rect.left_bottom(), Align2::RIGHT_TOP, "0° "),
            (rect.center_bottom(), Align2::CENTER_TOP, "θh"),
            (rect.right_bottom(), Align2::RIGHT_TOP, "90°"),
        ];
        for (at, anchor, text) in marks.into_iter().filter(|_| side > 60.0) {
            ui.painter().text(at, anchor, text, FontId::proportional(11.0), palette(ui).text);
        }
    }
}
