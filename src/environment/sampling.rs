//! Importance sampling of a panorama, in proportion to its bilinear brightness.
//!
//! A patch is the rectangle between four texels' centres. One is chosen as in Pharr, Jakob and Humphreys,
//! "Physically Based Rendering", 4th edition, 2023, section 12.5.3, and a point within it as in section A.5. A sun of
//! one texel is then sampled with no variance at all.

use std::f32::consts::PI;

use glam::{UVec2, Vec2, vec2};

use super::panorama::{Panorama, brightness};

/// A choice among items in proportion to their weights, which keeps stratified numbers stratified.
struct Distribution {
    /// One more than there are items, from 0 to 1.
    cdf: Vec<f32>,
    /// For each of as many equal ranges of numbers, the first item that it can give.
    guide: Vec<u16>,
}

impl Distribution {
    /// The distribution of `weights`, and their sum.
    fn new(weights: impl Iterator<Item = f32>) -> (Self, f64) {
        let mut sums = vec![0.0];
        weights.for_each(|weight| sums.push(sums[sums.len() - 1] + f64::from(weight)));
        let (count, total) = (sums.len() - 1, sums[sums.len() - 1]);
        let share = |(item, sum): (usize, &f64)| if total > 0.0 { sum / total } else { item as f64 / count as f64 };
        let cdf: Vec<_> = sums.iter().enumerate().map(|it| share(it) as f32).collect();
        let mut item = 0;
        let first_item = |range: usize| {
            // A little early, as the product that finds the range may round up.
            while cdf[item + 1] <= (range as f32 - 0.01) / count as f32 {
                item += 1;
            }
            item as u16
        };
        let guide = (0..count).map(first_item).collect();
        (Self { cdf, guide }, total)
    }

    /// The item that `u` picks, and where `u` lies within its share, from 0 to 1.
    #[inline(always)]
    fn sample(&self, u: f32) -> (u32, f32) {
        let u = u.clamp(0.0, 1_f32.next_down());
        let mut item = usize::from(self.guide[((u * self.guide.len() as f32) as usize).min(self.guide.len() - 1)]);
        while self.cdf[item + 1] <= u {
            item += 1;
        }
        (item as u32, (u - self.cdf[item]) / (self.cdf[item + 1] - self.cdf[item]))
    }
}

/// Chooses points of a panorama, by their U and V.
///
/// Patch (x, y) has texel (x, y) at its lower right. The first and last rows of patches are half as high as the rest.
pub struct Sampler {
    size: UVec2,
    brightness: Vec<f32>,
    rows: Distribution,
    columns: Vec<Distribution>,
    /// For each row, what turns brightness into density over U and V.
    densities: Vec<f32>,
}

impl Sampler {
    /// The sampler of `panorama`, which must be under 65,535 texels a side.
    pub fn new(panorama: &Panorama) -> Self {
        let (size, rows) = (panorama.size, Distribution::new([1.0].into_iter()).0);
        let brightness = panorama.texels.iter().map(|&texel| brightness(texel)).collect();
        let mut sampler = Self { size, brightness, rows, columns: Vec::new(), densities: Vec::new() };
        let mean = |x, y| 0.25 * sampler.corners(x, y).iter().sum::<f32>();
        let (columns, sums): (Vec<_>, Vec<_>) =
            (0..=size.y).map(|y| Distribution::new((0..size.x).map(|x| mean(x, y)))).unzip();
        let spans: Vec<_> = (0..=size.y).map(|y| sampler.span(y)).collect();
        let sine = |&(top, height): &(f32, f32)| (PI * (top + 0.5 * height)).sin();
        let weights = spans.iter().zip(sums).map(|(span, sum)| sum as f32 / size.x as f32 * span.1 * sine(span));
        let (rows, total) = Distribution::new(weights);
        let scale = if total > 1e-30 { (1.0 / total) as f32 } else { 0.0 };
        sampler.densities = spans.iter().map(|span| sine(span) * scale).collect();
        Self { rows, columns, ..sampler }
    }

    /// A point for two numbers in 0..1, and its density. U may be a little below 0.
    #[inline(always)]
    pub fn sample(&self, [first, second]: [f32; 2]) -> (Vec2, f32) {
        let (y, down) = self.rows.sample(first);
        let (x, across) = self.columns[y as usize].sample(second);
        let [a, b, c, d] = self.corners(x, y);
        let down = sample_linear(down, a + b, c + d);
        let (left, right) = (a + down * (c - a), b + down * (d - b));
        let (across, (top, height)) = (sample_linear(across, left, right), self.span(y));
        let point = vec2((x as f32 - 0.5 + across) / self.size.x as f32, top + down * height);
        (point, (left + across * (right - left)) * self.densities[y as usize])
    }

    /// The density with which [`Sampler::sample`] gives `u` and `v`, each from 0 to 1.
    #[inline(always)]
    pub fn density(&self, u: f32, v: f32) -> f32 {
        let (x, y) = (u * self.size.x as f32 + 0.5, v * self.size.y as f32 + 0.5);
        let (column, row) = ((x as u32).min(self.size.x), (y as u32).min(self.size.y));
        let (across, down) = (x - column as f32, y - row as f32);
        let [a, b, c, d] = self.corners(if column == self.size.x { 0 } else { column }, row);
        let (left, right) = (a + down * (c - a), b + down * (d - b));
        (left + across * (right - left)) * self.densities[row as usize]
    }

    /// The brightness at a patch's upper left, upper right, lower left and lower right.
    #[inline(always)]
    fn corners(&self, x: u32, y: u32) -> [f32; 4] {
        let UVec2 { x: width, y: height } = self.size;
        let (left, top, bottom) = (if x == 0 { width } else { x } - 1, y.saturating_sub(1), y.min(height - 1));
        let at = |x: u32, y: u32| self.brightness[(y * width + x) as usize];
        [at(left, top), at(x, top), at(left, bottom), at(x, bottom)]
    }

    /// Where a row of patches starts in V, and its height.
    #[inline(always)]
    fn span(&self, y: u32) -> (f32, f32) {
        let rows = self.size.y as f32;
        let top = (y as f32 - 0.5).max(0.0);
        (top / rows, ((y as f32 + 0.5).min(rows) - top) / rows)
    }
}

/// A number in 0..1 whose density goes linearly from `from` to `to`.
#[inline(always)]
fn sample_linear(u: f32, from: f32, to: f32) -> f32 {
    // As shares of their sum, so that the squares cannot overflow.
    let a = from / (from + to);
    let x = u / (a + (a * a + u * (1.0 - 2.0 * a)).sqrt());
    if x.is_finite() { x.min(1.0) } else { u }
}
