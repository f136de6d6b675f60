//! The path tracer. At each bounce it samples the lights and the BSDF, and weighs the two by the power heuristic.

use std::f32::consts::PI;

use glam::Vec3;

use super::bsdf::Bsdf;
use super::contact::Contact;
use super::queue::{Paths, Queue};
use super::rays::{ROUNDING, Rays};
use super::world::{Pixel, World};
use crate::lanes::{Isa, LANES, Mask, Wide, Wide3, vectorized};
use crate::optics::{Lamp, Model, Real, Vector};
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
pub fn trace<I: Isa>(world: &World, queue: &mut Queue, pixel: Pixel, colors: &mut [Wide3<I>], progress: &Progress) {
    vectorized!(I, {
        let mut contact = Contact::none();
        for bounce in 0..=world.rig.view.depth {
            let count = queue.restart();
            if count == 0 {
                break;
            }
            for first in (0..count).step_by(LANES) {
                if progress.is_cancelled() {
                    return;
                }
                let (mut paths, active) = (queue.read::<I>(first), Mask::first(count - first));
                world.meet(&paths.rays, active, if bounce == 0 { pixel } else { Pixel::NONE }, &mut contact);
                let found = emitted(world, &paths, &contact).where_else(contact.found, world.rig.background);
                paths.color = paths.color + paths.weight * found;
                let mut going = Mask::first(0);
                if bounce < world.rig.view.depth && contact.found.any() {
                    going = scatter(world, &mut paths, &mut contact, bounce);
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
fn emitted<I: Isa>(world: &World, paths: &Paths<I>, contact: &Contact<I>) -> Wide3<I> {
    let mut density = contact.paint.density;
    let radiance = contact.paint.surface.emissive.where_else(contact.front | !density.above(0.0), Vec3::ZERO);
    let shared = contact.found & paths.density.above(0.0) & !density.equals(0.0);
    if !shared.any() {
        return radiance;
    }
    for lane in (shared & density.below(0.0)).lanes() {
        let (from, normal) = (paths.rays.origin.lane(lane), contact.outward.lane(lane));
        density[lane] = world.emitters.density(&world.bodies, contact.body[lane] as usize, from, normal);
    }
    let offset = contact.point - paths.rays.origin;
    let rival = density * offset.dot(offset) / contact.outward.dot(paths.rays.direction).abs();
    radiance * power_heuristic(paths.density, rival).where_else(shared, 1.0)
}

/// Veach 1997.
#[inline(always)]
fn power_heuristic<I: Isa>(density: Wide<I>, rival: Wide<I>) -> Wide<I> {
    let ratio = rival / density;
    ratio.mul_add(ratio, 1.0).recip()
}

/// Gathers direct light, then turns each path its new way. Says which go on.
#[inline(always)]
fn scatter<I: Isa>(world: &World, paths: &mut Paths<I>, contact: &mut Contact<I>, bounce: u32) -> Mask<I> {
    contact.paint.surface.diffuse = contact.paint.surface.diffuse * contact.tint;
    let (purpose, paint) = (FOR_BOUNCES + 4 * bounce, &contact.paint);
    let (n, v, share) = (contact.lit_normal(), -paths.rays.direction, paint.rough_share());
    let bsdf = Bsdf::new(Model::new(&world.rig.view, None), &paint.surface, n, v);
    let (origin, rough) = (contact.lit_origin(n), contact.found & share.above(0.0));
    let site = Site { world, bsdf: &bsdf, point: contact.point, origin, n, share, active: rough };
    if rough.any() {
        paths.color = paths.color + paths.weight * site.direct_light(paths, purpose);
    }

    let [lobe, roulette] = paths.sampler.pair(purpose + 2);
    let direction = bsdf.choose(lobe / share, paths.sampler.pair(purpose + 3)).unit();
    let (value, density) = bsdf.evaluate(direction);
    let mut gain = (value * density.recip()).where_else(density.above(0.0), Vec3::ZERO);
    (paths.rays, paths.density) = (Rays { origin, direction }, share * density);
    let smooth = contact.found & lobe.at_least(share);
    if smooth.any() {
        gain.set(smooth, turn_smoothly(paths, contact, v, smooth, lobe - share));
    }
    paths.weight = paths.weight * gain;

    let strength = paths.weight.greatest() * paths.squeeze;
    if bounce < SURE_BOUNCES {
        return contact.found & strength.above(0.0);
    }
    let chance = (strength * ROULETTE_WEIGHT.recip()).min(1.0);
    paths.weight = paths.weight * chance.recip();
    contact.found & strength.above(0.0) & roulette.below(chance)
}

/// Sends the paths of `mask` off a mirror or through glass, as `lobe` in 0..r+t falls. Gives their gain in weight.
#[inline(always)]
fn turn_smoothly<I: Isa>(
    paths: &mut Paths<I>,
    contact: &Contact<I>,
    v: Wide3<I>,
    mask: Mask<I>,
    lobe: Wide<I>,
) -> Wide3<I> {
    let (paint, mut gain) = (&contact.paint, Wide3::from(Vec3::ONE));
    let mut ior = paint.ior;
    let dispersed = mask & paint.dispersion.above(0.0) & lobe.at_least(paint.mirror);
    if dispersed.any() {
        let ([place, _], fresh) = (paths.sampler.pair(FOR_WAVELENGTH), dispersed & paths.wavelength.equals(0.0));
        let (wavelength, color) = spectrum(place);
        paths.wavelength.set(fresh, wavelength);
        gain.set(fresh, color);
        ior.set(dispersed, cauchy(ior, paint.dispersion, paths.wavelength));
    }
    let split = contact.split(v, ior);
    let through = mask & split.fresnel.below(1.0) & paint.glass.above(0.0);
    let through = through & lobe.at_least(paint.glass.mul_add(split.fresnel, paint.mirror));
    let direction = split.refracted.where_else(through, split.reflected);
    paths.rays.origin.set(mask, contact.leaving(direction));
    paths.rays.direction.set(mask, direction);
    paths.density.set(mask, 0.0);
    // Radiance is η² times greater in the denser medium.
    let squeeze = (split.eta * split.eta).where_else(through, 1.0);
    paths.squeeze = paths.squeeze * squeeze;
    gain * squeeze.recip()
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
struct Site<'a, I: Isa> {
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
struct Arrival<I: Isa> {
    to_light: Wide3<I>,
    /// Where its shadow ray ends; nowhere for a directional light.
    target: Option<Wide3<I>>,
    /// Its radiance over the density of the sample.
    light: Wide3<I>,
    /// That density per solid angle; infinite for a light that no bounce can find.
    density: Wide<I>,
}

impl<I: Isa> Site<'_, I> {
    /// One sample of each lamp, and one of all glowing objects.
    #[inline(always)]
    fn direct_light(&self, paths: &Paths<I>, purpose: u32) -> Wide3<I> {
        let (world, place, mut sum) = (self.world, paths.sampler.pair(purpose), Wide3::zero());
        for index in 0..world.lamps.len() + usize::from(!world.emitters.is_empty()) {
            let Arrival { to_light, target, light, density } = match world.lamps.get(index) {
                Some(lamp) => self.lamp_sample(lamp, place),
                None => self.emitter_sample(paths.sampler.pair(purpose + 1)[0], place),
            };
            let lit = self.active & self.n.dot(to_light).above(0.0) & light.greatest().above(0.0) & density.above(0.0);
            if !lit.any() {
                continue;
            }
            let clearness = match target {
                Some(target) => world.clearness_between(self.origin, target, lit),
                None => world.clearness(&Rays { origin: self.origin, direction: to_light }, Wide::from(f32::MAX), lit),
            };
            if clearness.above(0.0).any() {
                let (value, rival) = self.bsdf.evaluate(to_light);
                let weight = self.share * power_heuristic(density, self.share * rival);
                sum.set(clearness.above(0.0), sum + value * light * weight);
            }
        }
        sum
    }

    #[inline(always)]
    fn lamp_sample(&self, lamp: &Lamp, [u, v]: [Wide<I>; 2]) -> Arrival<I> {
        let LightKind::Area { size } = lamp.kind else {
            let incident = lamp.incident(self.point);
            return Arrival {
                to_light: incident.to_light,
                target: if lamp.kind == LightKind::Directional { None } else { Some(Wide3::from(lamp.position)) },
                light: Wide3::from(PI * lamp.color) * incident.falloff,
                density: Wide::from(f32::INFINITY),
            };
        };
        let ((width, height), density) = (lamp.axes(), size.element_product().recip());
        let point = Wide3::from(lamp.position).moved(size.x * width, u - 0.5).moved(size.y * height, v - 0.5);
        let (radiance, gap) = (PI * density * lamp.color, lamp.position.abs().max_element() + size.max_element());
        self.surface_sample(
            point,
            Wide3::from(lamp.direction),
            Wide::from(gap),
            Wide3::from(radiance),
            Wide::from(density),
        )
    }

    #[inline(always)]
    fn emitter_sample(&self, which: Wide<I>, [u, v]: [Wide<I>; 2]) -> Arrival<I> {
        let [mut point, mut normal, mut radiance] = [Wide3::zero(); 3];
        let [mut density, mut size] = [Wide::from(0.0); 2];
        for lane in self.active.lanes() {
            let from = self.origin.lane(lane);
            let glow = self.world.emitters.choose(&self.world.bodies, from, [which[lane], u[lane], v[lane]]);
            point.set_lane(lane, glow.point);
            // Objects glow on both sides.
            normal.set_lane(lane, glow.normal * glow.normal.dot(from - glow.point).signum());
            radiance.set_lane(lane, glow.radiance);
            (density[lane], size[lane]) = (glow.density, glow.size);
        }
        self.surface_sample(point, normal, size, radiance, density)
    }

    /// The light of a `point`, placed by numbers of that `size`, and chosen with `density` per unit area.
    #[inline(always)]
    fn surface_sample(
        &self,
        point: Wide3<I>,
        normal: Wide3<I>,
        size: Wide<I>,
        radiance: Wide3<I>,
        density: Wide<I>,
    ) -> Arrival<I> {
        let offset = point - self.origin;
        let to_light = offset.unit();
        let cos = -normal.dot(to_light);
        let density = (density * offset.dot(offset) / cos).where_else(cos.above(0.0), 0.0);
        // The shadow ray ends a little off the surface, or at a grazing angle it would meet that first.
        let target = point.moved(normal, (size + self.origin.abs().greatest()) * ROUNDING);
        Arrival { to_light, target: Some(target), light: radiance * density.recip(), density }
    }
}
