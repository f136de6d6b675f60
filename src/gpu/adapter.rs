//! Finding a graphics adapter, and opening it.

use super::advice::driver_advice;

/// There is no graphics adapter to draw with.
#[derive(Clone, Debug, thiserror::Error)]
#[error("no usable graphics adapter ({cause}). {}", driver_advice())]
pub struct NoAdapter {
    cause: String,
}

/// The best adapter, found without a display. `WGPU_BACKEND` and `WGPU_POWER_PREF` steer the choice.
///
/// OpenGL serves where there is nothing newer, or where only it reaches the graphics card.
pub fn adapter() -> Result<wgpu::Adapter, NoAdapter> {
    let among = |backends| {
        let mut descriptor = wgpu::InstanceDescriptor::new_without_display_handle_from_env();
        descriptor.backends &= backends;
        best_of(&wgpu::Instance::new(descriptor)).ok()
    };
    let is_hardware = |adapter: &wgpu::Adapter| adapter.get_info().device_type != wgpu::DeviceType::Cpu;
    let may_have_card = cfg!(windows) || std::path::Path::new("/dev/dri").exists();
    let found = match among(wgpu::Backends::PRIMARY) {
        Some(adapter) if is_hardware(&adapter) || !may_have_card => Some(adapter),
        Some(software) => among(wgpu::Backends::GL).filter(is_hardware).or(Some(software)),
        None => among(wgpu::Backends::GL),
    };
    found.ok_or_else(|| NoAdapter { cause: "no Vulkan, Metal, DirectX 12 or OpenGL device was found".to_owned() })
}

/// The best adapter that `instance` has.
pub fn best_of(instance: &wgpu::Instance) -> Result<wgpu::Adapter, NoAdapter> {
    let power_preference = wgpu::PowerPreference::from_env().unwrap_or(wgpu::PowerPreference::HighPerformance);
    let options = wgpu::RequestAdapterOptions { power_preference, ..Default::default() };
    pollster::block_on(instance.request_adapter(&options)).map_err(|cause| NoAdapter { cause: cause.to_string() })
}

/// A device with all that `adapter` can give. `WGPU_SETTINGS_PRIO=webgl2` holds it to the least that is supported.
pub fn open(adapter: &wgpu::Adapter) -> Result<(wgpu::Device, wgpu::Queue), NoAdapter> {
    let is_least = std::env::var("WGPU_SETTINGS_PRIO").is_ok_and(|value| value.eq_ignore_ascii_case("webgl2"));
    open_with(adapter, if is_least { wgpu::Limits::downlevel_webgl2_defaults() } else { adapter.limits() })
}

/// A device with these limits.
pub fn open_with(adapter: &wgpu::Adapter, limits: wgpu::Limits) -> Result<(wgpu::Device, wgpu::Queue), NoAdapter> {
    let descriptor = wgpu::DeviceDescriptor { required_limits: limits, ..Default::default() };
    pollster::block_on(adapter.request_device(&descriptor)).map_err(|cause| NoAdapter { cause: cause.to_string() })
}
