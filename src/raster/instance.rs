//! An instance on its way through the pipeline, and the places where it is lit.

use glam::{DMat4, DVec4, Mat3A, Vec3};

use crate::optics::{Model, ShadingGeometry, Surface};
use crate::scene::{Color, Shading};
use crate::stage::{Instance, ShadingContext, Side, SurfaceShader};

/// A place where the lighting equation is evaluated.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ShadingPoint {
    /// In the world.
    pub point: Vec3,
    /// The normal that lights the side seen.
    pub normal: Vec3,
}

impl ShadingPoint {
    /// The light that leaves it for the eye.
    pub(super) fn shade(&self, context: &ShadingContext, model: &Model, surface: &Surface) -> Shaded {
        let at = ShadingGeometry::new(self.normal, context.viewpoint.to_eye(self.point));
        let terms = context.shade(model, surface, self.point, &at);
        Shaded { tinted: terms.ambient + terms.diffuse, plain: terms.emissive + terms.specular }
    }
}

/// A colour in two parts, because vertex colours and colour maps tint only ambient and diffuse light.
#[derive(Clone, Copy, Debug, Default)]
pub struct Shaded {
    /// The ambient and diffuse terms.
    pub tinted: Color,
    /// The emissive and specular terms.
    pub plain: Color,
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
    /// Takes its mesh's normals to the world.
    pub normal_matrix: Mat3A,
    /// The colours of its vertices or faces; none under Phong shading.
    pub lit: Vec<Shaded>,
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
        let (position, normal) = match self.shader.shading {
            Shading::Flat => (geometry.faces()[index].center, geometry.faces()[index].normal),
            _ => (geometry.mesh().positions[index], geometry.mesh().normals[index]),
        };
        ShadingPoint {
            point: self.instance.world_from_mesh.transform_point3(position),
            normal: self.shader.lit_normal((self.normal_matrix * normal).normalize_or_zero(), side),
        }
    }
}
