//! The painter's algorithm: whole faces from back to front, with no depth test.
//! Newell, Newell and Sancha, "A Solution to the Hidden Surface Problem", 1972.
//!
//! Faces are never split, so it is wrong where no order is right: where they intersect, or overlap in a cycle.

use super::band::Band;

/// Gives each sample of `band` to the last triangle that covers it; none if it was cancelled.
pub fn resolve(band: &mut Band) -> Option<()> {
    for (owner, triangle) in (0..).zip(band.triangles) {
        band.frame.check_cancelled()?;
        let alpha_tested = band.is_alpha_tested(owner);
        for (y, columns) in triangle.spans(band.window, band.offset) {
            for (index, x) in (band.window.index(columns.start, y)..).zip(columns) {
                if !alpha_tested || band.covers(owner, x, y) {
                    band.owners[index] = owner;
                    band.counts.written += 1;
                }
            }
        }
    }
    Some(())
}
