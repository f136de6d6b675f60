//! Pictures: linear pixels, their encoding, their files, and labelled sheets of them.

mod display;
mod encode;
pub mod file;
mod png;
pub mod read;
mod request;
pub mod sheet;

use glam::UVec2;
use rayon::prelude::*;

pub use display::Display;
pub use encode::{decode, encode};
pub use request::{Progress, Request, sample_offset};

use crate::scene::Color;

/// Linear, unclamped pixels, row by row from the top left.
#[derive(Clone, Debug, PartialEq)]
pub struct Picture {
    /// Width and height.
    pub size: UVec2,
    /// One colour for each pixel.
    pub pixels: Vec<Color>,
}

impl Picture {
    /// A picture of one colour.
    pub fn filled(size: UVec2, color: Color) -> Self {
        Self { size, pixels: vec![color; size.x as usize * size.y as usize] }
    }

    /// A black picture whose memory costs nothing until a thread writes to it.
    pub fn blank(size: UVec2) -> Self {
        let pixels = bytemuck::zeroed_vec(size.x as usize * size.y as usize);
        #[cfg(target_os = "linux")]
        ask_for_huge_pages(&pixels);
        Self { size, pixels }
    }

    /// The pixel in column `x` and row `y`.
    pub fn at(&self, x: u32, y: u32) -> Color {
        self.pixels[y as usize * self.size.x as usize + x as usize]
    }

    /// The picture after the exposure and the curve of `display`, still linear.
    pub fn tone_mapped(mut self, display: Display) -> Self {
        if display.has_tone_mapping() {
            self.pixels.par_iter_mut().for_each(|pixel| *pixel = display.tone_mapped(*pixel));
        }
        self
    }

    /// The picture as it is shown.
    pub fn encoded(&self, display: impl Into<Display>) -> image::RgbImage {
        const RUN: usize = 1 << 14;
        let (mut image, display) = (image::RgbImage::new(self.size.x, self.size.y), display.into());
        let runs = image.par_chunks_mut(3 * RUN).zip(self.pixels.par_chunks(RUN));
        runs.for_each(|(bytes, pixels)| display.encode(pixels, bytes));
        image
    }
}

/// Mapping and freeing a 4K picture in small pages is a tenth of ray tracing it, and the freeing is on one thread.
#[cfg(target_os = "linux")]
fn ask_for_huge_pages(pixels: &[Color]) {
    const HUGE_PAGE: usize = 2 << 20;
    let bytes: &[u8] = bytemuck::cast_slice(pixels);
    let aligned = bytes.get(bytes.as_ptr().align_offset(HUGE_PAGE)..).unwrap_or_default();
    if aligned.len() >= HUGE_PAGE {
        // SAFETY: the range lies within `pixels`, and this advice changes no contents. A refusal does no harm.
        unsafe {
            libc::madvise(aligned.as_ptr().cast_mut().cast(), aligned.len() & !(HUGE_PAGE - 1), libc::MADV_HUGEPAGE)
        };
    }
}
