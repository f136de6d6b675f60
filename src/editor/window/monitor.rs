//! Fits the window to its monitor, and lets it outlive that monitor.

use bevy::prelude::*;
use bevy::window::{Monitor, OnMonitor, PrimaryMonitor};

/// Room for a title bar and a task bar, in points. No system says how much they take before the window shows.
const DESKTOP_MARGIN: Vec2 = Vec2::new(0.0, 80.0);

/// Adds the systems.
pub fn plugin(app: &mut App) {
    app.insert_resource(IsWayland(std::env::var_os("WAYLAND_DISPLAY").is_some()));
    app.add_observer(unlink).add_systems(Update, fit);
}

/// Weston 10 crashes if a window that has yet to be shown is maximised.
#[derive(Resource)]
struct IsWayland(bool);

/// Bevy despawns a monitor's windows with it, so unplugging a projector would end the editor.
fn unlink(linked: On<Insert, OnMonitor>, mut commands: Commands) {
    commands.entity(linked.entity).try_remove::<OnMonitor>();
}

/// A first window that would not fit is maximised, which leaves it to the desktop to keep its bars clear.
fn fit(
    mut window: Single<&mut Window>,
    monitors: Query<(&Monitor, Has<PrimaryMonitor>)>,
    is_wayland: Res<IsWayland>,
    mut done: Local<bool>,
) {
    let first = monitors.iter().max_by_key(|(monitor, is_primary)| (*is_primary, monitor.physical_width));
    let Some((monitor, _)) = first.filter(|(monitor, _)| !*done && monitor.physical_size().min_element() > 0) else {
        return;
    };
    *done = true;
    let room = monitor.physical_size().as_vec2() / monitor.scale_factor as f32;
    if is_wayland.0 {
        let size = window.size().min(room - DESKTOP_MARGIN).max(Vec2::ONE);
        window.resolution.set(size.x, size.y);
    } else if (window.size() + DESKTOP_MARGIN).cmpgt(room).any() {
        let size = window.size().min(room);
        window.resolution.set(size.x, size.y);
        window.position = WindowPosition::At(monitor.physical_position);
        window.set_maximized(true);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A window of 1280 × 720 points on a monitor of 1920 × 1080 pixels.
    fn desktop(app: &mut App, scale_factor: f64) -> (Entity, Entity) {
        let monitor = Monitor {
            name: None,
            physical_height: 1080,
            physical_width: 1920,
            physical_position: IVec2::ZERO,
            refresh_rate_millihertz: None,
            scale_factor,
            video_modes: Vec::new(),
        };
        let monitor = app.world_mut().spawn(monitor).id();
        let window = app.world_mut().spawn((Window::default(), OnMonitor(monitor))).id();
        app.update();
        (monitor, window)
    }

    #[test]
    fn the_window_outlives_its_monitor() {
        for is_mended in [false, true] {
            let mut app = App::new();
            if is_mended {
                app.add_plugins(plugin);
            }
            let (monitor, window) = desktop(&mut app, 1.0);
            app.world_mut().despawn(monitor);
            assert_eq!(app.world().get::<Window>(window).is_some(), is_mended);
        }
    }

    #[test]
    fn a_window_that_does_not_fit_is_maximised_or_under_wayland_made_smaller() {
        for (scale, is_wayland, size, maximised) in [
            (1.0, false, (1280.0, 720.0), None),
            (1.5, false, (1280.0, 720.0), Some(true)),
            (2.0, false, (960.0, 540.0), Some(true)),
            (1.5, true, (1280.0, 640.0), None),
        ] {
            let mut app = App::new();
            let (_, window) = desktop(app.add_plugins(plugin).insert_resource(IsWayland(is_wayland)), scale);
            let mut window = app.world_mut().get_mut::<Window>(window).unwrap();
            assert_eq!((window.size(), window.internal.take_maximize_request()), (size.into(), maximised), "{scale}");
        }
    }
}
