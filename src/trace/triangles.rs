//! Meshes in BVHs, kept from one picture to the next.

use std::collections::HashMap;
use std::sync::{Arc, OnceLock, Weak};

use glam::{DVec3, Vec3};
use rayon::prelude::*;

use super::bvh::{BuildItem, Bvh, Traversal};
use super::rays::{Hits, Rays};
use super::wide_mesh::WideMesh;
use crate::geometry::{Geometry, Mesh};
use crate::lanes::{Ints, Isa, Real, Vector, Wide, Wide3, vectorized};
use crate::picture::Progress;

/// A mesh's triangles, sorted into a BVH.
#[derive(Debug)]
pub struct TriangleBvh {
    /// The binary hierarchy, which packets use.
    pub bvh: Bvh,
    /// In the BVH's order: the corners, and the place in the mesh.
    sorted: Vec<([Vec3; 3], u32)>,
    areas: OnceLock<Vec<f64>>,
    volume: OnceLock<Option<f64>>,
    wide: OnceLock<WideMesh>,
}

/// A mesh still holds a medium if its openings come to no more than this share of its area, as a scan's do.
const MOST_OPENING: f64 = 0.1;

/// The BVHs of the meshes that some stage still holds.
#[derive(Default)]
pub struct BvhCache(HashMap<u64, (Weak<Geometry>, Arc<TriangleBvh>)>);

impl BvhCache {
    /// The BVH of `geometry`, built if it is new.
    pub fn of(&mut self, geometry: &Arc<Geometry>) -> Arc<TriangleBvh> {
        let build = || build_entry(geometry, &Progress::default()).expect("nothing can cancel this build");
        self.0.entry(geometry.id()).or_insert_with(build).1.clone()
    }

    /// Drops the BVHs of meshes that are gone, and builds those of `wanted` that are new, in parallel.
    /// None if it was cancelled, but those that were finished are kept.
    pub fn update<'a>(&mut self, wanted: impl Iterator<Item = &'a Arc<Geometry>>, progress: &Progress) -> Option<()> {
        self.0.retain(|_, (geometry, _)| geometry.strong_count() > 0);
        let new: HashMap<_, _> = wanted.map(|it| (it.id(), it)).filter(|(id, _)| !self.0.contains_key(id)).collect();
        self.0.par_extend(new.into_par_iter().filter_map(|(id, mesh)| Some((id, build_entry(mesh, progress)?))));
        (!progress.is_cancelled()).then_some(())
    }
}

fn build_entry(geometry: &Arc<Geometry>, progress: &Progress) -> Option<(Weak<Geometry>, Arc<TriangleBvh>)> {
    Some((Arc::downgrade(geometry), Arc::new(TriangleBvh::new(geometry.mesh(), progress)?)))
}

/// The normal of a triangle's front, with 1 as its largest component so that nothing overflows.
#[inline(always)]
pub fn face_normal([a, b, c]: [Vec3; 3]) -> Vec3 {
    let normal = (b - a).cross(c - a);
    normal * normal.abs().max_element().recip()
}

impl TriangleBvh {
    fn new(mesh: &Mesh, progress: &Progress) -> Option<Self> {
        let item = |triangle: usize| {
            let [a, b, c] = mesh.corners(triangle);
            BuildItem { min: a.min(b).min(c), id: triangle as u32, max: a.max(b).max(c) }
        };
        let mut items: Vec<_> = (0..mesh.triangles.len()).into_par_iter().with_min_len(4096).map(item).collect();
        let bvh = Bvh::new(&mut items, 4, progress)?;
        let sorted = items.par_iter().with_min_len(4096).map(|item| (mesh.corners(item.id as usize), item.id));
        Some(Self {
            bvh,
            sorted: sorted.collect(),
            areas: OnceLock::new(),
            volume: OnceLock::new(),
            wide: OnceLock::new(),
        })
    }

    /// The corners of the triangle that a hit calls `part`, and its place in the mesh.
    pub fn part(&self, part: usize) -> ([Vec3; 3], usize) {
        (self.sorted[part].0, self.sorted[part].1 as usize)
    }

    /// The area of all parts up to and including each.
    pub fn area_cdf(&self) -> &[f64] {
        self.areas.get_or_init(|| {
            let running = self.sorted.iter().scan(0.0, |sum, ([a, b, c], _)| {
                *sum += 0.5 * (b - a).as_dvec3().cross((c - a).as_dvec3()).length();
                Some(*sum)
            });
            running.collect()
        })
    }

    /// The volume that it encloses; none if it is open, flat or inside out.
    pub fn volume(&self) -> Option<f64> {
        *self.volume.get_or_init(|| {
            let center = self.bvh.root().map(|root| root.min.midpoint(root.max).as_dvec3())?;
            let (mut volume, mut area, mut opening) = (0.0, 0.0, DVec3::ZERO);
            for (corners, _) in &self.sorted {
                let [a, b, c] = corners.map(|corner| corner.as_dvec3() - center);
                let normal = 0.5 * (b - a).cross(c - a);
                // The area vectors of a closed surface cancel.
                (volume, area, opening) = (volume + a.dot(normal) / 3.0, area + normal.length(), opening + normal);
            }
            (opening.length() <= MOST_OPENING * area && volume > 1e-7 * area.powf(1.5)).then_some(volume)
        })
    }

    /// The same triangles, for rays that travel alone.
    pub fn wide(&self) -> &WideMesh {
        self.wide.get_or_init(|| WideMesh::new(&self.bvh, &self.sorted))
    }

    /// Offers `hits` where `rays`, in the mesh's space, intersect it. With `ANY`, a ray stops at whichever it finds first.
    ///
    /// Each corner is projected along the ray on its own, so neighbours see the very same edge and leave no crack
    /// (after Woop, Benthin and Wald, "Watertight Ray/Triangle Intersection", 2013).
    #[inline(never)]
    pub fn intersect<I: Isa, const ANY: bool>(
        &self,
        rays: &Rays<I>,
        primitive: u32,
        distance_bias: f32,
        hits: &mut Hits<I>,
    ) {
        vectorized!(I, {
            let (across, up) = shear(rays.direction);
            let mut traversal = Traversal::new(&self.bvh, rays);
            while let Some(leaf) = traversal.next(hits.t_max) {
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
                    let inside = one_sign & (u + v + w).abs().above(0.0) & hits.t_max.above(0.0);
                    if !inside.any() {
                        continue;
                    }
                    let normal = Wide3::from(face_normal(corners));
                    let distance = normal.dot(Wide3::from(corners[0]) - rays.origin) / normal.dot(rays.direction);
                    let kept = hits.record_closer(
                        inside,
                        distance * distance_bias,
                        Ints::from(primitive),
                        Ints::from(part as u32),
                    );
                    if ANY {
                        hits.t_max.set(kept, -1.0);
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

/// Two vectors at right angles to `direction`, which shear space along its greatest axis. Unlike a rotation, that
/// loses nothing when a flattened object's own space is stretched a millionfold along one axis.
#[inline(always)]
fn shear<I: Isa>(direction: Wide3<I>) -> (Wide3<I>, Wide3<I>) {
    let ([x, y, z], size, zero, one) = (direction.0, direction.abs(), Wide::from(0.0), Wide::from(1.0));
    let (is_x, is_y) = (size.0[0].at_least(size.max_element()), size.0[1].at_least(size.max_element()));
    let scale = -x.select(is_x, y.select(is_y, z)).recip();
    let (x, y, z) = (x * scale, y * scale, z * scale);
    let across = Wide3([y, one, zero]).select(is_x, Wide3([zero, z, one]).select(is_y, Wide3([one, zero, x])));
    let up = Wide3([z, zero, one]).select(is_x, Wide3([one, x, zero]).select(is_y, Wide3([zero, one, y])));
    (across, up)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::Primitive;

    #[test]
    fn a_cancelled_build_leaves_nothing_half_made() {
        let (mut cache, geometry) = (BvhCache::default(), Arc::new(Geometry::from_primitive(Primitive::Cone(8))));
        let cancelled = Progress::default();
        cancelled.cancel();
        assert!(cache.update([&geometry].into_iter(), &cancelled).is_none() && cache.0.is_empty());
        assert!(cache.update([&geometry].into_iter(), &Progress::default()).is_some() && cache.0.len() == 1);
    }

    #[test]
    fn a_bvh_is_built_once_and_goes_with_its_mesh() {
        let (mut cache, geometry) = (BvhCache::default(), Arc::new(Geometry::from_primitive(Primitive::Cone(8))));
        let bvh = Arc::downgrade(&cache.of(&geometry));
        cache.update([].into_iter(), &Progress::default());
        assert!(bvh.ptr_eq(&Arc::downgrade(&cache.of(&geometry))));
        drop(geometry);
        cache.update([].into_iter(), &Progress::default());
        assert_eq!(bvh.strong_count(), 0);
    }
}
