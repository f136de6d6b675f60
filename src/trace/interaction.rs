//! Where rays meet surfaces: points, normals, material and media, and safe places for the next rays to start.

use glam::Vec3;

use super::detail::{SurfacePlace, detail};
use super::material::HitMaterials;
use super::media::Index;
use super::primitive::{Shape, ShapeKind};
use super::rays::{Hits, PixelSpread, ROUNDING_ERROR, Rays};
use super::world::World;
use crate::lanes::{
    Ints, Isa, Mask, Matrices, Real, Vector, Wide, Wide3, gather_vectors, look_up, splat_vectors, vectorized,
};
use crate::optics::{ShadingGeometry, fresnel_exact, reflect_about};
use crate::stage::{Side, SurfaceShader};

/// Boundaries of media that are no more than so many error bounds apart are one shared face.
const CONTACT: f32 = 4.0;

/// A surface point for each lane of `found`. The other lanes hold anything.
pub struct SurfaceInteraction<I: Isa> {
    /// The rays that hit.
    pub found: Mask<I>,
    /// Those that hit the outside.
    pub front: Mask<I>,
    /// Those that hit a boundary with the same medium on both sides, which is therefore not there.
    pub false_boundary: Mask<I>,
    /// Those that hit a triangle whose normals describe a surface that bulges from its lit side.
    pub curved: Mask<I>,
    /// The place in the world's list of primitives.
    pub primitive: Ints<I>,
    /// See [`Hits::part`].
    pub part: Ints<I>,
    /// The point.
    pub point: Wide3<I>,
    /// The true surface's unit normal, on the outside.
    pub outward: Wide3<I>,
    /// The shading normal, on the outside.
    pub normal: Wide3<I>,
    /// How far from the surface a ray must start to be clear of it, whatever the rounding.
    error_bound: Wide<I>,
    /// For the `curved` lanes, the way from the triangle up to that surface.
    pub bulge: Wide3<I>,
    /// N × T, on the outside; zero where the material needs no tangents.
    pub bitangent: Wide3<I>,
    /// The colour of maps and vertices, which is already part of `material`.
    pub tint: Wide3<I>,
    /// The material.
    pub material: HitMaterials<I>,
    /// The primitive whose material every lane holds, unchanged by maps, if there is one.
    gathered: Option<u32>,
    /// The medium that each ray crossed, whether or not it hit.
    pub crossed: Wide<I>,
    /// The media on the ray's side of the surface, and on the far side.
    pub media: [Wide<I>; 2],
    /// For glass, the indices on those two sides.
    pub indices: [Index<I>; 2],
}

/// Where a smooth surface sends a ray.
pub struct SpecularDirections<I: Isa> {
    /// The mirror direction.
    pub reflected: Wide3<I>,
    /// The direction through glass, where `fresnel` is below 1.
    pub refracted: Wide3<I>,
    /// The share that glass reflects.
    pub fresnel: Wide<I>,
}

/// A triangle for each lane, in its mesh's space.
struct Triangles<I: Isa> {
    corners: [Wide3<I>; 3],
    normals: [Wide3<I>; 3],
}

impl<I: Isa> Triangles<I> {
    /// Those that the lanes of `mask` hit.
    #[inline(always)]
    fn of(world: &World, hits: &Hits<I>, mask: Mask<I>) -> Self {
        let mut all = Self { corners: [Wide3::zero(); 3], normals: [Wide3::zero(); 3] };
        for lane in mask.lanes() {
            if let Shape::Mesh(geometry, triangles) = &world.primitives[hits.primitive[lane] as usize].shape {
                let (mesh, (corners, triangle)) = (geometry.mesh(), triangles.part(hits.part[lane] as usize));
                for (corner, &vertex) in mesh.triangles[triangle].iter().enumerate() {
                    all.corners[corner].set_lane(lane, corners[corner]);
                    all.normals[corner].set_lane(lane, mesh.normals[vertex as usize]);
                }
            }
        }
        all
    }

    /// [`super::triangles::face_normal`], for each lane.
    #[inline(always)]
    fn face_normals(&self) -> Wide3<I> {
        let ([a, b, c], [x, y, z]) = ((self.corners[1] - self.corners[0]).0, (self.corners[2] - self.corners[0]).0);
        let normal = Wide3([b * z - c * y, c * x - a * z, a * y - b * x]);
        normal * normal.abs().max_element().recip()
    }

    /// The blend of the vertex normals in the world, and the way up to their tangent planes on `side`.
    #[inline(always)]
    fn smoothed(&self, local_from_world: &Matrices<I>, [b, c]: [Wide<I>; 2], side: Wide<I>) -> (Wide3<I>, Wide3<I>) {
        let weights = [(b + c).one_minus(), b, c];
        let point = Matrices(self.corners).times(Wide3(weights));
        let (mut normal, mut bulge) = (Wide3::zero(), Wide3::zero());
        for (corner, weight) in weights.into_iter().enumerate() {
            let turned = local_from_world.transposed_times(self.normals[corner]);
            let shrink = turned.dot(turned).max(f32::MIN_POSITIVE).recip();
            let depth = (side * (self.corners[corner] - point).dot(self.normals[corner])).max(0.0);
            normal = normal.add_scaled(turned, weight * shrink.sqrt());
            bulge = bulge.add_scaled(turned, weight * side * depth * shrink);
        }
        (normal.normalize_or_zero(), bulge)
    }
}

impl<I: Isa> SurfaceInteraction<I> {
    /// Room for [`SurfaceInteraction::compute`] to fill.
    #[inline(always)]
    pub fn none() -> Self {
        let (no, zero, air) = (Mask::first(0), Wide3::zero(), Wide::from(0.0));
        Self {
            found: no,
            front: no,
            false_boundary: no,
            curved: no,
            primitive: Ints::from(0),
            part: Ints::from(0),
            point: zero,
            outward: zero,
            normal: zero,
            error_bound: Wide::from(0.0),
            bulge: zero,
            bitangent: zero,
            tint: zero,
            material: HitMaterials::black(),
            gathered: None,
            crossed: air,
            media: [air; 2],
            indices: [Index { ior: Wide::from(1.0), dispersion: Wide::from(0.0) }; 2],
        }
    }

    /// Becomes the surface at the `hits` of `rays`, which are in `medium`.
    #[inline(never)]
    pub fn compute(&mut self, world: &World, rays: &Rays<I>, medium: Wide<I>, hits: &Hits<I>, pixel: PixelSpread) {
        vectorized!(I, {
            (self.found, self.false_boundary, self.curved) = (hits.found(), Mask::first(0), Mask::first(0));
            self.crossed = medium;
            if medium.above(0.0).any() {
                self.crossed = world.media.confine(medium, rays.at(hits.t_max));
            }
            self.media = [self.crossed; 2];
            if !self.found.any() {
                return;
            }
            (self.primitive, self.part) = (hits.primitive, hits.part);
            (self.tint, self.bitangent) = (Wide3::from(Vec3::ONE), Wide3::zero());
            self.gather_materials(world);
            let detailed = self.locate(world, rays, hits);
            for lane in detailed.lanes() {
                self.gathered = None;
                self.add_detail(lane, world, hits, -rays.direction.lane(lane), pixel);
            }
            if world.has_glass && (self.found & self.material.glass.above(0.0)).any() {
                self.find_media(world);
            }
        })
    }

    /// Most packets hit one primitive, and the same one as the packet before.
    #[inline(always)]
    fn gather_materials(&mut self, world: &World) {
        let first = self.primitive[self.found.lanes().next().unwrap_or(0)];
        let only = Some(first).filter(|_| !(self.found & !self.primitive.equals(first)).any());
        if only.is_none() || only != self.gathered {
            let mut primitives = self.primitive;
            primitives.set(!self.found, Ints::from(first));
            self.material.gather(&look_up(&world.material_records, primitives));
            self.gathered = only;
        }
    }

    /// Finds the points and normals, and says which lanes have detail to add.
    #[inline(always)]
    fn locate(&mut self, world: &World, rays: &Rays<I>, hits: &Hits<I>) -> Mask<I> {
        let [(x_axis, y_axis, kind, is_detailed), (z_axis, origin, unbias, _), (pivot, _, level, _)] =
            match self.gathered {
                Some(only) => {
                    let [first, second, third] = &world.shape_records[only as usize];
                    [splat_vectors::<I>(first), splat_vectors(second), splat_vectors(third)]
                }
                None => {
                    let records = look_up(&world.shape_records, hits.primitive);
                    [gather_vectors(&records, 0), gather_vectors(&records, 1), gather_vectors(&records, 2)]
                }
            };
        let (local_from_world, point) = (Matrices([x_axis, y_axis, z_axis]), rays.at(hits.t_max * unbias));
        let local = local_from_world.times(point - origin);

        // Near the point, the surface is where a function of this value and gradient is 0. A plane's is its height.
        let (mut value, mut gradient, mut local_size) = (local.0[1], Wide3::from(Vec3::Y), Wide::from(0.0));
        let on_sphere = self.found & kind.equals(f32::from(ShapeKind::Sphere as u8));
        if on_sphere.any() {
            gradient.set(on_sphere, local + pivot);
            value.set(on_sphere, (local.dot(gradient + pivot) + level) * 0.5);
        }
        let on_cube = self.found & kind.equals(f32::from(ShapeKind::Cube as u8));
        if on_cube.any() {
            for (axis, component) in gradient.0.iter_mut().enumerate() {
                let sign = Wide::from(1.0).copysign(local.0[axis]);
                component.set(on_cube, sign.select(hits.part.equals(axis as u32), 0.0));
            }
            value.set(on_cube, gradient.dot(local) - 0.5);
        }
        let (on_mesh, mut triangles) = (self.found & kind.equals(f32::from(ShapeKind::Mesh as u8)), None);
        if on_mesh.any() {
            let triangles = triangles.insert(Triangles::of(world, hits, on_mesh));
            gradient.set(on_mesh, triangles.face_normals());
            value.set(on_mesh, gradient.dot(local - triangles.corners[0]));
            local_size.set(on_mesh, gradient.abs().dot(triangles.corners[0].abs()));
        }

        // The error along a ray grows with its length. A step back onto the surface leaves only the local one.
        let gradient = local_from_world.transposed_times(gradient);
        let flatness = gradient.dot(gradient).sqrt().recip();
        let step = value * flatness;
        self.outward = gradient * flatness;
        self.point = point.add_scaled(self.outward, -step);
        let size = local_size.mul_add(flatness, (point - origin).abs().max_element() + self.point.abs().max_element());
        self.error_bound =
            hits.t_max.mul_add(0.03, size) * ROUNDING_ERROR + (step * value).abs().select(on_sphere, 0.0);
        self.front = self.outward.dot(rays.direction).below(0.0);
        self.normal = self.outward;
        if let Some(triangles) = &triangles {
            let (normal, bulge) = triangles.smoothed(&local_from_world, hits.weights, self.lit_side());
            self.normal.set(on_mesh & normal.dot(normal).above(0.0), normal);
            (self.bulge, self.curved) = (bulge, on_mesh & bulge.abs().max_element().above(self.error_bound));
        }
        self.found & is_detailed.above(0.0)
    }

    /// What one lane gets from vertices and maps.
    #[inline(always)]
    fn add_detail(&mut self, lane: usize, world: &World, hits: &Hits<I>, v: Vec3, pixel: PixelSpread) {
        let primitive = &world.primitives[self.primitive[lane] as usize];
        let place = SurfacePlace {
            point: self.point.lane(lane),
            outward: self.outward.lane(lane),
            normal: self.normal.lane(lane),
            to_eye: if self.front.has(lane) { v } else { -v },
            part: (hits.part[lane], [hits.weights[0][lane], hits.weights[1][lane]]),
        };
        let detail = detail(world, primitive, &place, pixel);
        self.material.coverage[lane] = detail.coverage;
        if detail.coverage > 0.0 {
            self.bitangent.set_lane(lane, detail.bitangent);
            self.normal.set_lane(lane, detail.texel.normal);
            self.tint.set_lane(lane, detail.texel.tint);
            self.material.set_surface(lane, &primitive.material.shader.base.at(&detail.texel));
        }
    }

    /// Finds the media and indices on the two sides of glass.
    #[inline(always)]
    fn find_media(&mut self, world: &World) {
        let (own, front) = (self.material.medium, self.front);
        let encloses = self.found & own.above(0.0);
        if encloses.any() {
            self.error_bound.set(encloses, self.error_bound * CONTACT);
            let onward = self.outward * Wide::from(-1.0).select(front, 1.0);
            let beyond = Rays { origin: self.spawn_origin(onward), direction: onward };
            // Whoever meets the inside of a boundary is within it, though they came in by a hole.
            self.media[0].set(encloses & !front, self.crossed.max(own));
            self.media[1].set(encloses, world.media.at(&world.primitives, &beyond, encloses, own.select(front, 0.0)));
            self.false_boundary = encloses & self.media[0].equals(self.media[1]);
        }
        let (near, far) = (world.media.index(self.media[0]), world.media.index(self.media[1]));
        // An open surface has its glass behind it, and a pane has it between its faces.
        let glass = Index { ior: self.material.ior, dispersion: self.material.dispersion };
        let enters = front | self.material.is_thin;
        self.indices = [near.select(encloses | enters, glass), far.select(encloses | !enters, glass)];
    }

    /// The side that one lane sees, and its shader after maps.
    pub fn shader(&self, lane: usize, world: &World) -> (Side, SurfaceShader) {
        let mut shader = world.primitives[self.primitive[lane] as usize].material.shader.clone();
        shader.surface = self.material.surface.lane(lane);
        (if self.front.has(lane) { Side::Front } else { Side::Back }, shader)
    }

    /// How far along `rays` the points lie.
    #[inline(always)]
    pub fn distance(&self, rays: &Rays<I>) -> Wide<I> {
        (self.point - rays.origin).dot(rays.direction)
    }

    /// What multiplies the outside's normal to give the one that takes light, as the material's `back_face` has it.
    #[inline(always)]
    pub fn lit_side(&self) -> Wide<I> {
        Wide::from(1.0).select(self.front, self.material.back)
    }

    /// The directions that light it, as seen from `v`.
    #[inline(always)]
    pub fn geometry(&self, v: Wide3<I>) -> ShadingGeometry<Wide3<I>> {
        ShadingGeometry { n: self.normal * self.lit_side(), v, bitangent: self.bitangent * self.lit_side() }
    }

    /// A point just clear of the side that takes light.
    #[inline(always)]
    pub fn lit_origin(&self) -> Wide3<I> {
        self.point.add_scaled(self.outward, self.error_bound.copysign(self.lit_side()))
    }

    /// The medium on that side.
    #[inline(always)]
    pub fn lit_medium(&self) -> Wide<I> {
        self.media[1].select(!self.front & self.material.back.above(0.0), self.media[0])
    }

    /// Where a ray in `direction` starts.
    #[inline(always)]
    pub fn spawn_origin(&self, direction: Wide3<I>) -> Wide3<I> {
        self.point.add_scaled(self.outward, self.error_bound.copysign(self.outward.dot(direction)))
    }

    /// For glass, the far side's index over the near side's.
    #[inline(always)]
    pub fn eta(&self) -> Wide<I> {
        self.indices[1].ior / self.indices[0].ior
    }

    /// Where a mirror, or glass of relative index `eta`, sends a ray that came from `v`.
    #[inline(always)]
    pub fn split(&self, v: Wide3<I>, eta: Wide<I>) -> SpecularDirections<I> {
        let side = Wide::from(1.0).select(self.front, -1.0);
        let (facing, n) = (self.outward * side, self.normal * side);
        // A shading normal can turn from the eye, or send a ray to the wrong side. The true one cannot.
        let n = n.select(n.dot(v).above(0.0), facing);
        let (cos, reflected) = (n.dot(v), reflect_about(v, n));
        let reflected = reflected.add_scaled(facing, reflected.dot(facing).min(0.0) * -2.0).normalize_or_zero();
        let is_glass = self.found & self.material.glass.above(0.0);
        if !is_glass.any() {
            return SpecularDirections { reflected, refracted: reflected, fresnel: Wide::from(1.0) };
        }
        let refracted = (-v).add_scaled(n, cos - (eta * eta - 1.0 + cos * cos).max(0.0).sqrt());
        let refracted = refracted.add_scaled(facing, refracted.dot(facing).max(0.0) * -2.0).normalize_or_zero();
        let fresnel = fresnel_exact(cos, eta).select(is_glass, 1.0);
        SpecularDirections { reflected, refracted: (-v).select(self.material.is_thin, refracted), fresnel }
    }
}
