//! Cuts polygons into triangles that cover exactly their area.

use earcut::Earcut;
use glam::{DVec2, DVec3, Vec3};

use super::monotone;
use super::polygons::area_vector;

/// Ear clipping copes with polygons that touch or cross themselves, but takes quadratic time. Above this many corners
/// the sweep is tried first.
const MANY_CORNERS: usize = 1000;
/// Above this many, a polygon that the sweep cannot cut becomes a fan.
const MOST_EAR_CORNERS: usize = 50_000;

/// Scratch space, kept from one polygon to the next.
#[derive(Default)]
pub struct Triangulator {
    earcut: Earcut<f64>,
    flat: Vec<DVec2>,
    ears: Vec<u32>,
}

impl Triangulator {
    /// Adds the triangles of the polygon whose vertices are `ring`: always two fewer than it has corners.
    pub fn cut(&mut self, ring: &[u32], positions: &[Vec3], triangles: &mut Vec<[u32; 3]>) {
        let count = ring.len();
        if count == 3 || !self.is_concave(ring, positions) || !self.cut_concave() {
            triangles.extend((2..count).map(|corner| [ring[0], ring[corner - 1], ring[corner]]));
            return;
        }
        let end = triangles.len() + count - 2;
        for &[a, b, c] in self.ears.as_chunks().0 {
            let [p, q, r] = [a, b, c].map(|corner| self.flat[corner as usize]);
            let ear = if (q - p).perp_dot(r - p) < 0.0 { [a, c, b] } else { [a, b, c] };
            triangles.push(ear.map(|corner| ring[corner as usize]));
        }
        // Corners in the middle of a straight edge make no ear; their triangles have no area.
        triangles.resize(end, [ring[0]; 3]);
    }

    /// Fills `ears` from `flat`, and says whether it could.
    fn cut_concave(&mut self) -> bool {
        if self.flat.len() > MANY_CORNERS && monotone::triangulate(&self.flat, &mut self.ears).is_some() {
            return true;
        }
        let is_affordable = self.flat.len() <= MOST_EAR_CORNERS;
        if is_affordable {
            self.earcut.earcut(self.flat.iter().map(DVec2::to_array), &[], &mut self.ears);
        }
        is_affordable
    }

    /// Lays the polygon flat, counter-clockwise, and says whether it ever turns the other way or has a doubled corner.
    fn is_concave(&mut self, ring: &[u32], positions: &[Vec3]) -> bool {
        let points = ring.iter().map(|&vertex| positions[vertex as usize]);
        let Some(normal) = area_vector(points.clone()).try_normalize() else { return false };
        // Dropping an axis, unlike turning, keeps straight edges exactly straight.
        let axis = normal.abs().max_position();
        let flatten = |point: DVec3| DVec2::new(point[(axis + 1) % 3], normal[axis].signum() * point[(axis + 2) % 3]);
        self.flat.clear();
        self.flat.extend(points.map(|point| flatten(point.as_dvec3())));
        (0..ring.len()).any(|corner| {
            let [a, b, c] = [0, 1, 2].map(|step| self.flat[(corner + step) % ring.len()]);
            let turn = (b - a).perp_dot(c - b);
            turn < 0.0 || (turn == 0.0 && (b - a).dot(c - b) <= 0.0)
        })
    }
}
