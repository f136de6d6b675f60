//! Evenly spread random numbers: pairs from the Sobol sequence, shuffled and Owen-scrambled by hashing.
//! Burley, "Practical Hash-based Owen Scrambling", 2020.
//!
//! A number depends only on the seed, the pixel, the sample and what it is for, never on the order of the work.

use crate::lanes::{Ints, Isa, Wide};

/// What a pair of numbers is for.
#[derive(Clone, Copy)]
pub enum Purpose {
    /// A place in the pixel.
    Film,
    /// A place on the lens.
    Lens,
    /// A wavelength.
    Wavelength,
    /// A place on a light.
    LightPoint,
    /// Which emissive object, and which light.
    LightChoice,
    /// Which lobe, and Russian roulette.
    Lobe,
    /// A direction to scatter in.
    Direction,
    /// Whether a partly covered surface is there.
    Coverage,
    /// A distance to fly through a medium, and the colour channel that chooses it.
    Flight,
    /// Which of the photons nearby.
    Photon,
}

/// One sample of one pixel, for each lane.
#[derive(Clone, Copy)]
pub struct Sampler<I: Isa> {
    /// Made of the seed and the pixel.
    pub key: Ints<I>,
    /// The sample's number, with its bits reversed.
    pub reversed: Ints<I>,
}

impl<I: Isa> Sampler<I> {
    /// Sample `index` of the pixel at `x`, `y`.
    #[inline(always)]
    pub fn new(seed: u64, x: Ints<I>, y: Ints<I>, index: Ints<I>) -> Self {
        let pixel = mix(((y << 16) + x) ^ (seed >> 32) as u32);
        Self { key: mix(pixel + (seed as u32).wrapping_mul(0x9e37_79b9)), reversed: index.reverse_bits() }
    }

    /// Sample `part` of the 2^`bits` that this one is split into.
    #[inline(always)]
    pub fn split(&self, part: u32, bits: u32) -> Self {
        Self { key: self.key, reversed: (self.reversed >> bits) | part.reverse_bits() }
    }

    /// Two numbers in 0..1. Each `purpose`, at each `step` of a path, gives a pair that is unrelated to the others.
    #[inline(always)]
    pub fn pair(&self, purpose: Purpose, step: u32) -> [Wide<I>; 2] {
        let key = mix(self.key + (step << 4 | purpose as u32).wrapping_mul(0x9e37_79b9));
        let first = scramble(self.reversed, key).reverse_bits();
        // Sobol's second dimension multiplies by Pascal's triangle modulo 2, which factors into five steps.
        let mut second = first;
        for (shift, mask) in [(1, 0x5555_5555), (2, 0x3333_3333), (4, 0x0f0f_0f0f), (8, 0x00ff_00ff), (16, 0xffff)] {
            second = second ^ ((second >> shift) & mask);
        }
        let other_key = mix(key ^ 0x68bc_21eb);
        [fraction(scramble(first, other_key)), fraction(scramble(second, mix(other_key)))]
    }
}

/// Wellons's "lowbias32" hash.
#[inline(always)]
fn mix<I: Isa>(x: Ints<I>) -> Ints<I> {
    let x = (x ^ (x >> 16)) * 0x7feb_352d;
    let x = (x ^ (x >> 15)) * 0x846c_a68b;
    x ^ (x >> 16)
}

/// Flips each bit by a hash of `key` and the bits below it. Laine and Karras, "Stratified Sampling for Stochastic
/// Transparency", 2011, with Burley's constants.
#[inline(always)]
fn scramble<I: Isa>(x: Ints<I>, key: Ints<I>) -> Ints<I> {
    let mut x = x + key;
    for factor in [0x6c50_b47c, 0xb82f_1e52, 0xc7af_e638, 0x8d22_f6e6] {
        x = x ^ (x * factor);
    }
    x
}

/// Reads the bits, lowest first, as a binary fraction that is neither 0 nor 1.
#[inline(always)]
fn fraction<I: Isa>(x: Ints<I>) -> Wide<I> {
    ((x.reverse_bits() >> 8) | 1).to_wide() * (1.0 / 16_777_216.0)
}
