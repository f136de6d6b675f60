//! The z-buffer: faces in any order, with a depth test for each sample.
//! Catmull, "A Subdivision Algorithm for Computer Display of Curved Surfaces", 1974.

use super::band::Band;

/// Gives each sample of `band` to the nearest triangle; none if it was cancelled.
pub fn resolve(band: &mut Band) -> Option<()> {
    band.nearness.clear();
    band.nearness.resize(band.owners.len(), f32::NEG_INFINITY);
    for (owner, triangle) in (0..).zip(band.triangles) {
        band.frame.check_cancelled()?;
        let (plane, alpha_tested) = (triangle.plane(band.offset), band.is_alpha_tested(owner));
        for (y, columns) in triangle.spans(band.window, band.offset) {
            for (index, x) in (band.window.index(columns.start, y)..).zip(columns) {
                let nearness = plane.at(x, y);
                if nearness > band.nearness[index] && (!alpha_tested || band.covers(owner, x, y)) {
                    (band.nearness[index], band.owners[index]) = (nearness, owner);
                    band.counts.written += 1;
                }
            }
        }
    }
    Some(())
}
