//! Triangle meshes that remember the faces they were authored with.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};

use glam::{Vec2, Vec3, Vec4};

use super::{Bounds, Primitive};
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

    fn faces(&self) -> Vec<Face> {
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

/// A mesh shared between objects and frames. Renderers key what they derive from it by [`Geometry::id`].
#[derive(Debug)]
pub struct Geometry {
    id: u64,
    primitive: Option<Primitive>,
    bounds: Bounds,
    mesh: OnceLock<Mesh>,
    faces: OnceLock<Vec<Face>>,
}

impl Geometry {
    /// A built-in shape, whose triangles are made when first asked for.
    pub fn from_primitive(primitive: Primitive) -> Self {
        Self::new(Some(primitive), primitive.bounds(), OnceLock::new())
    }

    /// Any other mesh.
    pub fn from_mesh(mesh: Mesh) -> Self {
        Self::new(None, Bounds::around(mesh.positions.iter().copied()), mesh.into())
    }

    fn new(primitive: Option<Primitive>, bounds: Bounds, mesh: OnceLock<Mesh>) -> Self {
        static NEXT_ID: AtomicU64 = AtomicU64::new(0);
        Self { id: NEXT_ID.fetch_add(1, Ordering::Relaxed), primitive, bounds, mesh, faces: OnceLock::new() }
    }

    /// A number that no other geometry has.
    pub fn id(&self) -> u64 {
        self.id
    }

    /// The built-in shape that it is, if any.
    pub fn primitive(&self) -> Option<Primitive> {
        self.primitive
    }

    /// A box around it.
    pub fn bounds(&self) -> Bounds {
        self.bounds
    }

    /// Its triangles.
    pub fn mesh(&self) -> &Mesh {
        self.mesh.get_or_init(|| self.primitive.map(Primitive::mesh).unwrap_or_default())
    }

    /// Its authored faces, indexed by [`Mesh::face_of`].
    pub fn faces(&self) -> &[Face] {
        self.faces.get_or_init(|| self.mesh().faces())
    }
}
