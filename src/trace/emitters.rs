//! Emissive objects as lights: choosing a point on one, and the chance of having chosen it.

use std::f64::consts::TAU;
use std::sync::Arc;

use glam::{DVec2, DVec3, Vec3};

use super::primitive::{GeometricPrimitive, Shape, fewest_triangles};
use super::triangles::{BvhCache, TriangleBvh, face_normal};
use crate::scene::Color;

/// An object that is no brighter than this, or than the sky, is found well enough by bouncing into it.
const DIM: f32 = 0.1;

/// The objects that are worth aiming at, in the order of their primitives.
#[derive(Default)]
pub struct Emitters(Vec<Emitter>);

struct Emitter {
    primitive: usize,
    /// None for a sphere.
    triangles: Option<Arc<TriangleBvh>>,
    /// The volume that the primitive's unit cube has in the world.
    volume: f64,
    power: f64,
    /// The power of this one and all before it.
    power_cdf: f64,
}

/// A point on an emitter.
pub struct EmitterSample {
    /// Where it is.
    pub point: Vec3,
    /// The unit normal there.
    pub normal: Vec3,
    /// The place of its primitive in the world's list.
    pub primitive: usize,
    /// Its triangle, as a hit numbers it, and the weights of the second and third corners.
    pub part: (u32, [f32; 2]),
    /// The chance of choosing it, per unit area.
    pub pdf: f32,
    /// The size of the numbers that placed it, which bounds their rounding.
    pub size: f32,
}

impl Emitters {
    /// Those of `primitives` that outshine `sky`, which it marks in their material.
    pub fn new(primitives: &mut [GeometricPrimitive], sky: Color, cache: &mut BvhCache) -> Self {
        let (mut emitters, mut power_cdf) = (Vec::new(), 0.0);
        for (index, primitive) in primitives.iter_mut().enumerate() {
            let brightness = primitive.material.shader.surface.emissive.max_element();
            let is_bright = brightness > sky.max_element().max(DIM);
            let Some(instance) = primitive.instance.filter(|_| is_bright) else {
                continue;
            };
            let is_sphere = matches!(primitive.shape, Shape::Sphere { .. });
            let triangles = (!is_sphere).then(|| cache.of(fewest_triangles(&instance.geometry)));
            let axes = primitive.world_from_local.as_dmat3();
            // Exact under an even scale, and otherwise near enough to share out the samples.
            let sides = [(axes.x_axis, axes.y_axis), (axes.y_axis, axes.z_axis), (axes.z_axis, axes.x_axis)];
            let stretch = sides.iter().map(|(a, b)| a.cross(*b).length()).sum::<f64>() / 3.0;
            let power = f64::from(brightness) * stretch * triangles.as_deref().map_or(2.0 * TAU, area);
            if power > 0.0 {
                power_cdf += power;
                primitive.material.pdf = -1.0;
                emitters.push(Emitter {
                    primitive: index,
                    triangles,
                    volume: axes.determinant().abs(),
                    power,
                    power_cdf,
                });
            }
        }
        Self(emitters)
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// A point to light `from` with, by three numbers in 0..1. There must be an emitter.
    pub fn sample(&self, primitives: &[GeometricPrimitive], from: Vec3, [which, u, v]: [f32; 3]) -> EmitterSample {
        let (emitter, _) = sample_discrete(&self.0, |emitter| emitter.power_cdf, which.into());
        let (emitter, u, v) = (&self.0[emitter], f64::from(u), f64::from(v));
        let primitive = &primitives[emitter.primitive];
        let (local, normal, part) = match &emitter.triangles {
            Some(triangles) => {
                let (part, u) = sample_discrete(triangles.area_cdf(), |&area| area, u);
                let (corners, _) = triangles.part(part);
                let [a, b, c] = corners.map(|corner| corner.as_dvec3());
                let weights = [1.0 - v, v].map(|share| (share * u.sqrt()) as f32);
                (a.lerp(b.lerp(c, v), u.sqrt()), face_normal(corners), (part as u32, weights))
            }
            None => {
                let (axis, height) = visible_cap(primitive, from);
                let ((across, up), z) = (axis.any_orthonormal_pair(), 1.0 - u * height);
                let around = (1.0 - z * z).max(0.0).sqrt() * DVec2::from_angle(TAU * v);
                let normal = around.x * across + around.y * up + z * axis;
                (normal, normal.as_vec3(), (0, [0.0; 2]))
            }
        };
        let point = primitive.origin
            + primitive.world_from_local * (local - primitive.local(primitive.origin).as_dvec3()).as_vec3();
        let normal = (primitive.local_from_world.transpose() * normal).normalize_or_zero();
        let pdf = self.pdf_on(emitter, primitive, from, normal);
        let size = primitive.origin.abs().max_element() + 2.0 * (point - primitive.origin).abs().max_element();
        EmitterSample { point, normal, primitive: emitter.primitive, part, pdf, size }
    }

    /// The chance per unit area that [`Emitters::sample`] gives the point of `primitive` that has this unit `normal`.
    pub fn pdf(&self, primitives: &[GeometricPrimitive], primitive: usize, from: Vec3, normal: Vec3) -> f32 {
        let found = self.0.binary_search_by_key(&primitive, |emitter| emitter.primitive);
        found.map_or(0.0, |emitter| self.pdf_on(&self.0[emitter], &primitives[primitive], from, normal))
    }

    fn pdf_on(&self, emitter: &Emitter, primitive: &GeometricPrimitive, from: Vec3, normal: Vec3) -> f32 {
        let local_area = emitter.triangles.as_deref().map_or_else(|| TAU * visible_cap(primitive, from).1, area);
        let stretch = emitter.volume / (primitive.world_from_local.transpose() * normal).as_dvec3().length();
        let all_power = self.0.last().map_or(1.0, |last| last.power_cdf);
        (emitter.power / (all_power * local_area * stretch)) as f32
    }
}

fn area(triangles: &TriangleBvh) -> f64 {
    triangles.area_cdf().last().copied().unwrap_or(0.0)
}

/// The axis and height of the part of a unit sphere that `from` can see: all of it from on or within it.
fn visible_cap(sphere: &GeometricPrimitive, from: Vec3) -> (DVec3, f64) {
    let from = sphere.local(from).as_dvec3();
    let distance = from.length();
    if distance > 1.001 { (from / distance, 1.0 - distance.recip()) } else { (DVec3::Y, 2.0) }
}

/// The item that `u` falls on, by running totals, and where in 0..1 it falls within that one's share.
fn sample_discrete<T>(items: &[T], running: impl Fn(&T) -> f64, u: f64) -> (usize, f64) {
    let last = items.len() - 1;
    let target = u * running(&items[last]);
    let index = items.partition_point(|item| running(item) <= target).min(last);
    let start = index.checked_sub(1).map_or(0.0, |before| running(&items[before]));
    (index, (target - start) / (running(&items[index]) - start))
}
