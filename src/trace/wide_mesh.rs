//! A mesh as rays that travel alone see it: eight boxes or eight triangles at a time.

use std::cell::RefCell;

use glam::{Vec3, Vec3A};

use super::bvh::Bvh;
use super::rays::{Hits, Rays, TIE_BIAS};
use super::stream::{LaneSlabs, Stream, Visit};
use super::wide_bvh::{WideBvh, WideNode};
use crate::lanes::{Eight, Ints, Isa, LANES, Mask, Real, Vector, Wide, Wide3, vectorized};

/// The hierarchy, and the triangles of each of its leaves.
#[derive(Debug)]
pub struct WideMesh {
    nodes: Vec<WideNode>,
    leaves: Vec<Leaf>,
}

#[derive(Debug)]
#[repr(C, align(64))]
struct Leaf {
    /// By axis, then by corner. Unused places hold NaN.
    corners: [[[f32; 8]; 3]; 3],
    /// What a hit calls its first triangle.
    first: u32,
}

/// Some triangles of a leaf that the line of a ray goes through.
#[derive(Clone, Copy, Default)]
struct Crossing {
    /// Each corner's weight, not yet scaled to a sum of 1.
    weights: [[f32; 8]; 3],
    visit: Visit,
    places: u32,
}

#[derive(Default)]
struct Room {
    stream: Stream,
    crossings: [Crossing; 32],
}

thread_local! {
    static ROOM: RefCell<Box<Room>> = RefCell::default();
}

impl WideMesh {
    /// That of the triangles that are `sorted` into `bvh`.
    pub fn new(bvh: &Bvh, sorted: &[([Vec3; 3], u32)]) -> Self {
        let WideBvh { nodes, leaves } = WideBvh::new(bvh, 8);
        let leaf = |parts: &std::ops::Range<u32>| {
            let mut leaf = Leaf { corners: [[[f32::NAN; 8]; 3]; 3], first: parts.start };
            for (place, (corners, _)) in sorted[parts.start as usize..parts.end as usize].iter().enumerate() {
                for (axis, corner) in (0..3).flat_map(|axis| (0..3).map(move |corner| (axis, corner))) {
                    leaf.corners[axis][corner][place] = corners[corner][axis];
                }
            }
            leaf
        };
        Self { nodes, leaves: leaves.iter().map(leaf).collect() }
    }

    /// Where each ray first meets its own lane's mesh, in that mesh's space, within `t_max`. With `ANY`, only
    /// [`Hits::found`] means anything.
    #[inline(never)]
    pub fn intersect<I: Isa, const ANY: bool>(meshes: &[&Self; LANES], rays: &Rays<I>, t_max: &Wide<I>) -> Hits<I> {
        ROOM.with_borrow_mut(|room| {
            vectorized!(I, {
                let (Room { stream, crossings }, active) = (&mut **room, t_max.above(0.0));
                let (slabs, shear, mut hits) = (LaneSlabs::new(rays), Shear::new(rays), Hits::within(*t_max, active));
                let (mut trees, mut reach) = ([&meshes[0].nodes[..]; LANES], hits.t_max);
                for (tree, mesh) in trees.iter_mut().zip(meshes) {
                    *tree = &mesh.nodes;
                }
                stream.start(active);
                while let visits @ [_, ..] = stream.next(&trees, &slabs, &reach) {
                    for visits in visits.chunks(crossings.len()) {
                        let mut count = 0;
                        for &visit in visits {
                            let crossing = shear.cross(visit, &meshes[visit.lane()].leaves[visit.number()]);
                            crossings[count % crossings.len()] = crossing;
                            count += usize::from(crossing.places != 0);
                        }
                        for crossing in &crossings[..count] {
                            let (lane, number) = (crossing.visit.lane(), crossing.visit.number());
                            if crossing.record::<I, ANY>(&meshes[lane].leaves[number], rays, &mut hits) {
                                // Every tie must be seen, so that the order of the visits settles none.
                                reach[lane] = if ANY { -1.0 } else { hits.t_max[lane] * (1.0 + TIE_BIAS) };
                            }
                        }
                    }
                }
                hits
            })
        })
    }
}

impl Crossing {
    /// Offers `hits` its triangles, and says whether one was kept.
    #[inline(always)]
    fn record<I: Isa, const ANY: bool>(&self, leaf: &Leaf, rays: &Rays<I>, hits: &mut Hits<I>) -> bool {
        let (lane, mut left, mut is_kept) = (self.visit.lane(), self.places, false);
        let (origin, direction) = rays.lane(lane);
        while left != 0 {
            let place = left.trailing_zeros() as usize % 8;
            left &= left - 1;
            let [x, y, z] = &leaf.corners;
            let a = Vec3A::new(x[0][place], y[0][place], z[0][place]);
            let b = Vec3A::new(x[1][place], y[1][place], z[1][place]);
            let c = Vec3A::new(x[2][place], y[2][place], z[2][place]);
            let normal = (b - a).cross(c - a);
            let normal = normal / normal.abs().max_element();
            let (distance, part) = (normal.dot(a - origin) / normal.dot(direction), leaf.first + place as u32);
            let [u, v, w] = [self.weights[0][place], self.weights[1][place], self.weights[2][place]];
            if distance > 0.0 && (distance, part) < (hits.t_max[lane], hits.part[lane]) && u + v + w != 0.0 {
                (hits.primitive[lane], is_kept) = (0, true);
                if !ANY {
                    (hits.t_max[lane], hits.part[lane]) = (distance, part);
                    (hits.weights[0][lane], hits.weights[1][lane]) = (v / (u + v + w), w / (u + v + w));
                }
            }
        }
        is_kept
    }
}

/// For each ray, the space in which it runs from the origin along Z.
struct Shear<I: Isa> {
    /// The mesh's axes that stand for X, Y and Z. The last is the ray's greatest.
    axes: [Ints<I>; 3],
    start: Wide3<I>,
    slopes: [Wide<I>; 2],
}

impl<I: Isa> Shear<I> {
    #[inline(always)]
    fn new(Rays { origin, direction }: &Rays<I>) -> Self {
        let size = direction.abs();
        let greatest = [size.0[0].at_least(size.max_element()), size.0[1].at_least(size.max_element())];
        let (numbers, [x, y, z]) = (Wide3::from(Vec3::new(0.0, 1.0, 2.0)), rotated(*direction, greatest).0);
        let ([a, b, c], scale) = (rotated(numbers, greatest).0, -z.recip());
        let axes = [a.to_ints(), b.to_ints(), c.to_ints()];
        Self { axes, start: rotated(*origin, greatest), slopes: [x * scale, y * scale] }
    }

    /// The test of [`super::triangles::TriangleBvh::intersect`], for one ray and eight triangles.
    #[inline(always)]
    fn cross(&self, visit: Visit, leaf: &Leaf) -> Crossing {
        let (lane, zero) = (visit.lane(), Eight::<I>::splat(0.0));
        let mut offsets = [[zero; 3]; 3];
        for (axis, offsets) in offsets.iter_mut().enumerate() {
            for (offset, corner) in offsets.iter_mut().zip(&leaf.corners[self.axes[axis][lane] as usize]) {
                *offset = Eight::load(corner) - Eight::splat(self.start.0[axis][lane]);
            }
        }
        let [x, y, depths] = offsets;
        let mut flat = [x, y];
        for (axis, flat) in flat.iter_mut().enumerate() {
            for (flat, depth) in flat.iter_mut().zip(depths) {
                *flat = depth.mul_add(Eight::splat(self.slopes[axis][lane]), *flat);
            }
        }
        let [[ax, bx, cx], [ay, by, cy]] = flat;
        let (u, v, w) = (bx * cy - by * cx, cx * ay - cy * ax, ax * by - ay * bx);
        let places = zero.at_most(u.min(v).min(w)) | u.max(v).max(w).at_most(zero);
        Crossing { weights: [u.to_array(), v.to_array(), w.to_array()], visit, places }
    }
}

/// `vector` with its components turned until the last is X, where `is_x`, or else Y, where `is_y`.
#[inline(always)]
fn rotated<I: Isa>(vector: Wide3<I>, [is_x, is_y]: [Mask<I>; 2]) -> Wide3<I> {
    let [x, y, z] = vector.0;
    Wide3([y, z, x]).select(is_x, Wide3([z, x, y]).select(is_y, vector))
}
