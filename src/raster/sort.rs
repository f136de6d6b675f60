//! Back-to-front orders: the painter's, and that of blended faces.

use rayon::prelude::*;

use super::instance::DrawnInstance;
use super::triangle::Triangle;
use crate::stage::Viewpoint;

/// `triangles` with their faces sorted by the farthest corner, and then by the nearest.
///
/// The farthest corner puts a floor before what stands on it, which its centre would not.
pub fn back_to_front(triangles: &[Triangle]) -> Vec<Triangle> {
    let depth_range = |face: &[Triangle]| {
        let corners = face.iter().flat_map(|triangle| triangle.corners).map(|corner| corner.nearness);
        corners.fold((f32::INFINITY, f32::NEG_INFINITY), |(far, near), corner| (far.min(corner), near.max(corner)))
    };
    let mut faces: Vec<_> = Triangle::faces(triangles).map(|face| (depth_range(face), face)).collect();
    faces.par_sort_by(|(a, _), (b, _)| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)));
    let mut sorted = Vec::with_capacity(triangles.len());
    faces.iter().for_each(|(_, face)| sorted.extend_from_slice(face));
    sorted
}

/// Takes the blended ones out of `triangles`, and sorts them as the GPU does: by instance, and then by face.
pub fn blending_order(
    triangles: &mut Vec<Triangle>,
    instances: &[DrawnInstance],
    viewpoint: &Viewpoint,
) -> Vec<Triangle> {
    if !instances.iter().any(|drawn| drawn.blended) {
        return Vec::new();
    }
    let distances: Vec<_> =
        instances.iter().map(|it| viewpoint.blend_distance(it.instance.bounds().center())).collect();
    let with_distance = |triangle: Triangle| {
        let instance = instances[triangle.drawn as usize].instance;
        let face = instance.geometry.faces()[instance.geometry.mesh().face_of[triangle.source as usize] as usize];
        (viewpoint.blend_distance(instance.world_from_mesh.transform_point3(face.center)), triangle)
    };
    let mut blended: Vec<_> =
        triangles.extract_if(.., |it| instances[it.drawn as usize].blended).map(with_distance).collect();
    blended.par_sort_by(|(a_face, a), (b_face, b)| {
        let by_instance = distances[b.drawn as usize].total_cmp(&distances[a.drawn as usize]);
        by_instance.then(a.drawn.cmp(&b.drawn)).then(b_face.total_cmp(a_face))
    });
    blended.into_iter().map(|(_, triangle)| triangle).collect()
}
