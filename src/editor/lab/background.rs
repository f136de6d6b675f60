//! Values that are worked out in the background, again whenever what they depend on changes.

use std::sync::Arc;

use egui::Ui;
use glam::UVec2;

use crate::picture::{Picture, Progress, Request};
use crate::render::Renderers;
use crate::scene::{Renderer, Scene, View};
use crate::stage::Stage;
use crate::viewport::{CpuPicture, CurrentStage, PaneStates, Waker, Worker};

/// Equal only to the same allocation, which is how edits show.
#[derive(Debug)]
pub struct ByAddress<T>(pub Arc<T>);

impl<T> Clone for ByAddress<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T> PartialEq for ByAddress<T> {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

/// Keeps a `T` up to date with a `K`. Each job runs to its end, so results keep coming during a drag or an animation.
pub struct BackgroundTask<K, T> {
    worker: Option<Worker<T>>,
    key: Option<K>,
    error: Option<String>,
}

impl<K, T> Default for BackgroundTask<K, T> {
    fn default() -> Self {
        Self { worker: None, key: None, error: None }
    }
}

type Job<K, T> = fn(K, &mut Renderers, &Progress, &mut dyn FnMut(T)) -> anyhow::Result<()>;

impl<K: Clone + PartialEq + Send + 'static, T: Send + 'static> BackgroundTask<K, T> {
    /// Starts `job` if `key` is new and the last job is over. Returns any result that has arrived. If the last job
    /// failed or panicked, says so in `ui`.
    pub fn poll(&mut self, ui: &mut Ui, waker: &Waker, key: K, job: Job<K, T>) -> Option<T> {
        let worker = self.worker.get_or_insert_with(|| Worker::new(waker));
        let arrived = worker.take();
        if self.key.as_ref() != Some(&key) && !worker.is_busy() {
            self.key = Some(key.clone());
            worker.stream(move |renderers, progress, show| job(key, renderers, progress, show));
        }
        if let Some(result) = &arrived {
            self.error = result.as_ref().err().map(|error| format!("{error:#}"));
        }
        self.error.iter().for_each(|error| _ = ui.colored_label(ui.visuals().warn_fg_color, error));
        arrived?.ok()
    }
}

/// What it takes to get some panes' pictures without the grid and marks.
#[derive(Clone, PartialEq)]
pub struct PaneSnapshots {
    /// The scene.
    pub stage: ByAddress<Stage>,
    size: UVec2,
    /// Each pane's view, and its picture if a CPU renderer has made one already.
    panes: Vec<(View, Option<ByAddress<CpuPicture>>)>,
}

impl PaneSnapshots {
    /// Those of `panes`; none until every CPU renderer among them has a first picture.
    pub fn of(
        scene: &Scene,
        stage: &CurrentStage,
        states: &PaneStates,
        size: UVec2,
        panes: impl IntoIterator<Item = usize>,
    ) -> Option<Self> {
        let views = scene.panes();
        let source = |pane: usize| {
            let view = views.get(pane)?.clone();
            let drawn = if view.renderer == Renderer::Gpu { None } else { Some(states.get(pane)?.picture.clone()?) };
            Some((view, drawn.map(ByAddress)))
        };
        Some(Self {
            stage: ByAddress(stage.0.clone()),
            size,
            panes: panes.into_iter().map(source).collect::<Option<_>>()?,
        })
    }

    /// The pictures, all of the panes' size and tone mapped as they are.
    pub fn pictures(&self, renderers: &mut Renderers, progress: &Progress) -> anyhow::Result<Vec<Picture>> {
        let mut picture = |(view, drawn): &(View, Option<ByAddress<CpuPicture>>)| match drawn {
            Some(drawn) => Ok(stretched(&drawn.0.linear, self.size)),
            None => renderers.render(&self.stage.0, view, &Request::new(self.size.x, self.size.y), progress),
        };
        self.panes.iter().map(|pane| Ok(picture(pane)?.tone_mapped(self.stage.0.display(&pane.0)))).collect()
    }
}

/// `picture` at `size`, as a pane shows a coarse one.
fn stretched(picture: &Picture, size: UVec2) -> Picture {
    let pixel = |x: u32, y: u32| picture.at(x * picture.size.x / size.x, y * picture.size.y / size.y);
    Picture { size, pixels: (0..size.y).flat_map(|y| (0..size.x).map(move |x| pixel(x, y))).collect() }
}
