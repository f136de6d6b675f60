//! Pictures: linear pixels, their encoding, their files, and labelled sheets of them.

mod encode;
pub mod file;
mod request;
pub mod sheet;

use glam::UVec2;

pub use encode::{decode, encode};
pub use request::{Progress, Request, sample_offset};

use crate::scene::{Color, Encoding};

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

    /// The pixel in column `x` and row `y`.
    pub fn at(&self, x: u32, y: u32) -> Color {
        self.pixels[y as usize * self.size.x as usize + x as usize]
    }

    /// The picture as it is shown.
    pub fn encoded(&self, encoding: Encoding) -> image::RgbImage {
        image::RgbImage::from_fn(self.size.x, self.size.y, |x, y| {
            image::Rgb(self.at(x, y).to_array().map(|value| (255.0 * encode(value, encoding)).round() as u8))
        })
    }
}
