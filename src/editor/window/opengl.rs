//! Gives Bevy a device that can present with OpenGL.
//!
//! EGL must be told of the display when the instance is made, and Bevy does not tell it.

use std::sync::Arc;

use bevy::prelude::*;
use bevy::render::RenderPlugin;
use bevy::render::renderer::{RenderAdapter, RenderAdapterInfo, RenderInstance, RenderQueue, WgpuWrapper};
use bevy::render::settings::{RenderCreation, WgpuSettings};
use bevy::winit::DisplayHandleWrapper;

use crate::gpu;

/// Stands in for Bevy's [`RenderPlugin`], and adds it with a device of this backend.
pub struct RenderWith(pub wgpu::Backend);

impl Plugin for RenderWith {
    fn build(&self, app: &mut App) {
        let render_creation = if self.0 == wgpu::Backend::Gl {
            // A plugin can fail only by a panic, which the window's set-up turns into an error.
            opengl(app.world().resource()).unwrap_or_else(|missing| panic!("{missing}"))
        } else {
            WgpuSettings { backends: Some(self.0.into()), ..default() }.into()
        };
        app.add_plugins(RenderPlugin { render_creation, ..default() });
    }
}

fn opengl(display: &DisplayHandleWrapper) -> Result<RenderCreation, gpu::NoAdapter> {
    let descriptor = wgpu::InstanceDescriptor::new_with_display_handle_from_env(Box::new(display.0.clone()));
    let instance = wgpu::Instance::new(wgpu::InstanceDescriptor { backends: wgpu::Backends::GL, ..descriptor });
    let adapter = gpu::best_of(&instance)?;
    let (device, queue) = gpu::open(&adapter)?;
    Ok(RenderCreation::manual(
        device.into(),
        RenderQueue(Arc::new(WgpuWrapper::new(queue))),
        RenderAdapterInfo(WgpuWrapper::new(adapter.get_info())),
        RenderAdapter(Arc::new(WgpuWrapper::new(adapter))),
        RenderInstance(Arc::new(WgpuWrapper::new(instance))),
    ))
}
