//! A grid of labelled pictures in place of the panes, for sweeps and the strip of terms.

use std::sync::Arc;

use bevy::prelude::{App, Res, ResMut, Resource};
use egui::{ColorImage, TextureHandle, TextureOptions, UiBuilder};
use glam::UVec2;

use super::background::{BackgroundTask, ByAddress};
use crate::editor::state::{Clock, EditorAppExt, EditorSet, Library, PaneLayout, RootUi, ToolRequests};
use crate::editor::widgets::picture::paint_texture;
use crate::editor::widgets::thumbnails::color_image;
use crate::picture::{Progress, Request};
use crate::render::Renderers;
use crate::scene::{Scene, View};
use crate::stage::Assets;
use crate::viewport::{Waker, fitted_stage};

/// On screen a cell takes at most this many samples, so that the grid follows edits. An export takes them all.
const MOST_SAMPLES: u32 = 32;

/// Adds the system that draws whichever grid the front tool asks for.
pub fn plugin(app: &mut App) {
    app.init_per_document::<Pictures>().add_editor_systems(EditorSet::PaintPanes, paint);
}

#[derive(Clone, PartialEq)]
struct Inputs {
    cells: ByAddress<Vec<(Scene, View)>>,
    assets: (ByAddress<Assets>, u64),
    time: f32,
    size: UVec2,
}

/// The pictures so far.
#[derive(Resource, Default)]
struct Pictures {
    task: BackgroundTask<Inputs, Vec<Arc<ColorImage>>>,
    textures: Vec<(ByAddress<ColorImage>, TextureHandle)>,
}

fn paint(
    mut ui: ResMut<RootUi>,
    (tool, layout): (Res<ToolRequests>, Res<PaneLayout>),
    (library, clock, waker): (Res<Library>, Res<Clock>, Res<Waker>),
    mut pictures: ResMut<Pictures>,
) {
    let Some(grid) = tool.arrangement.grid() else { return };
    let Pictures { task, textures } = &mut *pictures;
    for (&rect, (_, texture)) in layout.rects.iter().zip(textures.iter()) {
        paint_texture(&ui, texture.id(), rect, rect);
    }
    let assets = (ByAddress(library.assets().clone()), library.revision());
    let inputs = Inputs { cells: ByAddress(grid.cells.clone()), assets, time: clock.time, size: layout.size };
    let ui = &mut ui.new_child(UiBuilder::new().max_rect(layout.rects[0]));
    for (place, image) in task.poll(ui, &waker, inputs, draw).into_iter().flatten().map(ByAddress).enumerate() {
        if textures.get(place).is_none_or(|(old, _)| *old != image) {
            let texture = ui.ctx().load_texture("cell", image.0.clone(), TextureOptions::NEAREST);
            textures.splice(place..(place + 1).min(textures.len()), [(image, texture)]);
            ui.request_repaint();
        }
    }
    textures.truncate(grid.cells.len());
}

fn draw(
    inputs: Inputs,
    renderers: &mut Renderers,
    progress: &Progress,
    show: &mut dyn FnMut(Vec<Arc<ColorImage>>),
) -> anyhow::Result<()> {
    let (mut images, request) = (Vec::new(), Request::new(inputs.size.x, inputs.size.y));
    for (scene, view) in inputs.cells.0.iter() {
        let view = View { samples: Some(view.sample_count().min(MOST_SAMPLES)), ..view.clone() };
        let stage = fitted_stage(scene, inputs.time, &inputs.assets.0.0, inputs.size);
        let picture = renderers.render(&stage, &view, &request, progress)?;
        images.push(Arc::new(color_image(&picture.encoded(stage.display(&view)))));
        show(images.clone());
    }
    Ok(())
}
