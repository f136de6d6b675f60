//! A panorama as a few hundred directional lights: Debevec, "A Median Cut Algorithm for Light Probe Sampling", 2005.
//!
//! Here half of a region's weight is its light and half is its solid angle, so that dark parts are cut finely too.

use std::collections::BinaryHeap;
use std::f32::consts::{PI, TAU};

use glam::{DVec3, UVec2, Vec2, Vec3, vec2};

use super::panorama::{Panorama, brightness, direction};
use crate::lanes::Real;
use crate::scene::Color;

/// How many cells a map is cut into.
pub const CELLS: usize = 512;

/// One region of a map, as a directional light.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Cell {
    /// L: the mean direction of its light.
    pub direction: Vec3,
    /// I: its radiance times its solid angle, over π.
    pub color: Color,
    /// How many cells there are per steradian, where its light comes from.
    pub density: f32,
}

/// A whole map as cells.
pub struct Cells {
    /// [`CELLS`] of them. Neighbours in the list are neighbours in the map, so every few are a fair sample of all.
    pub list: Vec<Cell>,
    /// The cells per steradian that a brightness of 1 adds to [`Cells::LEAST_DENSITY`].
    pub density_per_brightness: f32,
}

impl Cells {
    /// The cells per steradian where the map is black.
    pub const LEAST_DENSITY: f32 = CELLS as f32 / (8.0 * PI);

    /// About how many cells there are per steradian where the map has that `brightness`.
    #[inline(always)]
    pub fn density<R: Real>(&self, brightness: R) -> R {
        brightness * self.density_per_brightness + Self::LEAST_DENSITY
    }
}

/// A rectangle of texels. The heaviest is the greatest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Region {
    /// The bits of a positive float, which sort as it does; 0 for a single texel, which cannot be cut.
    weight: u32,
    /// The side taken at each cut so far, from the highest bit down, and then a 1.
    path: u64,
    min: [u32; 2],
    max: [u32; 2],
}

/// The cells of `panorama`, which must have many more texels than that.
pub fn cells(panorama: &Panorama) -> Cells {
    let size = panorama.size;
    let row_power = |y| panorama.solid_angle(y) * panorama.row(y).iter().map(|&it| brightness(it)).sum::<f32>();
    let power: f32 = (0..size.y).map(row_power).sum();
    let density_per_brightness = if power > 1e-30 { 0.5 * CELLS as f32 / power } else { 0.0 };
    let mut cells = Cells { list: Vec::new(), density_per_brightness };
    let mut regions = BinaryHeap::from([Region { weight: 1, path: 1 << 63, min: [0; 2], max: size.into() }]);
    while regions.len() < CELLS
        && let Some(heaviest) = regions.pop()
    {
        regions.extend(cut(panorama, &cells, heaviest));
    }
    let mut regions = regions.into_vec();
    regions.sort_by_key(|region| region.path);
    let azimuths: Vec<_> = (0..size.x).map(|x| direction(vec2((x as f32 + 0.5) / size.x as f32, 0.5))).collect();
    cells.list = regions.iter().map(|region| cell(panorama, &cells, &azimuths, region)).collect();
    cells
}

/// Two parts of about equal weight, cut across the longer side.
fn cut(panorama: &Panorama, cells: &Cells, Region { path, min, max, .. }: Region) -> [Region; 2] {
    let (extent, size) = (UVec2::from(max) - UVec2::from(min), panorama.size.as_vec2());
    let latitude = PI * (min[1] + max[1]) as f32 / (2.0 * size.y);
    let angles = extent.as_vec2() / size * Vec2::new(TAU * latitude.sin(), PI);
    let axis = usize::from(extent.x == 1 || (extent.y > 1 && angles.y > angles.x));
    let mut weights = vec![0.0; extent[axis] as usize];
    for y in min[1]..max[1] {
        let solid_angle = panorama.solid_angle(y);
        for (x, &texel) in panorama.row(y)[min[0] as usize..max[0] as usize].iter().enumerate() {
            weights[[x, (y - min[1]) as usize][axis]] += solid_angle * cells.density(brightness(texel));
        }
    }
    let (total, mut before, mut count) = (weights.iter().sum::<f32>(), weights[0], 1);
    while count + 1 < weights.len() && before + 0.5 * weights[count] < 0.5 * total {
        (before, count) = (before + weights[count], count + 1);
    }
    let (mut first_max, mut second_min) = (max, min);
    (first_max[axis], second_min[axis]) = (min[axis] + count as u32, min[axis] + count as u32);
    let step = 1 << path.trailing_zeros() >> 1;
    let part = |weight: f32, path, min: [u32; 2], max| {
        let weight = if max == min.map(|first| first + 1) { 0 } else { weight.max(f32::MIN_POSITIVE).to_bits() };
        Region { weight, path, min, max }
    };
    [part(before, path - step, min, first_max), part(total - before, path + step, second_min, max)]
}

fn cell(panorama: &Panorama, cells: &Cells, azimuths: &[Vec3], &Region { min, max, .. }: &Region) -> Cell {
    let (mut color, mut moment, mut squares) = (DVec3::ZERO, DVec3::ZERO, 0.0);
    for y in min[1]..max[1] {
        let (sin, cos) = (PI * (y as f32 + 0.5) / panorama.size.y as f32).sin_cos();
        let solid_angle = f64::from(panorama.solid_angle(y));
        let columns = min[0] as usize..max[0] as usize;
        for (&texel, &azimuth) in panorama.row(y)[columns.clone()].iter().zip(&azimuths[columns]) {
            let brightness = f64::from(brightness(texel));
            color += solid_angle * texel.as_dvec3();
            moment += solid_angle * brightness * (sin * azimuth + cos * Vec3::Y).as_dvec3();
            squares += solid_angle * brightness * brightness;
        }
    }
    let power = color.element_sum() / 3.0;
    if power <= 0.0 {
        return Cell { direction: Vec3::Y, color: Vec3::ZERO, density: Cells::LEAST_DENSITY };
    }
    Cell {
        direction: moment.normalize_or(DVec3::Y).as_vec3(),
        color: color.as_vec3() / PI,
        density: cells.density((squares / power) as f32),
    }
}
