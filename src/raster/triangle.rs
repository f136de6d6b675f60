//! Triangles on the screen, and the fill rule.
//!
//! Corners are whole numbers of subpixels, so the rule is exact: a sample on a top or left edge is inside, and one on
//! a bottom or right edge is outside. Triangles that share an edge therefore leave no gap and never overlap.

use std::ops::Range;

use glam::{DVec2, IVec2, UVec2, Vec2};

use crate::stage::Side;

const SUBPIXEL_BITS: i32 = 8;
/// Subpixels along a pixel's side, as on graphics cards.
pub const SUBPIXELS: i32 = 1 << SUBPIXEL_BITS;

/// A rectangle of pixels.
#[derive(Clone, Copy, Debug)]
pub struct Window {
    /// Its first column and row.
    pub min: IVec2,
    /// One past its last.
    pub max: IVec2,
}

impl Window {
    /// All of a picture of `size`.
    pub fn whole(size: UVec2) -> Self {
        Self { min: IVec2::ZERO, max: size.as_ivec2() }
    }

    /// Those of `rows` that are in it.
    pub fn rows(&self, rows: Range<i32>) -> Range<i32> {
        rows.start.max(self.min.y)..rows.end.min(self.max.y)
    }

    /// Those of `columns` that are in it.
    pub fn columns(&self, columns: Range<i32>) -> Range<i32> {
        columns.start.max(self.min.x)..columns.end.min(self.max.x)
    }

    /// The place of a pixel in a buffer of its rows.
    pub fn index(&self, x: i32, y: i32) -> usize {
        ((y - self.min.y) * (self.max.x - self.min.x) + x - self.min.x) as usize
    }
}

/// A sample's place within its pixel, in subpixels.
pub fn snap_offset(offset: Vec2) -> IVec2 {
    (offset * SUBPIXELS as f32 + 0.5).as_ivec2().clamp(IVec2::ONE, IVec2::splat(SUBPIXELS - 1))
}

/// The first pixel whose corner is at or after `subpixel`.
fn next_pixel(subpixel: i32) -> i32 {
    (subpixel + SUBPIXELS - 1) >> SUBPIXEL_BITS
}

/// A projected point.
#[derive(Clone, Copy, Debug, Default)]
pub struct Corner {
    /// In subpixels from the picture's top left.
    pub at: IVec2,
    /// A measure of depth that is greater when nearer, and linear across the screen.
    pub nearness: f32,
}

impl Corner {
    /// Where it is in pixels.
    pub fn pixel(&self) -> Vec2 {
        self.at.as_vec2() / SUBPIXELS as f32
    }
}

/// Twice the area within `corners`; positive if they run clockwise on the screen.
pub fn signed_area([a, b, c]: &[Corner; 3]) -> i64 {
    (b.at - a.at).as_i64vec2().perp_dot((c.at - a.at).as_i64vec2())
}

/// A mesh's triangle, or a piece of one that clipping left.
#[derive(Clone, Copy, Debug)]
pub struct Triangle {
    /// Its corners, which enclose some area.
    pub corners: [Corner; 3],
    /// The place of its instance in the frame's instances.
    pub drawn: u32,
    /// The place of the whole triangle in its mesh.
    pub source: u32,
    /// Under flat and Gouraud shading, the places of the whole triangle's corners in the instance's colours.
    pub lit: [u32; 3],
    /// The side that is seen.
    pub side: Side,
    /// Whether it is part of the same face as the triangle before it.
    pub continues_face: bool,
}

impl Triangle {
    /// `triangles`, face by face.
    pub fn faces(triangles: &[Self]) -> impl Iterator<Item = &[Self]> {
        triangles.chunk_by(|_, next| next.continues_face)
    }

    /// The first and last row that it touches.
    pub fn row_range(&self) -> (usize, usize) {
        let [a, b, c] = self.corners.map(|corner| (corner.at.y >> SUBPIXEL_BITS) as usize);
        (a.min(b).min(c), a.max(b).max(c))
    }

    /// Whether the box around it holds a sample of `window` at one of `offsets`.
    pub fn may_cover(&self, window: &Window, offsets: &[IVec2]) -> bool {
        let [a, b, c] = self.corners.map(|corner| corner.at);
        let (min, max) = (a.min(b).min(c), a.max(b).max(c));
        offsets.iter().any(|&offset| {
            let (first, end) = ((min - offset).map(next_pixel), (max - offset).map(next_pixel));
            first.max(window.min).cmplt(end.min(window.max)).all()
        })
    }

    /// For samples at `offset`: the edge that runs its whole height, then the upper and the lower of the others.
    pub fn edges(&self, offset: IVec2) -> [Edge; 3] {
        let order = |a: IVec2, b: IVec2| if a.y <= b.y { (a, b) } else { (b, a) };
        let [a, b, c] = self.corners.map(|corner| corner.at - offset);
        let (a, b) = order(a, b);
        let (b, bottom) = order(b, c);
        let (top, middle) = order(a, b);
        [Edge { top, bottom }, Edge { top, bottom: middle }, Edge { top: middle, bottom }]
    }

    /// Each row of `window` that it crosses, with the columns whose samples at `offset` it covers.
    pub fn spans(&self, window: Window, offset: IVec2) -> impl Iterator<Item = (i32, Range<i32>)> + use<> {
        let [long, upper, lower] = self.edges(offset);
        let turn = upper.rows().end;
        window.rows(long.rows()).map(move |y| {
            let (a, b) = (long.column(y), if y < turn { upper } else { lower }.column(y));
            (y, window.columns(a.min(b)..a.max(b)))
        })
    }

    /// Its nearness at the samples at `offset`.
    pub fn plane(&self, offset: IVec2) -> Plane {
        let [a, b, c] = self.corners;
        let from_a = |to: Corner| ((to.at - a.at).as_dvec2(), f64::from(to.nearness) - f64::from(a.nearness));
        let ((u, rise_u), (v, rise_v)) = (from_a(b), from_a(c));
        let slope = (rise_v * u - rise_u * v).perp() / u.perp_dot(v);
        let origin = f64::from(a.nearness) + slope.dot((offset - a.at).as_dvec2());
        Plane { origin, slope: slope * f64::from(SUBPIXELS) }
    }
}

/// An edge, shifted so that samples lie on the pixels' corners.
#[derive(Clone, Copy, Debug)]
pub struct Edge {
    /// Its upper end, in subpixels.
    pub top: IVec2,
    /// Its lower end.
    pub bottom: IVec2,
}

impl Edge {
    /// The rows that it crosses.
    pub fn rows(&self) -> Range<i32> {
        next_pixel(self.top.y)..next_pixel(self.bottom.y)
    }

    /// The first column on or to the right of it in `row`, which it must cross.
    pub fn column(&self, row: i32) -> i32 {
        let (top, run) = (self.top.as_i64vec2(), (self.bottom - self.top).as_i64vec2());
        let (x, pixel) = (top.x * run.y + (i64::from(row * SUBPIXELS) - top.y) * run.x, run.y << SUBPIXEL_BITS);
        ((x + pixel - 1) / pixel) as i32
    }
}

/// Nearness as a function of the pixel.
#[derive(Clone, Copy, Debug)]
pub struct Plane {
    origin: f64,
    slope: DVec2,
}

impl Plane {
    /// The nearness in column `x` and row `y`.
    pub fn at(&self, x: i32, y: i32) -> f32 {
        (self.origin + self.slope.y * f64::from(y) + self.slope.x * f64::from(x)) as f32
    }
}
