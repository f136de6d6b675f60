//! The shapes that have an equation, each met by rays in its own space.

use super::rays::{ROUNDING_ERROR, Rays};
use crate::lanes::{Ints, Isa, Mask, Real, Vector, Wide, Wide3};

/// Which rays meet a shape, how far along, and on what part.
pub type Solution<I> = (Mask<I>, Wide<I>, Ints<I>);

/// The unit sphere, measured from a `pivot` whose squared length is 1 + `level`; nothing if no `active` ray meets it.
#[inline(always)]
pub fn sphere<I: Isa>(rays: &Rays<I>, pivot: Wide3<I>, level: Wide<I>, active: Mask<I>) -> Option<Solution<I>> {
    let (Rays { origin, direction }, from_center) = (*rays, rays.origin + pivot);
    let (a, b) = (direction.dot(direction), from_center.dot(direction));
    let (c, inv_dir) = (origin.dot(from_center + pivot) + level, a.recip());
    // From afar b² and ac cancel, but the nearest approach does not (Haines et al., "Precision Improvements for
    // Ray/Sphere Intersection", 2019).
    let nearest = from_center.add_scaled(direction, -b * inv_dir);
    let square = (b * b - a * c).select(c.below(1.0), a * nearest.dot(nearest).one_minus());
    let valid = square.at_least(0.0) & (b.below(0.0) | c.below(0.0)) & active;
    if !valid.any() {
        return None;
    }
    let q = -(b + square.sqrt().copysign(b));
    let (one, other) = (c / q, q * inv_dir);
    Some((valid, one.min(other).select(one.min(other).above(0.0), one.max(other)), Ints::from(1)))
}

/// The unit square that faces +Y.
#[inline(always)]
pub fn plane<I: Isa>(Rays { origin, direction }: &Rays<I>) -> Solution<I> {
    let ([x, y, z], [across, up, along]) = (origin.0, direction.0);
    let distance = -y / up;
    // A hair too large, so that planes that meet leave no crack.
    let half = x.abs().max(z.abs()).mul_add(ROUNDING_ERROR, 0.5 + ROUNDING_ERROR);
    (across.mul_add(distance, x).abs().max(along.mul_add(distance, z).abs()).below(half), distance, Ints::from(1))
}

/// The unit cube. Its parts are the axes of its sides.
#[inline(always)]
pub fn cube<I: Isa>(Rays { origin, direction }: &Rays<I>) -> Solution<I> {
    let (mut near, mut far) = (Wide::from(f32::NEG_INFINITY), Wide::from(f32::INFINITY));
    let [mut part, mut far_part] = [Ints::from(1); 2];
    for axis in 0..3 {
        let inv_dir = direction.0[axis].recip();
        let half = Wide::from(0.5).copysign(inv_dir);
        let (enter, leave) = ((-half - origin.0[axis]) * inv_dir, (half - origin.0[axis]) * inv_dir);
        part.set(enter.above(near), axis as u32);
        far_part.set(leave.below(far), axis as u32);
        (near, far) = (enter.max(near), leave.min(far));
    }
    part.set(!near.above(0.0), far_part);
    (far.at_least(near), near.select(near.above(0.0), far), part)
}
