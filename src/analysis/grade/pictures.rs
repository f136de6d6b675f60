//! A ball under a hand-in and under the reference, and their difference.

use glam::{UVec2, Vec3, vec2};
use image::RgbImage;

use super::{Case, Grader, Verdict};
use crate::brdf::{Directions, FileModel, Values};
use crate::picture::Picture;
use crate::scene::Encoding;

const BACKGROUND: Vec3 = Vec3::splat(0.015);
const WARNING: Vec3 = Vec3::new(1.0, 0.0, 1.0);
/// What the difference is multiplied by.
pub const GAIN: f32 = 4.0;

impl Grader {
    /// The hand-in, the reference and their difference, with NaN in magenta. The material, and the angle between light
    /// and eye, are those of the worst case, so that a mistake is sure to show.
    pub fn pictures(&self, model: &FileModel, verdict: &Verdict, side: u32) -> Option<[RgbImage; 3]> {
        let Case { directions, values, .. } = verdict.worst.as_ref()?;
        let angle = if verdict.matches { 0.8 } else { directions.l.angle_between(directions.v) };
        let l = (vec2(-0.6, 0.8) * angle.sin()).extend(angle.cos());
        let (yours, reference) = (ball(model, &values[0], l, side), ball(&self.reference, &values[1], l, side));
        let difference =
            yours.iter().zip(&reference).map(|(a, b)| Some(GAIN * (a.as_ref()? - b.as_ref()?).abs())).collect();
        Some([(yours, Encoding::Srgb), (reference, Encoding::Srgb), (difference, Encoding::Linear)].map(
            |(pixels, encoding)| {
                let outside = if encoding == Encoding::Srgb { BACKGROUND } else { Vec3::ZERO };
                let shown = |it: Option<Vec3>| it.map_or(outside, |it| if it.is_finite() { it } else { WARNING });
                Picture { size: UVec2::splat(side), pixels: pixels.into_iter().map(shown).collect() }.encoded(encoding)
            },
        ))
    }
}

/// Each pixel of a ball seen along −z, or none beside it.
fn ball(model: &FileModel, values: &Values, l: Vec3, side: u32) -> Vec<Option<Vec3>> {
    let normal = |index: u32| {
        let point = (vec2((index % side) as f32, (side - 1 - index / side) as f32) + 0.5) * 2.1 / side as f32 - 1.05;
        (point.length_squared() < 1.0).then(|| point.extend((1.0 - point.length_squared()).sqrt()))
    };
    let normals: Vec<_> = (0..side * side).map(normal).collect();
    let frame = |n: &Vec3| {
        let x = Vec3::Y.cross(*n).normalize_or(Vec3::X);
        Directions { l, v: Vec3::Z, n: *n, x, y: n.cross(x) }
    };
    let lit: Vec<_> = normals.iter().flatten().filter(|n| n.dot(l) > 0.0).map(frame).collect();
    let mut colors = model.evaluate_all(values, &lit).into_iter();
    normals.into_iter().map(|n| if n?.dot(l) > 0.0 { colors.next() } else { Some(Vec3::ZERO) }).collect()
}
