//! The animation's playhead, and its bar.

use egui::{DragValue, Slider, SliderClamping, Ui};
use egui_phosphor::regular as icon;

use super::theme::{SELECTED, icon_button};
use crate::scene::{Animation, Scene};

/// How near, in points, the playhead has to come to a key to snap to it.
const SNAP: f32 = 4.0;

/// The moment shown, and how it moves.
pub struct Clock {
    /// Seconds.
    pub time: f32,
    /// Whether time runs.
    pub playing: bool,
    speed: f32,
    last_tick: Option<f64>,
}

/// Seconds until the slowest of `scene`'s animations repeats; none if nothing is animated.
pub fn duration(scene: &Scene) -> Option<f32> {
    let lists = scene.lights.iter().map(|light| &light.animations).chain(scene.objects.iter().map(|it| &it.animations));
    // New keys go after the last one, so the bar leaves room there.
    let room = |animation: &Animation| match animation {
        Animation::Keyframes { .. } => (animation.duration() + 4.0).ceil(),
        _ => animation.duration(),
    };
    lists.flatten().chain(&scene.camera.animations).map(room).reduce(f32::max)
}

impl Clock {
    /// At 0, and playing if `scene` has anything to play.
    pub fn new(scene: &Scene) -> Self {
        Self { time: 0.0, playing: duration(scene).is_some(), speed: 1.0, last_tick: None }
    }

    /// Moves on to wall time `now`, if playing and not `held`.
    pub fn tick(&mut self, now: f64, held: bool) {
        let running = self.playing && !held;
        if let Some(last) = self.last_tick.filter(|_| running) {
            self.time += self.speed * (now - last) as f32;
        }
        self.last_tick = running.then_some(now);
    }

    /// Play, pause, scrub and speed. The times of `keys` are marked, and scrubbing snaps to them.
    pub fn bar(&mut self, ui: &mut Ui, duration: f32, keys: &[f32]) {
        let (symbol, label) = if self.playing { (icon::PAUSE, "Pause") } else { (icon::PLAY, "Play") };
        self.playing ^= icon_button(ui, symbol, label, false).clicked();
        if icon_button(ui, icon::SKIP_BACK, "Back to the start", false).clicked() {
            self.time = 0.0;
        }
        // Time itself never wraps, since animations of different periods would jump.
        let mut phase = if self.time == duration { duration } else { self.time.rem_euclid(duration) };
        ui.spacing_mut().slider_width = (0.25 * ui.available_width()).clamp(40.0, 260.0);
        let slider = ui.add(Slider::new(&mut phase, 0.0..=duration).show_value(false).clamping(SliderClamping::Never));
        // The handle's centre stops short of each end by half its width.
        let (rail, rect) = (slider.rect.x_range().shrink(0.3 * slider.rect.height()), slider.rect);
        for key in keys.iter().filter(|key| (0.0..=duration).contains(*key)) {
            let x = egui::lerp(rail, key / duration.max(f32::MIN_POSITIVE));
            ui.painter().vline(x, rect.y_range().shrink(3.0), (2.0, SELECTED));
        }
        if slider.on_hover_text("Scrub through the animation").changed() {
            let near = keys.iter().copied().find(|key| (key - phase).abs() * rail.span() < SNAP * duration);
            (self.time, self.playing) = (near.unwrap_or((phase * 100.0).round() / 100.0), false);
        }
        let time = DragValue::new(&mut self.time).speed(0.02).range(0.0..=1e6).fixed_decimals(2).suffix(" s");
        if ui.add_sized([62.0, ui.spacing().interact_size.y], time).on_hover_text("Time").has_focus() {
            self.playing = false;
        }
        ui.add(DragValue::new(&mut self.speed).speed(0.01).range(0.05..=10.0).max_decimals(2).suffix("×"))
            .on_hover_text("Speed");
    }
}
