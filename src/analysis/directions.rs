//! Directions over a surface whose X, Y and N are the x, y and z axes, for testing lighting models.

use std::f32::consts::TAU;

use glam::{Vec2, Vec3};

use crate::brdf::Directions;

/// The direction `theta` degrees from N, and `phi` degrees round from X toward Y.
pub fn polar(theta: f32, phi: f32) -> Vec3 {
    let (sin, cos) = theta.to_radians().sin_cos();
    (Vec2::from_angle(phi.to_radians()) * sin).extend(cos)
}

/// The θ and φ that [`polar`] takes, with φ from 0 to 360.
pub fn angles(direction: Vec3) -> (f32, f32) {
    let (across, turn) = (direction.truncate().length(), (direction.y + 0.0).atan2(direction.x + 0.0));
    (across.atan2(direction.z).to_degrees(), turn.to_degrees().rem_euclid(360.0))
}

/// "L at θ 30° φ 180° and V at θ 45° φ 0°", measured in the pair's own frame.
pub fn describe(pair: &Directions) -> String {
    let one = |it: Vec3| {
        let (theta, phi) = angles(Vec3::new(it.dot(pair.x), it.dot(pair.y), it.dot(pair.n)));
        format!("θ {theta:.0}° φ {:.0}°", phi.round() % 360.0)
    };
    format!("L at {} and V at {}", one(pair.l), one(pair.v))
}

/// Point `index` of a Kronecker sequence, which fills the unit cube evenly in up to 16 dimensions.
pub fn sequence<const N: usize>(index: usize) -> [f32; N] {
    const PRIMES: [u8; 16] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53];
    std::array::from_fn(|axis| ((index + 1) as f64 * f64::from(PRIMES[axis]).sqrt()).fract() as f32)
}

/// The direction at `height` along N, a fraction `turn` of the way round it.
pub fn at_height(height: f32, turn: f32) -> Vec3 {
    (Vec2::from_angle(TAU * turn) * (1.0 - height * height).sqrt()).extend(height)
}

/// Pair `index` of a sequence that covers all directions whose cosine with N is at least `lowest`. Every other pair
/// is close to a mirror reflection, where a narrow highlight would be missed otherwise.
pub fn spread(index: usize, lowest: f32) -> Directions {
    let [a, b, c, d] = sequence(index);
    let above = |share: f32, turn| at_height(lowest + (1.0 - lowest) * share, turn);
    let (v, h) = (above(a, b), polar(30.0 * c * c, 360.0 * d));
    let mirrored = (-v).reflect(h).normalize();
    Directions::local(if index % 2 == 1 && mirrored.z >= lowest { mirrored } else { above(c, d) }, v)
}
