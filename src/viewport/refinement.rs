//! Replaces the GPU panes' quick guess at an environment's light with the whole integral, once they stand still.

use std::sync::Arc;
use std::time::Duration;

use bevy::prelude::{FromWorld, Resource, World};
use glam::UVec2;

use super::worker::{Waker, Worker};
use crate::picture::{Picture, Request};
use crate::scene::{Channel, Renderer, View};
use crate::stage::Stage;

/// How long panes must stand still. Starting sooner would take the device from the next frame of a drag.
const PAUSE: Duration = Duration::from_millis(150);

/// Whether a pane of `view` shows only a guess while things move.
pub fn needs_refining(stage: &Stage, view: &View) -> bool {
    view.renderer == Renderer::Gpu && view.channel == Channel::Color && view.environment && stage.environment.is_some()
}

/// Pictures by their pane's number.
pub type Refined<T> = Vec<(usize, Arc<T>)>;

/// One thread for all panes, so that they share its meshes and shadow maps. `T` is what is made of each picture.
#[derive(Resource)]
pub struct Refiner<T: Send + Sync + 'static>(pub Worker<Refined<T>>);

impl<T: Send + Sync + 'static> FromWorld for Refiner<T> {
    fn from_world(world: &mut World) -> Self {
        Self(Worker::new(world.resource::<Waker>()))
    }
}

impl<T: Send + Sync + 'static> Refiner<T> {
    /// Drops whatever it was doing, and starts on `panes` after a pause. Each result holds all pictures so far.
    pub fn restart(
        &self,
        stage: Arc<Stage>,
        size: UVec2,
        panes: Vec<(usize, View)>,
        finish: fn(&Arc<Stage>, &View, &Picture, u32) -> T,
    ) {
        self.0.cancel();
        if panes.is_empty() {
            return;
        }
        self.0.stream(move |renderers, progress, show| {
            for _ in 0..10 {
                std::thread::sleep(PAUSE / 10);
                if progress.is_cancelled() {
                    return Ok(());
                }
            }
            let mut done = Vec::new();
            for (pane, view) in panes {
                // As many samples as the pane had before.
                let samples = if view.sample_count() > 1 { 4 } else { 1 };
                let view = View { samples: Some(samples), ..view };
                let picture = renderers.render(&stage, &view, &Request::new(size.x, size.y), progress)?;
                done.push((pane, Arc::new(finish(&stage, &view, &picture, samples))));
                show(done.clone());
            }
            Ok(())
        });
    }
}
