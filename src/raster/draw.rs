//! From triangles on the screen to pixels, in parallel bands of rows.

use rayon::prelude::*;

use super::band::Band;
use super::counts::Counts;
use super::front::Frame;
use super::triangle::{Triangle, Window};
use super::{painter, scanline, zbuffer};
use crate::picture::Picture;
use crate::scene::{Color, Renderer};

/// Few enough rows that a band's buffers stay in the cache.
const BAND_ROWS: usize = 16;

/// Draws `triangles` into the first `rows` rows. `nearness` receives the depth buffer of the last sample.
pub fn draw(
    frame: &Frame,
    triangles: &[Triangle],
    rows: u32,
    nearness: Option<&mut [f32]>,
) -> Option<(Picture, Counts)> {
    let (size, progress) = (frame.projector.size, frame.progress);
    let mut bins = vec![Vec::new(); (size.y as usize).div_ceil(BAND_ROWS)];
    for triangle in triangles {
        frame.check_cancelled()?;
        let (first, last) = triangle.row_range();
        bins.iter_mut().take(last / BAND_ROWS + 1).skip(first / BAND_ROWS).for_each(|bin| bin.push(triangle));
    }
    let (width, mut pixels) = (size.x as usize, Vec::with_capacity(size.x as usize * size.y as usize));
    for _ in 0..size.y {
        frame.check_cancelled()?;
        pixels.resize(pixels.len() + width, frame.context.background);
    }
    let mut depths: Vec<_> = nearness.unwrap_or_default().chunks_mut(width * BAND_ROWS).collect();
    depths.resize_with(bins.len(), Default::default);
    progress.begin(u64::from(rows) * u64::from(frame.context.view.sample_count()));
    let bands = pixels[..width * rows as usize].par_chunks_mut(width * BAND_ROWS).zip(&bins).zip(depths);
    let counts = bands.enumerate().with_max_len(1).map(|(index, ((pixels, bin), depths))| {
        let top = (index * BAND_ROWS) as i32;
        let window = Window { min: [0, top].into(), max: [size.x as i32, top + (pixels.len() / width) as i32].into() };
        let mut band = Band::new(frame, bin, window);
        draw_band(&mut band, pixels)?;
        depths.iter_mut().zip(&band.nearness).for_each(|(kept, nearness)| *kept = *nearness);
        Some(band.counts)
    });
    let counts = counts.try_reduce(Counts::default, |a, b| Some(a + b))?;
    Some((Picture { size, pixels }, frame.counts + counts))
}

/// Draws `band` into its `pixels`, with the view's own way of finding what is visible.
pub fn draw_band(band: &mut Band, pixels: &mut [Color]) -> Option<()> {
    match band.frame.context.view.renderer {
        Renderer::Scanline => band.draw(pixels, scanline::resolve),
        Renderer::Painter => band.draw(pixels, painter::resolve),
        _ => band.draw(pixels, zbuffer::resolve),
    }
}
