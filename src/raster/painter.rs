//! The painter's algorithm: whole faces from back to front, with no depth test.
//!
//! Faces are never split, so it is wrong where no order is right: where they intersect, or overlap in a cycle.

use rayon::prelude::*;

use super::band::Band;
use super::triangle::Triangle;

/// `triangles` with their faces sorted by the farthest corner, and then by the nearest.
///
/// The farthest corner puts a floor before what stands on it, which its centre would not.
pub fn back_to_front(triangles: &[Triangle]) -> Vec<Triangle> {
    let reach = |face: &[Triangle]| {
        let corners = face.iter().flat_map(|triangle| triangle.corners).map(|corner| corner.nearness);
        corners.fold((f32::INFINITY, f32::NEG_INFINITY), |(far, near), corner| (far.min(corner), near.max(corner)))
    };
    let mut faces: Vec<_> = Triangle::faces(triangles).map(|face| (reach(face), face)).collect();
    faces.par_sort_by(|(a, _), (b, _)| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)));
    let mut sorted = Vec::with_capacity(triangles.len());
    faces.iter().for_each(|(_, face)| sorted.extend_from_slice(face));
    sorted
}

/// Gives each sample of `band` to the last triangle that covers it; none if it was cancelled.
pub fn resolve(band: &mut Band) -> Option<()> {
    for (owner, triangle) in (0..).zip(band.triangles) {
        band.frame.go_on()?;
        let holed = band.is_holed(owner);
        for (y, columns) in triangle.spans(band.window, band.offset) {
            for (index, x) in (band.window.index(columns.start, y)..).zip(columns) {
                if !holed || band.covers(owner, x, y) {
                    band.owners[index] = owner;
                    band.counts.written += 1;
                }
            }
        }
    }
    Some(())
}
