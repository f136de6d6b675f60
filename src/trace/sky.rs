//! The environment's light in the ray tracer.
//!
//! It is the rasterisers' integral, times the share of it that shadow rays find open. So there is no noise where
//! nothing is in the way: Heitz, Hill and McGuire, "Combining Analytic Direct Illumination and Stochastic Shadows", 2018.

use glam::Vec3;

use super::interaction::SurfaceInteraction;
use super::queries::Segments;
use super::rays::{Coherence, Rays};
use super::sampler::{Purpose, Sampler};
use super::terminator::lift;
use super::world::World;
use crate::environment::{EnvironmentLight, Passes, SpecularLobe};
use crate::lanes::{Isa, Mask, Real, Vector, Wide, Wide3, vectorized};
use crate::optics::{CookTorrance, LightingModel, Lobes, Model, ShadingGeometry, Surface};
use crate::scene::Distribution;

/// The pairs of shadow rays that a pixel's samples share at their first hits, and the limits for one sample.
const PAIRS_PER_PIXEL: u32 = 64;
const PAIRS_PER_SAMPLE: (u32, u32) = (8, 32);

/// One sample of each lane's pixel. With an environment, all lanes of a packet have the same.
#[derive(Clone, Copy)]
pub struct PixelSample<I: Isa> {
    /// Its random numbers.
    pub sampler: Sampler<I>,
    /// Its number.
    pub index: u32,
    /// How many the pixel has.
    pub count: u32,
}

/// Surface points under an environment.
pub struct UnderSky<'a, I: Isa> {
    /// Their world.
    pub world: &'a World<'a>,
    /// Its environment.
    pub environment: &'a EnvironmentLight,
    /// The points.
    pub interaction: &'a SurfaceInteraction<I>,
    /// Their normals, and where they are seen from.
    pub at: &'a ShadingGeometry<Wide3<I>>,
    /// The sample that they are part of.
    pub sample: &'a PixelSample<I>,
    /// How many surfaces came before.
    pub depth: u32,
}

impl<I: Isa> UnderSky<'_, I> {
    /// What the `active` lanes reflect of it. The others get 0.
    #[inline(never)]
    pub fn reflected(&self, active: Mask<I>) -> Lobes<Wide3<I>> {
        vectorized!(I, {
            let (world, SurfaceInteraction { material, primitive, .. }) = (self.world, self.interaction);
            let (mut sum, passes) =
                (Lobes::<Wide3<I>>::zero(), Passes::of_sample(self.sample.index, self.sample.count));
            for (model, mut left) in material.models(&world.models, active) {
                while let Some(first) = left.lanes().next() {
                    let lobe = &world.lobes[primitive[first] as usize];
                    let alike = left.lanes().filter(|&lane| world.lobes[primitive[lane] as usize] == *lobe);
                    let lanes = Mask::from_bits(alike.fold(1 << first, |bits, lane| bits | 1 << lane));
                    let mut lobes =
                        self.environment.reflected((model, lobe), &material.surface, self.at, lanes, passes);
                    if world.context.view.shadows {
                        let open = self.open_share(model, lobe, lanes);
                        lobes =
                            Lobes { diffuse: lobes.diffuse * open.diffuse, specular: lobes.specular * open.specular };
                    }
                    sum.diffuse.set(lanes, lobes.diffuse);
                    sum.specular.set(lanes, lobes.specular);
                    left = left & !lanes;
                }
            }
            sum
        })
    }

    /// For each lobe, its light with shadows over its light without, by the same directions.
    #[inline(always)]
    fn open_share(&self, model: &Model, lobe: &SpecularLobe, active: Mask<I>) -> Lobes<Wide3<I>> {
        let (world, interaction, at) = (self.world, self.interaction, self.at);
        // Not every model can sample its highlight, so a GGX lobe of the same width stands in, beside a matte one.
        let stand_in = CookTorrance { distribution: Distribution::Ggx, ..CookTorrance::default() };
        let specular_weight = f32::from(lobe.coefficients != Vec3::ZERO);
        let mut widths =
            Surface { diffuse: Vec3::ONE, f0: Vec3::ONE, specular_weight, ..Surface::BLACK }.splat::<Wide3<I>>();
        widths.roughness = lobe.width(&interaction.material.surface).max(Surface::LEAST_ROUGHNESS);

        let pairs = (PAIRS_PER_PIXEL / self.sample.count).clamp(PAIRS_PER_SAMPLE.0, PAIRS_PER_SAMPLE.1);
        let bits = pairs.ilog2() - u32::from(self.depth > 0);
        let (mut all, mut open) = (Lobes::<Wide3<I>>::zero(), Lobes::<Wide3<I>>::zero());
        for ray in 0..2 << bits {
            let (sampler, is_from_map) = (self.sample.sampler.split(ray / 2, bits), ray % 2 == 0);
            let u = sampler.pair(if is_from_map { Purpose::LightPoint } else { Purpose::Direction }, self.depth);
            let (l, radiance, map_pdf) = if is_from_map {
                let sample = self.environment.sample(u, active);
                (sample.direction, sample.radiance, sample.pdf)
            } else {
                let l = stand_in.sample(&widths, at, sampler.pair(Purpose::Lobe, self.depth)[0], u).normalize_or_zero();
                let (radiance, pdf) = self.environment.radiance_and_pdf(l, active & at.n.dot(l).above(0.0));
                (l, radiance, pdf)
            };
            let lit = active & at.n.dot(l).above(0.0) & radiance.max_element().above(0.0);
            if !lit.any() {
                continue;
            }
            let mut rays = Rays { origin: interaction.lit_origin(), direction: l };
            lift(world, interaction, &mut rays, lit, lit);
            let through =
                world.transmittance(&Segments::endless(rays, lit, interaction.lit_medium(), Coherence::Incoherent));
            // The balance heuristic.
            let light = radiance * (map_pdf + stand_in.pdf(&widths, at, l)).max(1e-20).recip();
            let Lobes { diffuse, specular } = model.evaluate(&interaction.material.surface, at, l);
            let (diffuse, specular) =
                ((diffuse * light).select(lit, Vec3::ZERO), (specular * light).select(lit, Vec3::ZERO));
            all = Lobes { diffuse: all.diffuse + diffuse, specular: all.specular + specular };
            open = Lobes { diffuse: open.diffuse + diffuse * through, specular: open.specular + specular * through };
        }
        let diffuse = ratio(open.diffuse, all.diffuse, Wide3::from(Vec3::ONE));
        Lobes { diffuse, specular: ratio(open.specular, all.specular, diffuse) }
    }
}

/// `part` over `whole`, or `otherwise` where no direction found any light.
#[inline(always)]
fn ratio<I: Isa>(part: Wide3<I>, whole: Wide3<I>, mut otherwise: Wide3<I>) -> Wide3<I> {
    for (channel, share) in otherwise.0.iter_mut().enumerate() {
        share.set(whole.0[channel].above(0.0), part.0[channel] / whole.0[channel]);
    }
    otherwise
}

/// What the `escaped` rays see, and the pdf of the environment's own samples there. Those of `from_eye` see the
/// backdrop, which may be blurred or hidden.
#[inline(always)]
pub fn beyond<I: Isa>(world: &World, direction: Wide3<I>, escaped: Mask<I>, from_eye: Mask<I>) -> (Wide3<I>, Wide<I>) {
    let Some(environment) = world.context.environment.as_ref().filter(|_| escaped.any()) else {
        return (Wide3::from(world.context.background), Wide::from(0.0));
    };
    let from_eye = if environment.backdrop_level() == Some(0) { Mask::first(0) } else { escaped & from_eye };
    let (mut radiance, pdf) = environment.radiance_and_pdf(direction, escaped & !from_eye);
    for lane in from_eye.lanes() {
        radiance.set_lane(lane, world.context.backdrop(direction.lane(lane)));
    }
    (radiance, pdf)
}
