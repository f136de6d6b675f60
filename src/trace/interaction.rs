//! Where rays intersect surfaces: points, normals and material, and safe places for the next rays to start.

use glam::{Vec3, Vec3A, Vec4};

use super::footprint::{Parameterization, footprint};
use super::material::HitMaterials;
use super::primitive::{GeometricPrimitive, Shape};
use super::rays::{Hits, PixelSpread, ROUNDING_ERROR, Rays};
use super::triangles::{TriangleBvh, face_normal};
use super::world::World;
use crate::geometry::Mesh;
use crate::lanes::{Ints, Isa, Mask, Real, Vector, Wide, Wide3, vectorized};
use crate::optics::{ShadingGeometry, fresnel_exact, reflect_about};
use crate::stage::{Side, SurfaceShader};
use crate::texture::Texel;

/// A surface point for each lane of `found`. The other lanes hold anything.
pub struct SurfaceInteraction<I: Isa> {
    /// The rays that hit.
    pub found: Mask<I>,
    /// Those that hit where an alpha map cuts the surface away.
    pub in_hole: Mask<I>,
    /// Those that hit the outside.
    pub front: Mask<I>,
    /// The place in the world's list of primitives.
    pub primitive: Ints<I>,
    /// The point.
    pub point: Wide3<I>,
    /// The true surface's unit normal, on the outside.
    pub outward: Wide3<I>,
    /// The shading normal, on the outside.
    pub normal: Wide3<I>,
    /// How far from the surface a ray must start to be clear of it, whatever the rounding.
    error_bound: Wide<I>,
    /// The way from a flat triangle to the curved surface that its normals describe.
    terminator_offset: Wide3<I>,
    /// N × T, on the outside; zero where the material needs no tangents.
    pub bitangent: Wide3<I>,
    /// The share of rays that the surface stops there.
    pub coverage: Wide<I>,
    /// The colour of maps and vertices, which is already part of `material`.
    pub tint: Wide3<I>,
    /// The material.
    pub material: HitMaterials<I>,
}

/// Where a smooth surface sends a ray.
pub struct SpecularDirections<I: Isa> {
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
struct ImplicitSurface<I: Isa> {
    value: Wide<I>,
    gradient: Wide3<I>,
    /// The size of the numbers that made `value`, in its units.
    local_size: Wide<I>,
    /// The same, for those that are lengths in the world.
    world_size: Wide<I>,
}

impl<I: Isa> SurfaceInteraction<I> {
    /// Room for [`SurfaceInteraction::compute`] to fill.
    #[inline(always)]
    pub fn none() -> Self {
        let (no, zero) = (Mask::first(0), Wide3::zero());
        Self {
            found: no,
            in_hole: no,
            front: no,
            primitive: Ints::from(0),
            point: zero,
            outward: zero,
            normal: zero,
            error_bound: Wide::from(0.0),
            terminator_offset: zero,
            bitangent: zero,
            coverage: Wide::from(1.0),
            tint: zero,
            material: HitMaterials::black(),
        }
    }

    /// Becomes the surface at the `hits` of `rays`.
    #[inline(never)]
    pub fn compute(&mut self, world: &World, rays: &Rays<I>, hits: &Hits<I>, pixel: PixelSpread) {
        vectorized!(I, {
            (self.found, self.primitive, self.in_hole) = (hits.found(), hits.primitive, Mask::first(0));
            (self.terminator_offset, self.tint) = (Wide3::zero(), Wide3::from(Vec3::ONE));
            (self.bitangent, self.coverage) = (Wide3::zero(), Wide::from(1.0));
            let zero = Wide::from(0.0);
            let mut level = ImplicitSurface { value: zero, gradient: self.tint, local_size: zero, world_size: zero };
            let (mut left, mut detailed, mut point) = (self.found, Mask::first(0), rays.origin);
            while let Some(lane) = left.lanes().next() {
                let (primitive, same) =
                    (&world.primitives[hits.primitive[lane] as usize], hits.primitive.equals(hits.primitive[lane]));
                left = left & !same;
                point.set(same, rays.origin.add_scaled(rays.direction, hits.t_max * primitive.distance_bias.recip()));
                level.set(same, primitive, point, hits.part);
                self.material.set(same, &primitive.material);
                if matches!(primitive.shape, Shape::Mesh(..))
                    || primitive.instance.is_some_and(|it| it.material.is_mapped() || it.material.has_holes())
                    || primitive.material.shader.needs_tangents
                {
                    detailed = detailed | same;
                }
            }
            // The error along a ray grows with its length. A step back onto the surface leaves only the local one.
            let flatness = level.gradient.dot(level.gradient).sqrt().recip();
            let step = level.value * flatness;
            self.outward = level.gradient * flatness;
            self.point = point.add_scaled(self.outward, -step);
            let size = level.local_size.mul_add(flatness, level.world_size + self.point.abs().max_element());
            self.error_bound = hits.t_max.mul_add(0.03, size) * ROUNDING_ERROR + (step * level.value).abs();
            self.front = self.outward.dot(rays.direction).below(0.0);
            self.normal = self.outward;
            for lane in detailed.lanes() {
                self.add_detail(lane, world, hits, -rays.direction.lane(lane), pixel);
            }
        })
    }

    /// What one lane gets from vertices and maps.
    #[inline(always)]
    fn add_detail(&mut self, lane: usize, world: &World, hits: &Hits<I>, to_eye: Vec3, pixel: PixelSpread) {
        let primitive = &world.primitives[self.primitive[lane] as usize];
        let (point, outward) = (self.point.lane(lane), self.outward.lane(lane));
        let Some(instance) = primitive.instance else { return };
        let (shader, mut parameterization, mut bitangent) =
            (&primitive.material.shader, Parameterization::Sphere, Vec4::ZERO);
        if shader.needs_tangents {
            bitangent = primitive.world_from_local.y_axis.normalize_or_zero().extend(0.0);
        }
        if let Shape::Mesh(geometry, triangles) = &primitive.shape {
            let (b, c) = (hits.weights[0][lane], hits.weights[1][lane]);
            let (mesh, weights) = (geometry.mesh(), Vec3::new(1.0 - b - c, b, c));
            let (corners, triangle) = triangles.part(hits.part[lane] as usize);
            let lit_side = if self.front.has(lane) { 1.0 } else { primitive.material.back() };
            let (normal, terminator_offset) = smoothed(primitive, mesh, triangle, corners, weights, lit_side);
            self.normal.set_lane(lane, normal.normalize_or(outward));
            self.terminator_offset.set_lane(lane, terminator_offset);
            if !mesh.colors.is_empty() {
                let [a, b, c] = mesh.triangles[triangle].map(|vertex| mesh.color(vertex as usize));
                self.tint.set_lane(lane, glam::Mat3::from_cols(a, b, c) * weights);
            }
            if shader.needs_tangents {
                let at_corner = |corner: usize| {
                    let vertex = mesh.triangles[triangle][corner] as usize;
                    let normal = (instance.normal_matrix() * mesh.normals[vertex]).normalize_or_zero();
                    weights[corner] * instance.bitangent_of(geometry, vertex, normal)
                };
                bitangent = at_corner(0) + at_corner(1) + at_corner(2);
            }
            parameterization = Parameterization::Triangle { mesh, triangle, weights };
        }
        self.bitangent.set_lane(lane, bitangent.truncate());
        self.coverage[lane] = instance.material.parameters.opacity;
        let mut texel = Texel::PLAIN;
        if instance.material.is_mapped() {
            let mut patch = footprint(world, primitive, instance, &parameterization, point, outward, pixel);
            (patch.normal, patch.bitangent) = (self.normal.lane(lane), bitangent);
            self.coverage[lane] = instance.material.coverage(&patch, &world.context.viewpoint);
            if self.coverage[lane] > 0.0 {
                let to_eye = if self.front.has(lane) { to_eye } else { -to_eye };
                texel = instance.material.texel(&patch, &world.context.viewpoint, to_eye);
                self.normal.set_lane(lane, texel.normal);
            }
        }
        if self.coverage[lane] == 0.0 {
            self.in_hole = self.in_hole | Mask::from_bits(1 << lane);
            return;
        }
        texel.tint *= self.tint.lane(lane);
        if texel != Texel::PLAIN {
            self.tint.set_lane(lane, texel.tint);
            self.material.surface.set(Mask::from_bits(1 << lane), &shader.base.at(&texel));
        }
    }

    /// The side that one lane sees, and its shader after maps.
    pub fn shader(&self, lane: usize, world: &World) -> (Side, SurfaceShader) {
        let mut shader = world.primitives[self.primitive[lane] as usize].material.shader.clone();
        shader.surface = self.material.surface.lane(lane);
        (if self.front.has(lane) { Side::Front } else { Side::Back }, shader)
    }

    /// The directions that light it, as seen from `v`.
    #[inline(always)]
    pub fn geometry(&self, v: Wide3<I>) -> ShadingGeometry<Wide3<I>> {
        let bitangent = self.bitangent * Wide::from(1.0).select(self.front, self.material.back);
        ShadingGeometry { n: self.lit_normal(), v, bitangent }
    }

    /// N: the normal that takes light, as the material's `back_face` has it.
    #[inline(always)]
    pub fn lit_normal(&self) -> Wide3<I> {
        self.normal * Wide::from(1.0).select(self.front, self.material.back)
    }

    /// Where rays to the lights start: clear of the lit side, and out on the curved surface, so that the edge of
    /// a shadow does not follow the triangles (Hanika, "Hacking the Shadow Terminator", 2021).
    #[inline(always)]
    pub fn lit_origin(&self, lit_normal: Wide3<I>) -> Wide3<I> {
        self.spawn_origin(lit_normal) + self.terminator_offset
    }

    /// Where a ray in `direction` starts.
    #[inline(always)]
    pub fn spawn_origin(&self, direction: Wide3<I>) -> Wide3<I> {
        self.point.add_scaled(self.outward, self.error_bound.copysign(self.outward.dot(direction)))
    }

    /// Where a mirror, or glass of index `ior`, sends a ray that came from `v`.
    #[inline(always)]
    pub fn split(&self, v: Wide3<I>, ior: Wide<I>) -> SpecularDirections<I> {
        let side = Wide::from(1.0).select(self.front, -1.0);
        let (facing, n) = (self.outward * side, self.normal * side);
        // A shading normal can turn from the eye, or send a ray to the wrong side. The true one cannot.
        let n = n.select(n.dot(v).above(0.0), facing);
        let (cos, reflected) = (n.dot(v), reflect_about(v, n));
        let reflected = reflected.add_scaled(facing, reflected.dot(facing).min(0.0) * -2.0).normalize_or_zero();
        if !(self.found & self.material.glass.above(0.0)).any() {
            return SpecularDirections {
                reflected,
                refracted: reflected,
                fresnel: Wide::from(1.0),
                eta: Wide::from(1.0),
            };
        }
        let eta = ior.select(self.front, ior.recip());
        let refracted = (-v).add_scaled(n, cos - (eta * eta - 1.0 + cos * cos).max(0.0).sqrt());
        let refracted = refracted.add_scaled(facing, refracted.dot(facing).max(0.0) * -2.0).normalize_or_zero();
        SpecularDirections { reflected, refracted, fresnel: fresnel_exact(cos, eta), eta }
    }
}

impl<I: Isa> ImplicitSurface<I> {
    /// Gives the lanes of `mask` the surface of `primitive` near `point`.
    #[inline(always)]
    fn set(&mut self, mask: Mask<I>, primitive: &GeometricPrimitive, point: Wide3<I>, part: Ints<I>) {
        let offset = point - Wide3::from(primitive.origin);
        let local = offset.transformed(&primitive.local_from_world);
        let (normal, value) = match &primitive.shape {
            &Shape::Sphere { pivot, level } => {
                let normal = local + Wide3::from(pivot);
                (normal, (local.dot(normal + Wide3::from(pivot)) + level) * 0.5)
            }
            Shape::Plane => (Wide3::from(Vec3::Y), local.0[1]),
            Shape::Cube => {
                let mut normal = local;
                for (axis, component) in (0..).zip(&mut normal.0) {
                    *component = Wide::from(1.0).copysign(*component).select(part.equals(axis), 0.0);
                }
                (normal, normal.dot(local) - 0.5)
            }
            Shape::Mesh(_, triangles) => {
                let (normal, corner) = self.planes(mask, triangles, part);
                (normal, normal.dot(local - corner))
            }
        };
        self.value.set(mask, value);
        self.gradient.set(mask, normal.transformed(&primitive.local_from_world.transpose()));
        self.world_size.set(mask, offset.abs().max_element());
    }

    /// The normal and first corner of each lane's triangle.
    #[inline(always)]
    fn planes(&mut self, mask: Mask<I>, triangles: &TriangleBvh, part: Ints<I>) -> (Wide3<I>, Wide3<I>) {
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
fn smoothed(
    primitive: &GeometricPrimitive,
    mesh: &Mesh,
    triangle: usize,
    corners: [Vec3; 3],
    weights: Vec3,
    side: f32,
) -> (Vec3, Vec3) {
    let turn = glam::Mat3A::from(primitive.local_from_world.transpose());
    let point = glam::Mat3::from_cols(corners[0], corners[1], corners[2]) * weights;
    let (mut normal, mut terminator_offset) = (Vec3A::ZERO, Vec3A::ZERO);
    for (corner, vertex) in mesh.triangles[triangle].into_iter().enumerate() {
        let local = mesh.normals[vertex as usize];
        let turned = turn * Vec3A::from(local);
        let shrink = turned.length_squared().max(f32::MIN_POSITIVE).recip();
        let depth = (side * (corners[corner] - point).dot(local)).max(0.0);
        normal += weights[corner] * shrink.sqrt() * turned;
        terminator_offset += weights[corner] * side * depth * shrink * turned;
    }
    (normal.into(), terminator_offset.into())
}
