//! From pixels to samples to eye rays, and from their colours back to pixels.
//!
//! A picture is cut into strips four pixels high. Within a strip pixels are numbered two columns at a time, so any
//! run of them is a compact patch. A pixel's samples are added in order, whoever traces them and in however many passes.

use std::ops::Range;

use glam::{DVec3, UVec2, Vec2};
use rayon::prelude::*;

use super::caustics::{Caustics, SAMPLES_PER_MAP};
use super::path::PathTracer;
use super::photon_map::PhotonMap;
use super::queue::{Paths, Queue};
use super::ray_tree::{RayTree, Recorder};
use super::rays::{PixelSpread, Rays};
use super::sampler::{Purpose, Sampler};
use super::sky::PixelSample;
use super::whitted::Whitted;
use super::world::{Method, World};
use crate::lanes::{InstructionSet, Ints, Isa, Kernel, LANES, Mask, Real, Vector, Wide, Wide3, vectorized};
use crate::picture::{Picture, Progress, Request, sample_offset};
use crate::scene::Color;

/// The height of a strip.
const STRIP: usize = 4;
/// The packets that are traced before their colours are added up.
const BATCH: usize = 64;
/// About how many samples a thread takes at a time.
const TASK: usize = 4096;
const LANE_NUMBERS: [u32; LANES] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15];

/// A picture of a world, about to be taken.
pub struct Film<'a> {
    world: &'a World<'a>,
    set: InstructionSet,
    progress: &'a Progress,
    size: UVec2,
    seed: u64,
    /// Half the view's width and height, as the viewpoint measures them.
    half_extent: Vec2,
    /// Where the ray tracer's samples lie within a pixel.
    offsets: Vec<Vec2>,
    caustics: Option<Caustics<'a>>,
}

/// Samples that are taken together, and the photons that they gather.
struct Pass {
    samples: Range<u32>,
    photons: Option<PhotonMap>,
}

impl<'a> Film<'a> {
    /// What `request` frames, in pixels of `size` with `samples` each.
    pub fn new(
        world: &'a World,
        set: InstructionSet,
        request: &Request,
        size: UVec2,
        samples: u32,
        progress: &'a Progress,
    ) -> Self {
        let fixed = if world.method == Method::Whitted { samples } else { 0 };
        let offsets = (0..fixed).map(|index| sample_offset(index, samples)).collect();
        let half_extent = world.context.viewpoint.half_extent(request.size);
        Self { world, set, progress, size, seed: request.seed, half_extent, offsets, caustics: Caustics::new(world) }
    }

    /// How many sums the whole picture has: one for each pixel, and a few beyond its edges.
    pub fn sum_count(&self) -> usize {
        self.strip_length() * (self.size.y as usize).div_ceil(STRIP)
    }

    /// The picture at `samples`, all at once. Unless it takes several passes, a thread keeps only one strip's sums.
    pub fn render(&self, samples: u32) -> Picture {
        if self.caustics.is_some() || self.takes_samples_singly() {
            let mut sums = vec![DVec3::ZERO; self.sum_count()];
            self.add(0..samples, &mut sums);
            return self.resolve(&sums, samples);
        }
        self.picture(|strip, rows| {
            let mut sums = vec![DVec3::ZERO; self.strip_length()];
            self.add_strip(strip, &Pass { samples: 0..samples, photons: None }, &mut sums);
            self.resolve_strip(&sums, samples, rows);
        })
    }

    /// Adds `samples` to the whole picture's `sums`.
    pub fn add(&self, samples: Range<u32>, sums: &mut [DVec3]) {
        for pass in self.passes(samples) {
            let strips = sums.par_chunks_mut(self.strip_length()).enumerate();
            strips.for_each(|(strip, sums)| self.add_strip(strip, &pass, sums));
        }
    }

    /// The picture that `sums` of so many `samples` make.
    pub fn resolve(&self, sums: &[DVec3], samples: u32) -> Picture {
        self.picture(|strip, rows| self.resolve_strip(&sums[strip * self.strip_length()..], samples, rows))
    }

    /// One pixel of [`Film::render`].
    pub fn pixel(&self, pixel: UVec2, samples: u32) -> Color {
        let (mut sums, y) = ([DVec3::ZERO], pixel.y as usize);
        let first = place(pixel.x as usize, y % STRIP);
        for pass in self.passes(0..samples) {
            self.set.run(Tile { film: self, strip: y / STRIP, first, pass: &pass, sums: &mut sums });
        }
        mean(sums[0], samples)
    }

    /// The rays through the centre of `pixel`.
    pub fn ray_tree(&self, pixel: UVec2) -> RayTree {
        self.set.run(Probe { film: self, pixel })
    }

    /// Whether the ray tracer has an environment, whose integral is shared out among a pixel's samples.
    fn takes_samples_singly(&self) -> bool {
        self.world.method == Method::Whitted && self.world.context.environment.is_some()
    }

    /// `samples`, cut wherever they need another photon map or another part of the environment.
    fn passes(&self, mut samples: Range<u32>) -> impl Iterator<Item = Pass> {
        std::iter::from_fn(move || {
            let (start, map) = (samples.clone().next()?, samples.start / SAMPLES_PER_MAP);
            let (end, photons) = match &self.caustics {
                Some(it) => ((map + 1) * SAMPLES_PER_MAP, Some(it.map(self.set, self.seed, map, self.progress)?)),
                None if self.takes_samples_singly() => (start + 1, None),
                None => (samples.end, None),
            };
            samples.start = end.min(samples.end);
            Some(Pass { samples: start..samples.start, photons })
        })
    }

    fn strip_length(&self) -> usize {
        STRIP * (self.size.x as usize).next_multiple_of(2)
    }

    fn picture(&self, fill: impl Fn(usize, &mut [Color]) + Sync) -> Picture {
        let (width, mut picture) = (self.size.x as usize, Picture::blank(self.size));
        picture.pixels.par_chunks_mut(STRIP * width).with_max_len(1).enumerate().for_each(|(strip, rows)| {
            if !self.progress.is_cancelled() {
                fill(strip, rows);
            }
        });
        picture
    }

    fn add_strip(&self, strip: usize, pass: &Pass, sums: &mut [DVec3]) {
        let length = (TASK / pass.samples.len()).max(1).next_power_of_two();
        sums.par_chunks_mut(length).enumerate().for_each(|(index, sums)| {
            if !self.progress.is_cancelled() {
                self.set.run(Tile { film: self, strip, first: index * length, pass, sums });
            }
        });
    }

    fn resolve_strip(&self, sums: &[DVec3], samples: u32, rows: &mut [Color]) {
        for (y, row) in rows.chunks_mut(self.size.x as usize).enumerate() {
            for (x, pixel) in row.iter_mut().enumerate() {
                *pixel = mean(sums[place(x, y)], samples);
            }
        }
    }

    fn pixel_height(&self) -> PixelSpread {
        PixelSpread(Some(2.0 * self.half_extent.y / self.size.y as f32))
    }

    /// [`crate::stage::Viewpoint::ray`] for each lane, through a point on the `lens` if there is one.
    #[inline(always)]
    fn eye_rays<I: Isa>(&self, x: Wide<I>, y: Wide<I>, lens: Option<[Wide<I>; 2]>) -> Rays<I> {
        let (camera, size) = (&self.world.context.viewpoint, self.size.as_vec2());
        let pitch = 2.0 * self.half_extent / size;
        let across = (Wide3::from(pitch.x * camera.right) * (x - 0.5 * size.x))
            .add_scaled(-pitch.y * camera.up, y - 0.5 * size.y);
        let (eye, forward) = (Wide3::from(camera.position - self.world.local_origin), Wide3::from(camera.forward));
        let (mut origin, mut step) =
            if camera.orthographic { (eye + across, forward) } else { (eye, forward + across) };
        if let Some([area, turn]) = lens {
            let (cos, sin) = turn.cos_sin_turns();
            let shift = (Wide3::from(camera.right) * cos).add_scaled(camera.up, sin) * (area.sqrt() * camera.aperture);
            (origin, step) = (origin + shift, step.add_scaled(shift, Wide::from(-camera.focus_distance.recip())));
        }
        Rays { origin: origin.add_scaled(step, Wide::from(camera.near)), direction: step.normalize_or_zero() }
    }

    /// The ray tracer's sample `index` of the pixels at `x` and `y`.
    #[inline(always)]
    fn pixel_sample<I: Isa>(&self, x: Ints<I>, y: Ints<I>, index: u32) -> PixelSample<I> {
        // Nothing else in the ray tracer is random.
        let sampler = match self.world.context.environment {
            Some(_) => Sampler::new(self.seed, x, y, Ints::from(index)),
            None => Sampler { key: x, reversed: y },
        };
        PixelSample { sampler, index, count: self.offsets.len() as u32 }
    }

    /// The paths of sample `index` of the pixels at `x` and `y`.
    #[inline(always)]
    fn eye_paths<I: Isa>(&self, x: Ints<I>, y: Ints<I>, index: Ints<I>, slot: Ints<I>) -> Paths<I> {
        let sampler = Sampler::new(self.seed, x, y, index);
        let [right, down] = sampler.pair(Purpose::Film, 0);
        let lens =
            if self.world.context.viewpoint.aperture > 0.0 { Some(sampler.pair(Purpose::Lens, 0)) } else { None };
        let rays = self.eye_rays(x.to_wide() + right, y.to_wide() + down, lens);
        Paths { medium: self.world.medium_at(&rays, Mask::first(LANES)), ..Paths::new(rays, sampler, slot) }
    }
}

/// The number of a pixel within its strip.
fn place(x: usize, y: usize) -> usize {
    (x / 2 * STRIP + y) * 2 + x % 2
}

fn mean(sum: DVec3, samples: u32) -> Color {
    (sum * f64::from(samples).recip()).as_vec3()
}

/// Some samples of a run of pixels.
struct Tile<'a> {
    film: &'a Film<'a>,
    strip: usize,
    first: usize,
    pass: &'a Pass,
    sums: &'a mut [DVec3],
}

impl Kernel for Tile<'_> {
    type Output = ();

    fn run<I: Isa>(self) {
        let Self { film, strip, first, pass: Pass { samples, photons }, sums } = self;
        let (world, count, pixel) = (film.world, samples.len(), film.pixel_height());
        let mut queue = (world.method == Method::Paths).then(|| Queue::new(BATCH, world.has_glass));
        vectorized!(I, {
            let (mut whitted, mut colors) = (Whitted::new(world, film.progress), [Wide3::<I>::zero(); BATCH]);
            // Lanes take the samples of one pixel after another.
            let mut at = Ints::<I>::from(LANE_NUMBERS.map(|lane| first as u32 + lane / count as u32));
            let mut index = Ints::from(LANE_NUMBERS.map(|lane| samples.start + lane % count as u32));
            let (whole, rest) = ((LANES / count) as u32, (LANES % count) as u32);
            let (total, mut summed, mut added, mut sum) = (sums.len() * count, 0, 0, DVec3::ZERO);
            for start in (0..total).step_by(BATCH * LANES) {
                let length = (total - start).min(BATCH * LANES);
                for (packet, color) in colors[..length.div_ceil(LANES)].iter_mut().enumerate() {
                    let active = Mask::first(length - packet * LANES);
                    let (x, y) = (((at >> 3) << 1) + (at & 1), ((at >> 1) & 3) + (strip * STRIP) as u32);
                    if let Some(queue) = &mut queue {
                        let slot = Ints::from(LANE_NUMBERS) + (packet * LANES) as u32;
                        queue.push(&film.eye_paths(x, y, index, slot), active);
                    } else if !film.progress.is_cancelled() {
                        let mut offset = [Wide::from(film.offsets[0].x), Wide::from(film.offsets[0].y)];
                        for lane in (0..LANES).filter(|_| film.offsets.len() > 1) {
                            [offset[0][lane], offset[1][lane]] = film.offsets[index[lane] as usize].to_array();
                        }
                        let rays = film.eye_rays(x.to_wide() + offset[0], y.to_wide() + offset[1], None);
                        *color = whitted.trace(&rays, active, pixel, &film.pixel_sample(x, y, samples.start));
                    }
                    (at, index) = (at + whole, index + rest);
                    let past = !index.below(samples.end);
                    at.set(past, at + 1);
                    index.set(past, index - count as u32);
                }
                if let Some(queue) = &mut queue {
                    PathTracer::new(world, photons.as_ref()).trace(queue, &mut colors, film.progress);
                }
                if film.progress.is_cancelled() {
                    return;
                }
                for (packet, color) in colors[..length.div_ceil(LANES)].iter_mut().enumerate() {
                    for part in &mut color.0 {
                        // The extremes that a scene may hold can overflow; one such sample must not spoil its pixel.
                        *part = part.min(f32::MAX).select(part.at_least(f32::MIN), 0.0);
                    }
                    for lane in 0..(length - packet * LANES).min(LANES) {
                        // The sum stays in registers, so that no addition waits for the last one's store.
                        sum = if added == 0 { sums[summed] } else { sum } + color.lane(lane).as_dvec3();
                        sums[summed] = sum;
                        (summed, added) = if added + 1 == count { (summed + 1, 0) } else { (summed, added + 1) };
                    }
                }
                film.progress.advance(length as u64);
            }
        })
    }
}

/// One recorded eye ray.
struct Probe<'a> {
    film: &'a Film<'a>,
    pixel: UVec2,
}

impl Kernel for Probe<'_> {
    type Output = RayTree;

    fn run<I: Isa>(self) -> RayTree {
        let (film, center) = (self.film, self.pixel.as_vec2() + 0.5);
        let mut whitted = Whitted::<I>::new(film.world, film.progress);
        whitted.recorder = Some(Recorder::default());
        let rays = film.eye_rays(Wide::from(center.x), Wide::from(center.y), None);
        let sample = film.pixel_sample(Ints::from(self.pixel.x), Ints::from(self.pixel.y), 0);
        let color = whitted.trace(&rays, Mask::first(1), film.pixel_height(), &sample).lane(0);
        RayTree { rays: whitted.recorder.unwrap_or_default().rays, color }
    }
}
