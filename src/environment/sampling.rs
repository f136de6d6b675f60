//! Importance sampling of a panorama, in proportion to its bilinear brightness.
//!
//! A patch is the rectangle between four texels' centres. One is chosen as in Pharr, Jakob and Humphreys,
//! "Physically Based Rendering", 4th edition, 2023, section 12.5.3, and a point within it as in section A.5. A sun of
//! one texel is then sampled with no variance at all.

use std::f32::consts::PI;

use glam::UVec2;

use super::panorama::{Panorama, brightness};
use crate::lanes::{Isa, LANES, Mask, Real, Wide};

/// A choice among items in proportion to their weights, which keeps stratified numbers stratified.
struct Distribution {
    /// One more than there are items, from 0 to 1.
    cdf: Vec<f32>,
    /// For each of some equal ranges of numbers, the first item that it can give.
    guide: Vec<u16>,
}

impl Distribution {
    /// The distribution of `weights`, with so many `guides` for each, and their sum.
    fn new(weights: impl Iterator<Item = f32>, guides: usize) -> (Self, f64) {
        let mut sums = vec![0.0];
        weights.for_each(|weight| sums.push(sums[sums.len() - 1] + f64::from(weight)));
        let (count, total) = (sums.len() - 1, sums[sums.len() - 1]);
        let share = |(item, sum): (usize, &f64)| if total > 0.0 { sum / total } else { item as f64 / count as f64 };
        let cdf: Vec<_> = sums.iter().enumerate().map(|it| share(it) as f32).collect();
        let (mut item, ranges) = (0, guides * count);
        let first_item = |range: usize| {
            // A little early, as the product that finds the range may round up.
            while cdf[item + 1] <= (range as f32 - 0.01) / ranges as f32 {
                item += 1;
            }
            item as u16
        };
        let guide = (0..ranges).map(first_item).collect();
        (Self { cdf, guide }, total)
    }

    /// The first item that `u` may pick.
    #[inline(always)]
    fn guess(&self, u: f32) -> usize {
        usize::from(self.guide[((u * self.guide.len() as f32) as u32 as usize).min(self.guide.len() - 1)])
    }
}

/// For each `active` lane, the item that `u` picks from its `distribution`, and where `u` lies within that item's share.
///
/// Each step is taken for all lanes before the next, so that their cache misses overlap.
#[inline(always)]
fn pick<'a, I: Isa>(
    distribution: impl Fn(usize) -> &'a Distribution,
    u: Wide<I>,
    active: Mask<I>,
) -> ([usize; LANES], Wide<I>) {
    let (u, mut items) = (u.max(0.0).min(1_f32.next_down()), [0; LANES]);
    let (mut low, mut high) = (Wide::<I>::from(0.0), Wide::<I>::from(1.0));
    for lane in active.lanes() {
        items[lane] = distribution(lane).guess(u[lane]);
    }
    for lane in active.lanes() {
        items[lane] += usize::from(distribution(lane).cdf[items[lane] + 1] <= u[lane]);
    }
    for lane in active.lanes() {
        let (cdf, item) = (&distribution(lane).cdf, &mut items[lane]);
        while cdf[*item + 1] <= u[lane] {
            *item += 1;
        }
        (low[lane], high[lane]) = (cdf[*item], cdf[*item + 1]);
    }
    (items, (u - low) / (high - low))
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
        let (size, rows) = (panorama.size, Distribution::new([1.0].into_iter(), 1).0);
        let brightness = panorama.texels.iter().map(|&texel| brightness(texel)).collect();
        let mut sampler = Self { size, brightness, rows, columns: Vec::new(), densities: Vec::new() };
        let mean = |x, y| 0.25 * sampler.corners(x, y).iter().sum::<f32>();
        let (columns, sums): (Vec<_>, Vec<_>) =
            (0..=size.y).map(|y| Distribution::new((0..size.x).map(|x| mean(x, y)), 1)).unzip();
        let spans: Vec<_> = (0..=size.y).map(|y| sampler.span(y as f32)).collect();
        let sine = |&(top, height): &(f32, f32)| (PI * (top + 0.5 * height)).sin();
        let weights = spans.iter().zip(sums).map(|(span, sum)| sum as f32 / size.x as f32 * span.1 * sine(span));
        // Beside a sun, all other rows crowd into a small range.
        let (rows, total) = Distribution::new(weights, 8);
        let scale = if total > 1e-30 { (1.0 / total) as f32 } else { 0.0 };
        sampler.densities = spans.iter().map(|span| sine(span) * scale).collect();
        Self { rows, columns, ..sampler }
    }

    /// U and V of a point for two numbers in 0..1, and its density, which is 0 in lanes that are not `active`.
    #[inline(always)]
    pub fn sample<I: Isa>(&self, [first, second]: [Wide<I>; 2], active: Mask<I>) -> [Wide<I>; 3] {
        let (rows, down) = pick(|_| &self.rows, first, active);
        let (columns, across) = pick(|lane| &self.columns[rows[lane]], second, active);
        let [mut a, mut b, mut c, mut d, mut x, mut y, mut scale] = [Wide::<I>::from(0.0); 7];
        for lane in active.lanes() {
            let (column, row) = (columns[lane] as u32, rows[lane] as u32);
            [a[lane], b[lane], c[lane], d[lane]] = self.corners(column, row);
            (x[lane], y[lane], scale[lane]) = (column as f32, row as f32, self.densities[rows[lane]]);
        }
        let down = sample_linear(down, a + b, c + d);
        let (left, right) = (a + down * (c - a), b + down * (d - b));
        let (across, (top, height)) = (sample_linear(across, left, right), self.span(y));
        let u = (x - 0.5 + across) * (self.size.x as f32).recip();
        [u.select(u.at_least(0.0), u + 1.0), top + down * height, (left + across * (right - left)) * scale]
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
    fn span<R: Real>(&self, y: R) -> (R, R) {
        let rows = self.size.y as f32;
        let top = (y - 0.5).max(0.0);
        (top * rows.recip(), ((y + 0.5).min(rows) - top) * rows.recip())
    }
}

/// A number in 0..1 whose density goes linearly from `from` to `to`.
#[inline(always)]
fn sample_linear<I: Isa>(u: Wide<I>, from: Wide<I>, to: Wide<I>) -> Wide<I> {
    // As shares of their sum, so that the squares cannot overflow.
    let a = from / (from + to);
    let x = u / (a + (a * a + u * (a * 2.0).one_minus()).sqrt());
    x.min(1.0).select(x.below(f32::INFINITY), u)
}
