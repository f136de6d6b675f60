//! The ray tracer: local lighting with shadows, plus what mirrors and glass pass on.
//!
//! Whitted, "An Improved Illumination Model for Shaded Display", 1980.

use std::slice;

use glam::Vec3;

use super::branch::{Branch, RayKind};
use super::interaction::SurfaceInteraction;
use super::queries::{MOST_LAYERS, Segments};
use super::ray_tree::Recorder;
use super::rays::{Coherence, PixelSpread, Rays};
use super::sky::{PixelSample, UnderSky, beyond};
use super::terminator::lift;
use super::world::World;
use crate::lanes::{Isa, LANES, Mask, Real, Vector, Wide, Wide3, vectorized};
use crate::optics::{Incident, Lobes, PosedLight, ShadingGeometry, Terms, Visibility, direct_light};
use crate::picture::Progress;
use crate::scene::{Channel, LightKind};

/// A ray of less weight is not cast. Glass doubles the rays at each surface, so some limit is needed.
const LEAST_WEIGHT: f32 = 1.0 / 32_768.0;

/// The ray tracer, with room for its work.
pub struct Whitted<'a, I: Isa> {
    world: &'a World<'a>,
    progress: &'a Progress,
    interaction: SurfaceInteraction<I>,
    waiting: Vec<Branch<I>>,
    /// Takes down what happens in the first lane.
    pub recorder: Option<Recorder>,
}

impl<'a, I: Isa> Whitted<'a, I> {
    /// Ready to trace `world`.
    #[inline(always)]
    pub fn new(world: &'a World, progress: &'a Progress) -> Self {
        Self { world, progress, interaction: SurfaceInteraction::none(), waiting: Vec::new(), recorder: None }
    }

    /// The colours that the `active` eye rays see.
    #[inline(never)]
    pub fn trace(&mut self, rays: &Rays<I>, active: Mask<I>, pixel: PixelSpread, sample: &PixelSample<I>) -> Wide3<I> {
        vectorized!(I, {
            let (world, mut color) = (self.world, Wide3::zero());
            let (weight, medium) = (Wide3([Wide::from(1.0).select(active, 0.0); 3]), world.medium_at(rays, active));
            let mut branch =
                Branch { rays: *rays, weight, medium, kind: RayKind::Eye, parent: None, depth: 0, layers: 0 };
            while branch.depth < world.context.view.depth {
                let active = branch.weight.max_element().above(0.0);
                let segments = Segments::endless(branch.rays, active, branch.medium, Coherence::Coherent);
                if branch.depth == 0 {
                    world.intersect_from_eye(&segments, pixel, &mut self.interaction);
                } else {
                    world.intersect(&segments, &mut self.interaction);
                }
                let (found, is_color) = (self.interaction.found, world.context.view.channel == Channel::Color);
                let mut absorbed = Wide3::from(Vec3::ONE);
                if world.media.participate && is_color {
                    let medium = world.media.coefficients(self.interaction.crossed);
                    absorbed.set(found, medium.transmittance(self.interaction.distance(&branch.rays)));
                }
                let coverage = self.interaction.material.coverage.select(!self.interaction.false_boundary, 0.0);
                let from_eye = Mask::first(if branch.depth == 0 { LANES } else { 0 });
                let (mut seen, mut parent) = (beyond(world, branch.rays.direction, active & !found, from_eye).0, None);
                if let Some(recorder) = &mut self.recorder {
                    parent =
                        recorder.ray(world, &branch, &self.interaction, absorbed.lane(0), coverage[0], seen.lane(0));
                }
                branch.weight = branch.weight * absorbed;
                if (found & coverage.below(1.0)).any() {
                    self.continue_past(&branch, coverage, parent);
                    branch.weight.set(found, branch.weight * coverage);
                }
                let shown = found & coverage.above(0.0);
                if shown.any() {
                    let at = self.interaction.geometry(-branch.rays.direction);
                    let mut terms = if is_color { self.local_light(&at, shown) } else { self.channel(at.n, at.v) };
                    let mut sky = Lobes::<Wide3<I>>::zero();
                    if let Some(environment) = &world.context.environment {
                        let (interaction, depth) = (&self.interaction, branch.depth);
                        sky = UnderSky { world, environment, interaction, at: &at, sample, depth }.reflected(shown);
                        (terms.diffuse, terms.specular) = (terms.diffuse + sky.diffuse, terms.specular + sky.specular);
                    }
                    if let Some(recorder) = &mut self.recorder {
                        recorder.shaded(world, &self.interaction, branch.weight.lane(0), &terms, &sky);
                    }
                    seen.set(shown, terms.total());
                }
                color.set(active, color + seen * branch.weight);
                if !(shown.any() && is_color && self.branch_out(&mut branch, parent)) {
                    if self.waiting.is_empty() || self.progress.is_cancelled() {
                        break;
                    }
                    branch = self.waiting.swap_remove(self.waiting.len() - 1);
                }
            }
            color
        })
    }

    /// Leaves waiting the share of `branch` that the surfaces do not cover. It comes no nearer to the limit on depth.
    #[inline(always)]
    fn continue_past(&mut self, branch: &Branch<I>, coverage: Wide<I>, parent: Option<usize>) {
        let (interaction, weight) = (&self.interaction, branch.weight * coverage.one_minus());
        let cast = interaction.found & weight.max_element().above(LEAST_WEIGHT);
        if cast.any() && branch.layers < MOST_LAYERS {
            let rays = Rays { origin: interaction.spawn_origin(branch.rays.direction), ..branch.rays };
            // Past a hole, the recorded ray is still the same one.
            let (kind, parent) =
                if parent.is_some() { (RayKind::Continued, parent) } else { (branch.kind, branch.parent) };
            let (weight, medium, layers) = (weight.select(cast, Vec3::ZERO), interaction.media[1], branch.layers + 1);
            self.waiting.push(Branch { rays, weight, medium, kind, parent, layers, depth: branch.depth });
        }
    }

    /// Turns `branch` into its reflected rays, and says whether there are any. Refracted ones are left waiting.
    ///
    /// It is changed in place, since copying a branch costs as much as a bounce.
    #[inline(always)]
    fn branch_out(&mut self, branch: &mut Branch<I>, parent: Option<usize>) -> bool {
        let (interaction, view, depth) = (&self.interaction, &self.world.context.view, branch.depth + 1);
        let (mirror, glass) = (interaction.material.mirror, interaction.material.glass);
        if depth >= view.depth || !(interaction.found & (mirror + glass).above(0.0)).any() {
            return false;
        }
        let split = interaction.split(-branch.rays.direction, interaction.eta());
        let (reflected, refracted) = (glass.mul_add(split.fresnel, mirror), glass * split.fresnel.one_minus());
        let cast = interaction.found & (branch.weight.max_element() * refracted).above(LEAST_WEIGHT);
        if cast.any() {
            let rays = Rays { origin: interaction.spawn_origin(split.refracted), direction: split.refracted };
            let (weight, medium) = ((branch.weight * refracted).select(cast, Vec3::ZERO), interaction.media[1]);
            self.waiting.push(Branch { rays, weight, medium, kind: RayKind::Refracted, parent, depth, ..*branch });
        }
        let cast = interaction.found & (branch.weight.max_element() * reflected).above(LEAST_WEIGHT);
        branch.rays = Rays { origin: interaction.spawn_origin(split.reflected), direction: split.reflected };
        branch.weight = (branch.weight * reflected).select(cast, Vec3::ZERO);
        (branch.medium, branch.kind, branch.parent, branch.depth) =
            (interaction.media[0], RayKind::Reflected, parent, depth);
        cast.any() && view.reflections
    }

    /// The lighting model, with each light dimmed by what stands in its way.
    #[inline(always)]
    fn local_light(&mut self, at: &ShadingGeometry<Wide3<I>>, shown: Mask<I>) -> Terms<Wide3<I>> {
        let (world, interaction) = (self.world, &self.interaction);
        let mut shadows = ShadowRays { world, interaction, tint: Wide3::from(Vec3::ONE), recorder: &mut self.recorder };
        let (surface, mut sum) = (&interaction.material.surface, Lobes::<Wide3<I>>::zero());
        for (model, lanes) in interaction.material.models(&world.models, shown) {
            for light in &world.lights {
                let lobes =
                    direct_light(model, surface, at, interaction.point, slice::from_ref(light), lanes, &mut shadows);
                sum.diffuse = sum.diffuse + lobes.diffuse * shadows.tint;
                sum.specular = sum.specular + lobes.specular * shadows.tint;
            }
        }
        Terms::new(surface, sum)
    }

    /// What the view pictures instead of colour, as the emissive term.
    #[inline(always)]
    fn channel(&self, n: Wide3<I>, v: Wide3<I>) -> Terms<Wide3<I>> {
        let (world, zero, mut emissive) = (self.world, Wide3::zero(), Wide3::zero());
        for lane in self.interaction.found.lanes() {
            let ((_, shader), point) =
                (self.interaction.shader(lane, world), self.interaction.point.lane(lane) + world.local_origin);
            emissive.set_lane(
                lane,
                world
                    .context
                    .channel(&shader.surface, point, &ShadingGeometry::new(n.lane(lane), v.lane(lane)))
                    .unwrap_or(Vec3::ZERO),
            );
        }
        Terms { emissive, ambient: zero, diffuse: zero, specular: zero }
    }
}

/// Visibility by a straight ray to each light.
struct ShadowRays<'a, I: Isa> {
    world: &'a World<'a>,
    interaction: &'a SurfaceInteraction<I>,
    /// The colour that media gave the last light, with 1 as its greatest channel.
    tint: Wide3<I>,
    recorder: &'a mut Option<Recorder>,
}

impl<I: Isa> Visibility<Wide3<I>> for ShadowRays<'_, I> {
    #[inline(always)]
    fn of(&mut self, light: &PosedLight, incident: &Incident<Wide3<I>>, facing: Mask<I>) -> Wide<I> {
        if !self.world.context.view.shadows {
            return Wide::from(1.0);
        }
        let (world, interaction) = (self.world, self.interaction);
        let mut rays = Rays { origin: interaction.lit_origin(), direction: incident.to_light };
        lift(world, interaction, &mut rays, facing, facing);
        let mut segments = Segments::endless(rays, facing, interaction.lit_medium(), Coherence::Coherent);
        if light.kind != LightKind::Directional {
            segments.end_at(Wide3::from(light.position), facing);
        }
        let transmittance = world.transmittance(&segments);
        let share = transmittance.max_element();
        if world.media.participate {
            self.tint = (transmittance * share.recip()).select(share.above(0.0), Vec3::ONE);
        }
        if let Some(recorder) = self.recorder {
            recorder.shadow(world, light, &segments, share[0], self.tint.lane(0));
        }
        share
    }
}
