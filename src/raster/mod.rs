//! The classic pipeline on the CPU: scanline, z-buffer and painter's renderers.

use crate::picture::{Picture, Progress, Request};
use crate::scene::View;
use crate::stage::Stage;

/// The finished picture; none if it was cancelled.
pub fn render(_stage: &Stage, _view: &View, _request: &Request, _progress: &Progress) -> Option<Picture> {
    None
}
