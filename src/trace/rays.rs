//! Packets of rays, and what they hit.

use crate::lanes::{Ints, Isa, Mask, Real, Wide, Wide3};

/// A bound on the relative error of the few operations that place a point.
pub const ROUNDING_ERROR: f32 = 1e-6;

/// A ray for each lane.
#[derive(Clone, Copy)]
pub struct Rays<I: Isa> {
    /// Where they start.
    pub origin: Wide3<I>,
    /// Which way they go: of length 1 in the world, and of any length in a primitive's own space.
    pub direction: Wide3<I>,
}

/// The nearest hit so far of each ray.
#[derive(Clone, Copy)]
pub struct Hits<I: Isa> {
    /// How far along the ray; before any hit, how far to look. Negative where there is no ray.
    pub t_max: Wide<I>,
    /// The place in the world's list of primitives.
    pub primitive: Ints<I>,
    /// The triangle of a mesh, or the axis of a cube's side.
    pub part: Ints<I>,
    /// The barycentric weights of a triangle's second and third corners.
    pub weights: [Wide<I>; 2],
}

impl<I: Isa> Hits<I> {
    const NOTHING: u32 = u32::MAX;

    /// No hits yet, for the `active` rays.
    #[inline(always)]
    pub fn within(t_max: Wide<I>, active: Mask<I>) -> Self {
        let (primitive, part) = (Ints::from(Self::NOTHING), Ints::from(0));
        Self { t_max: t_max.select(active, -1.0), primitive, part, weights: [Wide::from(0.0); 2] }
    }

    /// The rays that have hit something.
    #[inline(always)]
    pub fn found(&self) -> Mask<I> {
        !self.primitive.equals(Self::NOTHING)
    }

    /// Keeps those `valid` hits that are the nearest yet, and says which. Ties do not depend on who came first.
    #[inline(always)]
    pub fn record_closer(&mut self, valid: Mask<I>, distance: Wide<I>, primitive: u32, part: Ints<I>) -> Mask<I> {
        let earlier =
            Ints::from(primitive).below(self.primitive) | (self.primitive.equals(primitive) & part.below(self.part));
        let kept = valid & distance.above(0.0) & (distance.below(self.t_max) | (distance.equals(self.t_max) & earlier));
        self.t_max.set(kept, distance);
        self.primitive.set(kept, primitive);
        self.part.set(kept, part);
        kept
    }
}

/// The height of the pixel that a ray stands for, measured as the viewpoint's `half_height` is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PixelSpread(pub Option<f32>);

impl PixelSpread {
    /// For any ray but an eye ray.
    pub const NONE: Self = Self(None);
}
