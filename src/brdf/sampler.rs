//! Importance sampling of any model, from a table of its values.
//!
//! For each range of view directions, the table is a piecewise-constant density of half vectors, where a highlight
//! stays put as the view moves (Lawrence, Rusinkiewicz and Ramamoorthi, "Efficient BRDF Importance Sampling Using a
//! Factored Representation", 2004). It is mixed with the cosine lobe, so the pdf is positive over the whole
//! hemisphere and the estimate is unbiased however poorly the table fits.
//!
//! A half vector's coordinates are (1 − cos θ)^¼, which crowds the rings round the normal, and the way round a
//! diamond, which needs no trigonometry.

use std::f32::consts::{FRAC_1_PI, PI};

use glam::{Vec2, Vec3, vec2};

use super::inputs::{Directions, Values};
use super::model::FileModel;
use crate::lanes::{Isa, LANES, Real, Vector, Wide, Wide3};

/// Rings of half vectors, and cells in each. Both are powers of two.
const RINGS: usize = 32;
const SECTORS: usize = 64;
/// The cosine lobe's share at the least.
const LEAST_COSINE_SHARE: f32 = 0.1;

/// A surface's axes: unit, and at right angles.
#[derive(Clone, Copy)]
pub struct Frame<I: Isa> {
    /// The normal.
    pub n: Wide3<I>,
    /// The tangent. For a model that uses no tangents, any will do.
    pub x: Wide3<I>,
    /// N × X.
    pub y: Wide3<I>,
}

/// Chooses directions to the light roughly in proportion to a model's bracket.
pub struct Sampler {
    /// How many ranges of the view's azimuth there are: 1 if the model is isotropic.
    headings: usize,
    /// How many ranges of the view's height there are.
    heights: usize,
    /// One for each pair of those.
    lobes: Vec<Lobe>,
}

/// The density for one range of views.
struct Lobe {
    cosine_share: f32,
    /// Cumulative distributions: of rings, and of cells within each ring.
    rings: [f32; RINGS + 1],
    sectors: [[f32; SECTORS + 1]; RINGS],
}

/// The light reflected through each cell for one view, apart from that of a Lambertian floor.
struct Reflected {
    cells: Vec<f32>,
    floor: f32,
}

impl Sampler {
    /// A table that suits all of `variants`: a material's values, and perhaps the extremes of its maps.
    pub fn new(model: &FileModel, variants: &[Values]) -> Self {
        let (headings, heights) = if model.uses_tangents() { (8, 6) } else { (1, 12) };
        let at_corner = |corner: usize| {
            let root = (corner / headings) as f32 / heights as f32;
            let height = (root * root).clamp(0.01, 1.0);
            let heading = from_diamond((corner % headings) as f32 / headings as f32).normalize();
            let v = (heading * (1.0 - height * height).sqrt()).extend(height);
            variants.iter().map(|values| Reflected::new(model, values, v)).collect::<Vec<_>>()
        };
        let corners: Vec<_> = (0..headings * (heights + 1)).map(at_corner).collect();
        let lobe = |index: usize| {
            let beside = index - index % headings + (index + 1) % headings;
            Lobe::new([index, beside, index + headings, beside + headings].iter().flat_map(|it| &corners[*it]))
        };
        Self { headings, heights, lobes: (0..headings * heights).map(lobe).collect() }
    }

    /// A direction to the light, from three uniform numbers in 0..1: the first picks the lobe. It may lie below the
    /// surface, where the model reflects nothing.
    #[inline(always)]
    pub fn sample<I: Isa>(&self, frame: &Frame<I>, v: Wide3<I>, [pick, u, w]: [Wide<I>; 3]) -> Wide3<I> {
        let (frame, lobes) = self.view(frame, v);
        let (mut ring, mut turn, mut share) = (u, w, pick);
        for (lane, lobe) in lobes.into_iter().enumerate() {
            share[lane] = lobe.cosine_share;
            if pick[lane] >= lobe.cosine_share {
                let (row, position) = invert(&lobe.rings, u[lane]);
                (ring[lane], turn[lane]) = (position, invert(&lobe.sectors[row], w[lane]).1);
            }
        }
        let drop = (ring * ring) * (ring * ring);
        let along = (turn * 4.0 - 2.0).abs() - 1.0;
        let across = along.abs().one_minus().copysign(Wide::from(0.5) - turn);
        let scale = (drop * (Wide::from(2.0) - drop) / (along * along + across * across)).sqrt();
        let h = frame.x * (along * scale) + frame.y * (across * scale) + frame.n * drop.one_minus();
        let mirrored = h * (v.dot(h) * 2.0) - v;

        let ((cos, sin), radius) = (w.cos_sin_turns(), u.sqrt());
        let diffuse = frame.x * (cos * radius) + frame.y * (sin * radius) + frame.n * u.one_minus().max(0.0).sqrt();
        diffuse.select(pick.below(share), mirrored)
    }

    /// The density, per solid angle, with which [`sample`](Self::sample) gives `l`; 0 below the surface.
    #[inline(always)]
    pub fn pdf<I: Isa>(&self, frame: &Frame<I>, v: Wide3<I>, l: Wide3<I>) -> Wide<I> {
        let (frame, lobes) = self.view(frame, v);
        let h = (l + v).normalize_or_zero();
        let (x, y, z) = (h.dot(frame.x), h.dot(frame.y), h.dot(frame.n));
        let sine2 = (x * x + y * y).max(1e-16);
        let (ring, turn) = ((sine2 / (z + 1.0)).sqrt().sqrt(), to_diamond(x, y));
        let (mut probability, mut share) = (ring, ring);
        for (lane, lobe) in lobes.into_iter().enumerate() {
            let (row, column) = (cell(ring[lane], RINGS), cell(turn[lane], SECTORS));
            let sectors = &lobe.sectors[row];
            probability[lane] = (lobe.rings[row + 1] - lobe.rings[row]) * (sectors[column + 1] - sectors[column]);
            share[lane] = lobe.cosine_share;
        }
        // dω_h = 4·ring³ d(ring) · 4·(|x| + |y|)²/sin²θ d(turn), and dω_l = 4 (V·H) dω_h.
        let diamond = (x.abs() + y.abs()).max(1e-8);
        let jacobian = ring * ring * ring * (diamond * diamond / sine2) * v.dot(h) * 64.0;
        let table = (probability * (RINGS * SECTORS) as f32 / jacobian).select(jacobian.above(0.0) & z.above(0.0), 0.0);
        let cosine = l.dot(frame.n);
        (share * cosine * FRAC_1_PI + share.one_minus() * table).select(cosine.above(0.0), 0.0)
    }

    /// The frame that the table is in, and each lane's lobe.
    #[inline(always)]
    fn view<I: Isa>(&self, frame: &Frame<I>, v: Wide3<I>) -> (Frame<I>, [&Lobe; LANES]) {
        let (x, y, height) = (v.dot(frame.x), v.dot(frame.y), v.dot(frame.n).max(0.0).sqrt());
        let (heading, mut lobes) = (to_diamond(x, y), [&self.lobes[0]; LANES]);
        for (lane, lobe) in lobes.iter_mut().enumerate() {
            *lobe = &self.lobes[cell(height[lane], self.heights) * self.headings + cell(heading[lane], self.headings)];
        }
        if self.headings > 1 {
            return (*frame, lobes);
        }
        let length = (x * x + y * y).sqrt();
        let (cos, sin) = ((x / length).select(length.above(1e-6), 1.0), (y / length).select(length.above(1e-6), 0.0));
        (Frame { n: frame.n, x: frame.x * cos + frame.y * sin, y: frame.y * cos - frame.x * sin }, lobes)
    }
}

impl Reflected {
    fn new(model: &FileModel, values: &Values, v: Vec3) -> Self {
        let (mut places, mut directions) = (Vec::new(), Vec::new());
        for index in 0..RINGS * SECTORS {
            let ring = ((index / SECTORS) as f32 + 0.5) / RINGS as f32;
            let (drop, corner) = (ring.powi(4), from_diamond(((index % SECTORS) as f32 + 0.5) / SECTORS as f32));
            let h = (corner.normalize() * (drop * (2.0 - drop)).sqrt()).extend(1.0 - drop);
            let l = 2.0 * v.dot(h) * h - v;
            if l.z > 0.0 {
                places
                    .push((index, 64.0 * ring.powi(3) * v.dot(h) / corner.length_squared() / (RINGS * SECTORS) as f32));
                directions.push(Directions::local(l, v));
            }
        }
        let brightness =
            |color: Vec3| if color.is_finite() { color.max(Vec3::ZERO).element_sum().min(1e20) } else { 0.0 };
        let brackets: Vec<_> = model.evaluate_all(values, &directions).into_iter().map(brightness).collect();
        let floor =
            brackets.iter().zip(&directions).map(|(bracket, it)| bracket / it.l.z).reduce(f32::min).unwrap_or(0.0);
        let mut cells = vec![0.0; RINGS * SECTORS];
        for (((index, solid_angle), bracket), directions) in places.into_iter().zip(brackets).zip(directions) {
            cells[index] = (bracket - floor * directions.l.z).max(0.0) * solid_angle;
        }
        Self { cells, floor: floor * PI }
    }
}

impl Lobe {
    /// Each of the views counts the same, so that the lobe covers those between them.
    fn new<'a>(views: impl Iterator<Item = &'a Reflected>) -> Self {
        let (mut cells, mut floor) = (vec![0.0; RINGS * SECTORS], 0.0);
        for view in views {
            let total = view.floor + view.cells.iter().sum::<f32>();
            if total > 1e-20 {
                cells.iter_mut().zip(&view.cells).for_each(|(sum, cell)| *sum += cell / total);
                floor += view.floor / total;
            }
        }
        let totals: Vec<f32> = cells.chunks(SECTORS).map(|ring| ring.iter().sum()).collect();
        let rest: f32 = totals.iter().sum();
        Self {
            cosine_share: if rest > 1e-4 * floor { (floor / (floor + rest)).max(LEAST_COSINE_SHARE) } else { 1.0 },
            rings: cumulative(&totals),
            sectors: std::array::from_fn(|ring| cumulative(&cells[ring * SECTORS..][..SECTORS])),
        }
    }
}

/// From 0 to exactly 1; even, if `weights` are all 0.
fn cumulative<const N: usize>(weights: &[f32]) -> [f32; N] {
    let mut sums = [0.0; N];
    weights.iter().enumerate().for_each(|(at, weight)| sums[at + 1] = sums[at] + weight);
    std::array::from_fn(|at| if sums[N - 1] > 0.0 { sums[at] / sums[N - 1] } else { at as f32 / (N - 1) as f32 })
}

/// The cell in which a cumulative distribution reaches `u`, and the place there on a scale of 0 to 1 for all cells.
#[inline(always)]
fn invert<const N: usize>(sums: &[f32; N], u: f32) -> (usize, f32) {
    let (mut at, mut step) = (0, N / 2);
    while step > 0 {
        at += step * usize::from(sums[at + step] <= u);
        step /= 2;
    }
    let within = (u - sums[at]) / (sums[at + 1] - sums[at]).max(f32::MIN_POSITIVE);
    (at, (at as f32 + within.min(1.0)) / (N - 1) as f32)
}

#[inline(always)]
fn cell(position: f32, count: usize) -> usize {
    ((position * count as f32) as u32 as usize).min(count - 1)
}

/// The point that is `turn` of the way round |x| + |y| = 1, from (1, 0) through (0, 1).
fn from_diamond(turn: f32) -> Vec2 {
    let x = (4.0 * turn - 2.0).abs() - 1.0;
    vec2(x, (1.0 - x.abs()).copysign(0.5 - turn))
}

#[inline(always)]
fn to_diamond<I: Isa>(x: Wide<I>, y: Wide<I>) -> Wide<I> {
    let from_half = (x / (x.abs() + y.abs()).max(1e-30) + 1.0) * 0.25;
    Wide::from(0.5) - from_half.copysign(y)
}
