//! The two questions that rays ask of a world: what is nearest, and how much light gets through.

use super::bvh::Traversal;
use super::interaction::SurfaceInteraction;
use super::primitive::TIE_BIAS;
use super::rays::{Hits, PixelSpread, ROUNDING_ERROR, Rays};
use super::world::{Method, World};
use crate::lanes::{Isa, Mask, Real, Vector, Wide, Wide3, vectorized};

/// The most holes and panes that a straight ray passes; rounding could otherwise hold it for ever.
const MOST_LAYERS: usize = 4096;

impl World<'_> {
    /// The first surface that each `active` ray intersects, passing through holes. Eye rays get a pixel's footprint.
    #[inline(always)]
    pub fn intersect<I: Isa>(
        &self,
        rays: &Rays<I>,
        active: Mask<I>,
        pixel: PixelSpread,
        interaction: &mut SurfaceInteraction<I>,
    ) {
        let mut hits = Hits::within(Wide::from(f32::MAX), active);
        self.nearest(rays, &mut hits);
        interaction.found = hits.found();
        if interaction.found.any() {
            interaction.compute(self, rays, &hits, pixel);
            if interaction.in_hole.any() {
                self.pass_holes(*rays, active, pixel, interaction);
            }
        }
    }

    #[inline(never)]
    fn pass_holes<I: Isa>(
        &self,
        mut rays: Rays<I>,
        active: Mask<I>,
        pixel: PixelSpread,
        interaction: &mut SurfaceInteraction<I>,
    ) {
        vectorized!(I, {
            for _ in 0..MOST_LAYERS {
                rays.origin.set(interaction.in_hole, interaction.spawn_origin(rays.direction));
                let mut hits = Hits::within(Wide::from(f32::MAX), active);
                self.nearest(&rays, &mut hits);
                interaction.compute(self, &rays, &hits, pixel);
                if !interaction.in_hole.any() {
                    break;
                }
            }
        })
    }

    /// Offers `hits` every primitive that `rays` intersect.
    #[inline(never)]
    pub fn nearest<I: Isa>(&self, rays: &Rays<I>, hits: &mut Hits<I>) {
        vectorized!(I, {
            let (mut traversal, mut best) = (Traversal::new(&self.bvh, rays), *hits);
            // A primitive with a head start may win from a little further away.
            while let Some(leaf) = traversal.next(best.t_max * (1.0 + 2.0 * TIE_BIAS)) {
                for &id in &self.order[leaf] {
                    self.primitives[id as usize].intersect::<I, false>(id, rays, &mut best);
                }
            }
            *hits = best;
        })
    }

    /// The share of light that gets from `target` to `origin` in a straight line, for the `active` lanes.
    #[inline(always)]
    pub fn transmittance_between<I: Isa>(&self, origin: Wide3<I>, target: Wide3<I>, active: Mask<I>) -> Wide<I> {
        let (rays, t_max) = shadow_ray(origin, target);
        self.transmittance(&rays, t_max, active)
    }

    /// The share of light that gets along the first `t_max` of each `active` ray.
    #[inline(never)]
    pub fn transmittance<I: Isa>(&self, rays: &Rays<I>, t_max: Wide<I>, active: Mask<I>) -> Wide<I> {
        vectorized!(I, {
            let (mut traversal, mut open, mut partly_blocked) =
                (Traversal::new(&self.bvh, rays), active, Mask::first(0));
            'traversal: while let Some(leaf) = traversal.next(t_max.select(open, -1.0)) {
                for &id in &self.order[leaf] {
                    let (primitive, mut hits) = (&self.primitives[id as usize], Hits::within(t_max, open));
                    primitive.intersect::<I, true>(id, rays, &mut hits);
                    if primitive.is_transmissive {
                        partly_blocked = partly_blocked | hits.found();
                    } else {
                        open = open & !hits.found();
                        if !open.any() {
                            break 'traversal;
                        }
                    }
                }
            }
            let transmittance = Wide::from(1.0).select(open, 0.0);
            if (partly_blocked & open).any() {
                transmittance * self.transmittance_through(*rays, t_max, partly_blocked & open)
            } else {
                transmittance
            }
        })
    }

    /// Takes surfaces one after another, since a ray along an edge intersects both of its triangles.
    #[inline(never)]
    fn transmittance_through<I: Isa>(&self, mut rays: Rays<I>, mut t_max: Wide<I>, mut active: Mask<I>) -> Wide<I> {
        vectorized!(I, {
            let (mut transmittance, mut interaction) = (Wide::from(1.0), SurfaceInteraction::none());
            for _ in 0..MOST_LAYERS {
                let mut hits = Hits::within(t_max, active);
                self.nearest(&rays, &mut hits);
                if !hits.found().any() {
                    break;
                }
                interaction.compute(self, &rays, &hits, PixelSpread::NONE);
                let passed = if self.method == Method::Whitted { interaction.material.glass } else { Wide::from(0.0) };
                transmittance.set(interaction.found & !interaction.in_hole, transmittance * passed);
                let beyond = interaction.spawn_origin(rays.direction);
                (t_max, rays.origin) = (t_max - (beyond - rays.origin).dot(rays.direction), beyond);
                active = interaction.found & transmittance.above(0.0);
            }
            transmittance
        })
    }
}

/// Rays from `origin`, and a `t_max` that stops just short of any surface on which `target` lies.
#[inline(always)]
pub fn shadow_ray<I: Isa>(origin: Wide3<I>, target: Wide3<I>) -> (Rays<I>, Wide<I>) {
    let offset = target - origin;
    let distance = offset.dot(offset).sqrt();
    let t_max = distance * (1.0 - 2.0 * TIE_BIAS) - target.abs().max_element() * ROUNDING_ERROR;
    (Rays { origin, direction: offset * distance.recip() }, t_max)
}
