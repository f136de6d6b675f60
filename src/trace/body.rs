//! One thing that rays can hit: its form, its place and its paint.

use std::sync::{Arc, LazyLock};

use glam::{Affine3A, DVec3, Mat3, Vec3};

use super::paint::Paint;
use super::rays::{Hits, ROUNDING, Rays};
use super::triangles::{Forest, Triangles};
use crate::geometry::{Geometry, Primitive};
use crate::lanes::{Ints, Isa, Wide, Wide3};
use crate::optics::{Real, Vector};
use crate::stage::Instance;

/// A body's shape in its own space.
#[derive(Debug)]
pub enum Form {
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
    Mesh(Arc<Geometry>, Arc<Triangles>),
}

/// An instance, or in the path tracer an area light.
pub struct Body<'a> {
    /// Its shape.
    pub form: Form,
    /// The point in the world from which its own space is measured.
    pub origin: Vec3,
    /// Takes an offset from `origin` into its own space.
    pub local_from_world: Mat3,
    /// The opposite.
    pub world_from_local: Mat3,
    /// Multiplies its distances, to settle ties: glass loses to what it stands on, and a ceiling to its lamp.
    pub handicap: f32,
    /// How it answers light.
    pub paint: Paint,
    /// Whether some light may pass straight through it.
    pub is_veil: bool,
    /// What it is in the stage; none for a light.
    pub instance: Option<&'a Instance>,
}

/// How far a handicap departs from 1.
pub const TIE: f32 = 2e-5;

impl Form {
    /// The form of `instance`.
    pub fn of(instance: &Instance, forest: &mut Forest) -> Self {
        match (traced_mesh(instance), instance.geometry.primitive()) {
            (Some(geometry), _) => Self::Mesh(geometry.clone(), forest.of(geometry)),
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
        Some(Primitive::Plane(_) | Primitive::Cube(_)) if !instance.look.is_mapped() => None,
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

impl Body<'_> {
    /// An opaque body; none if `placement` flattens it.
    pub fn new(mut form: Form, placement: &Affine3A, paint: Paint) -> Option<Self> {
        let (world_from_local, mut origin) = (Mat3::from(placement.matrix3), Vec3::from(placement.translation));
        let inverse = world_from_local.as_dmat3().inverse();
        if let Form::Sphere { pivot, level } = &mut form {
            let world_origin: DVec3 = inverse * -origin.as_dvec3();
            if world_origin.length_squared() < 2.0 {
                (*pivot, *level) = (world_origin.as_vec3(), (world_origin.length_squared() - 1.0) as f32);
                origin = Vec3::ZERO;
            }
        }
        let local_from_world = inverse.as_mat3();
        let body = Self {
            form,
            origin,
            local_from_world,
            world_from_local,
            handicap: 1.0,
            paint,
            is_veil: false,
            instance: None,
        };
        (local_from_world.is_finite() && origin.is_finite()).then_some(body)
    }

    /// Where `point` is in its own space.
    #[inline(always)]
    pub fn local(&self, point: Vec3) -> Vec3 {
        let pivot = if let Form::Sphere { pivot, .. } = self.form { pivot } else { Vec3::ZERO };
        self.local_from_world * (point - self.origin) + pivot
    }

    /// Offers `hits` where `rays` meet it, as number `id`. With `ANY`, any hit will do.
    #[inline(always)]
    pub fn intersect<I: Isa, const ANY: bool>(&self, id: u32, rays: &Rays<I>, hits: &mut Hits<I>) {
        let origin = (rays.origin - Wide3::from(self.origin)).transformed(&self.local_from_world);
        let direction = rays.direction.transformed(&self.local_from_world);
        let mut part = Ints::from(1);
        let (valid, distance) = match &self.form {
            &Form::Sphere { pivot, level } => {
                let from_center = origin + Wide3::from(pivot);
                let (a, b) = (direction.dot(direction), from_center.dot(direction));
                let (c, slowness) = (origin.dot(from_center + Wide3::from(pivot)) + level, a.recip());
                // From afar b² and ac cancel, but the nearest approach does not (Haines et al. 2019).
                let nearest = from_center.moved(direction, -b * slowness);
                let square = (b * b - a * c).where_else(c.below(1.0), a * nearest.dot(nearest).complement());
                let valid = square.at_least(0.0) & (b.below(0.0) | c.below(0.0)) & hits.reach.above(0.0);
                if !valid.any() {
                    return;
                }
                let q = -(b + square.sqrt().signed_as(b));
                let (one, other) = (c / q, q * slowness);
                (valid, one.min(other).where_else(one.min(other).above(0.0), one.max(other)))
            }
            Form::Plane => {
                let distance = -origin.0[1] / direction.0[1];
                let [x, _, z] = origin.moved(direction, distance).abs().0;
                // A hair too large, so that planes that meet leave no crack.
                let half = origin.0[0].abs().max(origin.0[2].abs()).mul_add(ROUNDING, 0.5 + ROUNDING);
                (x.max(z).below(half), distance)
            }
            Form::Cube => {
                let (mut near, mut far) = (Wide::from(f32::NEG_INFINITY), Wide::from(f32::INFINITY));
                let mut far_part = part;
                for axis in 0..3 {
                    let slowness = direction.0[axis].recip();
                    let half = Wide::from(0.5).signed_as(slowness);
                    let (enter, leave) = ((-half - origin.0[axis]) * slowness, (half - origin.0[axis]) * slowness);
                    let (later, sooner) = (enter.above(near), leave.below(far));
                    near.set(later, enter);
                    part.set(later, axis as u32);
                    far.set(sooner, leave);
                    far_part.set(sooner, axis as u32);
                }
                part.set(!near.above(0.0), far_part);
                (far.at_least(near), near.where_else(near.above(0.0), far))
            }
            Form::Mesh(_, triangles) => {
                let mut copy = *hits;
                triangles.intersect::<I, ANY>(&Rays { origin, direction }, id, self.handicap, &mut copy);
                *hits = copy;
                return;
            }
        };
        hits.offer(valid, distance * self.handicap, id, part);
    }
}
