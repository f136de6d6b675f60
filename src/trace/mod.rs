//! The ray tracer and the path tracer.

use crate::picture::{Picture, Progress, Request};
use crate::scene::View;
use crate::stage::Stage;

/// Traces stages, keeping what it built for their meshes from one picture to the next.
#[derive(Default)]
pub struct Tracer {}

impl Tracer {
    /// The finished picture; none if it was cancelled.
    pub fn render(
        &mut self,
        _stage: &Stage,
        _view: &View,
        _request: &Request,
        _progress: &Progress,
    ) -> Option<Picture> {
        None
    }

    /// Calls `show` with ever better pictures and their samples per pixel: first coarse, smaller ones with 0 samples,
    /// and last the finished one. Returns early if cancelled.
    pub fn refine(
        &mut self,
        _stage: &Stage,
        _view: &View,
        _request: &Request,
        _progress: &Progress,
        _show: &mut dyn FnMut(&Picture, u32),
    ) {
    }
}
