//! Packets of rays, and what they hit.

use glam::Vec3A;

use crate::lanes::{Ints, Isa, Mask, Real, Wide, Wide3};

/// A bound on the relative error of the few operations that place a point.
pub const ROUNDING_ERROR: f32 = 1e-6;
/// The share of its distance by which one of two surfaces in the same place is put before the other.
pub const TIE_BIAS: f32 = 2e-5;

/// A ray for each lane.
#[derive(Clone, Copy)]
pub struct Rays<I: Isa> {
    /// Where they start.
    pub origin: Wide3<I>,
    /// Which way they go: of length 1 in the world, and of any length in a primitive's own space.
    pub direction: Wide3<I>,
}

impl<I: Isa> Rays<I> {
    /// One lane's origin and direction.
    #[inline(always)]
    pub fn lane(&self, lane: usize) -> (Vec3A, Vec3A) {
        (self.origin.lane(lane).into(), self.direction.lane(lane).into())
    }

    /// The points `distance` along them.
    #[inline(always)]
    pub fn at(&self, distance: Wide<I>) -> Wide3<I> {
        self.origin.add_scaled(self.direction, distance)
    }
}

/// How alike the rays of a packet are, which decides how they go through a BVH.
///
/// It follows from why they were cast, never from the other lanes, so a ray gives the same bits in any packet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Coherence {
    /// They meet much the same boxes, and travel together.
    Coherent,
    /// Each travels alone, through the wide BVH.
    Incoherent,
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
    pub fn record_closer(&mut self, valid: Mask<I>, distance: Wide<I>, primitive: Ints<I>, part: Ints<I>) -> Mask<I> {
        let earlier = primitive.below(self.primitive) | (self.primitive.equals(primitive) & part.below(self.part));
        let kept = valid & distance.above(0.0) & (distance.below(self.t_max) | (distance.equals(self.t_max) & earlier));
        self.t_max.set(kept, distance);
        self.primitive.set(kept, primitive);
        self.part.set(kept, part);
        kept
    }

    /// Keeps those hits of `mesh`, which each lane's `primitive` gave alone, that are the nearest yet.
    #[inline(always)]
    pub fn record_mesh(&mut self, mesh: &Self, distance_bias: Wide<I>, primitive: Ints<I>) {
        let kept = self.record_closer(mesh.found(), mesh.t_max * distance_bias, primitive, mesh.part);
        self.weights[0].set(kept, mesh.weights[0]);
        self.weights[1].set(kept, mesh.weights[1]);
    }
}

/// The height of the pixel that a ray stands for, measured as the viewpoint's `half_height` is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PixelSpread(pub Option<f32>);

impl PixelSpread {
    /// For a ray that reads maps unfiltered.
    pub const NONE: Self = Self(None);
}
