//! The patch of surface that a ray stands for, which is what maps are looked up by.

use std::f32::consts::{PI, TAU};

use glam::{Mat3, Vec2, Vec3, Vec3Swizzles, vec2};

use super::body::Body;
use super::world::{Pixel, World};
use crate::geometry::Mesh;
use crate::stage::{Instance, Viewpoint};
use crate::texture::{Footprint, Site};

/// Where a point's texture coordinates come from.
pub enum Chart<'a> {
    /// Longitude and latitude on the true sphere.
    Sphere,
    /// The corners of a triangle, blended by `weights`.
    Triangle { mesh: &'a Mesh, triangle: usize, weights: Vec3 },
}

/// The footprint at `point`, where the true surface faces `outward`.
pub fn footprint(
    world: &World,
    body: &Body,
    instance: &Instance,
    chart: &Chart,
    point: Vec3,
    outward: Vec3,
    pixel: Pixel,
) -> Footprint {
    let (local, camera) = (body.local(point), &world.rig.viewpoint);
    let from_eye = point - (camera.position - world.anchor);
    let steps = match pixel.0 {
        Some(height) => pixel_steps(camera, from_eye, outward, height),
        None => <[Vec3; 2]>::from(outward.any_orthonormal_pair()).map(|way| way * 1e-5 * camera.distance),
    };
    let (uv, uv_slopes) = chart.coordinates(local);
    let [step_x, step_y] = steps.map(|step| {
        let local = body.local_from_world * step;
        let uv = Vec2::from(uv_slopes.map(|slope| slope.dot(local)));
        Site { object: local * instance.object_from_mesh, world: step, uv }
    });
    let at = Site { object: local * instance.object_from_mesh, world: point + world.anchor, uv };
    Footprint { at, step_x, step_y, normal: outward }
}

/// How a point moves in its tangent plane for one pixel to the right, and one down.
fn pixel_steps(camera: &Viewpoint, from_eye: Vec3, normal: Vec3, height: f32) -> [Vec3; 2] {
    let (sight, height) =
        if camera.orthographic { (camera.forward, height) } else { (from_eye, height * from_eye.dot(camera.forward)) };
    let sight = sight.normalize_or(camera.forward);
    // Seen edge on, the step would be endless.
    let slant = sight.dot(normal).abs().max(1e-6).copysign(sight.dot(normal));
    [camera.right, -camera.up].map(|way| height * (way - sight * way.dot(normal) / slant))
}

impl Chart<'_> {
    /// The coordinates at `p` in the mesh's space, and the gradients of U and V there.
    fn coordinates(&self, p: Vec3) -> (Vec2, [Vec3; 2]) {
        match *self {
            Self::Sphere => {
                // At the poles every longitude meets.
                let radius = p.xz().length().max(1e-10);
                let uv = vec2((-p.z.atan2(p.x) / TAU).rem_euclid(1.0), 0.5 + p.y.atan2(radius) / PI);
                let east = Vec3::new(p.z, 0.0, -p.x) / radius;
                (uv, [east / (TAU * radius), p.cross(east) / PI])
            }
            Self::Triangle { mesh, triangle, weights } => {
                let [a, b, c] =
                    mesh.triangles[triangle].map(|at| mesh.uvs.get(at as usize).copied().unwrap_or_default());
                let [first, second, third] = mesh.corners(triangle).map(|corner| corner.as_dvec3());
                let normal = (second - first).cross(third - first);
                // The gradients of the second and third weights.
                let [to_b, to_c] = [(third - first).cross(normal), normal.cross(second - first)]
                    .map(|across| (across / normal.length_squared()).as_vec3());
                let slopes = Mat3::from_cols(to_b, to_c, Vec3::ZERO);
                let (ab, ac) = (b - a, c - a);
                let uv = a + weights.y * ab + weights.z * ac;
                (uv, [0, 1].map(|axis| slopes * Vec3::new(ab[axis], ac[axis], 0.0)))
            }
        }
    }
}
