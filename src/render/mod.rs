//! One door to every renderer.

pub mod film;
pub mod invalid;
#[cfg(test)]
mod tests;

use anyhow::Context;

use crate::gpu::{Gpu, NoAdapter};
use crate::picture::sheet::Cell;
use crate::picture::{Picture, Progress, Request};
use crate::raster;
use crate::scene::{Renderer, View};
use crate::stage::Stage;
use crate::trace::Tracer;

/// The work was stopped on request.
#[derive(Clone, Copy, Debug, thiserror::Error)]
#[error("cancelled")]
pub struct Cancelled;

/// The renderers, with what they keep from one picture to the next. The GPU is opened when first needed,
/// and again after it was lost.
#[derive(Default)]
pub struct Renderers {
    gpu: Option<Result<Gpu, NoAdapter>>,
    tracer: Tracer,
}

impl Renderers {
    /// The graphics device, or why there is none.
    pub fn gpu(&mut self) -> Result<&mut Gpu, NoAdapter> {
        self.gpu.take_if(|gpu| gpu.as_ref().is_ok_and(Gpu::is_lost));
        self.gpu.get_or_insert_with(Gpu::headless).as_mut().map_err(|missing| missing.clone())
    }

    /// The ray and path tracers.
    pub fn tracer(&mut self) -> &mut Tracer {
        &mut self.tracer
    }

    /// The picture of `stage` by the renderer that `view` names.
    pub fn render(
        &mut self,
        stage: &Stage,
        view: &View,
        request: &Request,
        progress: &Progress,
    ) -> anyhow::Result<Picture> {
        match view.renderer {
            Renderer::Gpu => self.gpu()?.capture(stage, view, request, progress)?,
            Renderer::Scanline | Renderer::Zbuffer | Renderer::Painter => {
                raster::render(stage, view, request, progress)
            }
            Renderer::Ray | Renderer::Path => self.tracer.render(stage, view, request, progress),
        }
        .context(Cancelled)
    }

    /// That picture with the view's labels, for a sheet.
    pub fn cell(&mut self, stage: &Stage, view: &View, request: &Request, progress: &Progress) -> anyhow::Result<Cell> {
        let image = self.render(stage, view, request, progress)?.encoded(stage.display(view));
        Ok(Cell { title: view.title(), caption: view.summary(), image })
    }
}
