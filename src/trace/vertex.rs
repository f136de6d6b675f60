//! A path's vertex, on a surface or in a medium: how it scatters, and the light that reaches it directly.

use std::f32::consts::PI;

use glam::Vec3;

use super::bsdf::Bsdf;
use super::detail::{SurfacePlace, detail};
use super::interaction::SurfaceInteraction;
use super::photon_map::{PhotonMap, Receiver};
use super::queries::Segments;
use super::queue::Paths;
use super::random_walk::{phase, sample_phase};
use super::rays::{Coherence, PixelSpread, ROUNDING_ERROR, Rays};
use super::sampler::Purpose;
use super::terminator::lift;
use super::world::World;
use crate::lanes::{Isa, Mask, Real, Vector, Wide, Wide3};
use crate::optics::PosedLight;
use crate::scene::LightKind;

/// How many of many lights are sampled at a path's first vertex, whose noise shows most. Later ones sample one.
const FIRST_LIGHT_SAMPLES: usize = 4;

/// Points at which paths scatter.
pub struct PathVertex<'a, I: Isa> {
    /// Their world.
    pub world: &'a World<'a>,
    /// The surfaces of the `rough` lanes.
    pub interaction: &'a SurfaceInteraction<I>,
    /// How those scatter.
    pub bsdf: Bsdf<'a, I>,
    /// 1 − r − t.
    pub share: Wide<I>,
    /// The lanes on a surface that is not wholly smooth.
    pub rough: Mask<I>,
    /// The lanes that scatter in a medium.
    pub in_medium: Mask<I>,
    /// The lanes that a shadow ray could light.
    pub lit: Mask<I>,
    /// Where their rays start.
    pub origin: Wide3<I>,
    /// The medium there.
    pub medium: Wide<I>,
    /// Its g.
    pub anisotropy: Wide<I>,
}

/// One sample of a light, for each lane.
#[derive(Clone, Copy)]
struct LightSample<I: Isa> {
    to_light: Wide3<I>,
    /// Where its shadow ray ends, for the lanes of `has_target`. Other lights are endlessly far.
    target: Wide3<I>,
    has_target: Mask<I>,
    /// Its radiance over the pdf of the sample.
    weight: Wide3<I>,
    /// The pdf per solid angle, once the light is chosen; infinite for a light that no bounce can find.
    pdf: Wide<I>,
}

/// Where a [`LightSample`] comes from.
#[derive(Clone, Copy, PartialEq)]
enum Source {
    /// This light of a few, or this choice among many.
    Light(usize),
    Emitters,
    Environment,
    Photons,
}

/// Veach, "Robust Monte Carlo Methods for Light Transport Simulation", 1997, equation 9.13.
#[inline(always)]
pub fn power_heuristic<I: Isa>(pdf: Wide<I>, other_pdf: Wide<I>) -> Wide<I> {
    let ratio = other_pdf / pdf;
    ratio.mul_add(ratio, 1.0).recip()
}

impl<I: Isa> LightSample<I> {
    /// No light.
    #[inline(always)]
    fn dark() -> Self {
        let zero = Wide3::zero();
        Self { to_light: zero, target: zero, has_target: Mask::first(0), weight: zero, pdf: Wide::from(f32::INFINITY) }
    }

    #[inline(always)]
    fn set(&mut self, mask: Mask<I>, other: &Self) {
        self.to_light.set(mask, other.to_light);
        self.target.set(mask, other.target);
        self.has_target = (self.has_target & !mask) | (other.has_target & mask);
        self.weight.set(mask, other.weight);
        self.pdf.set(mask, other.pdf);
    }
}

impl<I: Isa> PathVertex<'_, I> {
    /// The share of the light from `l` that goes on along the path, and the pdf of [`PathVertex::sample`] for it.
    #[inline(always)]
    pub fn evaluate(&self, l: Wide3<I>) -> (Wide3<I>, Wide<I>) {
        let (value, pdf) = self.bsdf.evaluate(l);
        let (mut value, mut pdf) = (value * self.share, pdf * self.share);
        if self.in_medium.any() {
            pdf.set(self.in_medium, phase(self.anisotropy, -self.bsdf.at.v.dot(l)));
            value.set(self.in_medium, Wide3([pdf; 3]));
        }
        (value, pdf)
    }

    /// A direction to go on in, for a `lobe` that is below `share`.
    #[inline(always)]
    pub fn sample(&self, lobe: Wide<I>, u: [Wide<I>; 2]) -> Wide3<I> {
        let mut direction = self.bsdf.sample(lobe / self.share, u);
        if self.in_medium.any() {
            direction.set(self.in_medium, sample_phase(self.anisotropy, -self.bsdf.at.v, u));
        }
        direction.normalize_or_zero()
    }

    /// The light of the scene's lights, its emissive objects, its environment and the `photons`, each by a sample or a few.
    #[inline(always)]
    pub fn direct_light(&self, paths: &Paths<I>, step: u32, photons: Option<&PhotonMap>) -> Wide3<I> {
        let (world, mut sum) = (self.world, Wide3::zero());
        let environment = world.context.environment.as_ref();
        let choices = if step == 0 { FIRST_LIGHT_SAMPLES } else { 1 };
        let lights = if world.light_tree.is_some() { choices } else { world.lights.len() };
        let others = [
            (!world.emitters.is_empty()).then_some(Source::Emitters),
            environment.map(|_| Source::Environment),
            photons.map(|_| Source::Photons),
        ];
        let (mut place, mut choice) = ([Wide::from(0.5); 2], [Wide::from(0.5); 2]);
        if self.lit.any() && (lights > 0 || environment.is_some() || !world.emitters.is_empty()) {
            place = paths.sampler.pair(Purpose::LightPoint, step);
            if world.light_tree.is_some() || !world.emitters.is_empty() {
                choice = paths.sampler.pair(Purpose::LightChoice, step);
            }
        }
        for source in (0..lights).map(Source::Light).chain(others.into_iter().flatten()) {
            let active = if source == Source::Photons { self.rough | self.in_medium } else { self.lit };
            if !active.any() {
                continue;
            }
            let sample = match (source, photons) {
                (Source::Light(index), _) if world.light_tree.is_none() => {
                    self.sample_light(&world.lights[index], place)
                }
                (Source::Light(index), _) => {
                    self.choose_light((choice[0] + index as f32) * (choices as f32).recip(), choices, place)
                }
                (Source::Environment, _) => self.sample_environment(place),
                (Source::Photons, Some(map)) => self.sample_photon(map, paths, step),
                _ => self.sample_emitter(choice[1], place),
            };
            let faces = self.in_medium | self.bsdf.at.n.dot(sample.to_light).above(0.0);
            let mut lit = active & faces & sample.weight.max_element().above(0.0) & sample.pdf.above(0.0);
            if !lit.any() {
                continue;
            }
            let mut light = sample.weight;
            if source != Source::Photons {
                let transmittance = self.transmittance(&sample, lit, paths);
                (light, lit) = (light * transmittance, transmittance.max_element().above(0.0));
            }
            if lit.any() {
                let (value, other_pdf) = self.evaluate(sample.to_light);
                sum.set(lit, sum + value * light * power_heuristic(sample.pdf, other_pdf));
            }
        }
        sum
    }

    #[inline(always)]
    fn transmittance(&self, sample: &LightSample<I>, lit: Mask<I>, paths: &Paths<I>) -> Wide3<I> {
        let mut rays = Rays { origin: self.origin, direction: sample.to_light };
        lift(self.world, self.interaction, &mut rays, lit & self.rough, paths.pdf.equals(0.0));
        let mut segments = Segments::endless(rays, lit, self.medium, Coherence::Incoherent);
        segments.end_at(sample.target, lit & sample.has_target);
        self.world.transmittance(&segments)
    }

    /// One of `count` samples of all the lights.
    ///
    /// Its pdf leaves out the chance of the choice, which a bounce that hits the light could not know. Weights need
    /// only sum to 1, and so they do.
    #[inline(always)]
    fn choose_light(&self, u: Wide<I>, count: usize, place: [Wide<I>; 2]) -> LightSample<I> {
        let mut sample = LightSample::dark();
        let Some(tree) = &self.world.light_tree else { return sample };
        let (leaves, chance) = tree.sample(self.origin, self.bsdf.at.n.select(self.rough, Vec3::ZERO), u);
        let (mut left, mut aimed) = (0, 0);
        let point = self.interaction.point.select(self.rough, self.origin);
        // The lanes choose different lights, so those that need no place on them are quickest taken singly.
        for lane in (self.lit & chance.above(0.0)).lanes() {
            let light = &self.world.lights[tree.light(leaves[lane])];
            if let LightKind::Area { .. } = light.kind {
                left |= 1 << lane;
                continue;
            }
            let incident = light.incident(point.lane(lane));
            sample.to_light.set_lane(lane, incident.to_light);
            sample.target.set_lane(lane, light.position);
            sample.weight.set_lane(lane, PI * incident.falloff * light.color);
            aimed |= u32::from(light.kind != LightKind::Directional) << lane;
        }
        let mut left = Mask::from_bits(left);
        sample.has_target = Mask::from_bits(aimed);
        while let Some(lane) = left.lanes().next() {
            let same = left & leaves.equals(leaves[lane]);
            sample.set(same, &self.sample_light(&self.world.lights[tree.light(leaves[lane])], place));
            left = left & !same;
        }
        LightSample { weight: sample.weight * (chance * count as f32).recip().select(chance.above(0.0), 0.0), ..sample }
    }

    #[inline(always)]
    fn sample_light(&self, light: &PosedLight, [u, v]: [Wide<I>; 2]) -> LightSample<I> {
        let LightKind::Area { size } = light.kind else {
            let incident = light.incident(self.interaction.point.select(self.rough, self.origin));
            return LightSample {
                to_light: incident.to_light,
                target: Wide3::from(light.position),
                has_target: if light.kind == LightKind::Directional { Mask::first(0) } else { self.lit },
                weight: Wide3::from(PI * light.color) * incident.falloff,
                pdf: Wide::from(f32::INFINITY),
            };
        };
        let ((width, height), pdf) = (light.axes(), size.element_product().recip());
        let point =
            Wide3::from(light.position).add_scaled(size.x * width, u - 0.5).add_scaled(size.y * height, v - 0.5);
        let (radiance, size) = (PI * pdf * light.color, light.position.abs().max_element() + size.max_element());
        self.area_sample(point, Wide3::from(light.direction), Wide::from(size), Wide3::from(radiance), Wide::from(pdf))
    }

    #[inline(always)]
    fn sample_emitter(&self, which: Wide<I>, [u, v]: [Wide<I>; 2]) -> LightSample<I> {
        let [mut point, mut normal, mut radiance] = [Wide3::zero(); 3];
        let [mut pdf, mut size] = [Wide::from(0.0); 2];
        for lane in self.lit.lanes() {
            let (world, from) = (self.world, self.origin.lane(lane));
            let sampled = world.emitters.sample(&world.primitives, from, [which[lane], u[lane], v[lane]]);
            point.set_lane(lane, sampled.point);
            // Objects glow on both sides.
            normal.set_lane(lane, sampled.normal * sampled.normal.dot(from - sampled.point).signum());
            radiance.set_lane(lane, emission(world, sampled.primitive, sampled.point, sampled.normal, sampled.part));
            (pdf[lane], size[lane]) = (sampled.pdf, sampled.size);
        }
        self.area_sample(point, normal, size, radiance, pdf)
    }

    #[inline(always)]
    fn sample_environment(&self, place: [Wide<I>; 2]) -> LightSample<I> {
        let Some(environment) = &self.world.context.environment else { return LightSample::dark() };
        let sample = environment.sample(place, self.lit);
        let weight = sample.radiance * sample.pdf.recip();
        LightSample { to_light: sample.direction, weight, pdf: sample.pdf, ..LightSample::dark() }
    }

    #[inline(always)]
    fn sample_photon(&self, map: &PhotonMap, paths: &Paths<I>, step: u32) -> LightSample<I> {
        let (mut sample, [u, _]) = (LightSample::dark(), paths.sampler.pair(Purpose::Photon, step));
        let normal = (self.interaction.outward * self.interaction.lit_side()).select(self.rough, Vec3::ZERO);
        let depth_left = -paths.depth - Wide::from(1.0).select(self.rough, 0.0) + self.world.context.view.depth as f32;
        let mut room = [Vec::with_capacity(64), Vec::with_capacity(64)];
        for lane in (self.in_medium | (self.rough & normal.dot(normal).above(0.0))).lanes() {
            let (position, normal) = (self.origin.lane(lane), normal.lane(lane));
            let at = Receiver { position, normal, medium: self.medium[lane], depth_left: depth_left[lane] };
            if let Some((to_light, irradiance)) = map.sample::<I>(&at, u[lane], &mut room) {
                sample.to_light.set_lane(lane, to_light);
                sample.weight.set_lane(lane, irradiance);
            }
        }
        sample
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
        // The shadow ray ends a little off the surface, or at a grazing angle it would meet that first.
        let target = point.add_scaled(normal, (size + self.origin.abs().max_element()) * ROUNDING_ERROR);
        LightSample { to_light, target, has_target: self.lit, weight: radiance * pdf.recip(), pdf }
    }
}

/// The radiance of a `point` on an emissive primitive, after its maps and its coverage.
#[inline(never)]
fn emission(world: &World, primitive: usize, point: Vec3, normal: Vec3, part: (u32, [f32; 2])) -> Vec3 {
    let primitive = &world.primitives[primitive];
    if !primitive.is_detailed() {
        return primitive.material.opacity * primitive.material.shader.surface.emissive;
    }
    let place = SurfacePlace { point, outward: normal, normal, to_eye: normal, part };
    let detail = detail(world, primitive, &place, PixelSpread::NONE);
    detail.coverage * primitive.material.shader.base.at(&detail.texel).emissive
}
