//! The animation's playhead.

use bevy::prelude::{FromWorld, Resource, World};

use super::document::Document;
use crate::scene::{Animation, Scene};

/// The moment shown, and how it moves.
#[derive(Resource)]
pub struct Clock {
    /// Seconds.
    pub time: f32,
    /// Whether time runs.
    pub playing: bool,
    /// Seconds of animation for each real second.
    pub speed: f32,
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

/// At 0, and playing if the document has anything to play.
impl FromWorld for Clock {
    fn from_world(world: &mut World) -> Self {
        let playing = duration(world.resource::<Document>().scene()).is_some();
        Self { time: 0.0, playing, speed: 1.0, last_tick: None }
    }
}

impl Clock {
    /// Moves on to wall time `now`, if playing and not `held`.
    pub fn tick(&mut self, now: f64, held: bool) {
        let running = self.playing && !held;
        if let Some(last) = self.last_tick.filter(|_| running) {
            self.time += self.speed * (now - last) as f32;
        }
        self.last_tick = running.then_some(now);
    }
}
