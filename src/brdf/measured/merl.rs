//! MERL's `.binary` files. Matusik, Pfister, Brand and McMillan, "A Data-Driven Reflectance Model", 2003.

use super::{SHARED, Table};

/// Samples of θh, θd and φd.
const SHAPE: [i32; 3] = [90, 90, 180];
const SAMPLES: usize = 90 * 90 * 180;
const SCALES: [f64; 3] = [1.0 / 1500.0, 1.15 / 1500.0, 1.66 / 1500.0];

/// The lookup's code and its table.
pub fn read(bytes: &[u8]) -> Result<(String, Table), String> {
    let header: Vec<_> = SHAPE.iter().flat_map(|it| it.to_le_bytes()).collect();
    let body =
        bytes.strip_prefix(&header[..]).ok_or("it is not a MERL file, which starts with the sizes 90, 90 and 180")?;
    if body.len() != 3 * 8 * SAMPLES {
        let fault = if body.len() < 3 * 8 * SAMPLES { "cut short" } else { "too long" };
        return Err(format!(
            "it is {fault}: it has {} bytes, and a MERL file has {}",
            bytes.len(),
            12 + 3 * 8 * SAMPLES
        ));
    }
    let (stored, _) = body.as_chunks();
    let value = |index: usize| {
        let value = (f64::from_le_bytes(stored[index % 3 * SAMPLES + index / 3]) * SCALES[index % 3]) as f32;
        // A negative value marks a missing sample.
        if value.is_finite() { value.max(0.0) } else { 0.0 }
    };
    Ok((format!("{SHARED}{}", include_str!("merl.wgsl")), Table::new((0..3 * SAMPLES).map(value).collect())))
}
