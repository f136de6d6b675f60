//! Latitude-longitude pictures. U runs from the left with −Z at ½, and V from +Y at the top.

use std::f32::consts::{FRAC_PI_2, PI, TAU};

use glam::{UVec2, Vec2, Vec3, vec3};
use rayon::prelude::*;

use crate::lanes::{Ints, Isa, Mask, Real, Vector, Wide, Wide3};
use crate::scene::Color;

/// Near a pole a blur spans the whole row. It is widened no more than this, which bounds its cost.
const MOST_WIDENING: f32 = 12.0;
/// Adding 2²³ rounds a smaller number to a whole one, which is left in the last bits.
const WHOLE: f32 = 8_388_608.0;

/// A whole number, as an integer.
#[inline(always)]
fn whole<I: Isa>(value: Wide<I>) -> Ints<I> {
    (value + WHOLE).bits() - WHOLE.to_bits()
}

/// Radiance in every direction, row by row from the top.
pub struct Panorama {
    /// Width and height, each at least 1.
    pub size: UVec2,
    /// Finite, and not negative.
    pub texels: Vec<Color>,
}

/// U and V of a direction of any length.
#[inline(always)]
pub fn coordinates<V: Vector>(direction: V) -> [V::Real; 2] {
    let [x, y, z] = direction.to_array();
    [atan2(x, -z) * (1.0 / TAU) + 0.5, atan2((x * x + z * z).sqrt(), y) * (1.0 / PI)]
}

/// The unit direction at `uv`.
pub fn direction(uv: Vec2) -> Vec3 {
    let ((sin_phi, cos_phi), (sin_theta, cos_theta)) = ((TAU * (uv.x - 0.5)).sin_cos(), (PI * uv.y).sin_cos());
    vec3(sin_theta * sin_phi, cos_theta, -sin_theta * cos_phi)
}

/// The one number by which light is ranked. Unlike luminance, it does not neglect blue.
#[inline(always)]
pub fn brightness<V: Vector>(color: V) -> V::Real {
    color.dot(V::from(Vec3::splat(1.0 / 3.0)))
}

/// Within 1e-5 of the angle, which is a fortieth of a texel of the largest map.
#[inline(always)]
fn atan2<R: Real>(y: R, x: R) -> R {
    let (size_x, size_y) = (x.max(-x), y.max(-y));
    let t = size_x.min(size_y) / size_x.max(size_y).max(1e-30);
    let s = t * t;
    let high = (s * -0.011_721_2 + 0.052_653_32) * s - 0.116_432_87;
    let angle = t * (((high * s + 0.193_543_46) * s - 0.332_623_47) * s + 0.999_977_26);
    let angle = angle.select(size_x.at_least(size_y), -angle + FRAC_PI_2);
    let angle = angle.select(x.at_least(0.0), -angle + PI);
    angle.select(y.at_least(0.0), -angle)
}

impl Panorama {
    /// The picture of `size` whose texel at each U and V is `radiance` of them.
    pub fn from_fn(size: UVec2, radiance: impl Fn(Vec2) -> Color + Sync) -> Self {
        let center = |index: u32| (UVec2::new(index % size.x, index / size.x).as_vec2() + 0.5) / size.as_vec2();
        Self { size, texels: (0..size.x * size.y).into_par_iter().map(|index| radiance(center(index))).collect() }
    }

    /// Row number `y`.
    #[inline(always)]
    pub fn row(&self, y: u32) -> &[Color] {
        &self.texels[y as usize * self.size.x as usize..][..self.size.x as usize]
    }

    /// The solid angle of each texel of row `y`.
    pub fn solid_angle(&self, y: u32) -> f32 {
        let step = PI / self.size.y as f32;
        TAU / self.size.x as f32 * 2.0 * (step * (y as f32 + 0.5)).sin() * (0.5 * step).sin()
    }

    /// The angle along a texel's shorter side, at the equator.
    pub fn texel_angle(&self) -> f32 {
        (Vec2::new(TAU, PI) / self.size.as_vec2()).min_element()
    }

    /// The radiance at `u` and `v`, each from 0 to 1. It wraps round in U, and is clamped in V.
    #[inline(always)]
    pub fn bilinear(&self, u: f32, v: f32) -> Color {
        let UVec2 { x: width, y: height } = self.size;
        // Counted from one texel before the first, so that a cast rounds down.
        let (x, y) = (u * width as f32 + 0.5, v * height as f32 + 0.5);
        let (right, below) = ((x as u32).min(width), (y as u32).min(height));
        let (across, down) = (x - right as f32, y - below as f32);
        let left = if right == 0 { width - 1 } else { right - 1 } as usize;
        let right = if right == width { 0 } else { right } as usize;
        let (top, bottom) = (self.row(below.saturating_sub(1)), self.row(below.min(height - 1)));
        top[left].lerp(top[right], across).lerp(bottom[left].lerp(bottom[right], across), down)
    }

    /// The same for the `active` lanes, and 0 for the others. The loop only loads, so that cache misses overlap.
    #[inline(always)]
    pub fn bilinear_lanes<I: Isa>(&self, [u, v]: [Wide<I>; 2], active: Mask<I>) -> Wide3<I> {
        let (width, height) = (self.size.x as f32, self.size.y as f32);
        let (x, y) = (u * width + 0.5, v * height + 0.5);
        // At a tie, the texels on either side give the same.
        let (right, below) =
            ((((x - 0.5).max(0.0) + WHOLE) - WHOLE).min(width), (((y - 0.5).max(0.0) + WHOLE) - WHOLE).min(height));
        let (across, down) = (x - right, y - below);
        let columns = [(right - 1.0).select(right.above(0.0), width - 1.0), right.select(right.below(width), 0.0)];
        let (top, bottom) = (whole((below - 1.0).max(0.0)) * self.size.x, whole(below.min(height - 1.0)) * self.size.x);
        let (left, right) = (whole(columns[0]), whole(columns[1]));
        let (places, mut corners) = ([top + left, top + right, bottom + left, bottom + right], [Wide3::<I>::zero(); 4]);
        for (corner, places) in corners.iter_mut().zip(places) {
            for lane in active.lanes() {
                corner.set_lane(lane, self.texels.get(places[lane] as usize).copied().unwrap_or_default());
            }
        }
        let [a, b, c, d] = corners;
        let (upper, lower) = (a.add_scaled(b - a, across), c.add_scaled(d - c, across));
        upper.add_scaled(lower - upper, down).select(active, Vec3::ZERO)
    }

    /// The next mipmap, blurred on the sphere by a Gaussian whose deviation is `sigma` of this one's texels.
    pub fn halved(&self, sigma: f32) -> Self {
        let size = (self.size / 2).max(UVec2::ONE);
        let (step, mut texels) = (self.size.as_vec2() / size.as_vec2(), vec![Vec3::ZERO; (size.x * size.y) as usize]);
        texels.par_chunks_mut(size.x as usize).enumerate().for_each(|(y, row)| {
            let center = (y as f32 + 0.5) * step.y;
            let (mut blend, mut total) = (vec![Vec3::ZERO; self.size.x as usize], 0.0);
            for (source, weight) in gaussian(center, sigma).filter(|it| (0..self.size.y as i32).contains(&it.0)) {
                let weight = weight * self.solid_angle(source as u32);
                blend.iter_mut().zip(self.row(source as u32)).for_each(|(sum, &texel)| *sum += weight * texel);
                total += weight;
            }
            let sigma = sigma * (1.0 / (PI * center / self.size.y as f32).sin()).min(MOST_WIDENING);
            let mut taps = (f32::NAN, Vec::new());
            for (x, texel) in row.iter_mut().enumerate() {
                // Rows of even length need only one set of taps.
                let center = (x as f32 + 0.5) * step.x;
                if center.fract() != taps.0 {
                    taps = (center.fract(), gaussian(center.fract(), sigma).collect());
                }
                let (mut sum, mut weights) = (Vec3::ZERO, 0.0);
                for &(offset, weight) in &taps.1 {
                    let (source, width) = (center as i32 + offset, self.size.x as i32);
                    let source = if (0..width).contains(&source) { source } else { source.rem_euclid(width) };
                    sum += weight * blend[source as usize];
                    weights += weight;
                }
                *texel = sum / (weights * total);
            }
        });
        Self { size, texels }
    }
}

/// The texels near `center`, each with its weight.
fn gaussian(center: f32, sigma: f32) -> impl Iterator<Item = (i32, f32)> {
    let reach = 3.0 * sigma;
    let weight = move |texel: i32| (-0.5 * ((texel as f32 + 0.5 - center) / sigma).powi(2)).exp();
    ((center - reach).round() as i32..(center + reach).round() as i32).map(move |texel| (texel, weight(texel)))
}
