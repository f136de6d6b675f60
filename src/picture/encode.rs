//! From linear light to what a screen is given, and back.

use std::sync::LazyLock;

use crate::scene::{Color, Encoding};

/// Clamps a linear value to 0..1 and encodes it, on a scale of 0..1. NaN is black.
pub fn encode(linear: f32, encoding: Encoding) -> f32 {
    let value = clamped(linear);
    match encoding {
        Encoding::Linear => value,
        Encoding::Srgb if value <= 0.003_130_8 => 12.92 * value,
        Encoding::Srgb => 1.055 * value.powf(1.0 / 2.4) - 0.055,
    }
}

/// The linear value of an encoded one.
pub fn decode(encoded: f32, encoding: Encoding) -> f32 {
    match encoding {
        Encoding::Linear => encoded,
        Encoding::Srgb if encoded <= 0.040_45 => encoded / 12.92,
        Encoding::Srgb => ((encoded + 0.055) / 1.055).powf(2.4),
    }
}

fn clamped(value: f32) -> f32 {
    if value > 0.0 { if value < 1.0 { value } else { 1.0 } } else { 0.0 }
}

/// [`encode`] to the nearest byte, by table.
pub(super) struct Levels {
    /// For the values nearest to each 4096th, the least byte and the value at which the next byte takes over.
    cells: Vec<(u8, f32)>,
}

impl Levels {
    /// So many that no cell spans three bytes, even where sRGB is steepest.
    const CELLS: usize = 4096;

    /// The table for `encoding`.
    pub fn of(encoding: Encoding) -> &'static Self {
        static SRGB: LazyLock<Levels> = LazyLock::new(|| Levels::new(Encoding::Srgb));
        static LINEAR: LazyLock<Levels> = LazyLock::new(|| Levels::new(Encoding::Linear));
        match encoding {
            Encoding::Srgb => &SRGB,
            Encoding::Linear => &LINEAR,
        }
    }

    fn new(encoding: Encoding) -> Self {
        let cell = |cell: usize| {
            let byte = (255.0 * encode((cell as f32 - 0.5) / Self::CELLS as f32, encoding)).round();
            (byte as u8, decode((byte + 0.5) / 255.0, encoding))
        };
        Self { cells: (0..=Self::CELLS).map(cell).collect() }
    }

    /// Fills `bytes` with three for each of `pixels`.
    pub fn encode(&self, pixels: &[Color], bytes: &mut [u8]) {
        let cells = &self.cells[..=Self::CELLS];
        for (byte, &value) in bytes.iter_mut().zip(bytemuck::cast_slice::<_, f32>(pixels)) {
            let value = clamped(value);
            // Adding 2¹¹ leaves the number of the nearest 4096th in the last bits: much faster than a cast.
            let cell = (value + 2048.0).to_bits() - 2048_f32.to_bits();
            let (least, step) = cells[cell as usize];
            *byte = least + u8::from(value >= step);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_table_gives_the_nearest_byte() {
        for encoding in [Encoding::Srgb, Encoding::Linear] {
            let mut bytes = [0; 3];
            for value in (0..=100_000).map(|i| (i as f32 / 100_000.0).powi(2)) {
                Levels::of(encoding).encode(&[Color::splat(value)], &mut bytes);
                assert!((f32::from(bytes[0]) - 255.0 * encode(value, encoding)).abs() < 0.5001, "{value}");
            }
            Levels::of(encoding).encode(&[Color::new(f32::NAN, f32::INFINITY, -1.0)], &mut bytes);
            assert_eq!(bytes, [0, 255, 0]);
        }
    }
}
