//! The painter's order.

use rayon::prelude::*;

use super::triangle::Triangle;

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
