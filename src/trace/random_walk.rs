//! A path's steps through a medium: how far it flies, and which way it then turns.

use std::f32::consts::FRAC_1_PI;

use glam::Vec3;

use super::media::{Coefficients, beer_lambert};
use super::queue::Paths;
use crate::lanes::{Isa, Mask, Real, Vector, Wide, Wide3};

/// One of each lane's three `values`, with chances in proportion to `weights`, which sum to 3.
#[inline(always)]
pub fn choose_channel<I: Isa>(values: Wide3<I>, weights: Wide3<I>, u: Wide<I>) -> Wide<I> {
    let ([red, green, blue], at) = (values.0, u * 3.0);
    red.select(at.below(weights.0[0]), green.select(at.below(weights.0[0] + weights.0[1]), blue))
}

/// The mean of the three channels.
#[inline(always)]
pub fn channel_mean<I: Isa>(color: Wide3<I>) -> Wide<I> {
    color.dot(Wide3::from(Vec3::splat(1.0 / 3.0)))
}

/// How far each path flies before it scatters; `f32::MAX` if it never does.
///
/// Absorption only dims a path, so clear coloured glass is free of noise.
#[inline(always)]
pub fn sample_flight<I: Isa>(paths: &Paths<I>, medium: &Coefficients<I>, [u, channel]: [Wide<I>; 2]) -> Wide<I> {
    let scattering = choose_channel(medium.scattering, paths.channel_pdfs, channel);
    (-u.ln() / scattering).min(f32::MAX).select(scattering.above(0.0), f32::MAX)
}

/// Weighs the paths of `mask` for having flown `distance`, after which those of `scattered` scatter.
///
/// The three channels' ways of choosing a whole walk are combined by the balance heuristic, so no weight passes 3
/// however the coefficients differ. Wilkie et al., "Hero Wavelength Spectral Sampling", 2014.
#[inline(always)]
pub fn weigh_flight<I: Isa>(
    paths: &mut Paths<I>,
    medium: &Coefficients<I>,
    distance: Wide<I>,
    mask: Mask<I>,
    scattered: Mask<I>,
) {
    let pdfs = beer_lambert(medium.scattering, distance) * medium.scattering.select(scattered, Vec3::ONE);
    let mean = channel_mean(paths.channel_pdfs * pdfs);
    let ratios = pdfs * mean.recip().select(mean.above(0.0), 0.0);
    paths.throughput.set(mask, paths.throughput * ratios * beer_lambert(medium.absorption, distance));
    // A channel that has dropped out would only crawl through numbers that are about to underflow.
    let mut channel_pdfs = paths.channel_pdfs * ratios;
    for (pdf, throughput) in channel_pdfs.0.iter_mut().zip(&mut paths.throughput.0) {
        throughput.set(mask & throughput.below(1e-20), 0.0);
        pdf.set(pdf.below(1e-20), 0.0);
    }
    paths.channel_pdfs.set(mask, channel_pdfs);
}

/// The phase function at the cosine of the angle turned through, which is also its pdf.
///
/// Henyey and Greenstein, "Diffuse Radiation in the Galaxy", 1941, equation 2.
#[inline(always)]
pub fn phase<I: Isa>(g: Wide<I>, cos: Wide<I>) -> Wide<I> {
    // 1 + g² − 2g·cos, in a form that cannot cancel.
    let (size, along) = (g.abs(), cos * Wide::from(1.0).copysign(g));
    let base = size.one_minus().mul_add(size.one_minus(), size * 2.0 * along.one_minus().max(0.0));
    (g * g).one_minus() * (0.25 * FRAC_1_PI) / (base * base.sqrt())
}

/// A direction drawn from [`phase`], for a path that was going `forward`.
#[inline(always)]
pub fn sample_phase<I: Isa>(g: Wide<I>, forward: Wide3<I>, [u, turn]: [Wide<I>; 2]) -> Wide3<I> {
    // The inverse of the distribution, multiplied out so that it holds at g = 0 too.
    let even = u.mul_add(2.0, -1.0);
    let bent = (even + g) / g.mul_add(even, 1.0);
    around(forward, (g * 0.5).mul_add((bent * bent).one_minus(), bent), turn)
}

/// The unit vector at cosine `cos` to `axis`, a fraction `turn` of the way round it.
#[inline(always)]
fn around<I: Isa>(axis: Wide3<I>, cos: Wide<I>, turn: Wide<I>) -> Wide3<I> {
    let ((across, up), (x, y)) = (axis.orthonormal_basis(), turn.cos_sin_turns());
    ((across * x).add_scaled(up, y) * (cos * cos).one_minus().max(0.0).sqrt()).add_scaled(axis, cos)
}
