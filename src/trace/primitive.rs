//! One thing that rays can hit: its shape, its place and its material.

use std::sync::{Arc, LazyLock};

use glam::{Affine3A, DVec3, Mat3, Vec3};

use super::material::HitMaterial;
use super::rays::{Hits, ROUNDING_ERROR, Rays};
use super::triangles::{BvhCache, TriangleBvh};
use crate::geometry::{Geometry, Primitive};
use crate::lanes::{Ints, Isa, Real, Vector, Wide, Wide3};
use crate::stage::Instance;

/// A primitive's shape in its own space.
#[derive(Debug)]
pub enum Shape {
    /// The unit sphere. Its space is measured from `pivot`, whose squared length is 1 + `level`.
    ///
    /// The pivot is the centre, unless the world's origin is in or near the sphere: then it is that origin, and
    /// the ground stays exact though it be a sphere of radius millions.
    Sphere { pivot: Vec3, level: f32 },
    /// The unit square that faces +Y.
    Plane,
    /// The unit cube.
    Cube,
    /// Triangles.
    Mesh(Arc<Geometry>, Arc<TriangleBvh>),
}

/// An instance, or in the path tracer an area light.
pub struct GeometricPrimitive<'a> {
    /// Its shape.
    pub shape: Shape,
    /// The point in the world from which its own space is measured.
    pub origin: Vec3,
    /// Takes an offset from `origin` into its own space.
    pub local_from_world: Mat3,
    /// The opposite.
    pub world_from_local: Mat3,
    /// Multiplies its distances, to settle ties: glass loses to what it stands on, and a ceiling to its light.
    pub distance_bias: f32,
    /// How it answers light.
    pub material: HitMaterial,
    /// Whether some light may pass straight through it.
    pub is_transmissive: bool,
    /// What it is in the stage; none for a light.
    pub instance: Option<&'a Instance>,
}

/// How far a bias departs from 1.
pub const TIE_BIAS: f32 = 2e-5;

impl Shape {
    /// The form of `instance`.
    pub fn of(instance: &Instance, cache: &mut BvhCache) -> Self {
        match (traced_mesh(instance), instance.geometry.primitive()) {
            (Some(geometry), _) => Self::Mesh(geometry.clone(), cache.of(geometry)),
            (_, Some(Primitive::Plane(_))) => Self::Plane,
            (_, Some(Primitive::Cube(_))) => Self::Cube,
            _ => Self::Sphere { pivot: Vec3::ZERO, level: -1.0 },
        }
    }
}

/// The triangles that stand for `instance`. Spheres need none, nor do planes and cubes unless they have maps.
pub fn traced_mesh(instance: &Instance) -> Option<&Arc<Geometry>> {
    match instance.geometry.primitive() {
        Some(Primitive::Sphere(_)) => None,
        Some(Primitive::Plane(_) | Primitive::Cube(_)) if !instance.material.is_mapped() => None,
        _ => Some(fewest_triangles(&instance.geometry)),
    }
}

/// `geometry`, without the segments that change nothing in a plane or a cube.
pub fn fewest_triangles(geometry: &Arc<Geometry>) -> &Arc<Geometry> {
    static PLAIN: LazyLock<[Arc<Geometry>; 2]> =
        LazyLock::new(|| [Primitive::Plane(1), Primitive::Cube(1)].map(|it| Arc::new(Geometry::from_primitive(it))));
    match geometry.primitive() {
        Some(Primitive::Plane(_)) => &PLAIN[0],
        Some(Primitive::Cube(_)) => &PLAIN[1],
        _ => geometry,
    }
}

impl GeometricPrimitive<'_> {
    /// An opaque primitive; none if `placement` flattens it.
    pub fn new(mut shape: Shape, placement: &Affine3A, material: HitMaterial) -> Option<Self> {
        let (world_from_local, mut origin) = (Mat3::from(placement.matrix3), Vec3::from(placement.translation));
        let inverse = world_from_local.as_dmat3().inverse();
        if let Shape::Sphere { pivot, level } = &mut shape {
            let world_origin: DVec3 = inverse * -origin.as_dvec3();
            if world_origin.length_squared() < 2.0 {
                (*pivot, *level) = (world_origin.as_vec3(), (world_origin.length_squared() - 1.0) as f32);
                origin = Vec3::ZERO;
            }
        }
        let local_from_world = inverse.as_mat3();
        let primitive = Self {
            shape,
            origin,
            local_from_world,
            world_from_local,
            distance_bias: 1.0,
            material,
            is_transmissive: false,
            instance: None,
        };
        (local_from_world.is_finite() && origin.is_finite()).then_some(primitive)
    }

    /// Where `point` is in its own space.
    #[inline(always)]
    pub fn local(&self, point: Vec3) -> Vec3 {
        let pivot = if let Shape::Sphere { pivot, .. } = self.shape { pivot } else { Vec3::ZERO };
        self.local_from_world * (point - self.origin) + pivot
    }

    /// Offers `hits` where `rays` intersect it, as number `id`. With `ANY`, any hit will do.
    #[inline(always)]
    pub fn intersect<I: Isa, const ANY: bool>(&self, id: u32, rays: &Rays<I>, hits: &mut Hits<I>) {
        let origin = (rays.origin - Wide3::from(self.origin)).transformed(&self.local_from_world);
        let direction = rays.direction.transformed(&self.local_from_world);
        let mut part = Ints::from(1);
        let (valid, distance) = match &self.shape {
            &Shape::Sphere { pivot, level } => {
                let from_center = origin + Wide3::from(pivot);
                let (a, b) = (direction.dot(direction), from_center.dot(direction));
                let (c, inv_dir) = (origin.dot(from_center + Wide3::from(pivot)) + level, a.recip());
                // From afar b² and ac cancel, but the nearest approach does not (Haines et al., "Precision
                // Improvements for Ray/Sphere Intersection", 2019).
                let nearest = from_center.add_scaled(direction, -b * inv_dir);
                let square = (b * b - a * c).select(c.below(1.0), a * nearest.dot(nearest).one_minus());
                let valid = square.at_least(0.0) & (b.below(0.0) | c.below(0.0)) & hits.t_max.above(0.0);
                if !valid.any() {
                    return;
                }
                let q = -(b + square.sqrt().copysign(b));
                let (one, other) = (c / q, q * inv_dir);
                (valid, one.min(other).select(one.min(other).above(0.0), one.max(other)))
            }
            Shape::Plane => {
                let distance = -origin.0[1] / direction.0[1];
                let [x, _, z] = origin.add_scaled(direction, distance).abs().0;
                // A hair too large, so that planes that intersect leave no crack.
                let half = origin.0[0].abs().max(origin.0[2].abs()).mul_add(ROUNDING_ERROR, 0.5 + ROUNDING_ERROR);
                (x.max(z).below(half), distance)
            }
            Shape::Cube => {
                let (mut near, mut far) = (Wide::from(f32::NEG_INFINITY), Wide::from(f32::INFINITY));
                let mut far_part = part;
                for axis in 0..3 {
                    let inv_dir = direction.0[axis].recip();
                    let half = Wide::from(0.5).copysign(inv_dir);
                    let (enter, leave) = ((-half - origin.0[axis]) * inv_dir, (half - origin.0[axis]) * inv_dir);
                    let (later, sooner) = (enter.above(near), leave.below(far));
                    near.set(later, enter);
                    part.set(later, axis as u32);
                    far.set(sooner, leave);
                    far_part.set(sooner, axis as u32);
                }
                part.set(!near.above(0.0), far_part);
                (far.at_least(near), near.select(near.above(0.0), far))
            }
            Shape::Mesh(_, triangles) => {
                let mut copy = *hits;
                triangles.intersect::<I, ANY>(&Rays { origin, direction }, id, self.distance_bias, &mut copy);
                *hits = copy;
                return;
            }
        };
        hits.record_closer(valid, distance * self.distance_bias, id, part);
    }
}
