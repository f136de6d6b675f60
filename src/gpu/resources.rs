//! What the renderer keeps on its device from one picture to the next.

use std::sync::Arc;

use super::adapter::NoAdapter;
use super::device::Device;
use super::environment::Panoramas;
use super::file_models::Tables;
use super::fixtures::Fixtures;
use super::layouts::Layouts;
use super::maps::Textures;
use super::meshes::Meshes;
use super::pipeline_cache::PipelineCache;
use super::shadow_atlas::Atlases;
use super::targets::Scratch;
use super::workload::BUDGET;

/// A graphics device, with the pipelines, meshes and textures that it has been given.
pub struct Gpu {
    pub(super) device: Arc<Device>,
    pub(super) layouts: Layouts,
    pub(super) pipelines: PipelineCache,
    pub(super) meshes: Meshes,
    pub(super) textures: Textures,
    pub(super) tables: Tables,
    pub(super) panoramas: Panoramas,
    pub(super) atlases: Atlases,
    pub(super) fixtures: Fixtures,
    pub(super) scratch: Scratch,
    /// The most operations in one submission.
    pub(super) budget: f64,
}

impl Gpu {
    /// Draws with a device that a window already has.
    pub fn new(wgpu: wgpu::Device, queue: wgpu::Queue) -> Self {
        Self::on(Arc::new(Device::borrowed(wgpu, queue)))
    }

    pub(super) fn on(device: Arc<Device>) -> Self {
        let layouts = Layouts::new(&device.wgpu);
        Self {
            pipelines: PipelineCache::new(&device, &layouts),
            fixtures: Fixtures::new(&device),
            device,
            layouts,
            meshes: Meshes::default(),
            textures: Textures::default(),
            tables: Tables::default(),
            panoramas: Panoramas::default(),
            atlases: Atlases::default(),
            scratch: Scratch::default(),
            budget: BUDGET,
        }
    }

    /// Draws with the process's shared device, which needs no display.
    pub fn headless() -> Result<Self, NoAdapter> {
        Device::shared().map(Self::on)
    }

    /// Whether its device can do no more.
    pub fn is_lost(&self) -> bool {
        self.device.is_lost()
    }

    /// What this device draws less well than `stage` asks, if anything.
    pub fn warning(&self, stage: &crate::stage::Stage) -> Option<String> {
        let most = self.device.wgpu.limits().max_texture_dimension_2d;
        let layers = stage.instances.iter().flat_map(|instance| instance.material.layers.iter().flatten());
        let size = layers.filter_map(super::maps::texture_of).map(|it| it.size()).find(|it| it.max_element() > most)?;
        Some(format!("a texture of {}x{} is reduced: the graphics device takes {most} a side", size.x, size.y))
    }

    /// From now on, pipelines compile on another thread, which calls `on_compiled` after each.
    /// Until then the panes that need them are not drawn, and say so.
    pub fn compile_in_background(&mut self, on_compiled: impl Fn() + Send + 'static) {
        self.pipelines.compile_in_background(on_compiled);
    }

    /// Runs one picture's `work` under [`Device::guarded`].
    pub(super) fn guarded<T>(&mut self, work: impl FnOnce(&mut Self) -> anyhow::Result<T>) -> anyhow::Result<T> {
        self.meshes.forget_unused();
        self.textures.forget_unused();
        self.panoramas.forget_unused();
        self.atlases.forget_unused();
        self.tables.forget_unused();
        self.device.clone().guarded(|| work(self))
    }

    /// Waits until the device has done all that it was given.
    #[cfg(any(test, feature = "benchmarks"))]
    pub fn wait(&self) -> anyhow::Result<()> {
        self.device.wait()
    }

    /// How many faces of shadow maps it has drawn.
    #[cfg(any(test, feature = "benchmarks"))]
    pub fn shadow_faces_drawn(&self) -> usize {
        self.atlases.faces_drawn
    }

    /// How many environment maps it has uploaded.
    #[cfg(any(test, feature = "benchmarks"))]
    pub fn environments_uploaded(&self) -> usize {
        self.panoramas.uploads
    }

    /// A texture that a pane can be drawn into, and copied from.
    #[cfg(any(test, feature = "benchmarks"))]
    pub fn pane_texture(&self, size: glam::UVec2) -> wgpu::Texture {
        let usage = wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::COPY_SRC;
        self.device.texture(size, super::targets::PANE_FORMAT, 1, usage)
    }
}
