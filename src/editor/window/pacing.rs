//! Caps the frame rate. Waiting for the display does that only while the window can be seen.

use std::time::{Duration, Instant};

use bevy::prelude::*;
use bevy::window::WindowOccluded;

/// The least time from one frame to the next, for a window that is covered or minimised.
const HIDDEN_FRAME: Duration = Duration::from_millis(200);
/// The same for any other, since not every system says when a window is covered.
const SHORTEST_FRAME: Duration = Duration::from_millis(4);

/// Adds the system.
pub fn plugin(app: &mut App) {
    app.init_resource::<FrameInterval>().add_systems(Last, (choose_interval, wait).chain());
}

#[derive(Resource, Default)]
struct FrameInterval(Duration);

fn choose_interval(
    mut occlusions: MessageReader<WindowOccluded>,
    window: Single<&Window>,
    mut interval: ResMut<FrameInterval>,
    mut is_covered: Local<bool>,
) {
    *is_covered = occlusions.read().last().map_or(*is_covered, |occlusion| occlusion.occluded);
    // Windows reports a minimised window only as one of no size.
    let is_hidden = *is_covered || window.physical_size().min_element() == 0;
    interval.0 = if is_hidden { HIDDEN_FRAME } else { SHORTEST_FRAME };
}

fn wait(interval: Res<FrameInterval>, mut last: Local<Option<Instant>>) {
    std::thread::sleep(last.map_or(Duration::ZERO, |last| interval.0.saturating_sub(last.elapsed())));
    *last = Some(Instant::now());
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_covered_or_minimised_window_is_slowed_until_it_shows_again() {
        let mut app = App::new();
        app.add_message::<WindowOccluded>().add_plugins(plugin);
        let window = app.world_mut().spawn(Window::default()).id();
        for (occluded, width, want) in
            [(true, 800, HIDDEN_FRAME), (false, 800, SHORTEST_FRAME), (false, 0, HIDDEN_FRAME)]
        {
            app.world_mut().write_message(WindowOccluded { window, occluded });
            app.world_mut().get_mut::<Window>(window).unwrap().resolution.set_physical_resolution(width, 600);
            app.update();
            assert_eq!(app.world().resource::<FrameInterval>().0, want);
        }
    }
}
