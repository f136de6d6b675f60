//! Each pane's texture, and the pass in Bevy's render world that draws into it.

use bevy::asset::{AssetEventSystems, RenderAssetUsages};
use bevy::image::ImageSampler;
use bevy::prelude::*;
use bevy::render::render_asset::RenderAssets;
use bevy::render::renderer::{RenderDevice, RenderQueue};
use bevy::render::texture::GpuImage;
use bevy::render::{Extract, Render, RenderApp, RenderSystems};
use bevy_egui::{EguiTextureHandle, EguiUserTextures};

use super::{Brief, Redraws, Step};
use crate::gpu::{Gpu, PANE_FORMAT, PaneJob, PaneOutcome};
use crate::scene::limits::VIEWS;

/// The panes' textures, by pane number.
#[derive(Resource)]
pub struct Canvases {
    images: [Handle<Image>; VIEWS],
    /// What egui calls them.
    pub ids: [egui::TextureId; VIEWS],
}

/// The render world's side of the panes.
#[derive(Resource, Default)]
struct Easel {
    gpu: Option<Gpu>,
    jobs: Vec<(AssetId<Image>, PaneJob)>,
    waker: super::Waker,
}

/// Adds the textures and the pass.
pub fn plugin(app: &mut App) {
    app.add_systems(Startup, create);
    app.add_systems(PostUpdate, resize.after(Step::Draw).before(AssetEventSystems));
    if let Some(render_app) = app.get_sub_app_mut(RenderApp) {
        render_app.init_resource::<Easel>().add_systems(ExtractSchedule, extract);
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

fn create(mut commands: Commands, mut assets: ResMut<Assets<Image>>, mut textures: ResMut<EguiUserTextures>) {
    let images = std::array::from_fn(|_| assets.add(blank(UVec2::ONE)));
    let ids = images.each_ref().map(|image| textures.add_image(EguiTextureHandle::Weak(image.id())));
    commands.insert_resource(Canvases { images, ids });
}

fn resize(brief: Res<Brief>, redraws: Res<Redraws>, canvases: Res<Canvases>, mut assets: ResMut<Assets<Image>>) {
    for (index, _) in &redraws.0 {
        let handle = &canvases.images[*index];
        if assets.get(handle).is_some_and(|image| image.size() != brief.size)
            && let Some(mut image) = assets.get_mut(handle)
        {
            *image = blank(brief.size);
        }
    }
}

fn extract(
    mut easel: ResMut<Easel>,
    redraws: Extract<Res<Redraws>>,
    canvases: Extract<Res<Canvases>>,
    waker: Extract<Res<super::Waker>>,
) {
    easel.waker = waker.clone();
    for (index, job) in &redraws.0 {
        let image = canvases.images[*index].id();
        easel.jobs.retain(|(waiting, _)| *waiting != image);
        easel.jobs.push((image, job.clone()));
    }
}

fn draw(
    mut easel: ResMut<Easel>,
    device: Res<RenderDevice>,
    queue: Res<RenderQueue>,
    images: Res<RenderAssets<GpuImage>>,
) {
    let Easel { gpu, jobs: queued, waker } = &mut *easel;
    let gpu = gpu.get_or_insert_with(|| {
        let (mut gpu, waker) = (Gpu::new(device.wgpu_device().clone(), wgpu::Queue::clone(&queue)), waker.clone());
        gpu.compile_in_background(move || waker.wake());
        gpu
    });
    queued.retain(|(image, _)| images.get(*image).is_some());
    let (jobs, textures): (Vec<_>, Vec<_>) =
        queued.iter().filter_map(|(image, job)| Some((job, &*images.get(*image)?.texture_view))).unzip();
    let mut outcomes = gpu.draw_panes(&jobs, &textures).into_iter();
    queued.retain(|_| match outcomes.next() {
        Some(PaneOutcome::Failed(cause)) => {
            error!("a pane was not drawn: {cause}");
            false
        }
        outcome => outcome == Some(PaneOutcome::Compiling),
    });
}
