//! The classic pipeline on the CPU: scanline, z-buffer and painter's renderers.
//!
//! One front end turns the stage into triangles on the screen. The picture is then made in bands of rows. In each,
//! one of the three algorithms decides which triangle owns each sample, and the samples are coloured.

mod band;
mod clip;
mod counts;
mod cull;
mod fragment;
mod front;
mod painter;
mod queue;
mod scanline;
mod step;
#[cfg(test)]
mod tests;
mod triangle;
mod zbuffer;

use glam::{UVec2, Vec3};
use rayon::prelude::*;

pub use counts::Counts;
pub use fragment::{Fragment, Station};
pub use step::{Marks, Step, step};

use crate::picture::{Picture, Progress, Request};
use crate::scene::{Color, View};
use crate::stage::Stage;
use band::Band;
use front::Frame;
use triangle::{Triangle, Window};

/// Few enough rows that a band's buffers stay in the cache.
const BAND_ROWS: usize = 16;

/// The finished picture; none if it was cancelled.
pub fn render(stage: &Stage, view: &View, request: &Request, progress: &Progress) -> Option<Picture> {
    render_counted(stage, view, request.size, progress).map(|(picture, _)| picture)
}

/// The finished picture and the work that it took; none if it was cancelled.
///
/// A view of any other renderer is drawn by the z-buffer.
pub fn render_counted(stage: &Stage, view: &View, size: UVec2, progress: &Progress) -> Option<(Picture, Counts)> {
    let frame = Frame::new(stage, view, size, Window::whole(size), progress)?;
    draw(&frame, &frame.triangles, size.y, None)
}

/// One pixel of the picture that [`render`] makes, and the surface that shows at the pixel's centre.
pub fn inspect(stage: &Stage, view: &View, size: UVec2, pixel: UVec2) -> (Color, Option<Fragment>) {
    let (window, progress) = (Window { min: pixel.as_ivec2(), max: pixel.as_ivec2() + 1 }, Progress::default());
    let look = |view: &View| {
        let frame = Frame::new(stage, view, size, window, &progress)?;
        let (triangles, mut color) = (frame.triangles.iter().collect::<Vec<_>>(), [Vec3::ZERO]);
        let mut band = Band::new(&frame, &triangles, window);
        band.draw(&mut color)?;
        Some((color[0], band.fragment(window.min)))
    };
    let (color, fragment) = look(view).unwrap_or_default();
    if view.sample_count() == 1 {
        return (color, fragment);
    }
    (color, look(&View { samples: Some(1), ..view.clone() }).and_then(|(_, centre)| centre))
}

/// Draws `triangles` into the first `rows` rows. `nearness` receives the depth buffer of the last sample.
fn draw(frame: &Frame, triangles: &[Triangle], rows: u32, nearness: Option<&mut [f32]>) -> Option<(Picture, Counts)> {
    let (size, progress) = (frame.lens.size, frame.progress);
    let mut bins = vec![Vec::new(); (size.y as usize).div_ceil(BAND_ROWS)];
    for triangle in triangles {
        frame.go_on()?;
        let (first, last) = triangle.row_reach();
        bins.iter_mut().take(last / BAND_ROWS + 1).skip(first / BAND_ROWS).for_each(|bin| bin.push(triangle));
    }
    let (width, mut pixels) = (size.x as usize, Vec::with_capacity(size.x as usize * size.y as usize));
    for _ in 0..size.y {
        frame.go_on()?;
        pixels.resize(pixels.len() + width, frame.rig.background);
    }
    let mut depths: Vec<_> = nearness.unwrap_or_default().chunks_mut(width * BAND_ROWS).collect();
    depths.resize_with(bins.len(), Default::default);
    progress.begin(u64::from(rows) * u64::from(frame.rig.view.sample_count()));
    let bands = pixels[..width * rows as usize].par_chunks_mut(width * BAND_ROWS).zip(&bins).zip(depths);
    let counts = bands.enumerate().with_max_len(1).map(|(index, ((pixels, bin), depths))| {
        let top = (index * BAND_ROWS) as i32;
        let window = Window { min: [0, top].into(), max: [size.x as i32, top + (pixels.len() / width) as i32].into() };
        let mut band = Band::new(frame, bin, window);
        band.draw(pixels)?;
        depths.iter_mut().zip(&band.nearness).for_each(|(kept, nearness)| *kept = *nearness);
        Some(band.counts)
    });
    let counts = counts.try_reduce(Counts::default, |a, b| Some(a + b))?;
    Some((Picture { size, pixels }, frame.counts + counts))
}
