//! A path's turn at a mirror or at smooth glass, for paths from the eye and for photons.

use super::interaction::SurfaceInteraction;
use super::queue::Paths;
use super::sampler::Purpose;
use crate::lanes::{Isa, Mask, Real, Vector, Wide, Wide3};

/// Sends the paths of `mask` off a mirror or through glass, as `lobe` in 0..r+t falls. Says which went straight on
/// through a pane, and so were not scattered.
#[inline(always)]
pub fn sample_specular<I: Isa>(
    paths: &mut Paths<I>,
    interaction: &SurfaceInteraction<I>,
    v: Wide3<I>,
    mask: Mask<I>,
    lobe: Wide<I>,
) -> Mask<I> {
    let (material, [near, far], mut eta) = (&interaction.material, interaction.indices, interaction.eta());
    let in_glass = mask & material.glass.above(0.0) & lobe.at_least(material.mirror);
    let dispersed = in_glass & !material.is_thin & (near.dispersion + far.dispersion).above(0.0);
    if dispersed.any() {
        let ([place, _], fresh) =
            (paths.sampler.pair(Purpose::Wavelength, 0), dispersed & paths.wavelength.equals(0.0));
        let (wavelength, color) = spectrum(place);
        paths.wavelength.set(fresh, wavelength);
        paths.throughput.set(fresh, paths.throughput * color);
        eta.set(dispersed, far.at(paths.wavelength) / near.at(paths.wavelength));
    }
    let split = interaction.split(v, eta);
    let through =
        in_glass & split.fresnel.below(1.0) & lobe.at_least(material.glass.mul_add(split.fresnel, material.mirror));
    let direction = split.refracted.select(through, split.reflected);
    paths.rays.origin.set(mask, interaction.spawn_origin(direction));
    paths.rays.direction.set(mask, direction);
    paths.medium.set(mask, interaction.media[1].select(through, interaction.media[0]));
    // Radiance is η² times greater in the denser medium.
    let eta_scale = (eta * eta).select(through & !material.is_thin, 1.0);
    paths.eta_scale = paths.eta_scale * eta_scale;
    paths.throughput = paths.throughput * eta_scale.recip();
    through & material.is_thin
}

/// The paths that go on as if nothing had been hit: by chance where coverage is partial, and at false boundaries.
#[inline(always)]
pub fn passing<I: Isa>(paths: &Paths<I>, interaction: &SurfaceInteraction<I>, step: u32) -> Mask<I> {
    let (coverage, passing) = (interaction.material.coverage, interaction.false_boundary);
    if !(interaction.found & coverage.below(1.0)).any() {
        return passing;
    }
    passing | (interaction.found & paths.sampler.pair(Purpose::Coverage, step)[0].at_least(coverage))
}

/// The wavelength at `place` in 0..1, and its colour. The colours average to white.
#[inline(always)]
fn spectrum<I: Isa>(place: Wide<I>) -> (Wide<I>, Wide3<I>) {
    let ramp = (place - 0.5) * 9.0;
    let (red, blue) = (ramp.max(0.0).min(3.0), (-ramp).max(0.0).min(3.0));
    (place.mul_add(0.22, 0.43), Wide3([red, Wide::from(3.0) - red - blue, blue]))
}
