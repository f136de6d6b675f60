//! A BVH with eight children to a node, for rays that have nothing in common and so travel alone.
//!
//! Wald, Benthin and Boulos, "Getting Rid of Packets: Efficient SIMD Single-Ray Traversal using Multi-branching
//! BVHs", 2008.

use std::mem::MaybeUninit;
use std::ops::Range;

use glam::Vec3A;

use super::bvh::{Bvh, LEAST_COMPONENT, MOST_DEPTH, Node};
use super::rays::ROUNDING_ERROR;
use crate::lanes::{Eight, Isa};

/// Marks a child as the number of a leaf, rather than of a node.
const LEAF: u32 = 1 << 31;

#[derive(Clone, Debug)]
#[repr(align(64))]
struct WideNode {
    /// For each axis, the children's least and greatest coordinates. An unused child's box is inside out.
    planes: [[[f32; 8]; 2]; 3],
    children: [u32; 8],
}

/// The hierarchy. Its items are in the order of the binary one that it was made from.
#[derive(Debug)]
pub struct WideBvh {
    nodes: Vec<WideNode>,
    /// The items of each leaf.
    pub leaves: Vec<Range<u32>>,
}

impl WideBvh {
    /// Collapses `bvh`. Any subtree of at most `leaf_size` items becomes one leaf.
    pub fn new(bvh: &Bvh, leaf_size: usize) -> Self {
        let mut wide = Self { nodes: Vec::new(), leaves: Vec::new() };
        wide.collapse(bvh, bvh.root().into_iter().collect(), leaf_size);
        wide
    }

    /// Opens the largest of `members` until there are eight, and gives the number of the node around them.
    fn collapse<'a>(&mut self, bvh: &'a Bvh, mut members: Vec<&'a Node>, leaf_size: usize) -> u32 {
        let inner = |node: &Node| bvh.children(node).filter(|_| bvh.items(node).len() > leaf_size);
        let mut leaves = Vec::new();
        while members.len() + leaves.len() < 8 {
            members.sort_by(|a, b| a.half_area().total_cmp(&b.half_area()));
            let Some(largest) = members.pop() else { break };
            match inner(largest) {
                Some(pair) => members.extend(pair),
                None => leaves.push(largest),
            }
        }
        let at = self.nodes.len();
        self.nodes.push(WideNode { planes: [[[f32::INFINITY; 8], [f32::NEG_INFINITY; 8]]; 3], children: [LEAF; 8] });
        for (place, member) in members.into_iter().rev().chain(leaves).enumerate() {
            self.nodes[at].children[place] = match inner(member) {
                Some(pair) => self.collapse(bvh, pair.iter().collect(), leaf_size),
                None => {
                    let items = bvh.items(member);
                    self.leaves.push(items.start as u32..items.end as u32);
                    LEAF | (self.leaves.len() as u32 - 1)
                }
            };
            for (axis, [min, max]) in self.nodes[at].planes.iter_mut().enumerate() {
                (min[place], max[place]) = (member.min[axis], member.max[axis]);
            }
        }
        at as u32
    }
}

/// Room for the children that a traversal has put off: the bits of the distance, then the child. It is left
/// unwritten, since clearing it would take as long as most traversals do.
pub struct Stack([MaybeUninit<u64>; 7 * MOST_DEPTH + 8]);

impl Stack {
    /// The room.
    #[inline(always)]
    pub fn new() -> Self {
        Self([MaybeUninit::uninit(); _])
    }
}

/// One ray on its way through a [`WideBvh`].
pub struct SingleTraversal<'a, I: Isa> {
    nodes: &'a [WideNode],
    stack: &'a mut Stack,
    /// So many of the stack's first entries have been written.
    count: usize,
    inv_dir: [Eight<I>; 3],
    to_near: [Eight<I>; 3],
    to_far: [Eight<I>; 3],
    /// For each axis, whether the ray meets the greater plane first.
    is_falling: [bool; 3],
}

impl<'a, I: Isa> SingleTraversal<'a, I> {
    /// A ray at the root of `bvh`. Its start is blurred by its rounding error, so no box is missed.
    #[inline(always)]
    pub fn new(bvh: &'a WideBvh, origin: Vec3A, direction: Vec3A, stack: &'a mut Stack) -> Self {
        let least = Vec3A::splat(direction.abs().max_element() * LEAST_COMPONENT);
        let inv_dir = direction.abs().max(least).copysign(direction).recip();
        let start = -origin * inv_dir;
        let (blur, signs) = (start.abs() * (2.0 * ROUNDING_ERROR), direction.is_negative_bitmask());
        stack.0[0].write(0);
        Self {
            nodes: &bvh.nodes,
            stack,
            count: usize::from(!bvh.leaves.is_empty()),
            inv_dir: splat(inv_dir),
            to_near: splat(start - blur),
            to_far: splat(start + blur),
            is_falling: [signs & 1 != 0, signs & 2 != 0, signs & 4 != 0],
        }
    }

    /// The next leaf that the ray enters within `t_max`: the nearest first, or with `ANY` in no order.
    #[inline(always)]
    pub fn next<const ANY: bool>(&mut self, t_max: f32) -> Option<usize> {
        'waiting: loop {
            self.count = self.count.checked_sub(1)?;
            let mut entry = self.entry(self.count);
            if !ANY && f32::from_bits((entry >> 32) as u32) > t_max {
                continue;
            }
            while entry as u32 & LEAF == 0 {
                let node = &self.nodes[entry as u32 as usize];
                let (distances, mut entered) = self.enter(node, t_max);
                if entered == 0 {
                    continue 'waiting;
                }
                let first = self.count;
                entry = take_child::<ANY>(node, &distances, &mut entered);
                while entered != 0 {
                    let other = take_child::<ANY>(node, &distances, &mut entered);
                    let (mut place, farther) = (self.count, if ANY { other } else { entry.max(other) });
                    if !ANY {
                        entry = entry.min(other);
                        while place > first && self.entry(place - 1) < farther {
                            self.stack.0[place] = self.stack.0[place - 1];
                            place -= 1;
                        }
                    }
                    self.stack.0[place].write(farther);
                    self.count += 1;
                }
            }
            return Some((entry as u32 & !LEAF) as usize);
        }
    }

    #[inline(always)]
    fn entry(&self, place: usize) -> u64 {
        // SAFETY: every caller's `place` is below what `count` was, and `count` grows only over a written entry.
        unsafe { self.stack.0[place].assume_init() }
    }

    /// Where the ray enters each child's box, and a bit for each that it does enter.
    #[inline(always)]
    fn enter(&self, node: &WideNode, t_max: f32) -> ([f32; 8], u32) {
        let [mut near, mut far] = [self.to_near, self.to_far];
        for axis in 0..3 {
            let (planes, is_falling) = (&node.planes[axis], self.is_falling[axis]);
            near[axis] = Eight::load(&planes[usize::from(is_falling)]).mul_add(self.inv_dir[axis], near[axis]);
            far[axis] = Eight::load(&planes[usize::from(!is_falling)]).mul_add(self.inv_dir[axis], far[axis]);
        }
        let near = near[0].max(near[1]).max(Eight::splat(0.0).max(near[2]));
        let far = far[0].min(far[1]).min(Eight::splat(t_max).min(far[2]));
        (near.to_array(), near.at_most(far))
    }
}

/// Removes the first of the `entered` children, and gives it as an entry for the stack.
#[inline(always)]
fn take_child<const ANY: bool>(node: &WideNode, distances: &[f32; 8], entered: &mut u32) -> u64 {
    let place = entered.trailing_zeros() as usize % 8;
    *entered &= *entered - 1;
    u64::from(node.children[place]) | if ANY { 0 } else { u64::from(distances[place].to_bits()) << 32 }
}

#[inline(always)]
fn splat<I: Isa>(vector: Vec3A) -> [Eight<I>; 3] {
    [Eight::splat(vector.x), Eight::splat(vector.y), Eight::splat(vector.z)]
}
