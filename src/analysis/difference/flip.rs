//! FLIP: how much two pictures seem to differ when they are shown in turn.
//!
//! Andersson et al., "FLIP: A Difference Evaluator for Alternating Images" (2020) and "Visualizing Errors in
//! Rendered High Dynamic Range Images" (2021). Every filter is separable, so each row is made on its own.

use std::f32::consts::{FRAC_1_SQRT_2, PI};
use std::ops::Range;

use glam::{Mat3, Vec2, Vec3, vec2, vec3};
use rayon::prelude::*;

use crate::analysis::luminance;
use crate::picture::Picture;
use crate::scene::Color;

/// The paper's viewer: 0.7 m from a screen that is 0.7 m and 3840 pixels wide.
const PIXELS_PER_DEGREE: f32 = 3840.0 * PI / 180.0;
/// The reach of the widest filter: three standard deviations.
const RADIUS: usize = 10;
/// Rows in one task. Each task converts `RADIUS` more on either side.
const BAND: usize = 96;

/// The FLIP error of each pixel, from 0 to 1. `shown` gives the linear light, in 0..1, that a pixel is shown as.
pub fn errors(pictures: [&Picture; 2], shown: impl Fn(Color) -> Color + Sync) -> Vec<f32> {
    let (eye, width) = (Eye::new(), pictures[0].size.x as usize);
    let mut errors = vec![0.0; pictures[0].pixels.len()];
    errors.par_chunks_mut(BAND * width).enumerate().for_each(|(index, errors)| {
        let rows = index * BAND..index * BAND + errors.len() / width;
        let bands = pictures.map(|picture| Band::new(picture, &rows, |color| eye.opponents(shown(color))));
        for (y, errors) in errors.chunks_mut(width).enumerate() {
            let [reference, other] = bands.each_ref().map(|band| eye.see(band, y));
            for (error, (reference, other)) in errors.iter_mut().zip(reference.iter().zip(&other)) {
                *error = eye.error(reference, other);
            }
        }
    });
    errors
}

/// HDR-FLIP: each pixel's largest error over the exposures that span the reference, which is the first picture.
pub fn errors_over_exposures(pictures: [&Picture; 2]) -> Vec<f32> {
    // Narkowicz's fit of the ACES tone curve, and the value that it takes to 0.85.
    let tone = |x: f32| ((x * (0.9036 * x + 0.018)) / (x * (0.8748 * x + 0.354) + 0.14)).min(1.0);
    const NEARLY_WHITE: f32 = 2.118_872;

    let mut levels: Vec<_> = pictures[0].pixels.iter().map(|&color| luminance(color).max(f32::EPSILON)).collect();
    let middle = levels.len() / 2;
    let median = *levels.select_nth_unstable_by(middle, f32::total_cmp).1;
    let brightest = levels.into_iter().fold(median, f32::max).min(f32::MAX);
    // A black reference suggests no exposure.
    let levels = if brightest > f32::EPSILON { [brightest, median.min(brightest)] } else { [NEARLY_WHITE; 2] };
    let [first, last] = levels.map(|level| (NEARLY_WHITE / level).log2());
    let count = (last - first).ceil().max(2.0);
    let at_exposure = |step: u32| {
        let gain = (first + (last - first) * step as f32 / (count - 1.0)).exp2();
        // The curve is white long before its squares could overflow.
        errors(pictures, |color| color.map(|value| tone((gain * value).clamp(0.0, 1e6))))
    };
    (1..count as u32).map(at_exposure).fold(at_exposure(0), |mut worst, errors| {
        worst.iter_mut().zip(errors).for_each(|(worst, error)| *worst = worst.max(error));
        worst
    })
}

/// Weights from −`RADIUS` to `RADIUS`.
type Kernel = [f32; 2 * RADIUS + 1];

/// `weight` at each offset, scaled so that the positive weights sum to 1 and any negative ones to −1.
fn kernel(weight: impl Fn(f32) -> f32) -> Kernel {
    // Dropping what cannot matter shortens the narrow filters, and keeps slow subnormal numbers out.
    let weights: Kernel = std::array::from_fn(|tap| weight(tap as f32 - RADIUS as f32));
    let weights = weights.map(|weight| if weight.abs() < 1e-7 { 0.0 } else { weight });
    weights.map(|weight| {
        let same_sign: f32 = weights.iter().filter(|&other| other * weight > 0.0).sum();
        if weight == 0.0 { 0.0 } else { weight / same_sign.abs() }
    })
}

/// The sum of `width` values from each tap's line, weighted by `kernel`.
fn convolve<'a>(kernel: &Kernel, width: usize, line: impl Fn(usize) -> &'a [f32]) -> Vec<f32> {
    let mut sums = vec![0.0; width];
    for (tap, &weight) in kernel.iter().enumerate().filter(|(_, weight)| **weight != 0.0) {
        sums.iter_mut().zip(line(tap)).for_each(|(sum, value)| *sum += weight * value);
    }
    sums
}

/// Some rows of a picture as luminance, red-green and yellow-blue, in a margin that repeats the picture's edge.
struct Band {
    planes: [Vec<f32>; 3],
    stride: usize,
}

impl Band {
    fn new(picture: &Picture, rows: &Range<usize>, opponents: impl Fn(Color) -> Vec3) -> Self {
        let inside = |padded: usize, side: u32| (padded.saturating_sub(RADIUS) as u32).min(side - 1);
        let stride = picture.size.x as usize + 2 * RADIUS;
        let mut planes = [(); 3].map(|()| Vec::with_capacity(stride * (rows.len() + 2 * RADIUS)));
        for y in rows.start..rows.end + 2 * RADIUS {
            for x in 0..stride {
                let color = opponents(picture.at(inside(x, picture.size.x), inside(y, picture.size.y)));
                planes.iter_mut().zip(color.to_array()).for_each(|(plane, value)| plane.push(value));
            }
        }
        Self { planes, stride }
    }

    /// Row `y` of `plane`, filtered down and then across.
    fn filtered(&self, plane: usize, y: usize, down: &Kernel, across: &Kernel) -> Vec<f32> {
        let row = convolve(down, self.stride, |tap| &self.planes[plane][(y + tap) * self.stride..]);
        convolve(across, self.stride - 2 * RADIUS, |tap| &row[tap..])
    }
}

/// What the eye makes of one pixel.
struct Percept {
    /// The blurred opponent colour.
    color: Vec3,
    /// How much of an edge it is, and how much of a point.
    features: Vec2,
}

/// The paper's model of vision.
struct Eye {
    /// To CIE XYZ, scaled so that white is (1, 1, 1).
    xyz_from_rgb: Mat3,
    rgb_from_xyz: Mat3,
    /// Contrast sensitivity for luminance, red-green, and the two parts of yellow-blue.
    blurs: [Kernel; 4],
    /// A Gaussian and its first two derivatives.
    detectors: [Kernel; 3],
    /// The distance from green to blue, which is the largest.
    farthest: f32,
}

impl Eye {
    /// The first Gaussian's share of the yellow-blue filter: a·√b of (34.1, 0.04), against (13.5, 0.025).
    const WIDE_SHARE: f32 = 0.7615;

    fn new() -> Self {
        let rows = [vec3(0.41239, 0.35758, 0.18048), vec3(0.21264, 0.71517, 0.07219), vec3(0.01933, 0.11919, 0.95053)];
        let [x, y, z] = rows.map(|row| row / row.element_sum());
        let xyz_from_rgb = Mat3::from_cols(x, y, z).transpose();
        let sigma = 0.5 * 0.082 * PIXELS_PER_DEGREE;
        let bell = |x: f32| if x.abs() <= (3.0 * sigma).ceil() { (-0.5 * (x / sigma).powi(2)).exp() } else { 0.0 };
        Self {
            xyz_from_rgb,
            rgb_from_xyz: xyz_from_rgb.inverse(),
            blurs: [0.0047, 0.0053, 0.04, 0.025].map(|b| kernel(|x| (-(PI * x / PIXELS_PER_DEGREE).powi(2) / b).exp())),
            detectors: [kernel(bell), kernel(|x| -x * bell(x)), kernel(|x| ((x / sigma).powi(2) - 1.0) * bell(x))],
            farthest: color_distance(xyz_from_rgb.y_axis, xyz_from_rgb.z_axis),
        }
    }

    /// YyCxCz without its constant factors, which filtering would only carry along.
    fn opponents(&self, color: Color) -> Vec3 {
        let Vec3 { x, y, z } = self.xyz_from_rgb * color;
        vec3(y, x - y, y - z)
    }

    fn see(&self, band: &Band, y: usize) -> Vec<Percept> {
        let [light, red, wide, narrow] =
            [0, 1, 2, 3].map(|i| band.filtered(i.min(2), y, &self.blurs[i], &self.blurs[i]));
        let [bell, slope, bend] = &self.detectors;
        let [edge_x, edge_y, point_x, point_y] = [(bell, slope), (slope, bell), (bell, bend), (bend, bell)]
            .map(|(down, across)| band.filtered(0, y, down, across));
        let percept = |x: usize| Percept {
            color: vec3(light[x], red[x], narrow[x] + Self::WIDE_SHARE * (wide[x] - narrow[x])),
            features: vec2(vec2(edge_x[x], edge_y[x]).length(), vec2(point_x[x], point_y[x]).length()),
        };
        (0..light.len()).map(percept).collect()
    }

    fn error(&self, reference: &Percept, other: &Percept) -> f32 {
        if reference.color == other.color {
            return 0.0;
        }
        let in_gamut = |Vec3 { x: light, y: red, z: yellow }| {
            let color = self.rgb_from_xyz * vec3(light + red, light, light - yellow);
            self.xyz_from_rgb * color.clamp(Vec3::ZERO, Vec3::ONE)
        };
        let distance = color_distance(in_gamut(reference.color), in_gamut(other.color)) / self.farthest;
        // Large distances all look alike, so the last 60% of them share the last 5% of the scale.
        let color = if distance < 0.4 { distance * (0.95 / 0.4) } else { 0.95 + (distance - 0.4) * (0.05 / 0.6) };
        let feature = (FRAC_1_SQRT_2 * (reference.features - other.features).abs().max_element()).sqrt();
        color.powf(1.0 - feature).min(1.0)
    }
}

/// The compressed HyAB distance between two XYZ colours, in L*a*b* with Hunt's fading of dark colours.
fn color_distance(first: Vec3, second: Vec3) -> f32 {
    let lab = |xyz: Vec3| {
        const KNEE: f32 = 6.0 / 29.0;
        let f = xyz.map(|t| if t > KNEE * KNEE * KNEE { t.cbrt() } else { t / (3.0 * KNEE * KNEE) + 4.0 / 29.0 });
        let lightness = 116.0 * f.y - 16.0;
        (lightness, lightness * vec2(5.0 * (f.x - f.y), 2.0 * (f.y - f.z)))
    };
    let (first, second) = (lab(first), lab(second));
    ((first.0 - second.0).abs() + first.1.distance(second.1)).powf(0.7)
}
