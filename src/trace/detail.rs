//! What one point of a primitive gets from vertex colours, tangents and maps.

use glam::{Mat3, Vec3, Vec4};

use super::footprint::{Parameterization, footprint};
use super::primitive::{GeometricPrimitive, Shape};
use super::rays::PixelSpread;
use super::world::World;
use crate::texture::Texel;

/// A point on a primitive.
pub struct SurfacePlace {
    /// Where it is in the world.
    pub point: Vec3,
    /// The true surface's unit normal, on the outside.
    pub outward: Vec3,
    /// The shading normal before maps, on the outside.
    pub normal: Vec3,
    /// V on the outside, and −V on the inside.
    pub to_eye: Vec3,
    /// Its triangle, as a hit numbers it, and the weights of the second and third corners.
    pub part: (u32, [f32; 2]),
}

/// How a point differs from its material's constants.
pub struct Detail {
    /// What the maps say, tinted by the vertices.
    pub texel: Texel,
    /// The share of rays that the surface stops there.
    pub coverage: f32,
    /// N × T, on the outside; zero where the material needs no tangents.
    pub bitangent: Vec3,
}

/// The detail at `place`.
#[inline(always)]
pub fn detail(world: &World, primitive: &GeometricPrimitive, place: &SurfacePlace, pixel: PixelSpread) -> Detail {
    let mut texel = Texel { normal: place.normal, ..Texel::PLAIN };
    let (mut coverage, needs_tangents) = (primitive.material.opacity, primitive.material.shader.needs_tangents);
    let Some(instance) = primitive.instance else { return Detail { texel, coverage, bitangent: Vec3::ZERO } };
    let (mut parameterization, mut bitangent, mut tint) = (Parameterization::Sphere, Vec4::ZERO, Vec3::ONE);
    if needs_tangents {
        bitangent = primitive.world_from_local.y_axis.normalize_or_zero().extend(0.0);
    }
    if let Shape::Mesh(geometry, triangles) = &primitive.shape {
        let (part, [b, c]) = place.part;
        let (mesh, (_, triangle)) = (geometry.mesh(), triangles.part(part as usize));
        let (vertices, weights) =
            (mesh.triangles[triangle].map(|vertex| vertex as usize), Vec3::new(1.0 - b - c, b, c));
        if !mesh.colors.is_empty() {
            let [a, b, c] = vertices.map(|vertex| mesh.color(vertex));
            tint = Mat3::from_cols(a, b, c) * weights;
        }
        if needs_tangents {
            let normal_matrix = instance.normal_matrix();
            let [a, b, c] = vertices.map(|vertex| {
                instance.bitangent_of(geometry, vertex, (normal_matrix * mesh.normals[vertex]).normalize_or_zero())
            });
            bitangent = weights.x * a + weights.y * b + weights.z * c;
        }
        parameterization = Parameterization::Triangle { mesh, triangle, weights };
    }
    if instance.material.is_mapped() {
        let mut patch = footprint(world, primitive, instance, &parameterization, place.point, place.outward, pixel);
        (patch.normal, patch.bitangent) = (place.normal, bitangent);
        coverage = instance.material.coverage(&patch, &world.context.viewpoint);
        if coverage > 0.0 {
            texel = instance.material.texel(&patch, &world.context.viewpoint, place.to_eye);
        }
    }
    texel.tint *= tint;
    Detail { texel, coverage, bitangent: bitangent.truncate() }
}
