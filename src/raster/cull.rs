//! When back faces can be left out without changing the picture.

use glam::{UVec2, Vec3, vec2};

use crate::geometry::{Bounds, Mesh};
use crate::stage::{Instance, Viewpoint};

/// Whether the rays of a picture of `size` might start inside the box around `instance`.
pub fn may_start_inside(instance: &Instance, viewpoint: &Viewpoint, size: UVec2) -> bool {
    let clipped = Viewpoint { near: viewpoint.clip_depth(), ..*viewpoint };
    let mesh_from_world = instance.world_from_mesh.as_daffine3().inverse();
    let starts = [vec2(0.0, 0.0), vec2(1.0, 0.0), vec2(0.0, 1.0), vec2(1.0, 1.0)].map(|corner| {
        mesh_from_world.transform_point3(clipped.ray(corner * size.as_vec2(), size).origin.as_dvec3()).as_vec3()
    });
    let (starts, bounds) = (Bounds::around(starts), instance.geometry.bounds());
    !(starts.min.cmpgt(bounds.max).any() || starts.max.cmplt(bounds.min).any())
}

/// Whether `mesh` is closed and faces outwards: each edge is run as often one way as the other, around some volume.
pub fn is_solid(mesh: &Mesh) -> bool {
    let mix = |bits: u64| (bits ^ bits >> 29).wrapping_mul(0x9e37_79b9_7f4a_7c15).rotate_left(31);
    let hash = |point: Vec3| (point + 0.0).to_array().iter().fold(1, |hash, x| mix(hash ^ u64::from(x.to_bits())));
    let (mut unpaired, mut volume) = (0_u64, 0.0);
    for corners in (0..mesh.triangles.len()).map(|triangle| mesh.corners(triangle)) {
        let [a, b, c] = corners.map(hash);
        for (from, to) in [(a, b), (b, c), (c, a)] {
            // An edge and its reverse cancel, which saves a table of edges.
            unpaired = unpaired.wrapping_add(mix(mix(from) ^ to)).wrapping_sub(mix(mix(to) ^ from));
        }
        let [a, b, c] = corners.map(|corner| corner.as_dvec3());
        volume += a.dot(b.cross(c));
    }
    unpaired == 0 && volume > 0.0
}
