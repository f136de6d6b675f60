//! The path tracer. At each vertex it samples the lights and the BSDF, and weighs the two by the power heuristic.

use glam::Vec3;

use super::bsdf::Bsdf;
use super::interaction::SurfaceInteraction;
use super::photon_map::PhotonMap;
use super::queries::Segments;
use super::queue::{Paths, Queue};
use super::random_walk::{sample_flight, weigh_flight};
use super::rays::{Coherence, PixelSpread, Rays};
use super::sampler::Purpose;
use super::sky::beyond;
use super::specular::{passing, sample_specular};
use super::terminator::lift;
use super::vertex::{PathVertex, power_heuristic};
use super::world::World;
use crate::lanes::{Isa, LANES, Mask, Real, Vector, Wide, Wide3, vectorized};
use crate::picture::Progress;

/// Bounces that no path is denied.
const SURE_BOUNCES: f32 = 2.0;
/// A path of less weight than this plays Russian roulette for it.
const ROULETTE_WEIGHT: f32 = 0.5;
/// After so many steps every path plays, and lasts about as long again, so that even one that loses nothing ends.
const LONG_WALK: u32 = 2048;

/// The path tracer, with room for its work.
pub struct PathTracer<'a, I: Isa> {
    world: &'a World<'a>,
    photons: Option<&'a PhotonMap>,
    interaction: SurfaceInteraction<I>,
}

/// The paths that stop short of a surface.
struct Collisions<I: Isa> {
    /// Those that scatter in their medium.
    scattered: Mask<I>,
    /// Those that turn out to have left it by a hole, and set out again in air.
    strayed: Mask<I>,
    point: Wide3<I>,
    anisotropy: Wide<I>,
    holds_light: Mask<I>,
}

impl<'a, I: Isa> PathTracer<'a, I> {
    /// Ready to trace `world`, with the caustics that `photons` hold.
    #[inline(always)]
    pub fn new(world: &'a World, photons: Option<&'a PhotonMap>) -> Self {
        Self { world, photons, interaction: SurfaceInteraction::none() }
    }

    /// Follows the paths of `queue` to their ends, and leaves each one's light in its slot of `colors`.
    #[inline(never)]
    pub fn trace(&mut self, queue: &mut Queue, colors: &mut [Wide3<I>], progress: &Progress) {
        vectorized!(I, {
            for step in 0.. {
                let count = queue.restart();
                if count == 0 {
                    break;
                }
                for first in (0..count).step_by(LANES) {
                    if progress.is_cancelled() {
                        return;
                    }
                    let (mut paths, active) = (queue.read::<I>(first), Mask::first(count - first));
                    let going = self.advance(&mut paths, active, step);
                    if going.any() {
                        queue.push(&paths, going);
                    }
                    for lane in (active & !going).lanes() {
                        let slot = paths.slot[lane] as usize;
                        colors[slot / LANES].set_lane(slot % LANES, paths.color.lane(lane));
                    }
                }
            }
        })
    }

    /// Takes each path to the next thing that it meets, and sends it on from there. Says which go on.
    #[inline(always)]
    fn advance(&mut self, paths: &mut Paths<I>, active: Mask<I>, step: u32) -> Mask<I> {
        let collisions = self.fly(paths, active, step);
        let (world, interaction) = (self.world, &self.interaction);
        let (passing, most_depth) = (passing(paths, interaction, step), world.context.view.depth as f32);
        let on_surface = interaction.found & !passing;
        let escaped = active & !(interaction.found | collisions.scattered | collisions.strayed);
        let (mut sky, sky_pdf) = beyond(world, paths.rays.direction, escaped, paths.depth.equals(0.0));
        if world.context.environment.is_some() {
            sky = sky * power_heuristic(paths.pdf, sky_pdf).select(paths.pdf.above(0.0), 1.0);
        }
        let light = self.emitted(paths, on_surface).select(on_surface, sky);
        paths.color.set(on_surface | escaped, paths.color + paths.throughput * light);

        // Shadow rays pass through panes, so the paths that they are weighed against must, however deep.
        let bouncing = on_surface & paths.depth.below(most_depth);
        let turning = bouncing | (on_surface & interaction.material.is_thin) | collisions.scattered;
        if !(turning | passing | collisions.strayed).any() {
            return turning;
        }
        let (arriving, arriving_pdf) = (paths.rays, paths.pdf);
        let [lobe, roulette] = paths.sampler.pair(Purpose::Lobe, step);
        let straight = passing | self.scatter(paths, turning, bouncing, &collisions, lobe, step);
        let turned = (bouncing | collisions.scattered) & !straight;
        paths.depth.set(bouncing & !straight, paths.depth + 1.0);
        paths.travelled.set(turned, 0.0);
        let unturned = straight | collisions.strayed;
        if unturned.any() {
            paths
                .rays
                .origin
                .set(unturned, interaction.spawn_origin(arriving.direction).select(straight, arriving.origin));
            paths.rays.direction.set(unturned, arriving.direction);
            // No shadow ray passes a false boundary, so what lies beyond one is this path's alone to find.
            paths.pdf.set(unturned, arriving_pdf.select(!interaction.false_boundary, 0.0));
            paths.travelled.set(straight, paths.travelled + interaction.distance(&arriving));
            paths.medium.set(unturned, interaction.media[1]);
        }

        let strength = paths.throughput.max_element() * paths.eta_scale;
        let plays = turned & (collisions.scattered | paths.depth.above(SURE_BOUNCES));
        let mut chance = (strength * ROULETTE_WEIGHT.recip()).min(1.0).select(plays, 1.0);
        if step > LONG_WALK {
            chance = chance * (1.0 - 1.0 / LONG_WALK as f32);
        }
        paths.throughput = paths.throughput * chance.recip();
        let going = (turned | unturned) & strength.above(0.0) & roulette.below(chance);
        if world.glows || world.media.participate { going } else { going & paths.depth.below(most_depth) }
    }

    /// Finds the surfaces that the paths meet, unless a medium stops them first, and dims them by what they cross.
    #[inline(always)]
    fn fly(&mut self, paths: &mut Paths<I>, active: Mask<I>, step: u32) -> Collisions<I> {
        let (world, none) = (self.world, Mask::first(0));
        let coherence = if step == 0 { Coherence::Coherent } else { Coherence::Incoherent };
        let (mut segments, mut medium) = (Segments::endless(paths.rays, active, paths.medium, coherence), None);
        if world.media.participate && (active & paths.medium.above(0.0)).any() {
            let medium = medium.insert(world.media.coefficients(paths.medium));
            segments.t_max.set(active, sample_flight(paths, medium, paths.sampler.pair(Purpose::Flight, step)));
        }
        // Paths are spread over the pixel, so they filter maps themselves.
        if step == 0 {
            world.intersect_from_eye(&segments, PixelSpread::NONE, &mut self.interaction);
        } else {
            world.intersect(&segments, &mut self.interaction);
        }
        let Some(medium) = medium else {
            let (point, anisotropy) = (Wide3::zero(), Wide::from(0.0));
            return Collisions { scattered: none, strayed: none, point, anisotropy, holds_light: none };
        };
        let (found, is_inside) = (self.interaction.found, active & self.interaction.crossed.above(0.0));
        let stopped = active & !found & segments.t_max.below(f32::MAX);
        let distance = self.interaction.distance(&paths.rays).select(found, segments.t_max);
        weigh_flight(paths, &medium, distance, is_inside, stopped);
        Collisions {
            scattered: stopped & is_inside,
            strayed: stopped & !is_inside,
            point: paths.rays.at(distance),
            anisotropy: medium.anisotropy,
            holds_light: medium.holds_light,
        }
    }

    /// The light that the surfaces give off, less the share that the last vertex's light samples stood for.
    #[inline(always)]
    fn emitted(&self, paths: &Paths<I>, on_surface: Mask<I>) -> Wide3<I> {
        let (world, interaction) = (self.world, &self.interaction);
        let mut pdf = interaction.material.pdf;
        let radiance = interaction.material.surface.emissive.select(interaction.front | !pdf.above(0.0), Vec3::ZERO);
        let shared = on_surface & paths.pdf.above(0.0) & !pdf.equals(0.0);
        if !shared.any() {
            return radiance;
        }
        let from = paths.rays.at(-paths.travelled);
        for lane in (shared & pdf.below(0.0)).lanes() {
            let (primitive, normal) = (interaction.primitive[lane] as usize, interaction.outward.lane(lane));
            pdf[lane] = world.emitters.pdf(&world.primitives, primitive, from.lane(lane), normal);
        }
        let offset = interaction.point - from;
        let other_pdf = pdf * offset.dot(offset) / interaction.outward.dot(paths.rays.direction).abs();
        radiance * power_heuristic(paths.pdf, other_pdf).select(shared, 1.0)
    }

    /// Gathers direct light, then turns the paths of `turning`. Says which went straight through a pane instead.
    #[inline(always)]
    fn scatter(
        &self,
        paths: &mut Paths<I>,
        turning: Mask<I>,
        bouncing: Mask<I>,
        collisions: &Collisions<I>,
        lobe: Wide<I>,
        step: u32,
    ) -> Mask<I> {
        let (world, interaction, in_medium) = (self.world, &self.interaction, collisions.scattered);
        let (material, v) = (&interaction.material, -paths.rays.direction);
        let share = material.rough_share();
        let (rough, smooth) = (bouncing & share.above(0.0), turning & !in_medium & lobe.at_least(share));
        if (rough | in_medium).any() {
            let models = material.models(&world.models, rough);
            let vertex = PathVertex {
                world,
                interaction,
                bsdf: Bsdf { models, surface: &material.surface, at: interaction.geometry(v) },
                share,
                rough,
                in_medium,
                lit: rough | (in_medium & collisions.holds_light),
                origin: interaction.lit_origin().select(rough, collisions.point),
                medium: interaction.lit_medium(),
                anisotropy: collisions.anisotropy,
            };
            paths.color = paths.color + paths.throughput * vertex.direct_light(paths, step, self.photons);
            let direction = vertex.sample(lobe, paths.sampler.pair(Purpose::Direction, step));
            let (value, pdf) = vertex.evaluate(direction);
            let gain = (value * pdf.recip()).select(pdf.above(0.0), Vec3::ZERO);
            paths.throughput.set(in_medium | (rough & !smooth), paths.throughput * gain);
            (paths.rays, paths.medium) = (Rays { origin: vertex.origin, direction }, vertex.medium);
            paths.pdf = pdf.select(vertex.lit, 0.0);
            lift(world, interaction, &mut paths.rays, rough & !smooth, Mask::first(0));
        }
        if !smooth.any() {
            return smooth;
        }
        paths.pdf.set(smooth, 0.0);
        sample_specular(paths, interaction, v, smooth, lobe - share)
    }
}
