//! The scanline algorithm: an edge table, an active list, and no depth buffer.
//! Wylie et al., "Half-tone Perspective Drawings by Computer", 1967; Watkins, "A Real Time Visible Surface Algorithm", 1970.

use std::ops::Range;

use super::band::{Band, NO_TRIANGLE};
use super::triangle::{Edge, Plane};

/// An edge of a triangle, and where it crosses the current row.
#[derive(Clone, Copy, Debug)]
pub struct Crossing {
    /// The edge.
    pub edge: Edge,
    /// The first column on or to the right of it.
    pub column: i32,
    owner: u32,
}

/// A scan down one band.
pub struct Scan {
    /// The edges not yet reached, sorted so that the next to start is last.
    table: Vec<Crossing>,
    /// The edges that cross the current row, from left to right.
    pub active: Vec<Crossing>,
    /// The visible spans of the current row, with their owners.
    pub spans: Vec<(Range<i32>, u32)>,
    planes: Vec<Plane>,
}

/// Gives each sample of `band` to the nearest triangle, writing it once; none if it was cancelled.
pub fn resolve(band: &mut Band) -> Option<()> {
    let mut scan = Scan::new(band);
    for y in band.window.min.y..band.window.max.y {
        scan.row(band, y)?;
        for (columns, owner) in &scan.spans {
            band.owners[band.window.index(columns.start, y)..][..columns.len()].fill(*owner);
            band.counts.written += columns.len() as u64;
        }
    }
    Some(())
}

impl Scan {
    /// Builds the edge table of `band`.
    pub fn new(band: &Band) -> Self {
        let mut table = Vec::new();
        for (owner, triangle) in (0..).zip(band.triangles) {
            let crossing = triangle.edges(band.offset).into_iter().filter(|it| !band.window.rows(it.rows()).is_empty());
            table.extend(crossing.map(|edge| Crossing { edge, column: 0, owner }));
        }
        table.sort_unstable_by_key(|crossing| -band.window.rows(crossing.edge.rows()).start);
        let planes = band.triangles.iter().map(|triangle| triangle.plane(band.offset)).collect();
        Self { table, active: Vec::new(), spans: Vec::new(), planes }
    }

    /// Moves down to row `y`, and finds its spans; none if it was cancelled.
    pub fn row(&mut self, band: &mut Band, y: i32) -> Option<()> {
        let waiting = self.table.partition_point(|crossing| crossing.edge.rows().start > y);
        self.active.extend(self.table.drain(waiting..));
        self.active.retain(|crossing| y < crossing.edge.rows().end);
        self.active.iter_mut().for_each(|crossing| crossing.column = crossing.edge.column(y));
        self.active.sort_by_key(|crossing| crossing.column);

        self.spans.clear();
        let mut inside = Vec::new();
        for next in 1..self.active.len() {
            band.frame.check_cancelled()?;
            // Each edge leads into its triangle, or out of it.
            let Crossing { column, owner, .. } = self.active[next - 1];
            match inside.binary_search(&owner) {
                Ok(place) => drop(inside.remove(place)),
                Err(place) => inside.insert(place, owner),
            }
            let columns = band.window.columns(column..self.active[next].column);
            if columns.is_empty() || inside.is_empty() {
                continue;
            }
            if !inside.iter().any(|&owner| band.is_alpha_tested(owner)) {
                self.divide(&inside, columns, y);
                continue;
            }
            for x in columns {
                let present = inside.iter().copied().filter(|&it| !band.is_alpha_tested(it) || band.covers(it, x, y));
                self.show(x..x + 1, self.nearest(present, x, y));
            }
        }
        Some(())
    }

    /// A plane that is nearest at both ends of a span is so throughout. Otherwise faces intersect, and it is halved.
    fn divide(&mut self, inside: &[u32], columns: Range<i32>, y: i32) {
        let [first, last] = [columns.start, columns.end - 1].map(|x| self.nearest(inside.iter().copied(), x, y));
        if first == last {
            return self.show(columns, first);
        }
        let middle = columns.start.midpoint(columns.end);
        self.divide(inside, columns.start..middle, y);
        self.divide(inside, middle..columns.end, y);
    }

    fn nearest(&self, owners: impl Iterator<Item = u32>, x: i32, y: i32) -> u32 {
        let depths = owners.map(|owner| (self.planes[owner as usize].at(x, y), owner));
        depths.fold((f32::NEG_INFINITY, NO_TRIANGLE), |best, next| if next.0 > best.0 { next } else { best }).1
    }

    fn show(&mut self, columns: Range<i32>, owner: u32) {
        match self.spans.last_mut() {
            _ if owner == NO_TRIANGLE => {}
            Some((last, same)) if *same == owner && last.end == columns.start => last.end = columns.end,
            _ => self.spans.push((columns, owner)),
        }
    }
}
