//! Each pane's texture, and the pass in Bevy's render world that draws into it.

use std::sync::{Arc, Mutex, PoisonError};

use bevy::asset::{AssetEventSystems, RenderAssetUsages};
use bevy::image::ImageSampler;
use bevy::prelude::*;
use bevy::render::render_asset::RenderAssets;
use bevy::render::renderer::{RenderDevice, RenderQueue};
use bevy::render::texture::GpuImage;
use bevy::render::{Extract, Render, RenderApp, RenderSystems};
use bevy_egui::{EguiPostUpdateSet, EguiTextureHandle, EguiUserTextures};

use super::inputs::PaneRequests;
use super::panes::{PaneRefiner, Redraws};
use super::worker::Waker;
use crate::gpu::{Gpu, PANE_FORMAT, PaneJob, PaneOutcome};
use crate::scene::limits::VIEWS;

/// The panes' textures, by pane number.
#[derive(Resource)]
pub struct PaneTextures {
    images: [Handle<Image>; VIEWS],
    /// What egui calls them.
    pub ids: [egui::TextureId; VIEWS],
    /// The render world writes these.
    reports: Arc<Mutex<[Report; VIEWS]>>,
}

/// How a pane's last drawing went.
#[derive(Default, PartialEq)]
struct Report {
    error: Option<String>,
    warning: Option<String>,
}

impl PaneTextures {
    /// Why the GPU failed to draw pane number `pane`, if its last try failed.
    pub fn error(&self, pane: usize) -> Option<String> {
        self.reports.lock().unwrap_or_else(PoisonError::into_inner)[pane].error.clone()
    }

    /// What the GPU drew less well than it was asked to.
    pub fn warning(&self, pane: usize) -> Option<String> {
        self.reports.lock().unwrap_or_else(PoisonError::into_inner)[pane].warning.clone()
    }
}

/// The render world's side of the panes.
#[derive(Resource, Default)]
struct PanePass {
    gpu: Option<Gpu>,
    jobs: Vec<(usize, AssetId<Image>, PaneJob)>,
    reports: Arc<Mutex<[Report; VIEWS]>>,
    waker: Waker,
}

/// Adds the textures and the pass.
pub fn plugin(app: &mut App) {
    app.init_resource::<PaneRefiner>().add_systems(Startup, create);
    app.add_systems(PostUpdate, resize.after(EguiPostUpdateSet::EndPass).before(AssetEventSystems));
    if let Some(render_app) = app.get_sub_app_mut(RenderApp) {
        render_app.init_resource::<PanePass>().add_systems(ExtractSchedule, extract);
        render_app.add_systems(Render, draw.in_set(RenderSystems::PrepareResources));
    }
}

fn blank(size: UVec2) -> Image {
    let image = Image::new_target_texture(1, 1, PANE_FORMAT, None);
    let mut image = Image {
        data: None,
        copy_on_resize: false,
        sampler: ImageSampler::nearest(),
        asset_usage: RenderAssetUsages::all(),
        ..image
    };
    image.texture_descriptor.size = wgpu::Extent3d { width: size.x, height: size.y, depth_or_array_layers: 1 };
    image
}

fn create(mut commands: Commands, mut assets: ResMut<Assets<Image>>, mut egui: ResMut<EguiUserTextures>) {
    let images = std::array::from_fn(|_| assets.add(blank(UVec2::ONE)));
    let ids = images.each_ref().map(|image| egui.add_image(EguiTextureHandle::Weak(image.id())));
    commands.insert_resource(PaneTextures { images, ids, reports: Arc::default() });
}

fn resize(
    requests: Res<PaneRequests>,
    redraws: Res<Redraws>,
    textures: Res<PaneTextures>,
    mut assets: ResMut<Assets<Image>>,
) {
    for (index, _) in &redraws.0 {
        let handle = &textures.images[*index];
        if assets.get(handle).is_some_and(|image| image.size() != requests.size)
            && let Some(mut image) = assets.get_mut(handle)
        {
            *image = blank(requests.size);
        }
    }
}

fn extract(
    mut pass: ResMut<PanePass>,
    redraws: Extract<Res<Redraws>>,
    textures: Extract<Res<PaneTextures>>,
    waker: Extract<Res<Waker>>,
) {
    (pass.reports, pass.waker) = (textures.reports.clone(), Waker::clone(&waker));
    for (pane, job) in &redraws.0 {
        pass.jobs.retain(|(waiting, ..)| waiting != pane);
        pass.jobs.push((*pane, textures.images[*pane].id(), job.clone()));
    }
}

/// Draws the queued panes. One whose pipeline is still being compiled stays in the queue.
fn draw(
    mut pass: ResMut<PanePass>,
    device: Res<RenderDevice>,
    queue: Res<RenderQueue>,
    images: Res<RenderAssets<GpuImage>>,
) {
    let PanePass { gpu, jobs: queued, reports, waker } = &mut *pass;
    let gpu = gpu.get_or_insert_with(|| {
        let (mut gpu, waker) = (Gpu::new(device.wgpu_device().clone(), wgpu::Queue::clone(&queue)), waker.clone());
        gpu.compile_in_background(move || waker.wake());
        gpu
    });
    queued.retain(|(_, image, _)| images.get(*image).is_some());
    let (jobs, textures): (Vec<_>, Vec<_>) =
        queued.iter().filter_map(|(_, image, job)| Some((job, &*images.get(*image)?.texture_view))).unzip();
    let mut outcomes = gpu.draw_panes(&jobs, &textures).into_iter();
    let mut reports = reports.lock().unwrap_or_else(PoisonError::into_inner);
    queued.retain(|&(pane, _, ref job)| {
        let error = match outcomes.next() {
            Some(PaneOutcome::Compiling) => return true,
            Some(PaneOutcome::Failed(cause)) => Some(cause),
            Some(PaneOutcome::Drawn) | None => None,
        };
        let report = Report { error, warning: job.picture.is_none().then(|| gpu.warning(&job.stage)).flatten() };
        if reports[pane] != report {
            reports[pane] = report;
            waker.wake();
        }
        false
    });
}
