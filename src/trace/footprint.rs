//! The patch of surface that a ray stands for, which is what maps are looked up by.

use std::f32::consts::{PI, TAU};

use glam::{Vec2, Vec3, Vec3Swizzles, vec2};

use super::primitive::GeometricPrimitive;
use super::rays::PixelSpread;
use super::triangles::face_normal;
use super::world::World;
use crate::geometry::Mesh;
use crate::stage::{Instance, Viewpoint};
use crate::texture::{Footprint, SurfacePoint};

/// Where a point's texture coordinates come from.
pub enum Parameterization<'a> {
    /// Longitude and latitude on the true sphere.
    Sphere,
    /// The corners of a triangle, blended by `weights`.
    Triangle { mesh: &'a Mesh, triangle: usize, weights: Vec3 },
}

/// The footprint at `point`, where the true surface faces `outward`.
#[inline(always)]
pub fn footprint(
    world: &World,
    primitive: &GeometricPrimitive,
    instance: &Instance,
    parameterization: &Parameterization,
    point: Vec3,
    outward: Vec3,
    pixel: PixelSpread,
) -> Footprint {
    let (local, camera) = (primitive.local(point), &world.context.viewpoint);
    let from_eye = point - (camera.position - world.local_origin);
    let (right, down) = match pixel.0 {
        Some(height) => pixel_steps(camera, from_eye, outward, height),
        None => {
            // Far less than a texel, wherever the camera is.
            let ((one, other), tiny) = (outward.any_orthonormal_pair(), 1e-7 * primitive.bounds.size().max_element());
            (tiny * one, tiny * other)
        }
    };
    let (uv, slopes) =
        parameterization.coordinates(local, |mesh, vertex| mesh.uvs.get(vertex).copied().unwrap_or_default());
    let has_second = matches!(parameterization, Parameterization::Triangle { mesh, .. } if !mesh.second_uvs.is_empty());
    let (second_uv, second_slopes) =
        if has_second { parameterization.coordinates(local, Mesh::second_uv) } else { (uv, slopes) };
    let surface_point = |step: Vec3| {
        let local = primitive.local_from_world * step;
        SurfacePoint {
            object: local * instance.object_from_mesh,
            world: step,
            uv: slopes.map(|slope| slope.dot(local)).into(),
            second_uv: second_slopes.map(|slope| slope.dot(local)).into(),
        }
    };
    let at =
        SurfacePoint { object: local * instance.object_from_mesh, world: point + world.local_origin, uv, second_uv };
    Footprint { at, step_x: surface_point(right), step_y: surface_point(down), normal: outward, ..Footprint::default() }
}

/// How a point moves in its tangent plane for one pixel to the right, and one down.
#[inline(always)]
fn pixel_steps(camera: &Viewpoint, from_eye: Vec3, normal: Vec3, height: f32) -> (Vec3, Vec3) {
    let (sight, height) =
        if camera.orthographic { (camera.forward, height) } else { (from_eye, height * from_eye.dot(camera.forward)) };
    let sight = sight.normalize_or(camera.forward);
    // Seen edge on, the step would be endless.
    let slant = sight.dot(normal).abs().max(1e-6).copysign(sight.dot(normal));
    let step = |way: Vec3| height * (way - sight * (way.dot(normal) / slant));
    (step(camera.right), step(-camera.up))
}

impl Parameterization<'_> {
    /// The coordinates at `p` in the mesh's space, and the gradients of U and V there.
    #[inline(always)]
    fn coordinates(&self, p: Vec3, uv: impl Fn(&Mesh, usize) -> Vec2) -> (Vec2, [Vec3; 2]) {
        match *self {
            Self::Sphere => {
                // At the poles every longitude meets.
                let radius = p.xz().length().max(1e-10);
                let uv = vec2((-p.z.atan2(p.x) / TAU).rem_euclid(1.0), 0.5 + p.y.atan2(radius) / PI);
                let east = Vec3::new(p.z, 0.0, -p.x) / radius;
                (uv, [east / (TAU * radius), p.cross(east) / PI])
            }
            Self::Triangle { mesh, triangle, weights } => {
                let [a, b, c] = mesh.triangles[triangle];
                let position = |vertex: u32| mesh.positions[vertex as usize];
                let uv = |vertex: u32| uv(mesh, vertex as usize);
                let normal = face_normal([position(a), position(b), position(c)]);
                let (ab, ac) = (position(b) - position(a), position(c) - position(a));
                // The gradients of the second and third weights.
                let scale = ab.cross(ac).dot(normal).recip();
                let (to_b, to_c) = (scale * ac.cross(normal), scale * normal.cross(ab));
                let (at_b, at_c) = (uv(b) - uv(a), uv(c) - uv(a));
                let slopes = [at_b.x * to_b + at_c.x * to_c, at_b.y * to_b + at_c.y * to_c];
                (uv(a) + weights.y * at_b + weights.z * at_c, slopes)
            }
        }
    }
}
