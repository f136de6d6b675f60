//! Meshes in trees, kept from one picture to the next.

use std::collections::HashMap;
use std::sync::{Arc, OnceLock, Weak};

use glam::Vec3;
use rayon::prelude::*;

use super::rays::{Hits, Rays};
use super::tree::{Item, Tree, Walk};
use crate::geometry::{Geometry, Mesh};
use crate::lanes::{Ints, Isa, Wide, Wide3, vectorized};
use crate::optics::{Real, Vector};

/// A mesh's triangles, sorted into a tree.
#[derive(Debug)]
pub struct Triangles {
    tree: Tree,
    /// In the tree's order: the corners, and the place in the mesh.
    sorted: Vec<([Vec3; 3], u32)>,
    areas: OnceLock<Vec<f64>>,
}

/// The trees of the meshes that some stage still holds.
#[derive(Default)]
pub struct Forest(HashMap<u64, (Weak<Geometry>, Arc<Triangles>)>);

impl Forest {
    /// The tree of `geometry`, built if it is new.
    pub fn of(&mut self, geometry: &Arc<Geometry>) -> Arc<Triangles> {
        self.0.entry(geometry.id()).or_insert_with(|| planted(geometry)).1.clone()
    }

    /// Drops the trees of meshes that are gone, and builds those of `wanted` that are new, side by side.
    pub fn tend<'a>(&mut self, wanted: impl Iterator<Item = &'a Arc<Geometry>>) {
        self.0.retain(|_, (geometry, _)| geometry.strong_count() > 0);
        let new: HashMap<_, _> = wanted.map(|it| (it.id(), it)).filter(|(id, _)| !self.0.contains_key(id)).collect();
        self.0.par_extend(new.into_par_iter().map(|(id, geometry)| (id, planted(geometry))));
    }
}

fn planted(geometry: &Arc<Geometry>) -> (Weak<Geometry>, Arc<Triangles>) {
    (Arc::downgrade(geometry), Arc::new(Triangles::new(geometry.mesh())))
}

/// The normal of a triangle's front, with 1 as its largest component so that nothing overflows.
#[inline(always)]
pub fn face_normal([a, b, c]: [Vec3; 3]) -> Vec3 {
    let normal = (b - a).cross(c - a);
    normal * normal.abs().max_element().recip()
}

impl Triangles {
    fn new(mesh: &Mesh) -> Self {
        let item = |triangle: usize| {
            let [a, b, c] = mesh.corners(triangle);
            Item { min: a.min(b).min(c), id: triangle as u32, max: a.max(b).max(c) }
        };
        let mut items: Vec<_> = (0..mesh.triangles.len()).into_par_iter().with_min_len(4096).map(item).collect();
        let tree = Tree::new(&mut items, 4);
        let sorted = items.par_iter().with_min_len(4096).map(|item| (mesh.corners(item.id as usize), item.id));
        Self { tree, sorted: sorted.collect(), areas: OnceLock::new() }
    }

    /// The corners of the triangle that a hit calls `part`, and its place in the mesh.
    pub fn part(&self, part: usize) -> ([Vec3; 3], usize) {
        (self.sorted[part].0, self.sorted[part].1 as usize)
    }

    /// The area of all parts up to and including each.
    pub fn running_areas(&self) -> &[f64] {
        self.areas.get_or_init(|| {
            let running = self.sorted.iter().scan(0.0, |sum, ([a, b, c], _)| {
                *sum += 0.5 * (b - a).as_dvec3().cross((c - a).as_dvec3()).length();
                Some(*sum)
            });
            running.collect()
        })
    }

    /// Offers `hits` where `rays`, in the mesh's space, meet it. With `ANY`, a ray stops at whichever it finds first.
    ///
    /// Each corner is projected along the ray on its own, so neighbours see the very same edge and leave no crack
    /// (after Woop, Benthin and Wald 2013).
    #[inline(never)]
    pub fn intersect<I: Isa, const ANY: bool>(&self, rays: &Rays<I>, body: u32, handicap: f32, hits: &mut Hits<I>) {
        vectorized!(I, {
            let (across, up) = rays.direction.unit().tangents();
            let mut walk = Walk::new(&self.tree, rays);
            while let Some(leaf) = walk.next(hits.reach) {
                for (part, &(corners, _)) in leaf.clone().zip(&self.sorted[leaf]) {
                    let mut flat = [(Wide::from(0.0), Wide::from(0.0)); 3];
                    for (flat, corner) in flat.iter_mut().zip(corners) {
                        let offset = Wide3::from(corner) - rays.origin;
                        *flat = (offset.dot(across), offset.dot(up));
                    }
                    // These must not be fused: two rounded products keep their order, and so the sign is never wrong.
                    let [(ax, ay), (bx, by), (cx, cy)] = flat;
                    let (u, v, w) = (bx * cy - by * cx, cx * ay - cy * ax, ax * by - ay * bx);
                    let one_sign = u.min(v).min(w).at_least(0.0) | !u.max(v).max(w).above(0.0);
                    let inside = one_sign & (u + v + w).abs().above(0.0) & hits.reach.above(0.0);
                    if !inside.any() {
                        continue;
                    }
                    let normal = Wide3::from(face_normal(corners));
                    let distance = normal.dot(Wide3::from(corners[0]) - rays.origin) / normal.dot(rays.direction);
                    let kept = hits.offer(inside, distance * handicap, body, Ints::from(part as u32));
                    if ANY {
                        hits.reach.set(kept, -1.0);
                    } else {
                        let share = (u + v + w).recip();
                        hits.weights[0].set(kept, v * share);
                        hits.weights[1].set(kept, w * share);
                    }
                }
            }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Primitive;

    #[test]
    fn a_tree_is_built_once_and_goes_with_its_mesh() {
        let (mut forest, geometry) = (Forest::default(), Arc::new(Geometry::from_primitive(Primitive::Cone(8))));
        let tree = Arc::downgrade(&forest.of(&geometry));
        forest.tend([].into_iter());
        assert!(tree.ptr_eq(&Arc::downgrade(&forest.of(&geometry))));
        drop(geometry);
        forest.tend([].into_iter());
        assert_eq!(tree.strong_count(), 0);
    }
}
