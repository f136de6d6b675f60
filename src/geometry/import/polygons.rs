//! Faces as a file gives them, and the meshes that are made of them.

use std::ops::Range;

use glam::{DVec3, Vec2, Vec3};
use rayon::prelude::*;

use super::normals::{Smoothing, corner_normals};
use super::triangulate::Triangulator;
use crate::geometry::Mesh;
use crate::scene::Color;

/// An index that refers to nothing.
pub const ABSENT: u32 = u32::MAX;
/// How many earlier copies of a position are searched for a match; more would make a huge fan take quadratic time.
const COPIES_SEARCHED: usize = 16;

/// One corner of a face, as indices. Only `position` is never [`ABSENT`].
#[derive(Clone, Copy, Debug)]
pub struct Corner {
    /// Into the positions and colours.
    pub position: u32,
    /// Into the texture coordinates.
    pub uv: u32,
    /// Into the normals.
    pub normal: u32,
}

/// A face of three corners or more.
#[derive(Clone, Copy, Debug)]
pub struct Polygon {
    /// Its first corner.
    pub first: u32,
    /// How many it has.
    pub count: u32,
    /// The part that it belongs to.
    pub part: u32,
    /// Its smoothing group.
    pub group: u32,
}

impl Polygon {
    /// The group of faces that share no normal with any neighbour.
    pub const FACETED: u32 = 0;
    /// The group of faces for which the file names none.
    pub const UNGROUPED: u32 = u32::MAX;

    /// The places of its corners.
    pub fn corners(&self) -> Range<usize> {
        self.first as usize..(self.first + self.count) as usize
    }
}

/// A model's faces, before they have normals or are cut into triangles.
#[derive(Debug, Default)]
pub struct Polygons {
    /// In double precision, so that a model far from the origin can still be brought to it whole.
    pub positions: Vec<DVec3>,
    /// Each position's colour. Those past the end are white.
    pub colors: Vec<Color>,
    /// Texture coordinates, with V up.
    pub uvs: Vec<Vec2>,
    /// Unit normals; zero for one that is unusable.
    pub normals: Vec<Vec3>,
    /// Every face's corners, in the order of the faces.
    pub corners: Vec<Corner>,
    /// The faces.
    pub faces: Vec<Polygon>,
    /// The name of each part's material.
    pub parts: Vec<String>,
    /// Whether positions that no face uses count in the bounds, as glTF defines them.
    pub bounds_unused: bool,
}

impl Polygons {
    /// How many triangles its meshes have.
    pub fn triangle_count(&self) -> u64 {
        (self.corners.len() - 2 * self.faces.len()) as u64
    }

    /// The least and greatest corner of the box around its faces.
    pub fn bounds(&self) -> [DVec3; 2] {
        let points = self.corners.iter().map(|corner| self.positions[corner.position as usize]);
        let unused = if self.bounds_unused { &self.positions[..] } else { &[] };
        points
            .chain(unused.iter().copied())
            .fold([DVec3::INFINITY, DVec3::NEG_INFINITY], |[min, max], point| [min.min(point), max.max(point)])
    }

    /// The middle of that box, and the distance from there to its corners.
    pub fn sphere(&self) -> (DVec3, f64) {
        let [min, max] = self.bounds().map(|corner| 0.5 * corner);
        let longest = (max - min).max_element();
        (min + max, if longest > 0.0 { longest * ((max - min) / longest).length() } else { 0.0 })
    }

    /// The mean of the faces' normals, by area: zero for a closed model, and towards the open side of a room.
    pub fn facing(&self) -> Vec3 {
        let (center, radius) = self.sphere();
        let point = |corner: &Corner| ((self.positions[corner.position as usize] - center) / radius).as_vec3();
        let areas = self.faces.iter().map(|face| area_vector(self.corners[face.corners()].iter().map(point)));
        let (sum, total) = areas.fold((DVec3::ZERO, 0.0), |(sum, total), area| (sum + area, total + area.length()));
        if total > 0.0 { (sum / total).as_vec3() } else { Vec3::ZERO }
    }

    /// The names of the parts that have faces.
    pub fn used_parts(&self) -> Vec<&str> {
        let mut used = vec![false; self.parts.len()];
        self.faces.iter().for_each(|face| used[face.part as usize] = true);
        self.parts.iter().zip(used).filter(|(_, used)| *used).map(|(name, _)| name.as_str()).collect()
    }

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
                    if !self.colors.is_empty() {
                        mesh.colors.push(self.colors.get(position).copied().unwrap_or(Vec3::ONE));
                    }
                }
            }
            triangulator.cut(&ring, &mesh.positions, &mut mesh.triangles);
            mesh.face_of.resize(mesh.triangles.len(), number);
        }
        for corner in faces.iter().flat_map(|face| &self.corners[face.corners()]) {
            latest_copy[corner.position as usize] = ABSENT;
        }
        mesh
    }
}

/// A polygon's normal times twice its area, by Newell's method. It need be neither flat nor convex.
pub fn area_vector(mut points: impl Iterator<Item = Vec3>) -> DVec3 {
    let first = points.next().unwrap_or_default().as_dvec3();
    let spokes = points.map(|point| point.as_dvec3() - first);
    spokes.fold((DVec3::ZERO, DVec3::ZERO), |(sum, last), spoke| (sum + last.cross(spoke), spoke)).0
}
