//! The window's icon.

use bevy::ecs::system::NonSendMarker;
use bevy::prelude::{App, IntoScheduleConfigs, Update, on_message};
use bevy::window::WindowCreated;
use bevy::winit::WINIT_WINDOWS;

const PNG: &[u8] = include_bytes!("../../../assets/icon.png");
const SIDE: u32 = 64;

/// Adds it. Wayland and macOS ignore it, and take an icon from the desktop file or the bundle.
pub fn plugin(app: &mut App) {
    app.add_systems(Update, set.run_if(on_message::<WindowCreated>));
}

/// winit's windows belong to the main thread.
fn set(_: NonSendMarker) {
    let pixels = image::load_from_memory(PNG).map(|image| image.thumbnail_exact(SIDE, SIDE).into_rgba8().into_raw());
    let icon = pixels.ok().and_then(|pixels| winit::window::Icon::from_rgba(pixels, SIDE, SIDE).ok());
    WINIT_WINDOWS.with_borrow(|all| all.windows.values().for_each(|window| window.set_window_icon(icon.clone())));
}
