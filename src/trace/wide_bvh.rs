//! A BVH with eight children to a node, for rays that have nothing in common and so travel alone.
//!
//! Wald, Benthin and Boulos, "Getting Rid of Packets: Efficient SIMD Single-Ray Traversal using Multi-branching
//! BVHs", 2008.

use std::ops::Range;

use glam::Vec3;

use super::bvh::{Bvh, Node};
use crate::lanes::{Eight, Isa};

/// Up to eight children: first those that are nodes, then those that are leaves. Each kind is numbered in a run.
#[derive(Clone, Debug)]
#[repr(C, align(64))]
pub struct WideNode {
    /// For each axis, the children's least coordinates and then their greatest. An unused child's box is inside out.
    pub planes: [[f32; 16]; 3],
    /// Added to a child's place, these give its number as a node and as a leaf. They wrap.
    pub bases: [u32; 2],
    /// A bit for each child that is a node, and for each that is a leaf.
    pub kinds: [u8; 2],
}

impl WideNode {
    const EMPTY: Self = {
        let (low, high) = (f32::INFINITY, f32::NEG_INFINITY);
        let planes = [low, low, low, low, low, low, low, low, high, high, high, high, high, high, high, high];
        Self { planes: [planes; 3], bases: [0; 2], kinds: [0; 2] }
    };
}

/// The hierarchy. Its items are in the order of the binary one that it was made from.
#[derive(Debug)]
pub struct WideBvh {
    /// The root is first.
    pub nodes: Vec<WideNode>,
    /// The items of each leaf.
    pub leaves: Vec<Range<u32>>,
}

impl WideBvh {
    /// Collapses `bvh`. Any subtree of at most `leaf_size` items becomes one leaf.
    pub fn new(bvh: &Bvh, leaf_size: usize) -> Self {
        let mut wide = Self { nodes: vec![WideNode::EMPTY], leaves: Vec::new() };
        wide.collapse(0, bvh, bvh.root().into_iter().collect(), leaf_size);
        wide
    }

    /// Opens the largest of `members` until there are eight, and makes them the children of node `at`.
    fn collapse<'a>(&mut self, at: usize, bvh: &'a Bvh, mut members: Vec<&'a Node>, leaf_size: usize) {
        let inner = |node: &Node| bvh.children(node).filter(|_| bvh.items(node).len() > leaf_size);
        let mut leaves: Vec<_> = members.extract_if(.., |node| inner(node).is_none()).collect();
        while members.len() + leaves.len() < 8 {
            members.sort_by(|a, b| a.half_area().total_cmp(&b.half_area()));
            let Some(pair) = members.pop().and_then(inner) else { break };
            for node in pair {
                if inner(node).is_some() { members.push(node) } else { leaves.push(node) }
            }
        }
        let (first, count) = (self.nodes.len(), members.len());
        let node = &mut self.nodes[at];
        node.bases = [first as u32, (self.leaves.len() as u32).wrapping_sub(count as u32)];
        node.kinds = [(1_u32 << count) - 1, ((1 << leaves.len()) - 1) << count].map(|bits| bits as u8);
        for (place, member) in members.iter().chain(&leaves).enumerate() {
            for (axis, planes) in node.planes.iter_mut().enumerate() {
                (planes[place], planes[8 + place]) = (member.min[axis], member.max[axis]);
            }
        }
        self.leaves.extend(leaves.iter().map(|leaf| bvh.items(leaf)).map(|it| it.start as u32..it.end as u32));
        self.nodes.resize(first + count, WideNode::EMPTY);
        for (at, pair) in (first..).zip(members.into_iter().filter_map(inner)) {
            self.collapse(at, bvh, pair.iter().collect(), leaf_size);
        }
    }

    /// Leaves in the second list the numbers of the leaves whose boxes hold `point`. The first is room to work in.
    #[inline(always)]
    pub fn leaves_around<I: Isa>(&self, point: Vec3, [waiting, found]: &mut [Vec<u32>; 2]) {
        found.clear();
        waiting.push(0);
        while let Some(at) = waiting.pop() {
            let (node, mut inside) = (&self.nodes[at as usize], u32::MAX);
            for (planes, at) in node.planes.iter().zip(point.to_array()) {
                let at = Eight::<I>::splat(at);
                inside &= Eight::load(planes).at_most(at) & at.at_most(Eight::load(&planes[8..]));
            }
            for (kind, list) in [&mut *waiting, &mut *found].into_iter().enumerate() {
                let mut left = inside & u32::from(node.kinds[kind]);
                while left != 0 {
                    list.push(node.bases[kind].wrapping_add(left.trailing_zeros()));
                    left &= left - 1;
                }
            }
        }
    }
}
