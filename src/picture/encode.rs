//! From linear light to what a screen is given, and back.

use crate::scene::Encoding;

/// Clamps a linear value to 0..1 and encodes it, on a scale of 0..1.
pub fn encode(linear: f32, encoding: Encoding) -> f32 {
    let value = linear.clamp(0.0, 1.0);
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
