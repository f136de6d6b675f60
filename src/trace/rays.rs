//! Packets of rays, and what they hit.

use crate::lanes::{Ints, Isa, Mask, Wide, Wide3};
use crate::optics::Real;

/// A bound on the relative error of the few operations that place a point.
pub const ROUNDING: f32 = 1e-6;

/// A ray for each lane.
#[derive(Clone, Copy)]
pub struct Rays<I: Isa> {
    /// Where they start.
    pub origin: Wide3<I>,
    /// Which way they go: of length 1 in the world, and of any length in a body's own space.
    pub direction: Wide3<I>,
}

/// The nearest hit so far of each ray.
#[derive(Clone, Copy)]
pub struct Hits<I: Isa> {
    /// How far along the ray; before any hit, how far to look. Negative where there is no ray.
    pub reach: Wide<I>,
    /// The place in the world's list of bodies.
    pub body: Ints<I>,
    /// The triangle of a mesh, or the axis of a cube's side.
    pub part: Ints<I>,
    /// The barycentric weights of a triangle's second and third corners.
    pub weights: [Wide<I>; 2],
}

impl<I: Isa> Hits<I> {
    const NOTHING: u32 = u32::MAX;

    /// No hits yet, for the `active` rays.
    #[inline(always)]
    pub fn within(reach: Wide<I>, active: Mask<I>) -> Self {
        let (body, part) = (Ints::from(Self::NOTHING), Ints::from(0));
        Self { reach: reach.where_else(active, -1.0), body, part, weights: [Wide::from(0.0); 2] }
    }

    /// The rays that have hit something.
    #[inline(always)]
    pub fn found(&self) -> Mask<I> {
        !self.body.equals(Self::NOTHING)
    }

    /// Keeps those `valid` hits that are the nearest yet, and says which. Ties do not depend on who came first.
    #[inline(always)]
    pub fn offer(&mut self, valid: Mask<I>, distance: Wide<I>, body: u32, part: Ints<I>) -> Mask<I> {
        let earlier = Ints::from(body).below(self.body) | (self.body.equals(body) & part.below(self.part));
        let kept = valid & distance.above(0.0) & (distance.below(self.reach) | (distance.equals(self.reach) & earlier));
        self.reach.set(kept, distance);
        self.body.set(kept, body);
        self.part.set(kept, part);
        kept
    }
}
