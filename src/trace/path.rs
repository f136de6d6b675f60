//! The path tracer. At each bounce it samples the lights and the BSDF, and weighs the two by the power heuristic.

use std::f32::consts::PI;

use glam::Vec3;

use super::bsdf::Bsdf;
use super::interaction::SurfaceInteraction;
use super::queue::{Paths, Queue};
use super::rays::{PixelSpread, ROUNDING_ERROR, Rays};
use super::world::World;
use crate::lanes::{Isa, LANES, Mask, Real, Vector, Wide, Wide3, vectorized};
use crate::optics::PosedLight;
use crate::picture::Progress;
use crate::scene::LightKind;

/// What the first pairs of random numbers are for. Each bounce takes four more.
pub const FOR_FILM: u32 = 0;
/// See [`FOR_FILM`].
pub const FOR_LENS: u32 = 1;
const FOR_WAVELENGTH: u32 = 2;
const FOR_BOUNCES: u32 = 3;

/// Bounces that no path is denied.
const SURE_BOUNCES: u32 = 2;
/// A path of less weight than this plays Russian roulette for it.
const ROULETTE_WEIGHT: f32 = 0.5;

/// Follows the paths of `queue` to their ends, and leaves each one's light in its slot of `colors`.
#[inline(never)]
pub fn trace<I: Isa>(
    world: &World,
    queue: &mut Queue,
    pixel: PixelSpread,
    colors: &mut [Wide3<I>],
    progress: &Progress,
) {
    vectorized!(I, {
        let mut interaction = SurfaceInteraction::none();
        for bounce in 0..=world.context.view.depth {
            let count = queue.restart();
            if count == 0 {
                break;
            }
            for first in (0..count).step_by(LANES) {
                if progress.is_cancelled() {
                    return;
                }
                let (mut paths, active) = (queue.read::<I>(first), Mask::first(count - first));
                world.intersect(
                    &paths.rays,
                    active,
                    if bounce == 0 { pixel } else { PixelSpread::NONE },
                    &mut interaction,
                );
                let found = emitted(world, &paths, &interaction).select(interaction.found, world.context.background);
                paths.color = paths.color + paths.throughput * found;
                let mut going = Mask::first(0);
                if bounce < world.context.view.depth && interaction.found.any() {
                    going = scatter(world, &mut paths, &interaction, bounce);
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

/// The light that the surfaces give off, less the share that the last bounce's light samples stood for.
#[inline(always)]
fn emitted<I: Isa>(world: &World, paths: &Paths<I>, interaction: &SurfaceInteraction<I>) -> Wide3<I> {
    let mut pdf = interaction.material.pdf;
    let radiance = interaction.material.surface.emissive.select(interaction.front | !pdf.above(0.0), Vec3::ZERO);
    let shared = interaction.found & paths.pdf.above(0.0) & !pdf.equals(0.0);
    if !shared.any() {
        return radiance;
    }
    for lane in (shared & pdf.below(0.0)).lanes() {
        let (from, normal) = (paths.rays.origin.lane(lane), interaction.outward.lane(lane));
        pdf[lane] = world.emitters.pdf(&world.primitives, interaction.primitive[lane] as usize, from, normal);
    }
    let offset = interaction.point - paths.rays.origin;
    let other_pdf = pdf * offset.dot(offset) / interaction.outward.dot(paths.rays.direction).abs();
    radiance * power_heuristic(paths.pdf, other_pdf).select(shared, 1.0)
}

/// Veach, "Robust Monte Carlo Methods for Light Transport Simulation", 1997, equation 9.13.
#[inline(always)]
fn power_heuristic<I: Isa>(pdf: Wide<I>, other_pdf: Wide<I>) -> Wide<I> {
    let ratio = other_pdf / pdf;
    ratio.mul_add(ratio, 1.0).recip()
}

/// Gathers direct light, then turns each path its new way. Says which go on.
#[inline(always)]
fn scatter<I: Isa>(world: &World, paths: &mut Paths<I>, interaction: &SurfaceInteraction<I>, bounce: u32) -> Mask<I> {
    let (purpose, material) = (FOR_BOUNCES + 4 * bounce, &interaction.material);
    let (n, v, share) = (interaction.lit_normal(), -paths.rays.direction, material.rough_share());
    let models = material.models(&world.models, interaction.found);
    let bsdf = Bsdf { models, surface: &material.surface, at: interaction.geometry(v) };
    let (origin, rough) = (interaction.lit_origin(n), interaction.found & share.above(0.0));
    let vertex = PathVertex { world, bsdf: &bsdf, point: interaction.point, origin, n, share, active: rough };
    if rough.any() {
        paths.color = paths.color + paths.throughput * vertex.direct_light(paths, purpose);
    }

    let [lobe, roulette] = paths.sampler.pair(purpose + 2);
    let direction = bsdf.sample(lobe / share, paths.sampler.pair(purpose + 3)).normalize_or_zero();
    let (value, pdf) = bsdf.evaluate(direction);
    let mut gain = (value * pdf.recip()).select(pdf.above(0.0), Vec3::ZERO);
    (paths.rays, paths.pdf) = (Rays { origin, direction }, share * pdf);
    let smooth = interaction.found & lobe.at_least(share);
    if smooth.any() {
        gain.set(smooth, sample_specular(paths, interaction, v, smooth, lobe - share));
    }
    paths.throughput = paths.throughput * gain;

    let strength = paths.throughput.max_element() * paths.eta_scale;
    if bounce < SURE_BOUNCES {
        return interaction.found & strength.above(0.0);
    }
    let chance = (strength * ROULETTE_WEIGHT.recip()).min(1.0);
    paths.throughput = paths.throughput * chance.recip();
    interaction.found & strength.above(0.0) & roulette.below(chance)
}

/// Sends the paths of `mask` off a mirror or through glass, as `lobe` in 0..r+t falls. Gives their gain in weight.
#[inline(always)]
fn sample_specular<I: Isa>(
    paths: &mut Paths<I>,
    interaction: &SurfaceInteraction<I>,
    v: Wide3<I>,
    mask: Mask<I>,
    lobe: Wide<I>,
) -> Wide3<I> {
    let (material, mut gain) = (&interaction.material, Wide3::from(Vec3::ONE));
    let mut ior = material.ior;
    let dispersed = mask & material.dispersion.above(0.0) & lobe.at_least(material.mirror);
    if dispersed.any() {
        let ([place, _], fresh) = (paths.sampler.pair(FOR_WAVELENGTH), dispersed & paths.wavelength.equals(0.0));
        let (wavelength, color) = spectrum(place);
        paths.wavelength.set(fresh, wavelength);
        gain.set(fresh, color);
        ior.set(dispersed, cauchy(ior, material.dispersion, paths.wavelength));
    }
    let split = interaction.split(v, ior);
    let through = mask & split.fresnel.below(1.0) & material.glass.above(0.0);
    let through = through & lobe.at_least(material.glass.mul_add(split.fresnel, material.mirror));
    let direction = split.refracted.select(through, split.reflected);
    paths.rays.origin.set(mask, interaction.spawn_origin(direction));
    paths.rays.direction.set(mask, direction);
    paths.pdf.set(mask, 0.0);
    // Radiance is η² times greater in the denser medium.
    let eta_scale = (split.eta * split.eta).select(through, 1.0);
    paths.eta_scale = paths.eta_scale * eta_scale;
    gain * eta_scale.recip()
}

/// The wavelength at `place` in 0..1, and its colour. The colours average to white.
#[inline(always)]
fn spectrum<I: Isa>(place: Wide<I>) -> (Wide<I>, Wide3<I>) {
    let ramp = (place - 0.5) * 9.0;
    let (red, blue) = (ramp.max(0.0).min(3.0), (-ramp).max(0.0).min(3.0));
    (place.mul_add(0.22, 0.43), Wide3([red, Wide::from(3.0) - red - blue, blue]))
}

/// Cauchy's equation, fitted to the index at the d line and to the Abbe number, which spans the F and C lines.
#[inline(always)]
fn cauchy<I: Isa>(ior: Wide<I>, dispersion: Wide<I>, wavelength: Wide<I>) -> Wide<I> {
    let [d, f, c] = [0.5876_f32, 0.4861, 0.6563].map(|line| (line * line).recip());
    let shift = ((wavelength * wavelength).recip() - d) * (f - c).recip();
    // No Abbe number, however small, makes an index vanish.
    ((ior - 1.0) * dispersion).mul_add(shift, ior).max(ior * 0.1)
}

/// Points that gather direct light.
struct PathVertex<'a, I: Isa> {
    world: &'a World<'a>,
    bsdf: &'a Bsdf<'a, I>,
    point: Wide3<I>,
    /// Where their rays start.
    origin: Wide3<I>,
    n: Wide3<I>,
    /// 1 − r − t.
    share: Wide<I>,
    active: Mask<I>,
}

/// One sample of a light, for each lane.
struct LightSample<I: Isa> {
    to_light: Wide3<I>,
    /// Where its shadow ray ends; nowhere for a directional light.
    target: Option<Wide3<I>>,
    /// Its radiance over the pdf of the sample.
    weight: Wide3<I>,
    /// That pdf per solid angle; infinite for a light that no bounce can find.
    pdf: Wide<I>,
}

impl<I: Isa> PathVertex<'_, I> {
    /// One sample of each light, and one of all emissive objects.
    #[inline(always)]
    fn direct_light(&self, paths: &Paths<I>, purpose: u32) -> Wide3<I> {
        let (world, place, mut sum) = (self.world, paths.sampler.pair(purpose), Wide3::zero());
        for index in 0..world.lights.len() + usize::from(!world.emitters.is_empty()) {
            let LightSample { to_light, target, weight: radiance, pdf } = match world.lights.get(index) {
                Some(light) => self.sample_light(light, place),
                None => self.sample_emitter(paths.sampler.pair(purpose + 1)[0], place),
            };
            let lit =
                self.active & self.n.dot(to_light).above(0.0) & radiance.max_element().above(0.0) & pdf.above(0.0);
            if !lit.any() {
                continue;
            }
            let transmittance = match target {
                Some(target) => world.transmittance_between(self.origin, target, lit),
                None => {
                    world.transmittance(&Rays { origin: self.origin, direction: to_light }, Wide::from(f32::MAX), lit)
                }
            };
            if transmittance.above(0.0).any() {
                let (value, other_pdf) = self.bsdf.evaluate(to_light);
                let weight = self.share * power_heuristic(pdf, self.share * other_pdf);
                sum.set(transmittance.above(0.0), sum + value * radiance * weight);
            }
        }
        sum
    }

    #[inline(always)]
    fn sample_light(&self, light: &PosedLight, [u, v]: [Wide<I>; 2]) -> LightSample<I> {
        let LightKind::Area { size } = light.kind else {
            let incident = light.incident(self.point);
            return LightSample {
                to_light: incident.to_light,
                target: if light.kind == LightKind::Directional { None } else { Some(Wide3::from(light.position)) },
                weight: Wide3::from(PI * light.color) * incident.falloff,
                pdf: Wide::from(f32::INFINITY),
            };
        };
        let ((width, height), pdf) = (light.axes(), size.element_product().recip());
        let point =
            Wide3::from(light.position).add_scaled(size.x * width, u - 0.5).add_scaled(size.y * height, v - 0.5);
        let (radiance, error_bound) = (PI * pdf * light.color, light.position.abs().max_element() + size.max_element());
        self.area_sample(
            point,
            Wide3::from(light.direction),
            Wide::from(error_bound),
            Wide3::from(radiance),
            Wide::from(pdf),
        )
    }

    #[inline(always)]
    fn sample_emitter(&self, which: Wide<I>, [u, v]: [Wide<I>; 2]) -> LightSample<I> {
        let [mut point, mut normal, mut radiance] = [Wide3::zero(); 3];
        let [mut pdf, mut size] = [Wide::from(0.0); 2];
        for lane in self.active.lanes() {
            let from = self.origin.lane(lane);
            let sampled = self.world.emitters.sample(&self.world.primitives, from, [which[lane], u[lane], v[lane]]);
            point.set_lane(lane, sampled.point);
            // Objects glow on both sides.
            normal.set_lane(lane, sampled.normal * sampled.normal.dot(from - sampled.point).signum());
            radiance.set_lane(lane, sampled.radiance);
            (pdf[lane], size[lane]) = (sampled.pdf, sampled.size);
        }
        self.area_sample(point, normal, size, radiance, pdf)
    }

    /// The light of a `point`, placed by numbers of that `size`, and chosen with `pdf` per unit area.
    #[inline(always)]
    fn area_sample(
        &self,
        point: Wide3<I>,
        normal: Wide3<I>,
        size: Wide<I>,
        radiance: Wide3<I>,
        pdf: Wide<I>,
    ) -> LightSample<I> {
        let offset = point - self.origin;
        let to_light = offset.normalize_or_zero();
        let cos = -normal.dot(to_light);
        let pdf = (pdf * offset.dot(offset) / cos).select(cos.above(0.0), 0.0);
        // The shadow ray ends a little off the surface, or at a grazing angle it would intersect that first.
        let target = point.add_scaled(normal, (size + self.origin.abs().max_element()) * ROUNDING_ERROR);
        LightSample { to_light, target: Some(target), weight: radiance * pdf.recip(), pdf }
    }
}
