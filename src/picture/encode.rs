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
    let positive = if value > 0.0 { value } else { 0.0 };
    if positive < 1.0 { positive } else { 1.0 }
}

/// [`encode`] to the nearest byte, by table.
pub(super) struct Levels {
    encoding: Encoding,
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
        Self { encoding, cells: (0..=Self::CELLS).map(cell).collect() }
    }

    /// Fills `bytes` with three for each of `pixels`.
    pub fn encode(&self, pixels: &[Color], bytes: &mut [u8]) {
        let (cells, values) = (&self.cells[..=Self::CELLS], bytemuck::cast_slice::<_, f32>(pixels));
        // Adding a large power of two leaves a rounded number in the last bits: much faster than a cast.
        if self.encoding == Encoding::Linear {
            let level = |value: f32| (255.0 * clamped(value) + 8_388_608.0).to_bits() as u8;
            return bytes.iter_mut().zip(values).for_each(|(byte, &value)| *byte = level(value));
        }
        // Clamping apart from the lookups lets it use vector instructions.
        let mut buffer = [0.0; 256];
        for (bytes, values) in bytes.chunks_mut(buffer.len()).zip(values.chunks(buffer.len())) {
            buffer.iter_mut().zip(values).for_each(|(to, &value)| *to = clamped(value));
            for (byte, &value) in bytes.iter_mut().zip(&buffer) {
                let (least, step) = cells[((value + 2048.0).to_bits() - 2048_f32.to_bits()) as usize];
                *byte = least + u8::from(value >= step);
            }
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
