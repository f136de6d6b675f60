//! The graphics device: sharing it, and turning its failures into errors.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Arc, Mutex, Once, OnceLock, PoisonError, Weak};

use wgpu::util::DeviceExt;

use super::adapter::{NoAdapter, adapter, open};

/// A device and its queue.
pub struct Device {
    /// The device itself.
    pub wgpu: wgpu::Device,
    /// Its queue.
    pub queue: wgpu::Queue,
    /// Why it can do no more, once that is so.
    lost: Arc<OnceLock<String>>,
}

thread_local! {
    /// Whether a panic on this thread will be reported as an error, and so need not be printed.
    static IS_GUARDED: Cell<bool> = const { Cell::new(false) };
}

impl Device {
    /// A device whose owner, such as a window, watches for its loss.
    pub fn borrowed(wgpu: wgpu::Device, queue: wgpu::Queue) -> Self {
        Self { wgpu, queue, lost: Arc::default() }
    }

    /// A device of our own.
    pub fn owned((wgpu, queue): (wgpu::Device, wgpu::Queue)) -> Self {
        let device = Self::borrowed(wgpu, queue);
        let lost = device.lost.clone();
        device.wgpu.set_device_lost_callback(move |_, message| _ = lost.set(message));
        device
    }

    /// The one device that all work without a window shares; a new one once that is lost. It is open while
    /// anything holds it: some drivers crash if the process ends with a device still open.
    pub fn shared() -> Result<Arc<Self>, NoAdapter> {
        static SHARED: Mutex<Weak<Device>> = Mutex::new(Weak::new());
        let mut shared = SHARED.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(device) = shared.upgrade().filter(|device| !device.is_lost()) {
            return Ok(device);
        }
        let device = Arc::new(Self::owned(open(&adapter()?)?));
        *shared = Arc::downgrade(&device);
        Ok(device)
    }

    /// Whether it can do no more.
    pub fn is_lost(&self) -> bool {
        self.lost.get().is_some()
    }

    /// Runs `work`, turning the device's complaints on this thread into an error.
    ///
    /// wgpu panics when it polls or maps a buffer on a device that is lost or out of memory, so that is caught too.
    pub fn guarded<T>(&self, work: impl FnOnce() -> anyhow::Result<T>) -> anyhow::Result<T> {
        static QUIETEN: Once = Once::new();
        QUIETEN.call_once(|| {
            let usual = panic::take_hook();
            panic::set_hook(Box::new(move |info| {
                if !IS_GUARDED.get() {
                    usual(info);
                }
            }));
        });
        let scopes = [wgpu::ErrorFilter::OutOfMemory, wgpu::ErrorFilter::Validation, wgpu::ErrorFilter::Internal]
            .map(|filter| self.wgpu.push_error_scope(filter));
        let was_guarded = IS_GUARDED.replace(true);
        let result = panic::catch_unwind(AssertUnwindSafe(work));
        if result.is_err() {
            // A loss is announced only when the device is polled.
            _ = panic::catch_unwind(AssertUnwindSafe(|| self.wgpu.poll(wgpu::PollType::Poll)));
        }
        IS_GUARDED.set(was_guarded);
        let errors: Vec<_> = scopes.into_iter().rev().filter_map(|scope| pollster::block_on(scope.pop())).collect();
        match (errors.last(), self.lost.get(), result) {
            (Some(wgpu::Error::OutOfMemory { .. }), ..) => {
                anyhow::bail!("the graphics device ran out of memory; try a smaller picture, or the z-buffer renderer")
            }
            (_, Some(cause), _) => anyhow::bail!("{}", format!("the graphics device was lost. {cause}").trim_end()),
            (Some(error), ..) => anyhow::bail!("the graphics device cannot draw this: {error}"),
            (None, None, Ok(result)) => result,
            (None, None, Err(panic)) => {
                let cause = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref().copied());
                anyhow::bail!("the graphics device failed: {}", cause.unwrap_or("it gave no cause").trim_end())
            }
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
