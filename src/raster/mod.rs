//! The classic pipeline on the CPU: scanline, z-buffer and painter's renderers.
//!
//! One front end turns the stage into triangles on the screen. The picture is then made in bands of rows. In each,
//! one of the three algorithms decides which triangle owns each sample, and the samples are coloured.

mod band;
mod clip;
mod counts;
mod cull;
mod depth_map;
mod draw;
mod fragment;
mod front;
mod instance;
mod painter;
mod queue;
mod scanline;
mod shadows;
mod sort;
mod step;
#[cfg(test)]
mod tests;
mod triangle;
mod zbuffer;

use glam::{UVec2, Vec3};

pub use counts::Counts;
pub use depth_map::{DepthPictures, depth_pictures};
pub use fragment::Fragment;
pub use instance::ShadingPoint;
pub use step::{Marks, Step, step};

use crate::picture::{Picture, Progress, Request};
use crate::scene::{Color, View};
use crate::stage::Stage;
use band::Band;
use depth_map::with_shadows;
use draw::{draw, draw_band};
use front::Frame;
use triangle::Window;

/// The finished picture; none if it was cancelled.
pub fn render(stage: &Stage, view: &View, request: &Request, progress: &Progress) -> Option<Picture> {
    render_counted(stage, view, request.size, progress).map(|(picture, _)| picture)
}

/// The finished picture and the work that it took; none if it was cancelled.
///
/// A view of any other renderer is drawn by the z-buffer.
pub fn render_counted(stage: &Stage, view: &View, size: UVec2, progress: &Progress) -> Option<(Picture, Counts)> {
    let frame = with_shadows(Frame::new(stage, view, size, Window::whole(size), progress)?, stage)?;
    draw(&frame, &frame.triangles, size.y, None)
}

/// One pixel of the picture that [`render`] makes, the colour at its centre, and the nearest surface there.
pub fn inspect(stage: &Stage, view: &View, size: UVec2, pixel: UVec2) -> (Color, Color, Option<Fragment>) {
    let (window, progress) = (Window { min: pixel.as_ivec2(), max: pixel.as_ivec2() + 1 }, Progress::default());
    let sample = |view: &View| {
        let frame = with_shadows(Frame::new(stage, view, size, window, &progress)?, stage)?;
        let (triangles, mut color) = (frame.triangles.iter().collect::<Vec<_>>(), [Vec3::ZERO]);
        let mut band = Band::new(&frame, &triangles, window);
        draw_band(&mut band, &mut color)?;
        Some((color[0], band.fragment(window.min)))
    };
    let (center, fragment) = sample(&View { samples: Some(1), ..view.clone() }).unwrap_or_default();
    (if view.sample_count() == 1 { center } else { sample(view).unwrap_or_default().0 }, center, fragment)
}
