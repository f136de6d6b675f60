//! Makes meshes of a model's faces.

use glam::{DVec3, Vec2, Vec3, Vec4};
use rayon::prelude::*;

use super::normals::{Smoothing, corner_normals};
use super::polygons::{ABSENT, Corner, Polygon, Polygons, area_vector};
use super::triangulate::Triangulator;
use crate::geometry::Mesh;

/// How many earlier copies of a position are searched for a match; more would make a huge fan take quadratic time.
const COPIES_SEARCHED: usize = 16;

impl Polygons {
    /// A mesh for each part that has faces. If `fitted`, the model is centred and scaled to fit a unit sphere.
    pub fn meshes(&self, smoothing: Smoothing, fitted: bool) -> Vec<(String, Mesh)> {
        let (center, radius) = if fitted { self.sphere() } else { (DVec3::ZERO, 1.0) };
        // Beyond this, the squares of lengths would not be finite.
        let farthest = DVec3::splat(1e18);
        let place = |&point: &DVec3| ((point - center) / radius.max(1e-300)).clamp(-farthest, farthest).as_vec3();
        let positions: Vec<_> = self.positions.par_iter().map(place).collect();
        let normals = corner_normals(self, &positions, smoothing);

        let mut faces: Vec<_> = self.faces.iter().collect();
        faces.sort_by_key(|face| face.part);
        let mut latest_copy = vec![ABSENT; positions.len()];
        let mesh = |faces: &[&Polygon]| {
            (self.parts[faces[0].part as usize].clone(), self.mesh(faces, &positions, &normals, &mut latest_copy))
        };
        faces.chunk_by(|a, b| a.part == b.part).map(mesh).collect()
    }

    /// The mesh of `faces`, in which corners that are alike share a vertex. Leaves `latest_copy` as it found it.
    fn mesh(&self, faces: &[&Polygon], positions: &[Vec3], normals: &[Vec3], latest_copy: &mut [u32]) -> Mesh {
        let (mut mesh, mut triangulator) = (Mesh::default(), Triangulator::default());
        let (mut earlier_copy, mut ring) = (Vec::new(), Vec::new());
        for (number, face) in (0..).zip(faces) {
            ring.clear();
            for (corner, &normal) in self.corners[face.corners()].iter().zip(&normals[face.corners()]) {
                let position = corner.position as usize;
                let uv = self.uvs.get(corner.uv as usize).copied().unwrap_or_default();
                let present = |vertex: u32| (vertex != ABSENT).then_some(vertex as usize);
                let copies = std::iter::successors(present(latest_copy[position]), |&copy| present(earlier_copy[copy]));
                let alike =
                    copies.take(COPIES_SEARCHED).find(|&copy| mesh.normals[copy] == normal && mesh.uvs[copy] == uv);
                ring.push(alike.unwrap_or(mesh.positions.len()) as u32);
                if alike.is_none() {
                    earlier_copy.push(std::mem::replace(&mut latest_copy[position], mesh.positions.len() as u32));
                    mesh.positions.push(positions[position]);
                    mesh.normals.push(normal);
                    mesh.uvs.push(uv);
                    mesh.colors.extend(optional(&self.colors, position, Vec3::ONE));
                    mesh.second_uvs.extend(optional(&self.second_uvs, position, Vec2::ZERO));
                    mesh.tangents.extend(optional(&self.tangents, position, Vec4::ZERO));
                }
            }
            if self.normals_oppose_winding(face, positions) {
                ring[1..].reverse();
            }
            triangulator.cut(&ring, &mesh.positions, &mut mesh.triangles);
            mesh.face_of.resize(mesh.triangles.len(), number);
        }
        for corner in faces.iter().flat_map(|face| &self.corners[face.corners()]) {
            latest_copy[corner.position as usize] = ABSENT;
        }
        if mesh.tangents.iter().all(|tangent| *tangent == Vec4::ZERO) {
            mesh.tangents = Vec::new();
        }
        mesh
    }

    /// Whether every one of the file's own normals on `face` points to the side from which it is clockwise.
    fn normals_oppose_winding(&self, face: &Polygon, positions: &[Vec3]) -> bool {
        let corners = &self.corners[face.corners()];
        let normal = |corner: &Corner| self.normals.get(corner.normal as usize).map(|normal| normal.as_dvec3());
        normal(&corners[0]).is_some() && {
            let area = area_vector(corners.iter().map(|corner| positions[corner.position as usize]));
            corners.iter().all(|corner| normal(corner).is_some_and(|normal| normal.dot(area) < 0.0))
        }
    }
}

/// The value at `index` of an attribute, unless the whole model lacks it.
fn optional<T: Copy>(values: &[T], index: usize, default: T) -> Option<T> {
    (!values.is_empty()).then(|| values.get(index).copied().unwrap_or(default))
}
