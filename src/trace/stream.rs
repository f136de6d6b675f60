//! Rays that each take their own way through a wide BVH, with their steps interleaved.
//!
//! A ray on its own waits for each node to arrive, and the processor guesses wrongly at every other turn. Here all
//! sixteen rays keep their visits on one stack. A batch is taken from its top, and the children that each visit enters
//! are written back with no branch, so many visits are under way at once. The price is that near children do not come
//! before far ones.

use super::bvh::LEAST_COMPONENT;
use super::rays::{ROUNDING_ERROR, Rays};
use super::wide_bvh::WideNode;
use crate::lanes::{Eight, Ints, Isa, LANES, Mask, Real, Vector, Wide, Wide3};

/// How many visits are taken from the stack at a time. Between batches, hits shorten their rays.
const BATCH: usize = 32;
/// What a batch can add to a list, with room for its last write.
const GROWTH: usize = 8 * BATCH + 8;

/// A lane, and a node or a leaf that its ray enters.
#[derive(Clone, Copy, Default)]
pub struct Visit(u32);

impl Visit {
    /// The lane.
    #[inline(always)]
    pub fn lane(self) -> usize {
        self.0 as usize % LANES
    }

    /// The number of the node or leaf.
    #[inline(always)]
    pub fn number(self) -> usize {
        self.0 as usize / LANES
    }
}

/// For each set of children, the places of its members, as they count in a [`Visit`].
static PLACES: Places = {
    let (mut table, mut set) = ([[0; 8]; 256], 0);
    while set < 256 {
        let mut left: usize = set;
        while left != 0 {
            table[set][(set ^ left).count_ones() as usize] = left.trailing_zeros() * LANES as u32;
            left &= left - 1;
        }
        set += 1;
    }
    Places(table)
};

#[repr(align(64))]
struct Places([[u32; 8]; 256]);

/// Rays, ready to be tested against boxes one lane at a time. Their starts are blurred by their rounding error, so no
/// box is missed.
pub struct LaneSlabs<I: Isa> {
    inv_dir: Wide3<I>,
    to_near: Wide3<I>,
    to_far: Wide3<I>,
    /// For each axis, where in a node's planes the ones that the ray meets first begin.
    near_planes: [Ints<I>; 3],
}

impl<I: Isa> LaneSlabs<I> {
    /// Prepares `rays`.
    #[inline(always)]
    pub fn new(Rays { origin, direction }: &Rays<I>) -> Self {
        let least = direction.abs().max_element() * LEAST_COMPONENT;
        let (mut inv_dir, mut near_planes) = (*direction, [Ints::from(0); 3]);
        for (part, planes) in inv_dir.0.iter_mut().zip(&mut near_planes) {
            (*part, *planes) = (part.abs().max(least).copysign(*part).recip(), part.bits() >> 28);
        }
        let start = -*origin * inv_dir;
        let blur = start.abs() * Wide::from(2.0 * ROUNDING_ERROR);
        Self { inv_dir, to_near: start - blur, to_far: start + blur, near_planes }
    }

    /// How far along one lane's ray a box begins, which it is known to enter. `bounds` are its planes on each axis.
    #[inline(always)]
    pub fn distance(&self, lane: usize, bounds: &[[f32; 2]; 3]) -> f32 {
        let mut distance = 0.0;
        for (axis, planes) in bounds.iter().enumerate() {
            let plane = planes[self.near_planes[axis][lane] as usize >> 3 & 1];
            let entry = plane * self.inv_dir.0[axis][lane] + self.to_near.0[axis][lane];
            distance = if entry > distance { entry } else { distance };
        }
        distance
    }

    /// A bit for each child of `node` that one lane's ray enters within `t_max`.
    #[inline(always)]
    fn enter(&self, lane: usize, node: &WideNode, t_max: f32) -> u32 {
        let (mut near, mut far) = (Eight::<I>::splat(0.0), Eight::splat(t_max));
        for (axis, planes) in node.planes.iter().enumerate() {
            let (first, inv_dir) =
                (self.near_planes[axis][lane] as usize & 8, Eight::splat(self.inv_dir.0[axis][lane]));
            near = Eight::load(&planes[first..]).mul_add(inv_dir, Eight::splat(self.to_near.0[axis][lane])).max(near);
            far = Eight::load(&planes[first ^ 8..]).mul_add(inv_dir, Eight::splat(self.to_far.0[axis][lane])).min(far);
        }
        near.at_most(far)
    }
}

/// The visits that are yet to be made. It is kept from packet to packet, to spare clearing its lists.
pub struct Stream {
    waiting: Vec<Visit>,
    count: usize,
    leaves: [Visit; BATCH + GROWTH],
}

impl Default for Stream {
    fn default() -> Self {
        Self { waiting: vec![Visit(0); 4 * GROWTH], count: 0, leaves: [Visit(0); _] }
    }
}

impl Stream {
    /// Puts the `active` lanes at the roots of their trees.
    #[inline(always)]
    pub fn start<I: Isa>(&mut self, active: Mask<I>) {
        let [low, high] = (active.bits() as u16).to_le_bytes();
        self.count = 0;
        for (first, set) in [(0, low), (8, high)] {
            for (visit, place) in self.waiting[self.count..][..8].iter_mut().zip(PLACES.0[usize::from(set)]) {
                *visit = Visit(first + place / LANES as u32);
            }
            self.count += set.count_ones() as usize;
        }
    }

    /// Some more leaves that rays enter within their `t_max`; none once there are no more. Each lane has its own tree.
    #[inline(always)]
    pub fn next<I: Isa>(&mut self, trees: &[&[WideNode]; LANES], slabs: &LaneSlabs<I>, t_max: &Wide<I>) -> &[Visit] {
        let (mut count, mut found) = (self.count, 0);
        while count > 0 && found < BATCH {
            let first = count.saturating_sub(BATCH);
            if self.waiting.len() < first + GROWTH {
                self.waiting.resize(2 * (first + GROWTH), Visit(0));
            }
            let (top, mut batch) = (&mut self.waiting[first..][..GROWTH], [Visit(0); BATCH]);
            batch.copy_from_slice(&top[..BATCH]);
            let (leaves, mut lengths) = (&mut self.leaves[found..][..GROWTH], [0, 0]);
            for visit in &batch[..count - first] {
                let (lane, node) = (visit.lane(), &trees[visit.lane()][visit.number()]);
                let entered = slabs.enter(lane, node, t_max[lane]) as u8;
                for (kind, list) in [&mut *top, &mut *leaves].into_iter().enumerate() {
                    let (set, base) = (entered & node.kinds[kind], node.bases[kind] << LANES.ilog2() | lane as u32);
                    // The remainder changes nothing, but shows the compiler that the list is long enough.
                    let room = &mut list[lengths[kind] % (8 * BATCH)..][..8];
                    for (visit, place) in room.iter_mut().zip(PLACES.0[usize::from(set)]) {
                        *visit = Visit(base.wrapping_add(place));
                    }
                    lengths[kind] += set.count_ones() as usize;
                }
            }
            (count, found) = (first + lengths[0], found + lengths[1]);
        }
        self.count = count;
        &self.leaves[..found]
    }
}
