//! An instance on its way through the pipeline, and the places where it is lit.

use glam::{DMat4, DVec4, Mat3A, Vec3};

use crate::environment::SpecularLobe;
use crate::optics::{Lobes, Model, ShadingGeometry, Surface};
use crate::scene::Shading;
use crate::stage::{Instance, ShadingContext, Side, SurfaceShader};

/// A place where the lighting equation is evaluated.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ShadingPoint {
    /// In the world.
    pub point: Vec3,
    /// The normal that lights the side seen.
    pub normal: Vec3,
    /// See [`ShadingGeometry::bitangent`].
    pub bitangent: Vec3,
}

impl ShadingPoint {
    /// Its directions, as the camera of `context` sees it.
    pub fn geometry(&self, context: &ShadingContext) -> ShadingGeometry {
        ShadingGeometry { n: self.normal, v: context.viewpoint.to_eye(self.point), bitangent: self.bitangent }
    }

    /// The light that it reflects to the eye.
    pub(super) fn reflected(&self, context: &ShadingContext, model: &Model, surface: &Surface) -> Lobes {
        context.reflected(model, surface, self.point, &self.geometry(context))
    }
}

/// An instance that reaches the screen.
pub struct DrawnInstance<'a> {
    /// Its place in the stage's list.
    pub index: usize,
    /// Its mesh, material and place.
    pub instance: &'a Instance,
    /// How it is lit.
    pub shader: SurfaceShader,
    /// Whether its material has maps.
    pub mapped: bool,
    /// Whether one of them cuts holes.
    pub alpha_tested: bool,
    /// Whether what lies behind shows through it.
    pub blended: bool,
    /// Takes its mesh's normals to the world.
    pub normal_matrix: Mat3A,
    /// The shape of its highlight, if there is an environment.
    pub lobe: SpecularLobe,
    /// What its vertices or faces reflect of the lights; none under Phong shading.
    pub lit: Vec<Lobes>,
    /// What they reflect of the environment, which shadow maps do not dim.
    pub lit_by_environment: Vec<Lobes>,
    /// Takes its mesh's points to clip space.
    pub clip_from_mesh: DMat4,
}

impl DrawnInstance<'_> {
    /// A point of its mesh, in clip space.
    pub fn to_clip(&self, position: Vec3) -> DVec4 {
        self.clip_from_mesh * position.as_dvec3().extend(1.0)
    }

    /// The vertex (Gouraud) or the face (flat) that lights each corner of a triangle of its mesh.
    pub fn shading_points_of(&self, triangle: u32) -> [u32; 3] {
        let (mesh, triangle) = (self.instance.geometry.mesh(), triangle as usize);
        if self.shader.shading == Shading::Flat { [mesh.face_of[triangle]; 3] } else { mesh.triangles[triangle] }
    }

    /// Where that vertex or face is lit when it is seen from `side`.
    pub fn shading_point(&self, index: u32, side: Side) -> ShadingPoint {
        let (geometry, index) = (&self.instance.geometry, index as usize);
        let (position, normal, vertex) = match self.shader.shading {
            Shading::Flat => {
                let (face, mesh) = (geometry.faces()[index], geometry.mesh());
                let first_triangle = || mesh.face_of.partition_point(|&other| (other as usize) < index);
                (
                    face.center,
                    face.normal,
                    self.shader.needs_tangents.then(|| mesh.triangles[first_triangle()][0] as usize),
                )
            }
            _ => (
                geometry.mesh().positions[index],
                geometry.mesh().normals[index],
                self.shader.needs_tangents.then_some(index),
            ),
        };
        let normal = (self.normal_matrix * normal).normalize_or_zero();
        let (lit_normal, bitangent) =
            (self.shader.lit_normal(normal, side), vertex.map(|it| self.instance.bitangent(it, normal)));
        ShadingPoint {
            point: self.instance.world_from_mesh.transform_point3(position),
            normal: lit_normal,
            bitangent: self.shader.lit_normal(bitangent.unwrap_or_default().truncate(), side),
        }
    }
}
