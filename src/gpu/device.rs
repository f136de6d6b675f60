//! The graphics device: finding one, sharing it, and turning its failures into errors.

use std::sync::{Arc, Mutex, PoisonError, Weak};

use wgpu::util::DeviceExt;

/// There is no graphics adapter to draw with.
#[derive(Clone, Debug, thiserror::Error)]
#[error(
    "no usable graphics adapter ({0}). Install a Vulkan driver: on Debian or Ubuntu, \
     `sudo apt-get install mesa-vulkan-drivers libvulkan1`, which also works without a graphics card"
)]
pub struct NoAdapter(String);

/// A device and its queue.
pub struct Device {
    /// The device itself.
    pub wgpu: wgpu::Device,
    /// Its queue.
    pub queue: wgpu::Queue,
}

impl Device {
    /// The one device that all work without a window shares. It is open while anything holds it: some
    /// drivers crash if the process ends with a device still open.
    pub fn shared() -> Result<Arc<Self>, NoAdapter> {
        static SHARED: Mutex<Weak<Device>> = Mutex::new(Weak::new());
        let mut shared = SHARED.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(device) = shared.upgrade() {
            return Ok(device);
        }
        let adapter = adapter()?;
        let descriptor = wgpu::DeviceDescriptor { required_limits: adapter.limits(), ..Default::default() };
        let (wgpu, queue) =
            pollster::block_on(adapter.request_device(&descriptor)).map_err(|cause| NoAdapter(cause.to_string()))?;
        let device = Arc::new(Self { wgpu, queue });
        *shared = Arc::downgrade(&device);
        Ok(device)
    }

    /// Runs `work`, turning the device's complaints on this thread into an error rather than a panic.
    pub fn guarded<T>(&self, work: impl FnOnce() -> anyhow::Result<T>) -> anyhow::Result<T> {
        let scopes = [wgpu::ErrorFilter::OutOfMemory, wgpu::ErrorFilter::Validation, wgpu::ErrorFilter::Internal]
            .map(|filter| self.wgpu.push_error_scope(filter));
        let result = work();
        let errors: Vec<_> = scopes.into_iter().rev().filter_map(|scope| pollster::block_on(scope.pop())).collect();
        match errors.last() {
            Some(error) => anyhow::bail!("the graphics device cannot draw this: {error}"),
            None => result,
        }
    }

    /// Waits until the device has done all that it was given.
    pub fn wait(&self) -> anyhow::Result<()> {
        self.wgpu.poll(wgpu::PollType::wait_indefinitely())?;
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
        self.wgpu.create_texture(&wgpu::TextureDescriptor {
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

    /// A buffer that holds `items`.
    pub fn buffer<T: bytemuck::Pod>(&self, items: &[T], usage: wgpu::BufferUsages) -> anyhow::Result<wgpu::Buffer> {
        // An empty buffer cannot be bound.
        let blank = [T::zeroed()];
        let contents = bytemuck::cast_slice(if items.is_empty() { &blank } else { items });
        let most = self.wgpu.limits().max_buffer_size;
        anyhow::ensure!(
            contents.len() as u64 <= most,
            "a mesh is past the graphics device's limit of {} MB",
            most >> 20
        );
        Ok(self.wgpu.create_buffer_init(&wgpu::util::BufferInitDescriptor { label: None, contents, usage }))
    }

    /// A uniform buffer that holds `value`, laid out by WGSL's rules.
    pub fn uniform<T: encase::ShaderType + encase::internal::WriteInto>(
        &self,
        value: &T,
    ) -> anyhow::Result<wgpu::Buffer> {
        let mut bytes = encase::UniformBuffer::new(Vec::<u8>::new());
        bytes.write(value)?;
        self.buffer(&bytes.into_inner(), wgpu::BufferUsages::UNIFORM)
    }

    /// A bind group of `resources`, numbered from 0.
    pub fn bind(&self, layout: &wgpu::BindGroupLayout, resources: &[wgpu::BindingResource]) -> wgpu::BindGroup {
        let entry = |(binding, resource): (u32, _)| wgpu::BindGroupEntry { binding, resource };
        let entries: Vec<_> = (0..).zip(resources.iter().cloned()).map(entry).collect();
        self.wgpu.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries: &entries })
    }
}

/// The best adapter, found without a display. `WGPU_BACKEND` and `WGPU_POWER_PREF` steer the choice.
pub fn adapter() -> Result<wgpu::Adapter, NoAdapter> {
    let mut descriptor = wgpu::InstanceDescriptor::new_without_display_handle_from_env();
    descriptor.backends &= wgpu::Backends::PRIMARY;
    let instance = wgpu::Instance::new(descriptor);
    let power_preference = wgpu::PowerPreference::from_env().unwrap_or(wgpu::PowerPreference::HighPerformance);
    pollster::block_on(
        instance.request_adapter(&wgpu::RequestAdapterOptions { power_preference, ..Default::default() }),
    )
    .map_err(|_| NoAdapter("no Vulkan, Metal or DirectX 12 device was found".to_owned()))
}
