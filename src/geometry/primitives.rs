//! The built-in shapes at unit size, so that objects of any size share one mesh.

use std::f64::consts::TAU;

use glam::{Vec2, Vec3, vec2, vec3};

use super::bounds::Bounds;
use super::mesh::Mesh;
use crate::scene::Shape;

/// A built-in shape at unit size, with its segment count.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Primitive {
    /// Radius 1. Its UVs are (1 − longitude/2π, 1 − polar angle/π), with longitude from +X towards +Z.
    Sphere(u32),
    /// 1 by 1.
    Plane(u32),
    /// 1 by 1 by 1.
    Cube(u32),
    /// Radius 1, height 1.
    Cylinder(u32),
    /// Radius 1, height 1.
    Cone(u32),
    /// Radius 1. The second number holds the bits of the tube's radius, which makes it hashable.
    Torus(u32, u32),
}

impl Primitive {
    /// The unit shape and the scale that together make `shape`; none for a mesh file.
    pub fn of(shape: &Shape) -> Option<(Self, Vec3)> {
        Some(match *shape {
            Shape::Sphere { radius, segments } => (Self::Sphere(segments), Vec3::splat(radius)),
            // A plane has no thickness to scale; one like its width keeps the transform well conditioned.
            Shape::Plane { size, segments } => (Self::Plane(segments), vec3(size.x, size.min_element(), size.y)),
            Shape::Cube { size, segments } => (Self::Cube(segments), size),
            Shape::Cylinder { radius, height, segments } => (Self::Cylinder(segments), vec3(radius, height, radius)),
            Shape::Cone { radius, height, segments } => (Self::Cone(segments), vec3(radius, height, radius)),
            Shape::Torus { radius, tube, segments } => {
                (Self::Torus(segments, (tube / radius).to_bits()), Vec3::splat(radius))
            }
            Shape::Mesh { .. } => return None,
        })
    }

    /// How many triangles [`Primitive::mesh`] makes.
    pub fn triangle_count(self) -> u64 {
        let square = |n: u32| u64::from(n) * u64::from(n);
        match self {
            Self::Sphere(n) => 2 * (square(n) - u64::from(n)),
            Self::Plane(n) | Self::Torus(n, _) => 2 * square(n),
            Self::Cube(n) => 12 * square(n),
            Self::Cylinder(n) => u64::from(n) * (2 * u64::from(rings(n)) + 2),
            Self::Cone(n) => u64::from(n) * 2 * u64::from(rings(n)),
        }
    }

    /// The box around the true shape.
    pub fn bounds(self) -> Bounds {
        let max = match self {
            Self::Sphere(_) => Vec3::ONE,
            Self::Plane(_) => vec3(0.5, 0.0, 0.5),
            Self::Cube(_) => Vec3::splat(0.5),
            Self::Cylinder(_) | Self::Cone(_) => vec3(1.0, 0.5, 1.0),
            Self::Torus(_, tube) => vec3(1.0, 0.0, 1.0) + f32::from_bits(tube),
        };
        Bounds { min: -max, max }
    }

    /// Its triangles.
    pub fn mesh(self) -> Mesh {
        let mut mesh = Mesh::default();
        match self {
            Self::Sphere(n) => lathe(&mut mesh, n, n, |i| {
                let Vec2 { x: cos, y: sin } = circle(i, 2 * n);
                (vec2(sin, cos), vec2(sin, cos))
            }),
            Self::Plane(n) => square(&mut mesh, n, Vec3::Y, Vec3::X, 0.0),
            Self::Cube(n) => {
                let (x, y, z) = (Vec3::X, Vec3::Y, Vec3::Z);
                for (normal, right) in [(x, -z), (-x, z), (y, x), (-y, x), (z, x), (-z, -x)] {
                    square(&mut mesh, n, normal, right, 0.5);
                }
            }
            Self::Cylinder(n) => {
                lathe(&mut mesh, rings(n), n, |i| (vec2(1.0, 0.5 - i as f32 / rings(n) as f32), Vec2::X));
                cap(&mut mesh, n, 1.0);
                cap(&mut mesh, n, -1.0);
            }
            Self::Cone(n) => {
                lathe(&mut mesh, rings(n), n, |i| {
                    let down = i as f32 / rings(n) as f32;
                    (vec2(down, 0.5 - down), Vec2::ONE.normalize())
                });
                cap(&mut mesh, n, -1.0);
            }
            Self::Torus(n, tube) => lathe(&mut mesh, n, n, |i| {
                let normal = circle(i, n) * vec2(-1.0, 1.0);
                (Vec2::X + f32::from_bits(tube) * normal, normal)
            }),
        }
        mesh
    }
}

/// Rows along a cylinder or cone: enough to keep its faces about square.
fn rings(segments: u32) -> u32 {
    (segments / 4).max(1)
}

/// Point `i` of `n` on the unit circle; exact on the X axis, so that seams and poles close.
fn circle(i: u32, n: u32) -> Vec2 {
    if 2 * i == n { Vec2::NEG_X } else { glam::DVec2::from_angle(TAU * f64::from(i % n) / f64::from(n)).as_vec2() }
}

/// Turns a profile about Y. `profile` gives row i's (radius, height) and normal, from the top down.
fn lathe(mesh: &mut Mesh, rows: u32, columns: u32, profile: impl Fn(u32) -> (Vec2, Vec2)) {
    grid(mesh, rows, columns, |i, j| {
        let ((point, normal), around) = (profile(i), circle(j, columns));
        let turned = |flat: Vec2| vec3(flat.x * around.x, flat.y, flat.x * around.y);
        (turned(point), turned(normal), 1.0 - vec2(j as f32 / columns as f32, i as f32 / rows as f32))
    });
}

/// A unit square, `lift` along its normal.
fn square(mesh: &mut Mesh, n: u32, normal: Vec3, right: Vec3, lift: f32) {
    let down = right.cross(normal);
    // Symmetric about the middle to the last bit, so that a cube's sides share their edges exactly.
    let centred = |i: u32| (i as f32 - 0.5 * n as f32) / n as f32;
    grid(mesh, n, n, |i, j| {
        let (x, y) = (centred(i), centred(j));
        (lift * normal + x * right + y * down, normal, vec2(0.5 + x, 0.5 - y))
    });
}

/// Quads between vertices (i, j), each split from (i, j) to (i+1, j+1). Halves with no area are left out.
fn grid(mesh: &mut Mesh, rows: u32, columns: u32, vertex: impl Fn(u32, u32) -> (Vec3, Vec3, Vec2)) {
    let first = mesh.positions.len() as u32;
    for (i, j) in (0..=rows).flat_map(|i| (0..=columns).map(move |j| (i, j))) {
        push_vertex(mesh, vertex(i, j));
    }
    let at = |i: u32, j: u32| first + i * (columns + 1) + j;
    for (i, j) in (0..rows).flat_map(|i| (0..columns).map(move |j| (i, j))) {
        push_face(mesh, [[at(i, j), at(i, j + 1), at(i + 1, j + 1)], [at(i, j), at(i + 1, j + 1), at(i + 1, j)]]);
    }
}

/// One round face that closes the top (`side` 1) or the bottom (−1).
fn cap(mesh: &mut Mesh, n: u32, side: f32) {
    let hub = mesh.positions.len() as u32;
    for point in [Vec2::ZERO].into_iter().chain((0..n).map(|j| circle(j, n))) {
        push_vertex(mesh, (vec3(point.x, 0.5 * side, point.y), side * Vec3::Y, 0.5 + 0.5 * point * vec2(1.0, -side)));
    }
    let rim = |j: u32| hub + 1 + j % n;
    push_face(mesh, (0..n).map(|j| if side > 0.0 { [hub, rim(j + 1), rim(j)] } else { [hub, rim(j), rim(j + 1)] }));
}

fn push_vertex(mesh: &mut Mesh, (position, normal, uv): (Vec3, Vec3, Vec2)) {
    mesh.positions.push(position);
    mesh.normals.push(normal);
    mesh.uvs.push(uv);
}

fn push_face(mesh: &mut Mesh, triangles: impl IntoIterator<Item = [u32; 3]>) {
    let face = mesh.face_of.last().map_or(0, |last| last + 1);
    for triangle in triangles {
        let [a, b, c] = triangle.map(|vertex| mesh.positions[vertex as usize]);
        if a != b && b != c && c != a {
            mesh.triangles.push(triangle);
            mesh.face_of.push(face);
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;
    use std::f32::consts::PI;

    use super::*;
    use crate::geometry::Geometry;

    fn solids(n: u32) -> [(Primitive, f32); 5] {
        [
            (Primitive::Sphere(n), 4.0 * PI / 3.0),
            (Primitive::Cube(n), 1.0),
            (Primitive::Cylinder(n), PI),
            (Primitive::Cone(n), PI / 3.0),
            (Primitive::Torus(n, 0.25_f32.to_bits()), 2.0 * PI * PI / 16.0),
        ]
    }

    #[test]
    fn solids_enclose_their_volume_and_face_outwards() {
        for (primitive, volume) in solids(96) {
            let mesh = primitive.mesh();
            let mut enclosed = 0.0;
            for (triangle, vertices) in mesh.triangles.iter().enumerate() {
                let [a, b, c] = mesh.corners(triangle);
                enclosed += f64::from(a.dot(b.cross(c))) / 6.0;
                let normal = (b - a).cross(c - a).normalize();
                assert!(vertices.iter().all(|&v| mesh.normals[v as usize].dot(normal) > 0.99), "{primitive:?}");
            }
            assert!((enclosed as f32 / volume - 1.0).abs() < 3e-3, "{primitive:?} encloses {enclosed}");
        }
    }

    #[test]
    fn solids_are_watertight_and_count_their_triangles() {
        for (primitive, _) in [3, 7, 12].into_iter().flat_map(solids) {
            let mesh = primitive.mesh();
            assert_eq!(mesh.triangles.len() as u64, primitive.triangle_count(), "{primitive:?}");
            let mut edges = HashMap::new();
            for triangle in 0..mesh.triangles.len() {
                let [a, b, c] = mesh.corners(triangle).map(|corner| (corner + 0.0).to_array().map(f32::to_bits));
                for (from, to) in [(a, b), (b, c), (c, a)] {
                    *edges.entry((from.min(to), from.max(to))).or_insert(0) += if from < to { 1 } else { -1 };
                }
            }
            assert!(edges.values().all(|&unpaired| unpaired == 0), "{primitive:?}");
        }
    }

    #[test]
    fn a_face_is_sampled_at_the_mean_of_its_distinct_corners() {
        let sphere = Geometry::from_primitive(Primitive::Sphere(4));
        let s = 0.5_f32.sqrt();
        // The first face touches the pole, so it has three corners; the fifth has four.
        assert!(sphere.faces()[0].center.abs_diff_eq(vec3(s, 1.0 + 2.0 * s, s) / 3.0, 1e-6));
        assert!(sphere.faces()[4].center.abs_diff_eq(vec3(1.0 + s, 2.0 * s, 1.0 + s) / 4.0, 1e-6));
        assert_eq!(Geometry::from_primitive(Primitive::Plane(1)).faces()[0].normal, Vec3::Y);
    }
}
