//! The selected object's triangles, laid over its texture.

use egui::{ColorImage, Rect, TextureHandle, Ui};
use glam::Vec2;
use image::{Rgb, RgbImage};

use super::follow::{Follower, Same};
use crate::editor::Editor;
use crate::editor::form::field;
use crate::editor::panes::{paint_texture, plain_header};
use crate::editor::selection::Item;
use crate::editor::thumbnails::color_image;
use crate::geometry::Geometry;
use crate::scene::{Coordinates, Map, Source};
use crate::stage::Assets;
use crate::viewport::Waker;

#[derive(Clone, PartialEq)]
struct Order {
    geometry: Same<Geometry>,
    map: Map,
    assets: (Same<Assets>, u64),
    side: u32,
}

/// Which part and map are shown, and the picture.
pub struct State {
    part: usize,
    slot: usize,
    title: String,
    follower: Follower<Order, ColorImage>,
    texture: Option<TextureHandle>,
}

impl State {
    /// With no picture.
    pub fn new(waker: &Waker) -> Self {
        Self { part: 0, slot: 0, title: String::new(), follower: Follower::new(waker), texture: None }
    }
}

/// Draws the tab.
pub fn show(ui: &mut Ui, editor: &mut Editor) {
    let (scene, state, assets) = (editor.document.scene(), &mut editor.lab.uv, editor.library.assets());
    let mapped =
        |object: &crate::scene::Object| scene.material(&object.material).maps().iter().any(|(_, map)| map.is_some());
    let chosen = editor.document.selection.objects().last().or_else(|| scene.objects.iter().position(mapped));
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
    let order = Order {
        geometry: Same(part.geometry.clone()),
        map,
        assets: (Same(assets.clone()), editor.library.revision()),
        side: editor.pane_size.min_element(),
    };
    if let Some(image) = state.follower.follow(order, |order, _, _, show| show(color_image(&unwrap(&order)))) {
        state.texture = Some(ui.ctx().load_texture("uv", image, egui::TextureOptions::NEAREST));
    }
}

/// Paints the picture, as a pane of its own.
pub fn paint(ui: &mut Ui, editor: &Editor, header: Rect, picture: Rect) {
    plain_header(ui, header, "UV view", &editor.lab.uv.title);
    if let Some(texture) = &editor.lab.uv.texture {
        let square = Rect::from_center_size(picture.center(), egui::Vec2::splat(picture.size().min_elem()));
        paint_texture(ui, texture.id(), square, square);
    }
}

/// The texture, repeated as far as the triangles reach, with their edges on top.
fn unwrap(Order { geometry, map, assets, side }: &Order) -> RgbImage {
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
