//! The ray tracer: local lighting with shadows, plus what mirrors and glass pass on.
//!
//! Whitted, "An Improved Illumination Model for Shaded Display", 1980.

use glam::Vec3;

use super::branch::{Branch, RayKind};
use super::interaction::SurfaceInteraction;
use super::queries::shadow_ray;
use super::ray_tree::Recorder;
use super::rays::{PixelSpread, Rays};
use super::world::World;
use crate::lanes::{Isa, Mask, Real, Wide, Wide3, vectorized};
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
    pub fn trace(&mut self, rays: &Rays<I>, active: Mask<I>, pixel: PixelSpread) -> Wide3<I> {
        vectorized!(I, {
            let (world, mut color) = (self.world, Wide3::zero());
            let weight = Wide::from(1.0).select(active, 0.0);
            let mut next = Some(Branch { rays: *rays, weight, kind: RayKind::Eye, parent: None, depth: 0 });
            while let Some(branch) = next.filter(|it| it.depth < world.context.view.depth) {
                let active = branch.weight.above(0.0);
                world.intersect(
                    &branch.rays,
                    active,
                    if branch.depth == 0 { pixel } else { PixelSpread::NONE },
                    &mut self.interaction,
                );
                let parent = self.recorder.as_mut().map(|recorder| recorder.ray(world, &branch, &self.interaction));
                let mut seen = Wide3::from(world.context.background);
                next = None;
                if self.interaction.found.any() {
                    let (n, v) = (self.interaction.lit_normal(), -branch.rays.direction);
                    let terms = if world.context.view.channel == Channel::Color {
                        next = self.branch_out(&branch, parent);
                        self.local_light(n, v)
                    } else {
                        self.channel(n, v)
                    };
                    if let Some(recorder) = &mut self.recorder {
                        recorder.shaded(world, &self.interaction, n.lane(0), &terms);
                    }
                    seen.set(self.interaction.found, terms.total());
                }
                color.set(active, color.add_scaled(seen, branch.weight));
                if next.is_none() && !self.progress.is_cancelled() {
                    next = self.waiting.pop();
                }
            }
            color
        })
    }

    /// The reflected rays, if any. Refracted ones are left waiting.
    #[inline(always)]
    fn branch_out(&mut self, branch: &Branch<I>, parent: Option<usize>) -> Option<Branch<I>> {
        let (interaction, view, depth) = (&self.interaction, &self.world.context.view, branch.depth + 1);
        let (mirror, glass) = (interaction.material.mirror, interaction.material.glass);
        if depth >= view.depth || !(interaction.found & (mirror + glass).above(0.0)).any() {
            return None;
        }
        let split = interaction.split(-branch.rays.direction, interaction.material.ior);
        let mut reflected = None;
        for (kind, direction, share) in [
            (RayKind::Reflected, split.reflected, glass.mul_add(split.fresnel, mirror)),
            (RayKind::Refracted, split.refracted, glass * split.fresnel.one_minus()),
        ] {
            let cast = interaction.found & (branch.weight * share).above(LEAST_WEIGHT);
            if cast.any() {
                let rays = Rays { origin: interaction.spawn_origin(direction), direction };
                let branch = Branch { rays, weight: (branch.weight * share).select(cast, 0.0), kind, parent, depth };
                if kind == RayKind::Refracted {
                    self.waiting.push(branch);
                } else if view.reflections {
                    reflected = Some(branch);
                }
            }
        }
        reflected
    }

    /// The lighting model, with each light dimmed by what stands in its way.
    #[inline(always)]
    fn local_light(&mut self, n: Wide3<I>, v: Wide3<I>) -> Terms<Wide3<I>> {
        let (world, SurfaceInteraction { material, point, found, .. }) = (self.world, &self.interaction);
        let mut shadows = ShadowRays { world, origin: self.interaction.lit_origin(n), recorder: &mut self.recorder };
        let (surface, at, mut sum) = (&material.surface, self.interaction.geometry(v), Lobes::<Wide3<I>>::zero());
        for (model, lanes) in material.models(&world.models, *found) {
            let lobes = direct_light(model, surface, &at, *point, &world.lights, lanes, &mut shadows);
            sum = Lobes { diffuse: sum.diffuse + lobes.diffuse, specular: sum.specular + lobes.specular };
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
    origin: Wide3<I>,
    recorder: &'a mut Option<Recorder>,
}

impl<I: Isa> Visibility<Wide3<I>> for ShadowRays<'_, I> {
    #[inline(always)]
    fn of(&mut self, light: &PosedLight, incident: &Incident<Wide3<I>>, facing: Mask<I>) -> Wide<I> {
        if !self.world.context.view.shadows {
            return Wide::from(1.0);
        }
        let (rays, t_max) = match light.kind {
            LightKind::Directional => {
                (Rays { origin: self.origin, direction: incident.to_light }, Wide::from(f32::MAX))
            }
            _ => shadow_ray(self.origin, Wide3::from(light.position)),
        };
        let transmittance = self.world.transmittance(&rays, t_max, facing);
        if let Some(recorder) = self.recorder {
            recorder.shadow(self.world, light, &rays, transmittance[0]);
        }
        transmittance
    }
}
