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
    /// How many surfaces have scattered them.
    pub depth: Wide<I>,
    /// How far behind the ray's origin the direction was chosen, since holes and panes turn no path.
    pub travelled: Wide<I>,
    /// Undoes what entering glass did to `throughput`, since leaving it will.
    pub eta_scale: Wide<I>,
    /// In micrometres; 0 until glass has split the light.
    pub wavelength: Wide<I>,
    /// The medium that they are in.
    pub medium: Wide<I>,
    /// The pdf of the distances flown so far, had each colour channel chosen them, scaled to a mean of 1.
    pub channel_pdfs: Wide3<I>,
    /// Their random numbers.
    pub sampler: Sampler<I>,
    /// Which samples of the batch they are.
    pub slot: Ints<I>,
}

impl<I: Isa> Paths<I> {
    /// Paths that set out along `rays`, in air.
    #[inline(always)]
    pub fn new(rays: Rays<I>, sampler: Sampler<I>, slot: Ints<I>) -> Self {
        let (zero, one) = (Wide::from(0.0), Wide::from(1.0));
        Self {
            rays,
            throughput: Wide3([one; 3]),
            color: Wide3::zero(),
            pdf: zero,
            depth: zero,
            travelled: zero,
            eta_scale: one,
            wavelength: zero,
            medium: zero,
            channel_pdfs: Wide3([one; 3]),
            sampler,
            slot,
        }
    }
}

/// The fields that every path needs. Only glass changes the rest.
const FIELDS: usize = 18;
const FIELDS_WITH_GLASS: usize = 24;

/// Paths, stored field by field.
pub struct Queue {
    values: Vec<f32>,
    stride: usize,
    length: usize,
    has_glass: bool,
}

impl Queue {
    /// Room for `packets` packets, in a world with or without glass.
    pub fn new(packets: usize, has_glass: bool) -> Self {
        // One spare packet keeps the rows from falling on the same cache sets.
        let stride = (packets + 1) * LANES;
        Self {
            values: vec![0.0; if has_glass { FIELDS_WITH_GLASS } else { FIELDS } * stride],
            stride,
            length: 0,
            has_glass,
        }
    }

    /// Empties it, and says how many it held. They can still be read, in order, while survivors are pushed.
    pub fn restart(&mut self) -> usize {
        std::mem::take(&mut self.length)
    }

    /// Adds the paths of `mask`.
    #[inline(always)]
    pub fn push<I: Isa>(&mut self, paths: &Paths<I>, mask: Mask<I>) {
        let Paths { rays, sampler, .. } = paths;
        self.store(0, rays.origin.0, mask);
        self.store(3, rays.direction.0, mask);
        self.store(6, paths.throughput.0, mask);
        self.store(9, paths.color.0, mask);
        self.store(12, [paths.pdf, paths.depth, paths.travelled], mask);
        self.store(15, [sampler.key.reinterpret(), sampler.reversed.reinterpret(), paths.slot.reinterpret()], mask);
        if self.has_glass {
            self.store(18, [paths.eta_scale, paths.wavelength, paths.medium], mask);
            self.store(21, paths.channel_pdfs.0, mask);
        }
        self.length += mask.bits().count_ones() as usize;
    }

    /// The packet that starts with path number `first`.
    #[inline(always)]
    pub fn read<I: Isa>(&self, first: usize) -> Paths<I> {
        let rays = Rays { origin: Wide3(self.load(0, first)), direction: Wide3(self.load(3, first)) };
        let [key, reversed, slot] = self.load(15, first);
        let mut paths = Paths::new(rays, Sampler { key: key.bits(), reversed: reversed.bits() }, slot.bits());
        (paths.throughput, paths.color) = (Wide3(self.load(6, first)), Wide3(self.load(9, first)));
        [paths.pdf, paths.depth, paths.travelled] = self.load(12, first);
        if self.has_glass {
            [paths.eta_scale, paths.wavelength, paths.medium] = self.load(18, first);
            paths.channel_pdfs = Wide3(self.load(21, first));
        }
        paths
    }

    #[inline(always)]
    fn store<I: Isa>(&mut self, first_row: usize, fields: [Wide<I>; 3], mask: Mask<I>) {
        for (row, field) in (first_row..).zip(fields) {
            field.store_packed(mask, &mut self.values[row * self.stride + self.length..]);
        }
    }

    #[inline(always)]
    fn load<I: Isa>(&self, first_row: usize, first: usize) -> [Wide<I>; 3] {
        let (values, stride) = (&self.values[first_row * self.stride + first..], self.stride);
        [Wide::load(values), Wide::load(&values[stride..]), Wide::load(&values[2 * stride..])]
    }
}
