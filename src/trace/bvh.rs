//! A bounding volume hierarchy, over a mesh's triangles or a world's primitives, and a packet's traversal through it.

use std::ops::Range;

use glam::{Affine3A, Vec3, Vec3A};

use super::rays::{ROUNDING_ERROR, Rays};
use crate::geometry::Bounds;
use crate::lanes::{Isa, Mask, Real, Vector, Wide};
use crate::picture::Progress;

const BINS: usize = 16;
/// From this depth on, items are halved by count, which bounds the depth.
const HALVING_DEPTH: usize = 36;
/// No leaf lies deeper.
pub const MOST_DEPTH: usize = HALVING_DEPTH + 28;
/// No component of a direction counts as less than this share of the greatest, since 0 would give ∞ − ∞.
pub const LEAST_COMPONENT: f32 = 1e-18;
/// Fewer items than this are not worth another thread.
const PARALLEL_ITEMS: usize = 1 << 14;

/// A box, in the form that is quickest to merge.
#[derive(Clone, Copy, Debug)]
struct Aabb {
    min: Vec3A,
    max: Vec3A,
}

impl Aabb {
    const EMPTY: Self = Self { min: Vec3A::INFINITY, max: Vec3A::NEG_INFINITY };

    fn union(self, other: Self) -> Self {
        Self { min: self.min.min(other.min), max: self.max.max(other.max) }
    }

    fn half_area(self) -> f32 {
        let size = (self.max - self.min).max(Vec3A::ZERO);
        size.x * (size.y + size.z) + size.y * size.z
    }
}

/// Something to be sorted into a BVH.
#[derive(Clone, Copy, Debug)]
pub struct BuildItem {
    /// The least corner of its box.
    pub min: Vec3,
    /// What its owner calls it.
    pub id: u32,
    /// The greatest corner.
    pub max: Vec3,
}

impl BuildItem {
    fn aabb(&self) -> Aabb {
        Aabb { min: self.min.into(), max: self.max.into() }
    }
}

/// A box around a run of items, or around two more nodes.
#[derive(Clone, Copy, Debug, Default)]
pub struct Node {
    /// The least corner.
    pub min: Vec3,
    /// The greatest corner.
    pub max: Vec3,
    /// The first item, or the place of the pair.
    at: u32,
    /// How many items; 0 for a pair.
    count: u32,
}

impl Node {
    /// Half its box's area.
    pub fn half_area(&self) -> f32 {
        Aabb { min: self.min.into(), max: self.max.into() }.half_area()
    }
}

/// The hierarchy.
#[derive(Debug)]
pub struct Bvh {
    root: Option<Node>,
    pairs: Vec<[Node; 2]>,
}

impl Bvh {
    /// Sorts `items` into leaves of at most `leaf`; none if it was cancelled. Traversals give ranges of that new order.
    pub fn new(items: &mut [BuildItem], leaf: usize, progress: &Progress) -> Option<Self> {
        let mut pairs = Vec::new();
        let root = (!items.is_empty()).then(|| build(items, 0, 0, leaf, &mut pairs, progress));
        (!progress.is_cancelled()).then_some(Self { root, pairs })
    }

    /// The node around everything; none if there are no items.
    pub fn root(&self) -> Option<&Node> {
        self.root.as_ref()
    }

    /// The two nodes within `node`; none for a leaf.
    pub fn children(&self, node: &Node) -> Option<&[Node; 2]> {
        (node.count == 0).then(|| &self.pairs[node.at as usize])
    }

    /// All the items within `node`.
    pub fn items(&self, node: &Node) -> Range<usize> {
        let [first, last] = [0, 1].map(|side| {
            let mut end = node;
            while let Some(pair) = self.children(end) {
                end = &pair[side];
            }
            end
        });
        first.at as usize..(last.at + last.count) as usize
    }

    /// A box around all items after `transform`: that of the nodes `depth` levels below `node`.
    pub fn bounds(&self, node: &Node, transform: &Affine3A, depth: u32) -> Bounds {
        match self.children(node).filter(|_| depth > 0) {
            Some([a, b]) => self.bounds(a, transform, depth - 1).union(self.bounds(b, transform, depth - 1)),
            None => Bounds { min: node.min, max: node.max }.transformed(transform),
        }
    }
}

fn build(
    items: &mut [BuildItem],
    first: usize,
    depth: usize,
    leaf: usize,
    pairs: &mut Vec<[Node; 2]>,
    progress: &Progress,
) -> Node {
    if progress.is_cancelled() {
        return Node::default();
    }
    if items.len() <= leaf {
        let Aabb { min, max } = items.iter().map(BuildItem::aabb).fold(Aabb::EMPTY, Aabb::union);
        let margin = 2.0 * ROUNDING_ERROR * min.abs().max(max.abs()).max_element();
        let (min, max) = ((min - margin).into(), (max + margin).into());
        return Node { min, max, at: first as u32, count: items.len() as u32 };
    }
    let middle = (depth < HALVING_DEPTH).then(|| partition_sah(items)).flatten().unwrap_or(items.len() / 2);
    let (left, right) = items.split_at_mut(middle);
    let at = pairs.len();
    pairs.push(Default::default());
    let pair @ [a, b] = if left.len().min(right.len()) < PARALLEL_ITEMS {
        [
            build(left, first, depth + 1, leaf, pairs, progress),
            build(right, first + middle, depth + 1, leaf, pairs, progress),
        ]
    } else {
        let mut apart = Vec::new();
        let (left, right) = rayon::join(
            || build(left, first, depth + 1, leaf, pairs, progress),
            || build(right, first + middle, depth + 1, leaf, &mut apart, progress),
        );
        let shift = pairs.len() as u32;
        let shifted = |node: Node| Node { at: node.at + if node.count == 0 { shift } else { 0 }, ..node };
        pairs.extend(apart.into_iter().map(|pair| pair.map(shifted)));
        [left, shifted(right)]
    };
    pairs[at] = pair;
    Node { min: a.min.min(b.min), max: a.max.max(b.max), at: at as u32, count: 0 }
}

/// Partitions `items` by the binned surface area heuristic along their longest axis, and says where; nowhere if they
/// coincide. Wald, "On Fast Construction of SAH-based Bounding Volume Hierarchies", 2007.
fn partition_sah(items: &mut [BuildItem]) -> Option<usize> {
    // A sample finds as good a plane as all of them would.
    let sample = || items.iter().step_by(items.len() / 256 * 2 + 1);
    let centers = sample().map(|item| Vec3A::from(item.min + item.max));
    let span = centers.fold(Aabb::EMPTY, |span, at| span.union(Aabb { min: at, max: at }));
    let axis = (span.max - span.min).max_position();
    let (start, length) = (span.min[axis], span.max[axis] - span.min[axis]);
    let count = items.len().min(BINS);
    let scale = count as f32 / length;
    // Items longer than the row of all centres, such as a floor, go in a last bin, where they are easily split off.
    let bin_of = |item: &BuildItem| {
        let (min, max) = (item.min[axis], item.max[axis]);
        if max - min > length { count } else { (((min + max - start) * scale) as u32 as usize).min(count - 1) }
    };
    let mut bins = [(Aabb::EMPTY, 0.0); BINS + 1];
    for item in sample() {
        let (aabb, count) = &mut bins[bin_of(item)];
        (*aabb, *count) = (aabb.union(item.aabb()), *count + 1.0);
    }
    let mut costs = [0.0; BINS + 1];
    let (mut below, mut above) = ((Aabb::EMPTY, 0.0), (Aabb::EMPTY, 0.0));
    for step in 0..count {
        for (side, bin, plane) in [(&mut below, step, step), (&mut above, count - step, count - step - 1)] {
            *side = (side.0.union(bins[bin].0), side.1 + bins[bin].1);
            costs[plane] += if side.1 > 0.0 { side.0.half_area() * side.1 } else { f32::INFINITY };
        }
    }
    let plane = (0..count).min_by(|&a, &b| costs[a].total_cmp(&costs[b]))?;
    if !costs[plane].is_finite() {
        // Nothing but long items: their centres still give an order.
        let (middle, center) = (items.len() / 2, |item: &BuildItem| item.min[axis] + item.max[axis]);
        items.select_nth_unstable_by(middle, |a, b| center(a).total_cmp(&center(b)));
        return None;
    }
    let mut middle = 0;
    for index in 0..items.len() {
        // Swapping either way spares a branch that nothing could predict.
        let goes_left = bin_of(&items[index]) <= plane;
        items.swap(middle, index);
        middle += usize::from(goes_left);
    }
    Some(middle)
}

/// A packet on its way through a BVH, nearest leaves first.
pub struct Traversal<'a, I: Isa> {
    pairs: &'a [[Node; 2]],
    slabs: Slabs<I>,
    waiting: [Option<&'a Node>; MOST_DEPTH],
    count: usize,
}

impl<'a, I: Isa> Traversal<'a, I> {
    /// `rays` at the root of `bvh`.
    #[inline(always)]
    pub fn new(bvh: &'a Bvh, rays: &Rays<I>) -> Self {
        let mut waiting = [None; MOST_DEPTH];
        waiting[0] = bvh.root.as_ref();
        Self { pairs: &bvh.pairs, slabs: Slabs::new(rays), waiting, count: 1 }
    }

    /// The items of the next leaf that a ray enters within its `t_max`. A negative `t_max` enters nothing.
    #[inline(always)]
    pub fn next(&mut self, t_max: Wide<I>) -> Option<Range<usize>> {
        'waiting: loop {
            self.count = self.count.checked_sub(1)?;
            let mut node = self.waiting[self.count]?;
            if !self.slabs.enter(node, t_max).1.any() {
                continue;
            }
            while node.count == 0 {
                let [a, b] = &self.pairs[node.at as usize];
                let ((to_a, in_a), (to_b, in_b)) = (self.slabs.enter(a, t_max), self.slabs.enter(b, t_max));
                node = match (in_a.any(), in_b.any()) {
                    (false, false) => continue 'waiting,
                    (true, false) => a,
                    (false, true) => b,
                    (true, true) => {
                        let either = in_a | in_b;
                        let b_first = 2 * (either & to_b.below(to_a)).bits().count_ones() > either.bits().count_ones();
                        let (near, far) = if b_first { (b, a) } else { (a, b) };
                        self.waiting[self.count] = Some(far);
                        self.count += 1;
                        near
                    }
                };
            }
            return Some(node.at as usize..(node.at + node.count) as usize);
        }
    }
}

/// Rays, ready to be tested against boxes. Their starts are blurred by their rounding error, so no box is missed.
pub struct Slabs<I: Isa> {
    inv_dir: [Wide<I>; 3],
    to_min: [Wide<I>; 3],
    to_max: [Wide<I>; 3],
}

impl<I: Isa> Slabs<I> {
    /// Prepares `rays`.
    #[inline(always)]
    pub fn new(Rays { origin, direction }: &Rays<I>) -> Self {
        let least = direction.abs().max_element() * LEAST_COMPONENT;
        let mut inv_dir = *direction;
        for part in &mut inv_dir.0 {
            *part = part.abs().max(least).copysign(*part).recip();
        }
        let blur = origin.abs() * Wide::from(2.0 * ROUNDING_ERROR);
        Self { inv_dir: inv_dir.0, to_min: (-(*origin + blur) * inv_dir).0, to_max: ((blur - *origin) * inv_dir).0 }
    }

    /// Where each ray enters the node's box, and which do.
    #[inline(always)]
    pub fn enter(&self, node: &Node, t_max: Wide<I>) -> (Wide<I>, Mask<I>) {
        let (mut near, mut far) = (Wide::from(0.0), t_max);
        for axis in 0..3 {
            let a = self.inv_dir[axis].mul_add(node.min[axis], self.to_min[axis]);
            let b = self.inv_dir[axis].mul_add(node.max[axis], self.to_max[axis]);
            // In this order, the NaN of a lane with no ray cannot push its negative `t_max` aside.
            (near, far) = (a.min(b).max(near), a.max(b).min(far));
        }
        (near, far.at_least(near))
    }
}
