//! Keeps the edge of a smooth mesh's own shadow from following its triangles.
//!
//! A ray may start on the curved surface that the vertex normals describe (Hanika, "Hacking the Shadow Terminator",
//! 2021). Over a large face that surface can be far above whatever stands on it, so a ray is lifted only if its own
//! face or a neighbour would stop it, only as far as it needs, and never through anything.

use glam::{Vec3, Vec3A};

use super::interaction::SurfaceInteraction;
use super::primitive::Shape;
use super::queries::Segments;
use super::rays::{Coherence, Rays};
use super::triangles::face_normal;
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
        for lane in (seen & share.below(1.0)).lanes() {
            if grazes_neighbor::<I>(world, interaction.primitive[lane], interaction.part[lane], tried.lane(lane)) {
                share[lane] = 1.0;
            }
        }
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

/// Whether `ray`, which leaves triangle `part` of a primitive, next meets one that touches it, and at a low angle.
#[inline(always)]
fn grazes_neighbor<I: Isa>(world: &World, primitive: u32, part: u32, ray: (Vec3A, Vec3A)) -> bool {
    let primitive = &world.primitives[primitive as usize];
    let Shape::Mesh(_, triangles) = &primitive.shape else { return false };
    let (own @ [a, b, c], _) = triangles.part(part as usize);
    let longest = [a - b, b - c, c - a].map(|edge| (primitive.world_from_local * edge).length_squared());
    let reach = 2.0 * Vec3::from(longest).max_element().sqrt();
    let Some(hit) = primitive.intersect_one::<I, false>(triangles, ray, reach) else { return false };
    let (other, _) = triangles.part(hit.part as usize);
    let normal = (primitive.local_from_world.transpose() * face_normal(other)).normalize_or_zero();
    other.iter().any(|corner| own.contains(corner)) && normal.dot(ray.1.into()).abs() < 2.0 * GRAZING
}
