//! Irradiance in nine spherical harmonics: Ramamoorthi and Hanrahan, "An Efficient Representation for Irradiance
//! Environment Maps", 2001, equations 7 and 9.

use glam::Vec3;

use super::median_cut::Cell;
use crate::scene::Color;

/// The colour of a white matte surface as a quadratic in its normal: a coefficient for each of [`basis`].
#[derive(Clone, Copy, Debug)]
pub struct Irradiance(pub [Color; 9]);

impl Irradiance {
    /// What `cells` give.
    pub fn new(cells: &[Cell]) -> Self {
        // Each harmonic's squared constant, times the clamped cosine's coefficient for its band: π, 2π/3 or π/4.
        const FACTORS: [f32; 9] = [0.25, 0.5, 0.5, 0.5, 0.9375, 0.9375, 0.9375, 0.078_125, 0.234_375];
        let coefficient =
            |index: usize| cells.iter().map(|cell| cell.color * basis(cell.direction)[index]).sum::<Vec3>();
        Self(std::array::from_fn(|index| FACTORS[index] * coefficient(index)))
    }
}

/// The harmonics of the first three bands, without their constants. environment.wgsl has the same.
pub fn basis(Vec3 { x, y, z }: Vec3) -> [f32; 9] {
    [1.0, x, y, z, x * y, y * z, z * x, 3.0 * z * z - 1.0, x * x - y * y]
}
