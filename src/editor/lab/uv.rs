//! The selected object's triangles, laid over its texture.

use bevy::prelude::{App, Res, ResMut, Resource};
use egui::{ColorImage, Rect, TextureHandle};
use glam::Vec2;
use image::{Rgb, RgbImage};

use super::background::{BackgroundTask, ByAddress};
use super::register::{DockUi, LabAppExt};
use crate::editor::state::{
    Arrangement, Document, EditorAppExt, EditorSet, Item, Library, PaneLayout, RootUi, ToolInfo, ToolRequests,
};
use crate::editor::widgets::form::field;
use crate::editor::widgets::picture::{paint_texture, plain_header};
use crate::editor::widgets::thumbnails::color_image;
use crate::geometry::Geometry;
use crate::scene::{Coordinates, Map, Source, Tool};
use crate::stage::Assets;
use crate::viewport::Waker;

static UV: ToolInfo = ToolInfo {
    dock_height: Some(140.0),
    saved_as: |tool| matches!(tool, Tool::Uv),
    ..ToolInfo::new("UV view", "The selected object's triangles over its texture.")
};

/// Adds the tool.
pub fn plugin(app: &mut App) {
    app.init_per_document::<State>().add_tool(&UV, tab).add_tool_systems(&UV, EditorSet::PaintTool, paint);
}

#[derive(Clone, PartialEq)]
struct Inputs {
    geometry: ByAddress<Geometry>,
    map: Map,
    assets: (ByAddress<Assets>, u64),
    side: u32,
}

/// Which part and map are shown, and the picture.
#[derive(Resource, Default)]
struct State {
    part: usize,
    slot: usize,
    title: String,
    task: BackgroundTask<Inputs, ColorImage>,
    texture: Option<TextureHandle>,
}

fn tab(
    mut ui: ResMut<DockUi>,
    (document, library): (Res<Document>, Res<Library>),
    (layout, waker): (Res<PaneLayout>, Res<Waker>),
    mut state: ResMut<State>,
    mut requests: ResMut<ToolRequests>,
) {
    let (ui, state, scene, assets) = (&mut ui.0, &mut *state, document.scene(), library.assets());
    requests.arrangement = Arrangement::Beside((0..scene.panes().len()).collect());
    let mapped =
        |object: &crate::scene::Object| scene.material(&object.material).maps().iter().any(|(_, map)| map.is_some());
    let chosen = document.selection.objects().last().or_else(|| scene.objects.iter().position(mapped));
    let Some(index) = chosen.or((!scene.objects.is_empty()).then_some(0)) else {
        (state.texture, state.title) = (None, String::new());
        ui.label("The scene has no object.");
        return;
    };
    let (object, parts) = (&scene.objects[index], assets.parts(&scene.objects[index].shape));
    state.title = Item::Object(index).title(scene);
    ui.set_max_width(ui.available_width().min(420.0));
    state.part = state.part.min(parts.len() - 1);
    if parts.len() > 1 {
        field("Part", "The faces that have one material.").list(
            ui,
            &mut state.part,
            parts.iter().enumerate().map(|(place, part)| (place, part.name.clone(), "")),
        );
    }
    let part = &parts[state.part];
    let maps: Vec<_> = scene
        .material(object.material_of(&part.name))
        .maps()
        .into_iter()
        .filter_map(|(name, map)| Some((name, map.clone()?)))
        .collect();
    state.slot = state.slot.min(maps.len().saturating_sub(1));
    if maps.len() > 1 {
        field("Map", "The texture to show.").list(
            ui,
            &mut state.slot,
            maps.iter().enumerate().map(|(place, (name, _))| (place, name.replace('_', " "), "")),
        );
    }
    ui.label(format!(
        "{} has {} triangles here.\nU runs right and V up; the bright square is 0 to 1.",
        state.title,
        part.geometry.mesh().triangles.len()
    ));
    let map = match maps.get(state.slot) {
        Some((_, map)) if map.coordinates == Coordinates::Uv && !map.source.is_solid() => map.clone(),
        found => {
            ui.weak(format!(
                "{} the mesh's own coordinates are shown over a test grid.",
                if found.is_some() { "This map ignores UVs, so" } else { "It has no map, so" }
            ));
            Map::new(Source::UvGrid)
        }
    };
    let inputs = Inputs {
        geometry: ByAddress(part.geometry.clone()),
        map,
        assets: (ByAddress(assets.clone()), library.revision()),
        side: layout.size.min_element(),
    };
    let arrived = state.task.poll(ui, &waker, inputs, |inputs, _, _, show| {
        show(color_image(&uv_layout(&inputs)));
        Ok(())
    });
    if let Some(image) = arrived {
        state.texture = Some(ui.ctx().load_texture("uv", image, egui::TextureOptions::NEAREST));
    }
}

/// Paints the picture, as a pane of its own.
fn paint(mut ui: ResMut<RootUi>, layout: Res<PaneLayout>, state: Res<State>) {
    let Some((header, picture)) = layout.tool_cell else { return };
    plain_header(&mut ui, header, "UV view", &state.title);
    if let Some(texture) = &state.texture {
        let square = Rect::from_center_size(picture.center(), egui::Vec2::splat(picture.size().min_elem()));
        paint_texture(&ui, texture.id(), square, square);
    }
}

/// The texture, repeated as far as the triangles reach, with their edges on top.
fn uv_layout(Inputs { geometry, map, assets, side }: &Inputs) -> RgbImage {
    let mesh = geometry.0.mesh();
    let uvs: Vec<_> = mesh.uvs.iter().map(|uv| uv * map.scale.truncate() + map.offset.truncate()).collect();
    let (min, max) = uvs.iter().fold((Vec2::ZERO, Vec2::ONE), |(min, max), uv| (min.min(*uv), max.max(*uv)));
    let (middle, span, last) = (min.midpoint(max), 1.06 * (max - min).max_element(), (*side - 1) as f32);
    let texture = assets.0.0.preview(map, *side);
    let mut image = RgbImage::from_fn(*side, *side, |x, y| {
        let uv = middle + span * (Vec2::new(x as f32, last - y as f32) / last.max(1.0) - 0.5);
        let texel =
            texture.get_pixel((uv.x.rem_euclid(1.0) * last) as u32, ((1.0 - uv.y.rem_euclid(1.0)) * last) as u32);
        let brightness = if uv == uv.clamp(Vec2::ZERO, Vec2::ONE) { 0.8 } else { 0.3 };
        Rgb([0, 1, 2].map(|channel| (f32::from(texel[channel]) * brightness) as u8))
    });
    let pixel = |vertex: u32| ((uvs[vertex as usize] - middle) / span * Vec2::new(1.0, -1.0) + 0.5) * last;
    for (from, to) in
        mesh.triangles.iter().flat_map(|&[a, b, c]| [(a, b), (b, c), (c, a)]).map(|(a, b)| (pixel(a), pixel(b)))
    {
        let steps = (to - from).abs().max_element().ceil().clamp(1.0, 2.0 * last.max(1.0));
        for point in (0..=steps as u32).map(|step| from.lerp(to, step as f32 / steps).round().as_uvec2()) {
            if let Some(pixel) = image.get_pixel_mut_checked(point.x, point.y) {
                pixel.0 = pixel.0.map(|value| value + (255 - value) / 3);
            }
        }
    }
    image
}
