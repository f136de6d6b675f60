//! Paths between bounces. Those that go on are packed together, so that packets stay full as others end.

use super::rays::Rays;
use super::sampler::Sampler;
use crate::lanes::{Ints, Isa, LANES, Mask, Wide, Wide3};

/// A path for each lane.
#[derive(Clone, Copy)]
pub struct Paths<I: Isa> {
    /// Their next stretch.
    pub rays: Rays<I>,
    /// The share of light at its end that reaches the eye.
    pub throughput: Wide3<I>,
    /// The light gathered so far.
    pub color: Wide3<I>,
    /// The pdf with which the direction was chosen; 0 where no light sample could have found it.
    pub pdf: Wide<I>,
    /// Undoes what entering glass did to `throughput`, since leaving it will.
    pub eta_scale: Wide<I>,
    /// In micrometres; 0 until glass has split the light.
    pub wavelength: Wide<I>,
    /// Their random numbers.
    pub sampler: Sampler<I>,
    /// Which samples of the batch they are.
    pub slot: Ints<I>,
}

const FIELDS: usize = 18;

/// Paths, stored field by field.
pub struct Queue {
    values: Vec<f32>,
    stride: usize,
    length: usize,
}

impl Queue {
    /// Room for `packets` packets.
    pub fn new(packets: usize) -> Self {
        // One spare packet keeps the rows from falling on the same cache sets.
        let stride = (packets + 1) * LANES;
        Self { values: vec![0.0; FIELDS * stride], stride, length: 0 }
    }

    /// Empties it, and says how many it held. They can still be read, in order, while survivors are pushed.
    pub fn restart(&mut self) -> usize {
        std::mem::take(&mut self.length)
    }

    /// Adds the paths of `mask`.
    #[inline(always)]
    pub fn push<I: Isa>(&mut self, paths: &Paths<I>, mask: Mask<I>) {
        let Paths { rays, throughput, color, pdf, eta_scale, wavelength, sampler, slot } = *paths;
        let numbers = [sampler.key.reinterpret(), sampler.reversed.reinterpret(), slot.reinterpret()];
        let fields = [rays.origin.0, rays.direction.0, throughput.0, color.0, [pdf, eta_scale, wavelength], numbers];
        for (row, field) in fields.as_flattened().iter().enumerate() {
            field.store_packed(mask, &mut self.values[row * self.stride + self.length..]);
        }
        self.length += mask.bits().count_ones() as usize;
    }

    /// The packet that starts with path number `first`.
    #[inline(always)]
    pub fn read<I: Isa>(&self, first: usize) -> Paths<I> {
        let mut fields = [[Wide::from(0.0); 3]; FIELDS / 3];
        for (row, field) in fields.as_flattened_mut().iter_mut().enumerate() {
            *field = Wide::load(&self.values[row * self.stride + first..]);
        }
        let [origin, direction, throughput, color, [pdf, eta_scale, wavelength], [key, reversed, slot]] = fields;
        Paths {
            rays: Rays { origin: Wide3(origin), direction: Wide3(direction) },
            throughput: Wide3(throughput),
            color: Wide3(color),
            pdf,
            eta_scale,
            wavelength,
            sampler: Sampler { key: key.bits(), reversed: reversed.bits() },
            slot: slot.bits(),
        }
    }
}
