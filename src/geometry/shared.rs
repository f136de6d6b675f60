//! A mesh or built-in shape as objects share it.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};

use glam::Vec4;

use super::bounds::Bounds;
use super::mesh::{Face, Mesh};
use super::primitives::Primitive;

/// A mesh shared between objects and frames. Renderers key what they derive from it by [`Geometry::id`].
#[derive(Debug)]
pub struct Geometry {
    id: u64,
    primitive: Option<Primitive>,
    bounds: Bounds,
    mesh: OnceLock<Mesh>,
    faces: OnceLock<Vec<Face>>,
    tangents: OnceLock<Vec<Vec4>>,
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
        Self {
            id: NEXT_ID.fetch_add(1, Ordering::Relaxed),
            primitive,
            bounds,
            mesh,
            faces: OnceLock::new(),
            tangents: OnceLock::new(),
        }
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

    /// The way that U grows at a vertex, and the sign of its stored bitangent, or 0.
    ///
    /// It is zero without texture coordinates, and on a sphere, where Y × N gives the same direction exactly.
    pub fn tangent(&self, vertex: usize) -> Vec4 {
        let is_sphere = matches!(self.primitive, Some(Primitive::Sphere(_)));
        if is_sphere { Vec4::ZERO } else { self.tangents.get_or_init(|| self.mesh().all_tangents())[vertex] }
    }

    /// Its authored faces, indexed by [`Mesh::face_of`].
    pub fn faces(&self) -> &[Face] {
        self.faces.get_or_init(|| self.mesh().faces())
    }
}
