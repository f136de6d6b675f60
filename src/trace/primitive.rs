//! One thing that rays can hit: its shape, its place and its material.

use std::sync::{Arc, LazyLock};

use glam::{Affine3A, DVec3, Mat3, Mat3A, Vec3};

use super::analytic::{self, Solution};
use super::bvh::Slabs;
use super::material::HitMaterial;
use super::rays::{Coherence, Hits, Rays, TIE_BIAS};
use super::triangles::{BvhCache, TriangleBvh, face_normal};
use super::wide_mesh::WideMesh;
use crate::geometry::{Bounds, Geometry, Primitive};
use crate::lanes::{Ints, Isa, LANES, Mask, Real, Row, Vector, Wide, Wide3, row};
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
    /// A box around it in the world.
    pub bounds: Bounds,
    /// Multiplies its distances, to settle ties: glass loses to what it stands on, and a ceiling to its light.
    pub distance_bias: f32,
    /// How it answers light.
    pub material: HitMaterial,
    /// Whether some light may pass straight through it.
    pub is_transmissive: bool,
    /// What it is in the stage; none for a light.
    pub instance: Option<&'a Instance>,
}

/// A primitive's shape and place, for lanes to gather. See [`GeometricPrimitive::record`].
pub type ShapeRecord = [Row; 3];

/// The kinds of [`Shape`], as a record numbers them.
#[derive(Clone, Copy)]
pub enum ShapeKind {
    /// See [`Shape::Sphere`].
    Sphere,
    /// See [`Shape::Plane`].
    Plane,
    /// See [`Shape::Cube`].
    Cube,
    /// See [`Shape::Mesh`].
    Mesh,
}

/// How many levels of a mesh's BVH are opened to fit a box around it once it is turned.
const FITTING_DEPTH: u32 = 4;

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

    /// Its triangles, for rays that travel alone.
    #[inline(always)]
    pub fn wide_mesh(&self) -> Option<&WideMesh> {
        if let Self::Mesh(_, triangles) = self { Some(triangles.wide()) } else { None }
    }

    /// A box around it, once placed.
    fn bounds(&self, placement: &Affine3A) -> Bounds {
        let half = match self {
            Self::Sphere { .. } => {
                let rows = Mat3::from(placement.matrix3).transpose().as_dmat3();
                DVec3::new(rows.x_axis.length(), rows.y_axis.length(), rows.z_axis.length()).as_vec3()
            }
            Self::Plane => placement.matrix3.abs() * Vec3::new(0.5, 0.0, 0.5),
            Self::Cube => placement.matrix3.abs() * Vec3::splat(0.5),
            Self::Mesh(_, triangles) => {
                let bvh = &triangles.bvh;
                return bvh.root().map_or(Bounds::EMPTY, |root| bvh.bounds(root, placement, FITTING_DEPTH));
            }
        };
        let center = Vec3::from(placement.translation);
        Bounds { min: center - half, max: center + half }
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

/// `axes`, with none shorter than `least` times the longest, so that what a zero scale flattens can still be hit.
fn thickened(axes: Mat3A, least: f64) -> Mat3A {
    let mut axes = [axes.x_axis, axes.y_axis, axes.z_axis].map(|axis| axis.as_dvec3());
    let least = least * axes.iter().map(|axis| axis.length()).fold(0.0, f64::max);
    for index in 0..3 {
        if axes[index].length() < least {
            let across = axes[(index + 1) % 3].cross(axes[(index + 2) % 3]).normalize_or_zero();
            axes[index] = least * axes[index].normalize_or(across);
        }
    }
    Mat3A::from_cols(axes[0].as_vec3a(), axes[1].as_vec3a(), axes[2].as_vec3a())
}

impl GeometricPrimitive<'_> {
    /// An opaque primitive; none if `placement` leaves nothing of it.
    pub fn new(mut shape: Shape, placement: &Affine3A, material: HitMaterial) -> Option<Self> {
        // A sphere's equation squares its coordinates, so it runs out of digits much sooner.
        let least = if matches!(shape, Shape::Sphere { .. }) { 1e-4 } else { 1e-9 };
        let placement = Affine3A { matrix3: thickened(placement.matrix3, least), ..*placement };
        let bounds = shape.bounds(&placement);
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
            bounds,
            distance_bias: 1.0,
            material,
            is_transmissive: false,
            instance: None,
        };
        (local_from_world.is_finite() && bounds.min.is_finite() && bounds.max.is_finite()).then_some(primitive)
    }

    /// Whether it has vertex colours, maps or tangents.
    pub fn is_detailed(&self) -> bool {
        matches!(&self.shape, Shape::Mesh(geometry, _) if !geometry.mesh().colors.is_empty())
            || self.instance.is_some_and(|instance| instance.material.is_mapped())
            || self.material.shader.needs_tangents
    }

    /// Its numbers: two columns of `local_from_world`, its kind, and whether it is detailed; the
    /// third column, `origin`, the inverse bias and the bias; and a sphere's pivot and level.
    pub fn record(&self) -> ShapeRecord {
        let (kind, pivot, level) = match &self.shape {
            &Shape::Sphere { pivot, level } => (ShapeKind::Sphere, pivot, level),
            Shape::Plane => (ShapeKind::Plane, Vec3::ZERO, 0.0),
            Shape::Cube => (ShapeKind::Cube, Vec3::ZERO, 0.0),
            Shape::Mesh(..) => (ShapeKind::Mesh, Vec3::ZERO, 0.0),
        };
        let Mat3 { x_axis, y_axis, z_axis } = self.local_from_world;
        [
            row(x_axis, y_axis, f32::from(kind as u8), f32::from(self.is_detailed())),
            row(z_axis, self.origin, self.distance_bias.recip(), self.distance_bias),
            row(pivot, Vec3::ZERO, level, 0.0),
        ]
    }

    /// Where `point` is in its own space.
    #[inline(always)]
    pub fn local(&self, point: Vec3) -> Vec3 {
        let pivot = if let Shape::Sphere { pivot, .. } = self.shape { pivot } else { Vec3::ZERO };
        self.local_from_world * (point - self.origin) + pivot
    }

    /// The volume that it encloses in the world; none if it is not closed.
    pub fn volume(&self) -> Option<f64> {
        let local = match &self.shape {
            Shape::Sphere { .. } => 4.0 / 3.0 * std::f64::consts::PI,
            Shape::Plane => return None,
            Shape::Cube => 1.0,
            Shape::Mesh(_, triangles) => triangles.volume()?,
        };
        Some(local * self.world_from_local.as_dmat3().determinant().abs())
    }

    /// Which of the `active` rays start inside it. They are inside a mesh if they next meet the back of a face.
    #[inline(always)]
    pub fn contains<I: Isa>(&self, rays: &Rays<I>, active: Mask<I>) -> Mask<I> {
        let local = (rays.origin - Wide3::from(self.origin)).transformed(&self.local_from_world);
        match &self.shape {
            &Shape::Sphere { pivot, level } => active & local.dot(local + Wide3::from(2.0 * pivot)).below(-level),
            Shape::Plane => Mask::first(0),
            Shape::Cube => active & local.abs().max_element().below(0.5),
            Shape::Mesh(_, triangles) => {
                let (local, mut inside) = (self.local_rays(rays), 0);
                let t_max = Wide::from(f32::MAX).select(active, -1.0);
                let hits = WideMesh::intersect::<I, false>(&[triangles.wide(); LANES], &local, &t_max);
                for lane in hits.found().lanes() {
                    let normal = face_normal(triangles.part(hits.part[lane] as usize).0);
                    inside |= u32::from(normal.dot(local.direction.lane(lane)) > 0.0) << lane;
                }
                Mask::from_bits(inside)
            }
        }
    }

    /// `rays` in its own space.
    #[inline(always)]
    pub fn local_rays<I: Isa>(&self, rays: &Rays<I>) -> Rays<I> {
        let origin = (rays.origin - Wide3::from(self.origin)).transformed(&self.local_from_world);
        Rays { origin, direction: rays.direction.transformed(&self.local_from_world) }
    }

    /// Offers `hits` where `rays` intersect it, as number `id`.
    #[inline(always)]
    pub fn intersect<I: Isa>(&self, id: u32, rays: &Rays<I>, coherence: Coherence, hits: &mut Hits<I>) {
        let Shape::Mesh(_, triangles) = &self.shape else {
            if let Some((valid, distance, part)) = self.solve(rays, hits.t_max) {
                hits.record_closer(valid, distance * self.distance_bias, Ints::from(id), part);
            }
            return;
        };
        let local = self.local_rays(rays);
        if coherence == Coherence::Coherent {
            return triangles.intersect::<I, false>(&local, id, self.distance_bias, hits);
        }
        let entering = entering(triangles, &local, hits.t_max);
        if entering.any() {
            let t_max = with_ties(hits.t_max).select(entering, -1.0);
            let mesh = WideMesh::intersect::<I, false>(&[triangles.wide(); LANES], &local, &t_max);
            hits.record_mesh(&mesh, Wide::from(self.distance_bias), Ints::from(id));
        }
    }

    /// Which of `rays` intersect it within `t_max`.
    #[inline(always)]
    pub fn occludes<I: Isa>(&self, rays: &Rays<I>, coherence: Coherence, t_max: Wide<I>) -> Mask<I> {
        let Shape::Mesh(_, triangles) = &self.shape else {
            let Some((valid, distance, _)) = self.solve(rays, t_max) else { return Mask::first(0) };
            return valid & distance.above(0.0) & (distance * self.distance_bias).below(t_max);
        };
        let local = self.local_rays(rays);
        if coherence == Coherence::Coherent {
            let mut hits = Hits::within(t_max, t_max.above(0.0));
            triangles.intersect::<I, true>(&local, 0, self.distance_bias, &mut hits);
            return hits.found();
        }
        let entering = entering(triangles, &local, t_max);
        if !entering.any() {
            return entering;
        }
        WideMesh::intersect::<I, true>(&[triangles.wide(); LANES], &local, &t_max.select(entering, -1.0)).found()
    }

    /// Where rays meet a shape that has an equation; nothing if none does in time.
    #[inline(always)]
    fn solve<I: Isa>(&self, rays: &Rays<I>, t_max: Wide<I>) -> Option<Solution<I>> {
        match &self.shape {
            &Shape::Sphere { pivot, level } => {
                analytic::sphere(&self.local_rays(rays), Wide3::from(pivot), Wide::from(level), t_max.above(0.0))
            }
            Shape::Plane => {
                let solution @ (_, distance, _) = analytic::plane(&self.local_rays(rays));
                (distance.above(0.0) & t_max.at_least(distance * self.distance_bias)).any().then_some(solution)
            }
            Shape::Cube => Some(analytic::cube(&self.local_rays(rays))),
            Shape::Mesh(..) => None,
        }
    }
}

/// `t_max`, and as much further as a primitive with a head start may win from.
#[inline(always)]
pub fn with_ties<I: Isa>(t_max: Wide<I>) -> Wide<I> {
    (t_max * (1.0 + 2.0 * TIE_BIAS)).min(f32::MAX)
}

/// Those of `rays`, in the mesh's space, that enter its box in time.
#[inline(always)]
fn entering<I: Isa>(triangles: &TriangleBvh, rays: &Rays<I>, t_max: Wide<I>) -> Mask<I> {
    let Some(root) = triangles.bvh.root() else { return Mask::first(0) };
    Slabs::new(rays).enter(root, with_ties(t_max)).1
}
