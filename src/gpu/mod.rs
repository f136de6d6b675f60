//! The GPU renderer: one pass that draws a stage with the WGSL material, into a pane or into memory.

mod batch;
mod capture;
mod maps;
mod meshes;
mod overlay;
mod pane;
#[cfg(test)]
mod pane_tests;
mod pipelines;
mod sharing;
#[cfg(test)]
mod tests;
mod uniforms;
mod variant;

use std::collections::HashMap;

use wgpu::util::DeviceExt;

pub use overlay::{Line, Overlay};
pub use pane::{PANE_FORMAT, PaneJob};

/// There is no graphics adapter to draw with.
#[derive(Clone, Debug, thiserror::Error)]
#[error(
    "no usable graphics adapter ({0}). Install a Vulkan driver: on Debian or Ubuntu, \
     `sudo apt-get install mesa-vulkan-drivers libvulkan1`, which also works without a graphics card"
)]
pub struct NoAdapter(String);

/// A graphics device, with the pipelines, meshes and textures that it has been given.
pub struct Gpu {
    device: wgpu::Device,
    queue: wgpu::Queue,
    layouts: pipelines::Layouts,
    pipelines: HashMap<pipelines::Key, wgpu::RenderPipeline>,
    meshes: meshes::Meshes,
    textures: maps::Textures,
    scratch: pane::Scratch,
}

impl Gpu {
    /// Draws with a device that a window already has.
    pub fn new(device: wgpu::Device, queue: wgpu::Queue) -> Self {
        let layouts = pipelines::Layouts::new(&device);
        Self {
            device,
            queue,
            layouts,
            pipelines: HashMap::new(),
            meshes: Default::default(),
            textures: Default::default(),
            scratch: Default::default(),
        }
    }

    /// Opens a device of its own, which needs no display.
    pub fn headless() -> Result<Self, NoAdapter> {
        let adapter = adapter()?;
        let descriptor = wgpu::DeviceDescriptor { required_limits: adapter.limits(), ..Default::default() };
        let (device, queue) =
            pollster::block_on(adapter.request_device(&descriptor)).map_err(|cause| NoAdapter(cause.to_string()))?;
        Ok(Self::new(device, queue))
    }

    /// Runs `work`, turning the device's complaints into an error rather than a panic.
    fn guarded<T>(&mut self, work: impl FnOnce(&mut Self) -> anyhow::Result<T>) -> anyhow::Result<T> {
        let scopes = [wgpu::ErrorFilter::OutOfMemory, wgpu::ErrorFilter::Validation, wgpu::ErrorFilter::Internal]
            .map(|filter| self.device.push_error_scope(filter));
        let result = work(self);
        let errors: Vec<_> = scopes.into_iter().rev().filter_map(|scope| pollster::block_on(scope.pop())).collect();
        match errors.last() {
            Some(error) => anyhow::bail!("the graphics device cannot draw this: {error}"),
            None => result,
        }
    }

    /// Waits until the device has done all that it was given.
    pub fn wait(&self) -> anyhow::Result<()> {
        self.device.poll(wgpu::PollType::wait_indefinitely())?;
        Ok(())
    }

    /// An empty texture.
    pub fn texture(
        &self,
        size: glam::UVec2,
        format: wgpu::TextureFormat,
        samples: u32,
        usage: wgpu::TextureUsages,
    ) -> wgpu::Texture {
        self.device.create_texture(&wgpu::TextureDescriptor {
            label: None,
            size: wgpu::Extent3d { width: size.x, height: size.y, depth_or_array_layers: 1 },
            mip_level_count: 1,
            sample_count: samples,
            dimension: wgpu::TextureDimension::D2,
            format,
            usage,
            view_formats: &[],
        })
    }
}

/// The best adapter, found without a display. `WGPU_BACKEND` and `WGPU_POWER_PREF` steer the choice.
pub fn adapter() -> Result<wgpu::Adapter, NoAdapter> {
    let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
    let power_preference = wgpu::PowerPreference::from_env().unwrap_or(wgpu::PowerPreference::HighPerformance);
    pollster::block_on(
        instance.request_adapter(&wgpu::RequestAdapterOptions { power_preference, ..Default::default() }),
    )
    .map_err(|_| NoAdapter("no Vulkan, Metal or DirectX 12 device was found".to_owned()))
}

fn buffer<T: bytemuck::Pod>(
    device: &wgpu::Device,
    items: &[T],
    usage: wgpu::BufferUsages,
) -> anyhow::Result<wgpu::Buffer> {
    // An empty buffer cannot be bound.
    let blank = [T::zeroed()];
    let contents = bytemuck::cast_slice(if items.is_empty() { &blank } else { items });
    let most = device.limits().max_buffer_size;
    anyhow::ensure!(contents.len() as u64 <= most, "a mesh is past the graphics device's limit of {} MB", most >> 20);
    Ok(device.create_buffer_init(&wgpu::util::BufferInitDescriptor { label: None, contents, usage }))
}
