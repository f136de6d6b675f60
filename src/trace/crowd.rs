//! Many primitives, as rays that travel alone see them.
//!
//! Each ray first lists the primitives whose boxes it enters. Then, wave after wave, each lane is tested against the
//! nearest that it has left, so one packet's arithmetic serves sixteen different primitives.

use std::cell::RefCell;

use super::analytic;
use super::bvh::Bvh;
use super::primitive::{GeometricPrimitive, Shape, ShapeKind, ShapeRecord, with_ties};
use super::rays::{Hits, Rays};
use super::stream::{LaneSlabs, Stream};
use super::wide_bvh::WideBvh;
use super::wide_mesh::WideMesh;
use crate::lanes::{Ints, Isa, LANES, Mask, Matrices, Real, Wide, gather_vectors, look_up, vectorized};

/// A shape with an equation is tried by every ray if its box has this share of the whole scene's area, as a floor does.
const LARGE: f32 = 0.2;
/// No more are.
const MOST_LARGE: usize = 8;

/// The primitives in a wide BVH.
pub struct Crowd {
    /// Those that the caller is to try for the whole packet, first.
    pub large: Vec<u32>,
    bvh: WideBvh,
    /// For each leaf, its planes on each axis and its primitive; none if that is large.
    leaves: Vec<([[f32; 2]; 3], Option<u32>)>,
}

/// The bits of the distance to a box, then its primitive, then the lane. So a lane's are ordered from near to far.
type Entry = u64;

thread_local! {
    static ROOM: RefCell<(Box<Stream>, Vec<Entry>)> = RefCell::default();
}

/// What the waves are run on.
pub struct Primitives<'a> {
    /// The world's.
    pub list: &'a [GeometricPrimitive<'a>],
    /// Their records.
    pub records: &'a [ShapeRecord],
}

impl Crowd {
    /// That of `primitives`, which have a leaf each in `bvh`, in that `order`.
    pub fn new(bvh: &Bvh, order: &[u32], primitives: &[GeometricPrimitive]) -> Self {
        let least = LARGE * bvh.root().map_or(0.0, |root| root.half_area());
        let is_large = |id: &u32| {
            let GeometricPrimitive { shape, bounds, .. } = &primitives[*id as usize];
            let size = bounds.size();
            !matches!(shape, Shape::Mesh(..)) && size.x * (size.y + size.z) + size.y * size.z > least
        };
        let (large, bvh): (Vec<_>, _) =
            (order.iter().copied().filter(is_large).take(MOST_LARGE).collect(), WideBvh::new(bvh, 1));
        let mut leaves = vec![([[0.0; 2]; 3], None); bvh.leaves.len()];
        for node in &bvh.nodes {
            for place in (0..8).filter(|place| node.kinds[1] >> place & 1 != 0) {
                let leaf = node.bases[1].wrapping_add(place as u32) as usize;
                let id = Some(order[bvh.leaves[leaf].start as usize]).filter(|id| !large.contains(id));
                leaves[leaf] = (node.planes.map(|planes| [planes[place], planes[8 + place]]), id);
            }
        }
        Self { large, bvh, leaves }
    }

    /// Offers `hits` where `rays` intersect any primitive but the large ones.
    ///
    /// With `ANY`, a ray that meets an opaque one gets a negative `t_max` instead. Says which met one that is not.
    #[inline(never)]
    pub fn intersect<I: Isa, const ANY: bool>(&self, all: &Primitives, rays: &Rays<I>, hits: &mut Hits<I>) -> Mask<I> {
        ROOM.with_borrow_mut(|(stream, entries)| {
            vectorized!(I, {
                self.list(stream, rays, with_ties(hits.t_max), entries);
                let (mut last, mut veiled) = ([0; LANES], 0);
                while let Some((active, ids)) = next_wave(entries, &mut last, with_ties(hits.t_max)) {
                    if !ANY {
                        all.intersect::<I, false>(ids, active, rays, hits);
                        continue;
                    }
                    let mut met = Hits::within(hits.t_max, active);
                    all.intersect::<I, true>(ids, active, rays, &mut met);
                    let mut passable = 0;
                    for lane in met.found().lanes() {
                        passable |= u32::from(all.list[ids[lane] as usize].is_transmissive) << lane;
                    }
                    veiled |= passable;
                    hits.t_max.set(met.found() & !Mask::from_bits(passable), -1.0);
                }
                Mask::from_bits(veiled)
            })
        })
    }

    #[inline(always)]
    fn list<I: Isa>(&self, stream: &mut Stream, rays: &Rays<I>, t_max: Wide<I>, entries: &mut Vec<Entry>) {
        let (trees, slabs) = ([&self.bvh.nodes[..]; LANES], LaneSlabs::new(rays));
        entries.clear();
        stream.start(t_max.above(0.0));
        while let visits @ [_, ..] = stream.next(&trees, &slabs, &t_max) {
            for visit in visits {
                let ((bounds, id), lane) = (&self.leaves[visit.number()], visit.lane());
                let distance =
                    std::hint::select_unpredictable(id.is_some(), slabs.distance(lane, bounds), f32::INFINITY);
                entries.push(u64::from(distance.to_bits()) << 32 | u64::from(id.unwrap_or(0) << 4) | lane as u64);
            }
        }
    }
}

/// The lanes that have an entry left within `t_max`, and the primitive of each one's nearest. Entries below `next`
/// have been tried; they are dropped, with those that are too far.
#[inline(always)]
fn next_wave<I: Isa>(
    entries: &mut Vec<Entry>,
    next: &mut [Entry; LANES],
    t_max: Wide<I>,
) -> Option<(Mask<I>, Ints<I>)> {
    let (mut nearest, mut count) = ([Entry::MAX; LANES], 0);
    for index in 0..entries.len() {
        let (entry, lane) = (entries[index], entries[index] as usize % LANES);
        let is_kept = (entry >= next[lane]) & (f32::from_bits((entry >> 32) as u32) <= t_max[lane]);
        nearest[lane] = nearest[lane].min(entry | u64::from(!is_kept).wrapping_neg());
        entries[count] = entry;
        count += usize::from(is_kept);
    }
    entries.truncate(count);
    let mut low = [0; LANES];
    for lane in 0..LANES {
        (low[lane], next[lane]) = (nearest[lane] as u32, nearest[lane].wrapping_add(1));
    }
    (count > 0).then_some((!Ints::<I>::from(low).equals(u32::MAX), Ints::from(low) >> 4))
}

impl Primitives<'_> {
    /// Offers `hits` where each `active` ray intersects the primitive that its lane of `ids` names.
    #[inline(always)]
    fn intersect<I: Isa, const ANY: bool>(&self, ids: Ints<I>, active: Mask<I>, rays: &Rays<I>, hits: &mut Hits<I>) {
        let records = look_up(self.records, ids);
        let ((x_axis, y_axis, kind, _), (z_axis, origin, _, bias)) =
            (gather_vectors(&records, 0), gather_vectors(&records, 1));
        let matrices = Matrices([x_axis, y_axis, z_axis]);
        let local = Rays { origin: matrices.times(rays.origin - origin), direction: matrices.times(rays.direction) };
        for shape in [ShapeKind::Sphere, ShapeKind::Plane, ShapeKind::Cube] {
            let lanes = active & kind.equals(f32::from(shape as u8));
            let solution = match shape {
                _ if !lanes.any() => None,
                ShapeKind::Sphere => {
                    let (pivot, _, level, _) = gather_vectors(&records, 2);
                    analytic::sphere(&local, pivot, level, lanes)
                }
                ShapeKind::Plane => Some(analytic::plane(&local)),
                _ => Some(analytic::cube(&local)),
            };
            if let Some((valid, distance, part)) = solution {
                hits.record_closer(valid & lanes, distance * bias, ids, part);
            }
        }
        let lanes = active & kind.equals(f32::from(ShapeKind::Mesh as u8));
        if let Some(meshes) = self.meshes(ids, lanes) {
            let t_max = if ANY { hits.t_max } else { with_ties(hits.t_max) }.select(lanes, -1.0);
            let mesh = WideMesh::intersect::<I, ANY>(&meshes, &local, &t_max);
            if ANY { hits.primitive.set(mesh.found(), ids) } else { hits.record_mesh(&mesh, bias, ids) }
        }
    }

    /// The meshes that the `lanes` of `ids` name, and any for the other lanes.
    #[inline(always)]
    pub fn meshes<I: Isa>(&self, ids: Ints<I>, lanes: Mask<I>) -> Option<[&WideMesh; LANES]> {
        let mut meshes = [self.list[ids[lanes.lanes().next()?] as usize].shape.wide_mesh()?; LANES];
        for lane in lanes.lanes() {
            meshes[lane] = self.list[ids[lane] as usize].shape.wide_mesh()?;
        }
        Some(meshes)
    }
}
