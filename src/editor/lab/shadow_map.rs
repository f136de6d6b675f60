//! A light's shadow map, as the light sees it, beside the controls that shape it.

use bevy::prelude::{App, Res, ResMut, Resource};
use egui::{ColorImage, Rect, TextureHandle, TextureOptions, Ui, vec2};

use super::background::{BackgroundTask, ByAddress};
use super::controls::{column, pick_pane};
use super::register::{DockUi, LabAppExt};
use crate::editor::state::{
    ActiveTool, Arrangement, Document, EditorAppExt, EditorSet, Edits, Item, PaneLayout, RootUi, ToolInfo, ToolRequests,
};
use crate::editor::widgets::form::{field, short_number};
use crate::editor::widgets::picture::{paint_texture, plain_header};
use crate::editor::widgets::shadow_form;
use crate::editor::widgets::thumbnails::color_image;
use crate::picture::Progress;
use crate::raster;
use crate::render::Renderers;
use crate::scene::{Encoding, Scene, ShadowMap, Tool};
use crate::stage::{Face, Stage};
use crate::viewport::{CurrentStage, Waker};

static SHADOW_MAP: ToolInfo = ToolInfo {
    dock_height: Some(165.0),
    saved_as: |tool| matches!(tool, Tool::ShadowMap { .. }),
    ..ToolInfo::new("Shadow map", "The depths that a light sees, from which a raster pane's shadows are made.")
};

/// Adds the tool.
pub fn plugin(app: &mut App) {
    app.init_per_document::<State>().add_tool(&SHADOW_MAP, tab);
    app.add_tool_systems(&SHADOW_MAP, EditorSet::PaintTool, paint);
}

#[derive(Clone, PartialEq)]
struct Inputs {
    stage: ByAddress<Stage>,
    faces: Vec<ByAddress<Face>>,
    side: u32,
}

/// A picture of each face, and the least and greatest depth in any.
type Pictures = (Vec<ColorImage>, (f32, f32));

#[derive(Resource, Default)]
struct State {
    task: BackgroundTask<Inputs, Pictures>,
    textures: Vec<TextureHandle>,
    title: String,
    range: (f32, f32),
}

fn tab(
    mut ui: ResMut<DockUi>,
    (document, active): (Res<Document>, Res<ActiveTool>),
    (stage, layout, waker): (Res<CurrentStage>, Res<PaneLayout>, Res<Waker>),
    (mut state, mut requests): (ResMut<State>, ResMut<ToolRequests>),
    mut edits: Edits,
) {
    let Some(Tool::ShadowMap { mut pane, mut light }) = active.settings else { return };
    let (state, scene, mut views) = (&mut *state, document.scene(), document.scene().panes());
    requests.arrangement = Arrangement::Beside((0..views.len()).collect());
    light = light.min(scene.lights.len().saturating_sub(1));
    ui.horizontal_top(|ui| {
        column(ui, "source", 270.0, |ui| {
            field("Pane", "Whose shadow map is shown.").row(ui, |ui| pick_pane(ui, "Pane", scene, &mut pane));
            if !scene.lights.is_empty() {
                let lights = (0..scene.lights.len()).map(|index| (index, Item::Light(index).title(scene), ""));
                field("Light", "Whose view is shown.").list(ui, &mut light, lights);
            }
            let size = views[pane].shadow_map.unwrap_or_default().size;
            let faces: Vec<_> = stage.shadow_maps(size).faces_of(light).iter().cloned().map(ByAddress).collect();
            describe(ui, scene, light, &faces, state.range);
            state.title = if faces.is_empty() { String::new() } else { Item::Light(light).title(scene) };
            let inputs = Inputs { stage: ByAddress(stage.0.clone()), faces, side: layout.size.min_element() };
            if let Some((images, range)) = state.task.poll(ui, &waker, inputs, draw) {
                let load = |image| ui.ctx().load_texture("shadow map", image, TextureOptions::NEAREST);
                (state.textures, state.range) = (images.into_iter().map(load).collect(), range);
                ui.request_repaint();
            }
        });
        let view = &mut views[pane];
        column(ui, "controls", 290.0, |ui| match &mut view.shadow_map {
            _ if view.renderer.traces() => _ = ui.label("This pane traces rays to the lights, and needs no map."),
            Some(map) => shadow_form::show(ui, map, &scene.lights),
            None => view.shadow_map = ui.button("Turn its shadows on").clicked().then(ShadowMap::default),
        });
    });
    edits.set_tool(&active, Tool::ShadowMap { pane, light });
    if views != scene.panes() {
        edits.change("Change pane", |scene, _| scene.views = views);
    }
}

fn describe(ui: &mut Ui, scene: &Scene, light: usize, faces: &[ByAddress<Face>], (near, far): (f32, f32)) {
    let Some(ByAddress(first)) = faces.first() else {
        ui.label(match scene.lights.get(light) {
            None => "The scene has no light.".to_owned(),
            Some(light) if light.hidden => "This light is switched off.".to_owned(),
            Some(_) => {
                shadow_form::unshadowed(&scene.lights).unwrap_or("There is nothing to cast a shadow.".to_owned())
            }
        });
        return;
    };
    let (eye, number) = (&first.viewpoint, |value: f32| short_number(value.into()));
    let view = match eye.orthographic {
        true => format!("Orthographic, {} wide", number(2.0 * eye.half_height)),
        false => format!("Perspective, {:.0}° wide", 2.0 * eye.half_height.atan().to_degrees()),
    };
    let count = if faces.len() > 1 { format!("; {} views", faces.len()) } else { String::new() };
    ui.label(format!("{view}{count}.\nDepth {} is white, and {} darkest.", number(near), number(far)));
}

fn draw(inputs: Inputs, _: &mut Renderers, progress: &Progress, show: &mut dyn FnMut(Pictures)) -> anyhow::Result<()> {
    let side = (inputs.side / columns(inputs.faces.len()) as u32).max(1);
    let faces: Vec<_> = inputs.faces.iter().map(|face| &*face.0).collect();
    if let Some(raster::DepthPictures { pictures, range }) =
        raster::depth_pictures(&inputs.stage.0, &faces, side, progress)
    {
        show((pictures.iter().map(|picture| color_image(&picture.encoded(Encoding::Linear))).collect(), range));
    }
    Ok(())
}

fn columns(faces: usize) -> usize {
    ((faces as f32).sqrt().ceil() as usize).max(1)
}

/// Paints the faces, as a pane of their own.
fn paint(mut ui: ResMut<RootUi>, layout: Res<PaneLayout>, state: Res<State>) {
    let Some((header, cell)) = layout.tool_cell else { return };
    plain_header(&mut ui, header, "The light's view", &state.title);
    let columns = columns(state.textures.len());
    let counts = vec2(columns as f32, state.textures.len().div_ceil(columns) as f32);
    let side = (cell.size() / counts).min_elem();
    for (place, texture) in state.textures.iter().enumerate() {
        let corner = cell.center() + side * (vec2((place % columns) as f32, (place / columns) as f32) - 0.5 * counts);
        let square = Rect::from_min_size(corner, egui::Vec2::splat(side)).shrink(1.0);
        paint_texture(&ui, texture.id(), square, square);
    }
}
