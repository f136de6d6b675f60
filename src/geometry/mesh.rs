//! Triangle meshes that remember the faces they were authored with.

use glam::{Vec2, Vec3, Vec4};

use crate::scene::Color;

/// Indexed triangles, counter-clockwise from outside.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Mesh {
    /// Where each vertex is.
    pub positions: Vec<Vec3>,
    /// Each vertex's unit normal.
    pub normals: Vec<Vec3>,
    /// Each vertex's texture coordinates, with V up.
    pub uvs: Vec<Vec2>,
    /// Each vertex's second texture coordinates, or nothing at all.
    pub second_uvs: Vec<Vec2>,
    /// Each vertex's stored tangent T and sign w, or nothing at all. The bitangent w · N × T points the way that V
    /// grows. Zero at a vertex that has none.
    pub tangents: Vec<Vec4>,
    /// Each vertex's colour, or nothing at all.
    pub colors: Vec<Color>,
    /// Vertex numbers.
    pub triangles: Vec<[u32; 3]>,
    /// The authored face that each triangle is part of: 0 for the first, then the same or one more.
    pub face_of: Vec<u32>,
}

/// Where flat shading samples an authored face.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Face {
    /// The mean of its distinct corners.
    pub center: Vec3,
    /// Its unit normal; zero if it has no area.
    pub normal: Vec3,
}

impl Mesh {
    /// The positions of one triangle's corners.
    pub fn corners(&self, triangle: usize) -> [Vec3; 3] {
        self.triangles[triangle].map(|vertex| self.positions[vertex as usize])
    }

    /// One vertex's colour; white where the mesh has none.
    pub fn color(&self, vertex: usize) -> Color {
        self.colors.get(vertex).copied().unwrap_or(Vec3::ONE)
    }

    /// One vertex's second texture coordinates; its first where the mesh has no others.
    pub fn second_uv(&self, vertex: usize) -> Vec2 {
        self.second_uvs.get(vertex).or(self.uvs.get(vertex)).copied().unwrap_or_default()
    }

    /// The stored tangents, and elsewhere the mean direction of ∂P/∂u in the triangles around the vertex.
    pub(super) fn all_tangents(&self) -> Vec<Vec4> {
        let mut sums = vec![Vec3::ZERO; self.positions.len()];
        for (triangle, vertices) in self.triangles.iter().enumerate() {
            let [a, b, c] = self.corners(triangle);
            let [p, q, r] = vertices.map(|vertex| self.uvs.get(vertex as usize).copied().unwrap_or_default());
            let tangent =
                (((b - a) * (r.y - p.y) - (c - a) * (q.y - p.y)) / (q - p).perp_dot(r - p)).normalize_or_zero();
            vertices.iter().for_each(|&vertex| sums[vertex as usize] += tangent);
        }
        let stored = |vertex: usize| self.tangents.get(vertex).copied().filter(|it| it.truncate() != Vec3::ZERO);
        (0..sums.len()).map(|vertex| stored(vertex).unwrap_or(sums[vertex].normalize_or_zero().extend(0.0))).collect()
    }

    /// Its authored faces, indexed by `face_of`.
    pub(super) fn faces(&self) -> Vec<Face> {
        let (mut first, mut corners) = (0, Vec::new());
        let face = |run: &[u32]| {
            let mut area = glam::DVec3::ZERO;
            corners.clear();
            for triangle in first..first + run.len() {
                let [a, b, c] = self.corners(triangle);
                area += (b - a).as_dvec3().cross((c - a).as_dvec3());
                corners.extend([a, b, c].map(|corner| corner + 0.0));
            }
            first += run.len();
            // Adding 0 above made −0 sort with 0.
            corners.sort_unstable_by_key(|corner| corner.to_array().map(f32::to_bits));
            corners.dedup();
            Face {
                center: corners.iter().sum::<Vec3>() / corners.len() as f32,
                normal: area.normalize_or_zero().as_vec3(),
            }
        };
        self.face_of.chunk_by(|a, b| a == b).map(face).collect()
    }
}
