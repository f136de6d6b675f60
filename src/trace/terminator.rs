//! Keeps the edge of a smooth mesh's own shadow from following its triangles.
//!
//! A ray may start on the curved surface that the vertex normals describe (Hanika, "Hacking the Shadow Terminator",
//! 2021). Over a large face that surface can be far above whatever stands on it, so a ray is lifted only if its own
//! face or a neighbour would stop it, only as far as it needs, and never through anything.

use glam::Vec3;

use super::interaction::SurfaceInteraction;
use super::primitive::{GeometricPrimitive, Shape};
use super::queries::Segments;
use super::rays::{Coherence, Rays};
use super::triangles::face_normal;
use super::wide_mesh::WideMesh;
use super::world::World;
use crate::lanes::{Isa, Mask, Real, Vector, Wide, Wide3, vectorized};

/// A ray that meets a face at a smaller cosine than this grazes it.
const GRAZING: f32 = 0.3;

/// Moves the starts of the `active` rays, which leave the lit side of `interaction`, as far as they need. Those of
/// `seen`, where an artefact would show, are also lifted over the creases between faces.
#[inline(always)]
pub fn lift<I: Isa>(
    world: &World,
    interaction: &SurfaceInteraction<I>,
    rays: &mut Rays<I>,
    active: Mask<I>,
    seen: Mask<I>,
) {
    if (active & interaction.curved).any() {
        let side = interaction.lit_side();
        let (cos, smooth_cos) =
            (interaction.outward.dot(rays.direction) * side, interaction.normal.dot(rays.direction) * side);
        let low =
            active & interaction.curved & smooth_cos.above(0.0) & cos.below(Wide::from(GRAZING).select(seen, 0.0));
        if low.any() {
            // On an arc, half of this share of the bulge is enough to clear the face's edge.
            let share = (cos * 2.0 / (cos - smooth_cos)).min(1.0).select(cos.below(0.0), 0.0);
            rays.origin = lifted(world, interaction, rays, share.select(low, 0.0), low & seen);
        }
    }
}

#[inline(never)]
fn lifted<I: Isa>(
    world: &World,
    interaction: &SurfaceInteraction<I>,
    rays: &Rays<I>,
    mut share: Wide<I>,
    seen: Mask<I>,
) -> Wide3<I> {
    vectorized!(I, {
        let tried = Rays { origin: rays.origin.add_scaled(interaction.bulge, share), ..*rays };
        share.set(grazing_neighbors(world, interaction, &tried, seen & share.below(1.0)), 1.0);
        if !share.above(0.0).any() {
            return rays.origin;
        }
        let height = interaction.bulge.dot(interaction.bulge).sqrt();
        let way_up = Rays { origin: rays.origin, direction: interaction.bulge * height.recip() };
        let t_max = (height * share * 1.001).select(share.above(0.0), -1.0);
        let met = world.occlusion(&Segments {
            rays: way_up,
            t_max,
            medium: Wide::from(0.0),
            coherence: Coherence::Incoherent,
        });
        rays.origin.add_scaled(interaction.bulge, share).select(met.open & !met.veiled, rays.origin)
    })
}

/// Which of the `active` rays next meet a triangle that touches the one that they leave, and at a low angle.
#[inline(always)]
fn grazing_neighbors<I: Isa>(world: &World, from: &SurfaceInteraction<I>, rays: &Rays<I>, active: Mask<I>) -> Mask<I> {
    let each = world.each();
    let Some(meshes) = each.meshes(from.primitive, active) else { return Mask::first(0) };
    let (mut local, mut reach, mut grazing) = (*rays, Wide::from(-1.0), 0);
    for lane in active.lanes() {
        let primitive = &world.primitives[from.primitive[lane] as usize];
        let [a, b, c] = corners(primitive, from.part[lane]);
        let longest = [a - b, b - c, c - a].map(|edge| (primitive.world_from_local * edge).length_squared());
        reach[lane] = 2.0 * Vec3::from(longest).max_element().sqrt();
        local.origin.set_lane(lane, primitive.local(rays.origin.lane(lane)));
        local.direction.set_lane(lane, primitive.local_from_world * rays.direction.lane(lane));
    }
    let hits = WideMesh::intersect::<I, false>(&meshes, &local, &reach);
    for lane in hits.found().lanes() {
        let primitive = &world.primitives[from.primitive[lane] as usize];
        let (own, other) = (corners(primitive, from.part[lane]), corners(primitive, hits.part[lane]));
        let normal = (primitive.local_from_world.transpose() * face_normal(other)).normalize_or_zero();
        let is_low = normal.dot(rays.direction.lane(lane)).abs() < 2.0 * GRAZING;
        grazing |= u32::from(is_low && other.iter().any(|corner| own.contains(corner))) << lane;
    }
    Mask::from_bits(grazing)
}

#[inline(always)]
fn corners(primitive: &GeometricPrimitive, part: u32) -> [Vec3; 3] {
    if let Shape::Mesh(_, triangles) = &primitive.shape { triangles.part(part as usize).0 } else { [Vec3::ZERO; 3] }
}
