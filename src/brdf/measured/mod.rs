//! Measured materials. Each reader gives a table of numbers and the WGSL that looks a BRDF up in it.

pub mod merl;
pub mod rgl;
mod tensor;

use glam::UVec2;

/// A measured material's numbers, laid out as an `Rgba32Float` texture.
pub struct Table(Vec<f32>);

impl Table {
    /// The side that every graphics device can take. `model.wgsl` has the same number.
    const SIDE: usize = 2048;
    const MOST_NUMBERS: usize = 4 * Self::SIDE * Self::SIDE;

    fn new(mut numbers: Vec<f32>) -> Self {
        numbers.resize(numbers.len().next_multiple_of(4 * Self::SIDE), 0.0);
        Self(numbers)
    }

    /// The texture's width and height.
    pub fn size(&self) -> UVec2 {
        UVec2::new(Self::SIDE as u32, (self.0.len() / (4 * Self::SIDE)) as u32)
    }

    /// Its texels' channels, row by row.
    pub fn numbers(&self) -> &[f32] {
        &self.0
    }
}

/// What both lookups need.
const SHARED: &str = include_str!("shared.wgsl");
