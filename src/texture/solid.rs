//! Patterns that fill space, after Peachey 1985 and Perlin 1985. Each gives the share of its second colour.

use std::f32::consts::PI;

use glam::{IVec3, Vec3, Vec3Swizzles, vec3};

/// Growth rings, six to the unit. `width` is the pixel's, in the same units.
pub fn wood(p: Vec3, width: f32) -> f32 {
    let years = 6.0 * p.xz().length() + 1.2 * noise(p * vec3(1.7, 0.5, 1.7));
    let season = years - years.floor();
    let ring = smooth((season - 0.3) / 0.55) - smooth((season - 0.85) / 0.15);
    let fibres = noise(p * vec3(40.0, 2.0, 40.0));
    0.8 * faded(ring, 0.35, 6.0 * width) + 0.2 * faded(fibres, 0.5, 20.0 * width)
}

/// Slanting veins, bent by four octaves of noise.
pub fn marble(p: Vec3, width: f32) -> f32 {
    let octave = |frequency: f32| faded(noise(2.0 * frequency * p) - 0.5, 0.0, frequency * width) / frequency;
    let turbulence: f32 = [1.0, 2.0, 4.0, 8.0].map(octave).iter().sum();
    let stone = 1.0 - (PI * (p.dot(vec3(1.3, 0.9, 0.5)) + 1.8 * turbulence)).sin().abs();
    faded(stone * stone * stone, 0.166, 4.0 * width)
}

/// `value`, giving way to its `mean` as a pixel comes to span a whole period.
fn faded(value: f32, mean: f32, periods: f32) -> f32 {
    value + (mean - value) * smooth((periods - 0.25) / 0.75)
}

fn smooth(x: f32) -> f32 {
    let x = x.clamp(0.0, 1.0);
    x * x * (3.0 - 2.0 * x)
}

/// Random values in 0..1 on the integer lattice, smoothly blended.
fn noise(p: Vec3) -> f32 {
    let (cell, share) = (p.floor().as_ivec3(), (p - p.floor()).map(smooth));
    let mix = |a: f32, b: f32, share: f32| a + (b - a) * share;
    let corner = |x, y, z| lattice(cell.wrapping_add(IVec3::new(x, y, z)));
    let edge = |y, z| mix(corner(0, y, z), corner(1, y, z), share.x);
    mix(mix(edge(0, 0), edge(1, 0), share.y), mix(edge(0, 1), edge(1, 1), share.y), share.z)
}

/// Whole-number arithmetic, so that every device gives the same pattern.
fn lattice(cell: IVec3) -> f32 {
    let keys = cell.as_uvec3().wrapping_mul(glam::uvec3(0x9e37_79b1, 0x85eb_ca77, 0xc2b2_ae3d));
    let hash = keys.x ^ keys.y ^ keys.z;
    ((hash ^ (hash >> 15)).wrapping_mul(0x27d4_eb2f) >> 8) as f32 / 16_777_216.0
}
