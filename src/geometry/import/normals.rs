//! Vertex normals from the faces around each vertex, for files that have none.

use glam::Vec3;
use rayon::prelude::*;

use super::polygons::{Corner, Polygon, Polygons, area_vector};
use crate::scene::Weighting;

/// Around a vertex of more faces than this, an even sample stands for them all, which keeps the work linear.
const MOST_NEIGHBOURS: usize = 256;

/// How normals are made.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Smoothing {
    /// How much each face counts.
    pub weighting: Weighting,
    /// Faces that differ by more than this many degrees do not share a normal.
    pub crease_angle: f32,
}

/// What one face brings to one of its vertices.
#[derive(Clone, Copy, Default)]
struct Share {
    face: u32,
    weight: f32,
}

/// The unit normal at each corner: the file's where it has one, or else the mean of the faces that join smoothly.
pub fn corner_normals(polygons: &Polygons, positions: &[Vec3], smoothing: Smoothing) -> Vec<Vec3> {
    let Polygons { corners, faces, .. } = polygons;
    let given = |corner: &Corner| polygons.normals.get(corner.normal as usize).copied().unwrap_or(Vec3::ZERO);
    let mut normals: Vec<_> = corners.par_iter().map(given).collect();
    if !normals.contains(&Vec3::ZERO) {
        return normals;
    }
    let point = |corner: &Corner| positions[corner.position as usize];
    let plane = |face: &Polygon| {
        let area = area_vector(corners[face.corners()].iter().map(point));
        (area.normalize_or_zero().as_vec3(), area.length() as f32)
    };
    let planes: Vec<_> = faces.par_iter().map(plane).collect();

    // Each vertex's faces are listed together, from `starts[vertex]` to `starts[vertex + 1]`.
    let welded = weld(positions);
    let vertex = |corner: &Corner| welded[corner.position as usize] as usize;
    let mut starts = vec![0_u32; positions.len() + 2];
    corners.iter().for_each(|corner| starts[vertex(corner) + 2] += 1);
    (1..starts.len()).for_each(|index| starts[index] += starts[index - 1]);
    let (mut shares, mut face_of) = (vec![Share::default(); corners.len()], Vec::with_capacity(corners.len()));
    for ((number, face), &(normal, area)) in (0..).zip(faces).zip(&planes) {
        let ring = &corners[face.corners()];
        let (mut before, following) = (&ring[ring.len() - 1], ring[1..].iter().chain(ring));
        for (corner, after) in ring.iter().zip(following) {
            let weight = match smoothing.weighting {
                Weighting::Plain => 1.0,
                Weighting::Area => area,
                Weighting::Angle => inner_angle([before, corner, after].map(point), normal),
            };
            let next = &mut starts[vertex(corner) + 1];
            shares[*next as usize] = Share { face: number, weight };
            (*next, before) = (*next + 1, corner);
            face_of.push(number);
        }
    }

    // The margin keeps faces that meet at exactly the crease angle on its smooth side.
    let least_cosine = smoothing.crease_angle.to_radians().cos() - 1e-5;
    normals.par_iter_mut().zip(corners).zip(face_of).for_each(|((normal, corner), face)| {
        if *normal != Vec3::ZERO {
            return;
        }
        let (own, group) = (planes[face as usize].0, faces[face as usize].group);
        let around = &shares[starts[vertex(corner)] as usize..starts[vertex(corner) + 1] as usize];
        let mut sum = Vec3::ZERO;
        for share in around.iter().step_by(around.len().div_ceil(MOST_NEIGHBOURS)) {
            let other = planes[share.face as usize].0;
            if group != Polygon::FACETED && faces[share.face as usize].group == group && other.dot(own) >= least_cosine
            {
                sum += share.weight * other;
            }
        }
        *normal = sum.as_dvec3().try_normalize().map_or(own.normalize_or(Vec3::Y), |mean| mean.as_vec3());
    });
    normals
}

/// The angle inside a face at the second of three corners; more than half a turn where the face is concave.
fn inner_angle([before, corner, after]: [Vec3; 3], normal: Vec3) -> f32 {
    let (from, to) = ((after - corner).normalize_or_zero(), (before - corner).normalize_or_zero());
    let angle = from.dot(to).clamp(-1.0, 1.0).acos();
    if from.cross(to).dot(normal) < -1e-4 { std::f32::consts::TAU - angle } else { angle }
}

/// For each position, the first that is in the same place, since files repeat them along seams and between patches.
fn weld(positions: &[Vec3]) -> Vec<u32> {
    // Adding 0 makes −0 the same as 0.
    let key = |(index, point): (usize, &Vec3)| {
        (*point + 0.0).to_array().iter().fold(0, |key, value| key << 32 | u128::from(value.to_bits())) << 32
            | index as u128
    };
    let mut keys: Vec<u128> = positions.par_iter().enumerate().map(key).collect();
    keys.par_sort_unstable();
    let mut welded = vec![0; positions.len()];
    for same in keys.chunk_by(|a, b| a >> 32 == b >> 32) {
        same.iter().for_each(|&key| welded[key as u32 as usize] = same[0] as u32);
    }
    welded
}
