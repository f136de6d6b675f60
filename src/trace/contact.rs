//! Where rays meet surfaces: points, normals and paint, and safe places for the next rays to start.

use glam::{Vec3, Vec3A};

use super::body::{Body, Form};
use super::footprint::{Chart, footprint};
use super::paint::Paints;
use super::rays::{Hits, ROUNDING, Rays};
use super::triangles::{Triangles, face_normal};
use super::world::{Pixel, World};
use crate::geometry::Mesh;
use crate::lanes::{Ints, Isa, Mask, Wide, Wide3, vectorized};
use crate::optics::{Real, Vector, fresnel_exact, mirrored};
use crate::stage::{Finish, Side};

/// A surface point for each lane of `found`. The other lanes hold anything.
pub struct Contact<I: Isa> {
    /// The rays that hit.
    pub found: Mask<I>,
    /// Those that hit where an alpha map cuts the surface away.
    pub in_hole: Mask<I>,
    /// Those that hit the outside.
    pub front: Mask<I>,
    /// The place in the world's list of bodies.
    pub body: Ints<I>,
    /// The point.
    pub point: Wide3<I>,
    /// The true surface's unit normal, on the outside.
    pub outward: Wide3<I>,
    /// The shading normal, on the outside.
    pub normal: Wide3<I>,
    /// How far from the surface a ray must start to be clear of it, whatever the rounding.
    gap: Wide<I>,
    /// The way from a flat triangle to the curved surface that its normals describe.
    bulge: Wide3<I>,
    /// The colour of maps and vertices.
    pub tint: Wide3<I>,
    /// The material.
    pub paint: Paints<I>,
}

/// Where a smooth surface sends a ray.
pub struct Split<I: Isa> {
    /// The mirror direction.
    pub reflected: Wide3<I>,
    /// The direction through glass, where `fresnel` is below 1.
    pub refracted: Wide3<I>,
    /// The share that glass reflects.
    pub fresnel: Wide<I>,
    /// The far side's index over the near side's.
    pub eta: Wide<I>,
}

/// A surface near a point, as the zero set of a linear function.
struct Level<I: Isa> {
    value: Wide<I>,
    gradient: Wide3<I>,
    /// The size of the numbers that made `value`, in its units.
    local_size: Wide<I>,
    /// The same, for those that are lengths in the world.
    world_size: Wide<I>,
}

impl<I: Isa> Contact<I> {
    /// Room for [`Contact::examine`] to fill.
    #[inline(always)]
    pub fn none() -> Self {
        let (no, zero) = (Mask::first(0), Wide3::zero());
        Self {
            found: no,
            in_hole: no,
            front: no,
            body: Ints::from(0),
            point: zero,
            outward: zero,
            normal: zero,
            gap: Wide::from(0.0),
            bulge: zero,
            tint: zero,
            paint: Paints::black(),
        }
    }

    /// Becomes the surface at the `hits` of `rays`.
    #[inline(never)]
    pub fn examine(&mut self, world: &World, rays: &Rays<I>, hits: &Hits<I>, pixel: Pixel) {
        vectorized!(I, {
            (self.found, self.body, self.in_hole) = (hits.found(), hits.body, Mask::first(0));
            (self.bulge, self.tint) = (Wide3::zero(), Wide3::from(Vec3::ONE));
            let zero = Wide::from(0.0);
            let mut level = Level { value: zero, gradient: self.tint, local_size: zero, world_size: zero };
            let (mut left, mut detailed, mut point) = (self.found, Mask::first(0), rays.origin);
            while let Some(lane) = left.lanes().next() {
                let (body, same) = (&world.bodies[hits.body[lane] as usize], hits.body.equals(hits.body[lane]));
                left = left & !same;
                point.set(same, rays.origin.moved(rays.direction, hits.reach * body.handicap.recip()));
                level.set(same, body, point, hits.part);
                self.paint.set(same, &body.paint);
                if matches!(body.form, Form::Mesh(..)) || body.instance.is_some_and(|it| it.look.is_mapped()) {
                    detailed = detailed | same;
                }
            }
            // The error along a ray grows with its length. A step back onto the surface leaves only the local one.
            let flatness = level.gradient.dot(level.gradient).sqrt().recip();
            let step = level.value * flatness;
            self.outward = level.gradient * flatness;
            self.point = point.moved(self.outward, -step);
            let size = level.local_size.mul_add(flatness, level.world_size + self.point.abs().greatest());
            self.gap = hits.reach.mul_add(0.03, size) * ROUNDING + (step * level.value).abs();
            self.front = self.outward.dot(rays.direction).below(0.0);
            self.normal = self.outward;
            for lane in detailed.lanes() {
                self.add_detail(lane, world, hits, pixel);
            }
        })
    }

    /// What one lane gets from vertices and maps.
    #[inline(always)]
    fn add_detail(&mut self, lane: usize, world: &World, hits: &Hits<I>, pixel: Pixel) {
        let body = &world.bodies[self.body[lane] as usize];
        let (point, outward) = (self.point.lane(lane), self.outward.lane(lane));
        let mut chart = Chart::Sphere;
        if let Form::Mesh(geometry, triangles) = &body.form {
            let (b, c) = (hits.weights[0][lane], hits.weights[1][lane]);
            let (mesh, weights) = (geometry.mesh(), Vec3::new(1.0 - b - c, b, c));
            let (corners, triangle) = triangles.part(hits.part[lane] as usize);
            let lit_side = if self.front.has(lane) { 1.0 } else { body.paint.back() };
            let (normal, bulge) = smoothed(body, mesh, triangle, corners, weights, lit_side);
            self.normal.set_lane(lane, normal.normalize_or(outward));
            self.bulge.set_lane(lane, bulge);
            if !mesh.colors.is_empty() {
                let [a, b, c] = mesh.triangles[triangle].map(|vertex| mesh.color(vertex as usize));
                self.tint.set_lane(lane, glam::Mat3::from_cols(a, b, c) * weights);
            }
            chart = Chart::Triangle { mesh, triangle, weights };
        }
        let Some(instance) = body.instance.filter(|instance| instance.look.is_mapped()) else { return };
        let mut patch = footprint(world, body, instance, &chart, point, outward, pixel);
        patch.normal = self.normal.lane(lane);
        if !instance.look.covers(&patch, &world.rig.viewpoint) {
            self.in_hole = self.in_hole | Mask::from_bits(1 << lane);
            return;
        }
        let texel = instance.look.texel(&patch, &world.rig.viewpoint);
        let mapped = body.paint.finish.mapped(&texel).surface;
        self.paint.surface.shininess[lane] = mapped.shininess;
        self.paint.surface.roughness[lane] = mapped.roughness;
        self.normal.set_lane(lane, texel.normal);
        self.tint.set_lane(lane, self.tint.lane(lane) * texel.tint);
    }

    /// The side that one lane sees, and its finish after maps.
    pub fn finish(&self, lane: usize, world: &World) -> (Side, Finish) {
        let mut finish = world.bodies[self.body[lane] as usize].paint.finish;
        finish.surface.shininess = self.paint.surface.shininess[lane];
        finish.surface.roughness = self.paint.surface.roughness[lane];
        (if self.front.has(lane) { Side::Front } else { Side::Back }, finish)
    }

    /// N: the normal that takes light, as the material's `back_face` has it.
    #[inline(always)]
    pub fn lit_normal(&self) -> Wide3<I> {
        self.normal * Wide::from(1.0).where_else(self.front, self.paint.back)
    }

    /// Where rays to the lights start: clear of the lit side, and out on the curved surface, so that the edge of
    /// a shadow does not follow the triangles (Hanika 2021).
    #[inline(always)]
    pub fn lit_origin(&self, lit_normal: Wide3<I>) -> Wide3<I> {
        self.leaving(lit_normal) + self.bulge
    }

    /// Where a ray in `direction` starts.
    #[inline(always)]
    pub fn leaving(&self, direction: Wide3<I>) -> Wide3<I> {
        self.point.moved(self.outward, self.gap.signed_as(self.outward.dot(direction)))
    }

    /// Where a mirror, or glass of index `ior`, sends a ray that came from `v`.
    #[inline(always)]
    pub fn split(&self, v: Wide3<I>, ior: Wide<I>) -> Split<I> {
        let side = Wide::from(1.0).where_else(self.front, -1.0);
        let (facing, n) = (self.outward * side, self.normal * side);
        // A shading normal can turn from the eye, or send a ray to the wrong side. The true one cannot.
        let n = n.where_else(n.dot(v).above(0.0), facing);
        let (cos, reflected) = (n.dot(v), mirrored(v, n));
        let reflected = reflected.moved(facing, reflected.dot(facing).min(0.0) * -2.0).unit();
        if !(self.found & self.paint.glass.above(0.0)).any() {
            return Split { reflected, refracted: reflected, fresnel: Wide::from(1.0), eta: Wide::from(1.0) };
        }
        let eta = ior.where_else(self.front, ior.recip());
        let refracted = (-v).moved(n, cos - (eta * eta - 1.0 + cos * cos).max(0.0).sqrt());
        let refracted = refracted.moved(facing, refracted.dot(facing).max(0.0) * -2.0).unit();
        Split { reflected, refracted, fresnel: fresnel_exact(cos, eta), eta }
    }
}

impl<I: Isa> Level<I> {
    /// Gives the lanes of `mask` the surface of `body` near `point`.
    #[inline(always)]
    fn set(&mut self, mask: Mask<I>, body: &Body, point: Wide3<I>, part: Ints<I>) {
        let offset = point - Wide3::from(body.origin);
        let local = offset.transformed(&body.local_from_world);
        let (normal, value) = match &body.form {
            &Form::Sphere { pivot, level } => {
                let normal = local + Wide3::from(pivot);
                (normal, (local.dot(normal + Wide3::from(pivot)) + level) * 0.5)
            }
            Form::Plane => (Wide3::from(Vec3::Y), local.0[1]),
            Form::Cube => {
                let mut normal = local;
                for (axis, component) in (0..).zip(&mut normal.0) {
                    *component = Wide::from(1.0).signed_as(*component).where_else(part.equals(axis), 0.0);
                }
                (normal, normal.dot(local) - 0.5)
            }
            Form::Mesh(_, triangles) => {
                let (normal, corner) = self.planes(mask, triangles, part);
                (normal, normal.dot(local - corner))
            }
        };
        self.value.set(mask, value);
        self.gradient.set(mask, normal.transformed(&body.local_from_world.transpose()));
        self.world_size.set(mask, offset.abs().greatest());
    }

    /// The normal and first corner of each lane's triangle.
    #[inline(always)]
    fn planes(&mut self, mask: Mask<I>, triangles: &Triangles, part: Ints<I>) -> (Wide3<I>, Wide3<I>) {
        let (mut normals, mut corners) = (Wide3::zero(), Wide3::zero());
        for lane in mask.lanes() {
            let (triangle, _) = triangles.part(part[lane] as usize);
            let normal = face_normal(triangle);
            normals.set_lane(lane, normal);
            corners.set_lane(lane, triangle[0]);
            self.local_size[lane] = normal.abs().dot(triangle[0].abs());
        }
        (normals, corners)
    }
}

/// The blend of a triangle's vertex normals in the world, and the way up to their tangent planes on `side`.
#[inline(always)]
fn smoothed(body: &Body, mesh: &Mesh, triangle: usize, corners: [Vec3; 3], weights: Vec3, side: f32) -> (Vec3, Vec3) {
    let turn = glam::Mat3A::from(body.local_from_world.transpose());
    let point = glam::Mat3::from_cols(corners[0], corners[1], corners[2]) * weights;
    let (mut normal, mut bulge) = (Vec3A::ZERO, Vec3A::ZERO);
    for (corner, vertex) in mesh.triangles[triangle].into_iter().enumerate() {
        let local = mesh.normals[vertex as usize];
        let turned = turn * Vec3A::from(local);
        let shrink = turned.length_squared().max(f32::MIN_POSITIVE).recip();
        let depth = (side * (corners[corner] - point).dot(local)).max(0.0);
        normal += weights[corner] * shrink.sqrt() * turned;
        bulge += weights[corner] * side * depth * shrink * turned;
    }
    (normal.into(), bulge.into())
}
